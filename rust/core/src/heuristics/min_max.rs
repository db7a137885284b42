//! Min-Max (Caserta, Schwarze and Voß, 2012), and PR2 and PR4 (Zhu, Qin, Lim and Zhang, 2012).

use super::rule::{Rule, indexed_by};
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Stack, Yard};

/// The good stack with the smallest σ; else the largest σ.
pub struct MinMax<L: Layout> {
    /// The σ of the candidates.
    pub open: L::Set,
}

impl<L: Layout> MinMax<L> {
    #[inline(always)]
    pub fn sigma_for(&self, block: usize) -> usize {
        match self.open.above(block) {
            NONE => self.open.last(),
            good => good,
        }
    }
}

impl<L: Layout> Rule<L> for MinMax<L> {
    const ORDER_BLIND: bool = true;

    fn new(yard: &Yard<L>) -> Self {
        Self { open: BitSet::new(yard.sigma_end()) }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.open.clear();
    }

    #[inline(always)]
    fn admit(&mut self, _: &Yard<L>, _: usize, stack: Stack) {
        self.open.insert_if(stack.sigma, stack.has_room());
    }

    #[inline(always)]
    fn withdraw(&mut self, _: usize, stack: Stack) {
        self.open.remove(stack.sigma);
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        yard.stack_of(self.sigma_for(block))
    }
}

/// The largest σ.
pub struct Pr2<L: Layout>(MinMax<L>);

impl<L: Layout> Rule<L> for Pr2<L> {
    const ORDER_BLIND: bool = true;

    fn new(yard: &Yard<L>) -> Self {
        Self(MinMax::new(yard))
    }

    indexed_by!(0);

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, _: usize, _: &Clock) -> usize {
        // Only an empty stack is good for the last block, and the first of them wins.
        yard.stack_of(self.0.sigma_for(yard.blocks()))
    }
}

/// Min-Max, but the last slot of the best bad stack is saved for a smaller block of the source.
pub struct Pr4<L: Layout>(MinMax<L>);

impl<L: Layout> Rule<L> for Pr4<L> {
    const ORDER_BLIND: bool = true;
    const MOVES_PER_POLL: usize = 256;

    fn new(yard: &Yard<L>) -> Self {
        Self(MinMax::new(yard))
    }

    indexed_by!(0);

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        let sigma = self.0.sigma_for(block);
        if sigma < block && yard.stack(yard.stack_of(sigma)).free == 1 {
            let second = self.0.open.below(sigma);
            let is_smaller = |other| other < block && other != yard.target();
            if second != NONE && yard.contents(yard.source()).any(is_smaller) {
                return yard.stack_of(second);
            }
        }
        yard.stack_of(sigma)
    }
}
