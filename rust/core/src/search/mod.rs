//! The searches. Each is written once, over a [`State`] and a trait for what else it must know.

pub mod anneal;
pub mod beam;
pub mod branching;
pub mod deepening;
pub mod retune;

use crate::runtime::{Clock, Monitor, Record};

/// A yard under some rules, part of the way through a plan.
pub trait State: Clone + Send + Sync + 'static {
    type Move: Copy + Default + Ord + Send + Sync + 'static;
    /// How the monitor keeps its plans.
    type Record: Record;

    /// Copies a state of the same yard without allocating.
    fn copy_from(&mut self, other: &Self);

    fn bytes(&self) -> usize;

    /// Makes a legal move, and returns its cost.
    fn play(&mut self, mv: Self::Move) -> usize;

    /// Hands over a plan that solves this state.
    fn offer(&self, plan: &[Self::Move], monitor: &Monitor<Self::Record>);
}

/// A greedy way to solve a state.
pub trait Policy<S: State>: Send {
    /// Adds moves to `plan` until `state` is solved, and returns their cost. `None` if that would
    /// pass `ceiling`, or time runs out.
    fn finish(
        &mut self,
        state: &mut S,
        ceiling: usize,
        plan: &mut Vec<S::Move>,
        clock: &Clock,
    ) -> Option<usize>;
}

/// A whole plan, and its cost.
#[derive(Clone)]
pub struct Plan<M> {
    pub cost: usize,
    pub moves: Vec<M>,
}
