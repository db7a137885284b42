//! Difference1 (Ünlüyurt and Aydın, 2012).

use super::min_max::MinMax;
use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Stack, Yard};

/// The good stack with the smallest σ; else the largest top under the block; else the smallest top.
pub struct Difference1<L: Layout> {
    pub sigmas: MinMax<L>,
    /// The top blocks of the candidates.
    pub tops: L::Set,
}

impl<L: Layout> Rule<L> for Difference1<L> {
    const IS_HOT: bool = true;
    const ORDER_BLIND: bool = true;

    fn new(yard: &Yard<L>) -> Self {
        Self { sigmas: MinMax::new(yard), tops: BitSet::new(yard.sigma_end()) }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.sigmas.clear();
        self.tops.clear();
    }

    #[inline(always)]
    fn admit(&mut self, yard: &Yard<L>, index: usize, stack: Stack) {
        self.sigmas.admit(yard, index, stack);
        self.tops.insert_if(stack.top, stack.has_room());
    }

    #[inline(always)]
    fn withdraw(&mut self, index: usize, stack: Stack) {
        self.sigmas.withdraw(index, stack);
        self.tops.remove(stack.top);
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        let mut member = self.sigmas.open.above(block);
        if member == NONE {
            member = self.tops.below(block);
        }
        if member == NONE {
            member = self.tops.first();
        }
        yard.stack_of(member)
    }
}
