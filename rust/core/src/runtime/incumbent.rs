//! The best plan and the best bound, shared by threads.

use super::threads::lock;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// An entry of a plan as it is kept.
pub trait Record: Copy + Ord + Send + Sync {
    fn relocations(plan: &[Self]) -> usize {
        plan.len()
    }
}

/// For distinct blocks, the stack that the mover goes to says all.
impl Record for u32 {}

pub struct Incumbent<M> {
    cost: AtomicUsize,
    bound: AtomicUsize,
    plan: Mutex<Vec<M>>,
}

impl<M: Record> Incumbent<M> {
    pub fn new() -> Self {
        Self { cost: usize::MAX.into(), bound: 0.into(), plan: Mutex::default() }
    }

    pub fn cost(&self) -> usize {
        self.cost.load(Relaxed)
    }

    pub fn bound(&self) -> usize {
        self.bound.load(Relaxed)
    }

    pub fn plan(&self) -> Vec<M> {
        lock(&self.plan).clone()
    }

    pub fn take_plan(&self) -> Vec<M> {
        std::mem::take(&mut lock(&self.plan))
    }

    /// Keeps the least plan by cost, then contents: the same whichever thread offers first.
    /// A cheaper one is announced before any other thread can offer.
    pub fn offer(&self, cost: usize, plan: &[M], announce: impl FnOnce()) {
        let mut kept = lock(&self.plan);
        let best = self.cost();
        if (cost, plan) < (best, &kept[..]) {
            plan.clone_into(&mut kept);
            self.cost.store(cost, Relaxed);
        }
        if cost < best {
            announce();
        }
    }

    /// Swaps the plan for one of the same cost.
    pub fn replace(&self, plan: &[M]) {
        plan.clone_into(&mut lock(&self.plan));
    }

    pub fn raise_bound(&self, bound: usize, announce: impl FnOnce()) {
        let _in_turn = lock(&self.plan);
        if self.bound.fetch_max(bound, Relaxed) < bound {
            announce();
        }
    }
}
