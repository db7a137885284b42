//! An interpretation of the extended heuristics of Wan, Liu and Tsai (2009).

use super::rule::{Ceiling, Rollout, Rule, first_choice};
use crate::error::MAX_RELOCATIONS;
use crate::runtime::Clock;
use crate::yard::{Layout, Yard};

/// Tries each candidate, finishes with `R` and keeps the cheapest; ties go to `R`'s own choice.
pub struct Extended<L: Layout, R> {
    base: R,
    trial: Yard<L>,
    plan: Vec<u32>,
}

impl<L: Layout, R: Rule<L>> Rule<L> for Extended<L, R> {
    const MOVES_PER_POLL: usize = 1;

    fn new(yard: &Yard<L>) -> Self {
        Self { base: R::new(yard), trial: yard.clone(), plan: Vec::new() }
    }

    fn choose(&mut self, yard: &Yard<L>, _: usize, clock: &Clock) -> usize {
        let own = first_choice(&mut self.base, yard, clock);
        let mut best = own;
        let mut fewest = MAX_RELOCATIONS;
        for stack in std::iter::once(own).chain(yard.candidates().filter(|&stack| stack != own)) {
            if fewest == 0 || clock.expired() {
                break;
            }
            self.trial.copy_from(yard);
            self.trial.relocate(stack);
            self.plan.clear();
            if self.base.run(&mut self.trial, Ceiling::at(fewest - 1), &mut self.plan, clock) {
                best = stack;
                fewest = self.plan.len();
            }
        }
        best
    }
}
