//! An unrestricted yard, as the shared searches see it.

use crate::runtime::Monitor;
use crate::search::State;
use crate::variants::Part;
use crate::yard::layout::Layout;
use crate::yard::{Lift, TiedYard};
use std::sync::Arc;

/// From a source to a target.
pub type Shift = (u32, u32);

/// Every block has left that can.
#[derive(Clone)]
pub struct Free<L: Layout> {
    pub yard: TiedYard<L>,
    /// The blocks that left before the first move.
    opening: Arc<[Lift]>,
}

impl<L: Layout> Free<L> {
    pub fn new(part: &Part) -> Self {
        let (mut yard, mut opening) = (part.tied_yard(), Vec::new());
        yard.let_all_go(|_, stack| opening.push(Lift::new(stack, None)));
        Self { yard, opening: opening.into() }
    }

    /// Offers any plan for `part`, less the moves of blocks that could have left by then. No other
    /// move needs such a block to be there.
    pub fn adopt(&self, part: &Part, lifts: &[Lift], monitor: &Monitor<Lift>) {
        let (mut stacks, mut state, mut shifts) = (part.ranked.clone(), self.clone(), Vec::new());
        for lift in lifts {
            let block = stacks[lift.source()].pop().expect("the plan is legal");
            let Some(target) = lift.target() else { continue };
            stacks[target].push(block);
            if state.yard.holds(block.index()) {
                shifts.push((lift.source() as u32, target as u32));
                state.play((lift.source() as u32, target as u32));
            }
        }
        self.offer(&shifts, monitor);
    }

    fn shift(&mut self, (source, target): Shift, left: impl FnMut(&TiedYard<L>, usize)) {
        self.yard.shift(source as usize, target as usize);
        self.yard.let_go(source as usize, left);
    }
}

impl<L: Layout> State for Free<L> {
    type Move = Shift;
    type Record = Lift;

    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
    }

    fn bytes(&self) -> usize {
        self.yard.bytes()
    }

    fn play(&mut self, step: Shift) -> usize {
        self.shift(step, |_, _| ());
        1
    }

    fn offer(&self, plan: &[Shift], monitor: &Monitor<Lift>) {
        let (mut state, mut lifts) = (self.clone(), self.opening.to_vec());
        for &step in plan {
            lifts.push(Lift::new(step.0 as usize, Some(step.1 as usize)));
            state.shift(step, |_, stack| lifts.push(Lift::new(stack, None)));
        }
        monitor.offer(&lifts);
    }
}
