//! A yard that may have ties, as the searches for the fewest relocations see it.
//!
//! Each due block leaves as soon as it is on top, so a plan need only list its relocations. Where a
//! due block must wait instead, the move that needs it there says so, and it is put back.

use crate::runtime::Monitor;
use crate::search::State;
use crate::variants::Part;
use crate::yard::{Layout, Lift, TiedYard};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TiedMove {
    /// How many due blocks to put back first: on the source, and on the destination.
    pub waiting: [u16; 2],
    pub source: u32,
    pub destination: u32,
}

impl TiedMove {
    #[inline(always)]
    pub fn new(source: usize, destination: usize) -> Self {
        Self { waiting: [0; 2], source: source as u32, destination: destination as u32 }
    }

    /// Makes the move. `left` hears of each block that then leaves.
    #[inline(always)]
    pub fn make<L: Layout>(
        self,
        yard: &mut TiedYard<L>,
        mut left: impl FnMut(&TiedYard<L>, usize),
    ) {
        let (source, destination) = (self.source as usize, self.destination as usize);
        for _ in 0..self.waiting[0] {
            yard.restore(source);
        }
        for _ in 0..self.waiting[1] {
            yard.restore(destination);
        }
        yard.digging = Some(source);
        yard.shift(source, destination);
        if self.waiting[0] > 0 {
            // The block that has moved was one of those put back, so it can leave at once.
            yard.retrieve_due(destination, &mut left);
        }
        yard.retrieve_due(source, left);
    }
}

#[derive(Clone)]
pub struct TiedState<L: Layout> {
    pub yard: TiedYard<L>,
    /// The blocks that left before the first move.
    pub first_retrievals: Arc<[Lift]>,
}

impl<L: Layout> TiedState<L> {
    pub fn new(part: &Part) -> Self {
        let mut yard = part.tied_yard();
        let mut first_retrievals = Vec::new();
        yard.retrieve_all_due(|_, stack| first_retrievals.push(Lift::new(stack, None)));
        Self { yard, first_retrievals: first_retrievals.into() }
    }

    /// A plan from the root, with its retrievals.
    pub fn lifts(&self, plan: &[TiedMove]) -> Vec<Lift> {
        let mut yard = self.yard.clone();
        let mut lifts = self.first_retrievals.to_vec();
        for mv in plan {
            for (stack, waiting) in [mv.source, mv.destination].into_iter().zip(mv.waiting) {
                for _ in 0..waiting {
                    // The block was to wait, so its retrieval is taken out of the plan again.
                    let retrieval = Lift::new(stack as usize, None);
                    let position = lifts.iter().rposition(|&lift| lift == retrieval);
                    lifts.remove(position.expect("a block that is put back has left this stack"));
                }
            }
            lifts.push(Lift::new(mv.source as usize, Some(mv.destination as usize)));
            mv.make(&mut yard, |_, stack| lifts.push(Lift::new(stack, None)));
        }
        lifts
    }
}

impl<L: Layout> State for TiedState<L> {
    type Move = TiedMove;
    type Record = Lift;

    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
    }

    fn bytes(&self) -> usize {
        self.yard.bytes()
    }

    fn play(&mut self, mv: TiedMove) -> usize {
        mv.make(&mut self.yard, |_, _| ());
        1
    }

    fn offer(&self, plan: &[TiedMove], monitor: &Monitor<Lift>) {
        monitor.offer(&self.lifts(plan));
    }
}
