//! An interpretation of the Expected Number of Additional Relocations (Kim and Hong, 2006).

use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{Layout, Yard};

/// The stack with the least cost. That is 1 if the stack is not good, plus the rise in the blocking
/// blocks to expect there, were it filled to the yard's mean height with blocks drawn at random.
pub struct Enar;

/// The expected number of `draws` that land blocking on a stack whose σ has a fraction `smaller`
/// of the blocks under it. Draw `k` lands well if it is the least so far and under σ, which has
/// probability `(1 - (1 - smaller)^k) / k`.
fn expected_blocking(draws: usize, smaller: f64) -> f64 {
    let mut all_larger = 1.0;
    let mut blocking = 0.0;
    for draw in 1..=draws {
        all_larger *= 1.0 - smaller;
        blocking += 1.0 - (1.0 - all_larger) / draw as f64;
    }
    blocking
}

impl<L: Layout> Rule<L> for Enar {
    const MOVES_PER_POLL: usize = 16;

    fn new(_: &Yard<L>) -> Self {
        Self
    }

    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        let mean_height = yard.remaining().div_ceil(yard.width());
        let smaller = |sigma: usize| {
            (sigma.min(yard.blocks() + 1) - yard.target()) as f64 / yard.remaining() as f64
        };
        let cost = |stack: usize| {
            let sigma = yard.stack(stack).sigma;
            let draws = mean_height.saturating_sub(yard.height(stack));
            let before = expected_blocking(draws, smaller(sigma));
            let after = expected_blocking(draws.saturating_sub(1), smaller(sigma.min(block)));
            f64::from(sigma < block) + after - before
        };
        let costs = yard.candidates().map(|stack| (cost(stack), stack));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a feasible yard has a candidate").1
    }
}
