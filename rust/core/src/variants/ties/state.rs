//! A tied yard and its rule, as the shared searches see them. Blocks leave as soon as they can, but
//! a move may take that back.

use crate::bounds::{Bound, TiedWalk};
use crate::heuristics::tuned::tied::{TiedRule, TiedWeights};
use crate::runtime::{Clock, Monitor, work};
use crate::search::beam::Guide;
use crate::search::retune::Tunable;
use crate::search::{Policy, State};
use crate::variants::Part;
use crate::yard::layout::Layout;
use crate::yard::{Fingerprint, Lift, TiedYard};
use std::sync::Arc;

/// The digs, and the landings for each, that the beam tries.
pub const BRANCHING: [usize; 2] = [3, 3];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TiedMove {
    /// How many of the due blocks that last left the source, and the destination, waited there instead.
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
        (0..self.waiting[0]).for_each(|_| yard.restore(source));
        (0..self.waiting[1]).for_each(|_| yard.restore(destination));
        yard.digging = Some(source);
        yard.shift(source, destination);
        if self.waiting[0] > 0 {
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
        let (mut yard, mut first_retrievals) = (part.tied_yard(), Vec::new());
        yard.retrieve_all_due(|_, stack| first_retrievals.push(Lift::new(stack, None)));
        Self { yard, first_retrievals: first_retrievals.into() }
    }

    /// A plan from the root, with its retrievals.
    pub fn lifts(&self, plan: &[TiedMove]) -> Vec<Lift> {
        let (mut yard, mut lifts) = (self.yard.clone(), self.first_retrievals.to_vec());
        for mv in plan {
            for (stack, waiting) in [mv.source, mv.destination].into_iter().zip(mv.waiting) {
                for _ in 0..waiting {
                    let retrieval = Lift::new(stack as usize, None);
                    lifts.remove(
                        lifts.iter().rposition(|&lift| lift == retrieval).expect("it left"),
                    );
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

pub struct TiedPolicy<L: Layout> {
    rule: TiedRule<L>,
    walk: TiedWalk<L>,
}

impl<L: Layout> TiedPolicy<L> {
    pub fn new(root: &TiedState<L>, weights: TiedWeights) -> Self {
        Self {
            rule: TiedRule::new(&root.yard, weights),
            walk: TiedWalk::new(Bound::Combined, &root.yard),
        }
    }
}

impl<L: Layout> Policy<TiedState<L>> for TiedPolicy<L> {
    fn finish(
        &mut self,
        state: &mut TiedState<L>,
        ceiling: usize,
        plan: &mut Vec<TiedMove>,
        clock: &Clock,
    ) -> Option<usize> {
        self.rule
            .run(&mut state.yard, ceiling, clock, |source, to| plan.push(TiedMove::new(source, to)))
    }
}

impl<L: Layout> Tunable<TiedState<L>> for TiedPolicy<L> {
    type Weights = TiedWeights;

    fn weights(&mut self) -> &mut TiedWeights {
        &mut self.rule.weights
    }

    fn pass_work(&self, state: &TiedState<L>, moves: usize) -> u64 {
        work::tied_pass(state.yard.width(), moves)
    }
}

impl<L: Layout> Guide<TiedState<L>> for TiedPolicy<L> {
    fn promising(&mut self, state: &TiedState<L>, moves: &mut Vec<TiedMove>) {
        if state.yard.blocking() > 0 {
            self.rule.best_moves(&state.yard, BRANCHING, |source, to| {
                moves.push(TiedMove::new(source, to))
            });
        }
    }

    fn lower_bound(&mut self, state: &TiedState<L>) -> usize {
        self.walk.lower_bound(&state.yard)
    }

    fn fingerprint(&self, state: &TiedState<L>) -> Fingerprint {
        state.yard.fingerprint(|_| 0)
    }
}
