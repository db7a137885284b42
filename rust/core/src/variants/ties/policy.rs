//! The tuned rule for ties, as retuning and the beam see it.

use crate::bounds::{Bound, TiedWalk};
use crate::heuristics::tuned::tied::{TiedRule, TiedWeights};
use crate::runtime::{Clock, work};
use crate::search::Policy;
use crate::search::beam::Guide;
use crate::search::retune::Tunable;
use crate::settings::TIES;
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::yard::{Fingerprint, Layout};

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
            let add = |source, to| moves.push(TiedMove::new(source, to));
            self.rule.best_moves(&state.yard, [TIES.beam_digs, TIES.beam_landings], add);
        }
    }

    fn lower_bound(&mut self, state: &TiedState<L>) -> usize {
        self.walk.lower_bound(&state.yard)
    }

    fn fingerprint(&self, state: &TiedState<L>) -> Fingerprint {
        state.yard.fingerprint(|_| 0)
    }
}
