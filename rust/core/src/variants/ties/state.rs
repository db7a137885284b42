//! A tied yard and its rule, as the shared searches see them. Blocks leave as soon as they can, but
//! a move may take that back.

use crate::bounds::{Bound, TiedWalk};
use crate::heuristics::tuned::tied::{TiedRule, TiedWeights};
use crate::runtime::{Clock, Monitor, costs};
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
pub struct Hop {
    /// How many of the due blocks that last left the source, and the target, waited there instead.
    pub waiting: [u16; 2],
    pub source: u32,
    pub target: u32,
}

impl Hop {
    #[inline(always)]
    pub fn new(source: usize, target: usize) -> Self {
        Self { waiting: [0; 2], source: source as u32, target: target as u32 }
    }

    /// Makes the move. `left` hears of each block that then leaves.
    #[inline(always)]
    pub fn make<L: Layout>(
        self,
        yard: &mut TiedYard<L>,
        mut left: impl FnMut(&TiedYard<L>, usize),
    ) {
        let (source, target) = (self.source as usize, self.target as usize);
        (0..self.waiting[0]).for_each(|_| yard.restore(source));
        (0..self.waiting[1]).for_each(|_| yard.restore(target));
        yard.digging = Some(source);
        yard.shift(source, target);
        if self.waiting[0] > 0 {
            yard.let_go(target, &mut left);
        }
        yard.let_go(source, left);
    }
}

#[derive(Clone)]
pub struct Eager<L: Layout> {
    pub yard: TiedYard<L>,
    /// The blocks that left before the first move.
    pub opening: Arc<[Lift]>,
}

impl<L: Layout> Eager<L> {
    pub fn new(part: &Part) -> Self {
        let (mut yard, mut opening) = (part.tied_yard(), Vec::new());
        yard.let_all_go(|_, stack| opening.push(Lift::new(stack, None)));
        Self { yard, opening: opening.into() }
    }

    /// A plan from the root, with its retrievals.
    pub fn lifts(&self, plan: &[Hop]) -> Vec<Lift> {
        let (mut yard, mut lifts) = (self.yard.clone(), self.opening.to_vec());
        for hop in plan {
            for (stack, waiting) in [hop.source, hop.target].into_iter().zip(hop.waiting) {
                for _ in 0..waiting {
                    let retrieval = Lift::new(stack as usize, None);
                    lifts.remove(
                        lifts.iter().rposition(|&lift| lift == retrieval).expect("it left"),
                    );
                }
            }
            lifts.push(Lift::new(hop.source as usize, Some(hop.target as usize)));
            hop.make(&mut yard, |_, stack| lifts.push(Lift::new(stack, None)));
        }
        lifts
    }
}

impl<L: Layout> State for Eager<L> {
    type Move = Hop;
    type Record = Lift;

    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
    }

    fn bytes(&self) -> usize {
        self.yard.bytes()
    }

    fn play(&mut self, hop: Hop) -> usize {
        hop.make(&mut self.yard, |_, _| ());
        1
    }

    fn offer(&self, plan: &[Hop], monitor: &Monitor<Lift>) {
        monitor.offer(&self.lifts(plan));
    }
}

pub struct Pilot<L: Layout> {
    rule: TiedRule<L>,
    walk: TiedWalk<L>,
}

impl<L: Layout> Pilot<L> {
    pub fn new(root: &Eager<L>, weights: TiedWeights) -> Self {
        Self {
            rule: TiedRule::new(&root.yard, weights),
            walk: TiedWalk::new(Bound::Combined, &root.yard),
        }
    }
}

impl<L: Layout> Policy<Eager<L>> for Pilot<L> {
    fn finish(
        &mut self,
        state: &mut Eager<L>,
        ceiling: usize,
        plan: &mut Vec<Hop>,
        clock: &Clock,
    ) -> Option<usize> {
        self.rule.run(&mut state.yard, ceiling, clock, |source, to| plan.push(Hop::new(source, to)))
    }
}

impl<L: Layout> Tunable<Eager<L>> for Pilot<L> {
    type Weights = TiedWeights;

    fn weights(&mut self) -> &mut TiedWeights {
        &mut self.rule.weights
    }

    fn pass_work(&self, state: &Eager<L>, moves: usize) -> u64 {
        costs::tied_pass(state.yard.width(), moves)
    }
}

impl<L: Layout> Guide<Eager<L>> for Pilot<L> {
    fn promising(&mut self, state: &Eager<L>, moves: &mut Vec<Hop>) {
        if state.yard.blocking() > 0 {
            self.rule
                .best_moves(&state.yard, BRANCHING, |source, to| moves.push(Hop::new(source, to)));
        }
    }

    fn lower_bound(&mut self, state: &Eager<L>) -> usize {
        self.walk.lower_bound(&state.yard)
    }

    fn fingerprint(&self, state: &Eager<L>) -> Fingerprint {
        state.yard.fingerprint(|_| 0)
    }
}
