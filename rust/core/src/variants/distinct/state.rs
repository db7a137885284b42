//! The yard and the tuned rule, as the shared searches see them.

use crate::heuristics::tuned::{Tuned, Weights};
use crate::heuristics::{Ceiling, Rollout};
use crate::runtime::{Clock, Monitor, work};
use crate::search::retune::Tunable;
use crate::search::{Policy, State};
use crate::yard::{Layout, Piles, Yard};

impl<L: Layout> State for Yard<L> {
    /// The stack that the mover goes to.
    type Move = u32;
    type Record = u32;

    #[inline(always)]
    fn copy_from(&mut self, other: &Self) {
        Yard::copy_from(self, other);
    }

    fn bytes(&self) -> usize {
        Piles::bytes(self)
    }

    #[inline(always)]
    fn play(&mut self, to: u32) -> usize {
        self.relocate(to as usize);
        1
    }

    fn offer(&self, plan: &[u32], monitor: &Monitor) {
        monitor.offer(plan);
    }
}

impl<L: Layout> Policy<Yard<L>> for Tuned<L> {
    fn finish(
        &mut self,
        yard: &mut Yard<L>,
        ceiling: usize,
        plan: &mut Vec<u32>,
        clock: &Clock,
    ) -> Option<usize> {
        let before = plan.len();
        let is_finished = self.run(yard, Ceiling::at(ceiling), plan, clock);
        is_finished.then(|| plan.len() - before)
    }
}

impl<L: Layout> Tunable<Yard<L>> for Tuned<L> {
    type Weights = Weights;

    fn weights(&mut self) -> &mut Weights {
        &mut self.weights
    }

    fn pass_work(&self, yard: &Yard<L>, moves: usize) -> u64 {
        work::tuned_pass(yard.width(), moves)
    }
}
