//! Lowest Position (Zhang, 2000).

use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{Layout, Stack, Yard};

/// The stack with the fewest blocks, from a tournament tree of (height, stack) whose root is at 1.
/// All stacks have one height limit, so the lowest has room if any has.
pub struct LowestPosition(Vec<u64>);

impl LowestPosition {
    #[inline(always)]
    fn set(&mut self, stack: usize, entry: u64) {
        let mut node = self.0.len() / 2 + stack;
        self.0[node] = entry;
        while node > 1 {
            self.0[node / 2] = self.0[node].min(self.0[node ^ 1]);
            node /= 2;
        }
    }
}

impl<L: Layout> Rule<L> for LowestPosition {
    fn new(yard: &Yard<L>) -> Self {
        Self(vec![u64::MAX; 2 * yard.width()])
    }

    #[inline(always)]
    fn admit(&mut self, yard: &Yard<L>, index: usize, _: Stack) {
        self.set(index, (yard.height(index) as u64) << 32 | index as u64);
    }

    #[inline(always)]
    fn withdraw(&mut self, index: usize, _: Stack) {
        self.set(index, u64::MAX);
    }

    #[inline(always)]
    fn choose(&mut self, _: &Yard<L>, _: usize, _: &Clock) -> usize {
        self.0[1] as u32 as usize
    }
}
