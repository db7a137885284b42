//! An unrestricted yard, as the shared searches see it.

use crate::runtime::Monitor;
use crate::search::State;
use crate::variants::Part;
use crate::yard::layout::Layout;
use crate::yard::{Lift, TiedYard};
use std::sync::Arc;

/// From a source to a destination.
pub type Shift = (u32, u32);

/// Every block has left that can.
#[derive(Clone)]
pub struct Free<L: Layout> {
    pub yard: TiedYard<L>,
    /// The blocks that left before the first move.
    first_retrievals: Arc<[Lift]>,
}

impl<L: Layout> Free<L> {
    pub fn new(part: &Part) -> Self {
        let (mut yard, mut first_retrievals) = (part.tied_yard(), Vec::new());
        yard.retrieve_all_due(|_, stack| first_retrievals.push(Lift::new(stack, None)));
        Self { yard, first_retrievals: first_retrievals.into() }
    }

    /// Offers any plan for `part`, less the moves of blocks that could have left by then. No other
    /// move needs such a block to be there.
    pub fn adopt(&self, part: &Part, lifts: &[Lift], monitor: &Monitor<Lift>) {
        let (mut stacks, mut state, mut shifts) = (part.ranked.clone(), self.clone(), Vec::new());
        for lift in lifts {
            let block = stacks[lift.source()].pop().expect("the plan is legal");
            let Some(destination) = lift.destination() else { continue };
            stacks[destination].push(block);
            if state.yard.holds(block.index()) {
                shifts.push((lift.source() as u32, destination as u32));
                state.play((lift.source() as u32, destination as u32));
            }
        }
        self.offer(&shifts, monitor);
    }

    fn shift(&mut self, (source, destination): Shift, left: impl FnMut(&TiedYard<L>, usize)) {
        self.yard.shift(source as usize, destination as usize);
        self.yard.retrieve_due(source as usize, left);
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

    fn play(&mut self, mv: Shift) -> usize {
        self.shift(mv, |_, _| ());
        1
    }

    fn offer(&self, plan: &[Shift], monitor: &Monitor<Lift>) {
        let (mut state, mut lifts) = (self.clone(), self.first_retrievals.to_vec());
        for &mv in plan {
            lifts.push(Lift::new(mv.0 as usize, Some(mv.1 as usize)));
            state.shift(mv, |_, stack| lifts.push(Lift::new(stack, None)));
        }
        monitor.offer(&lifts);
    }
}
