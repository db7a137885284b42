//! The Reshuffle Index (Murty et al., 2005) and its two refinements. These scan the stacks.

use super::min_max::MinMax;
use super::rule::{Rule, indexed_by};
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Yard};

/// The candidate with the fewest blocks smaller than `block`, then the least `tie_break`.
#[inline(always)]
fn fewest_smaller<L: Layout>(
    yard: &Yard<L>,
    block: usize,
    tie_break: impl Fn(usize) -> usize,
) -> usize {
    let mut fewest = usize::MAX;
    let mut least_tie_break = 0;
    let mut best = 0;
    for stack in yard.candidates() {
        let smaller = if yard.stack(stack).sigma > block {
            0
        } else if fewest == 0 {
            // A good stack has been found, which this one cannot match.
            continue;
        } else {
            yard.contents(stack).filter(|&other| other < block).count()
        };
        if (smaller, tie_break(stack)) < (fewest, least_tie_break) {
            fewest = smaller;
            least_tie_break = tie_break(stack);
            best = stack;
        }
    }
    best
}

/// The fewest blocks smaller than the mover.
pub struct ReshuffleIndex;

impl<L: Layout> Rule<L> for ReshuffleIndex {
    const MOVES_PER_POLL: usize = 16;

    fn new(_: &Yard<L>) -> Self {
        Self
    }

    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        fewest_smaller(yard, block, |_| 0)
    }
}

/// The Expected Reshuffle Index: ties go to the taller stack.
pub struct Eri;

impl<L: Layout> Rule<L> for Eri {
    const MOVES_PER_POLL: usize = 16;

    fn new(_: &Yard<L>) -> Self {
        Self
    }

    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        fewest_smaller(yard, block, |stack| yard.stack(stack).free)
    }
}

/// With look-ahead (Wu and Ting, 2010): the good stack with the smallest σ; else ties go to the
/// largest σ.
pub struct Ril<L: Layout>(MinMax<L>);

impl<L: Layout> Rule<L> for Ril<L> {
    const ORDER_BLIND: bool = true;
    const MOVES_PER_POLL: usize = 16;

    fn new(yard: &Yard<L>) -> Self {
        Self(MinMax::new(yard))
    }

    indexed_by!(0);

    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        match self.0.open.above(block) {
            NONE => fewest_smaller(yard, block, |stack| block - yard.stack(stack).sigma),
            good => yard.stack_of(good),
        }
    }
}
