//! Chain and ChainF (Jovanovic and Voß, 2014).

use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Stack, Yard};

/// Min-Max, but a good stack is left for the next blocker if that is larger and fits there too.
/// With `AVOID_FILLING` (ChainF), a block that must land blocking avoids taking a last slot.
pub struct Chain<L: Layout, const AVOID_FILLING: bool> {
    /// The σ of the candidates.
    open: L::Set,
    /// The σ of those with two or more free slots.
    roomy: L::Set,
}

impl<L: Layout, const AVOID_FILLING: bool> Chain<L, AVOID_FILLING> {
    /// The σ to fall back on among those under `block`.
    #[inline(always)]
    fn bad_sigma(&self, block: usize) -> usize {
        if !AVOID_FILLING {
            return self.open.below(block);
        }
        match self.roomy.below(block) {
            NONE => self.open.first(),
            sigma => sigma,
        }
    }
}

impl<L: Layout, const AVOID_FILLING: bool> Rule<L> for Chain<L, AVOID_FILLING> {
    const IS_HOT: bool = AVOID_FILLING;
    const ORDER_BLIND: bool = true;

    fn new(yard: &Yard<L>) -> Self {
        Self { open: BitSet::new(yard.sigma_end()), roomy: BitSet::new(yard.sigma_end()) }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.open.clear();
        self.roomy.clear();
    }

    #[inline(always)]
    fn admit(&mut self, _: &Yard<L>, _: usize, stack: Stack) {
        self.open.insert_if(stack.sigma, stack.has_room());
        if AVOID_FILLING {
            self.roomy.insert_if(stack.sigma, stack.free > 1);
        }
    }

    #[inline(always)]
    fn withdraw(&mut self, _: usize, stack: Stack) {
        self.open.remove(stack.sigma);
        if AVOID_FILLING {
            self.roomy.remove(stack.sigma);
        }
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        let best = self.open.above(block);
        let next = yard.under(block);
        let mut sigma = best;
        if (block < next) & (next < best) {
            sigma = self.open.above(best);
        }
        if sigma == NONE {
            sigma = self.bad_sigma(block);
        }
        // The stack that was left for the next blocker may be the only one with room.
        yard.stack_of(if sigma == NONE { best } else { sigma })
    }
}
