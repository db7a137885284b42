//! The form in which plans leave the variants.

use crate::runtime::Record;

/// One crane action: the top block of `source` goes to `destination`, or out of the yard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lift {
    source: u32,
    destination: u32,
}

impl Lift {
    const OUT: u32 = u32::MAX;
    const NO_SUCH_STACK: u32 = Self::OUT - 1;

    /// A relocation between two stacks, or with no `destination` a retrieval. Stacks count from 0.
    ///
    /// A number too large to store is kept as about four billion. No yard has such a stack, so a
    /// plan with this lift is refused.
    #[inline(always)]
    pub fn new(source: usize, destination: Option<usize>) -> Self {
        let stored = |stack: usize| stack.min(Self::NO_SUCH_STACK as usize) as u32;
        Self { source: stored(source), destination: destination.map_or(Self::OUT, stored) }
    }

    /// The legal `plan` for stacks of these `heights`, and then the retrieval of whatever it leaves
    /// there.
    pub(crate) fn completed(heights: impl Iterator<Item = usize>, plan: &[Self]) -> Vec<Self> {
        let mut heights: Vec<_> = heights.collect();
        for lift in plan {
            heights[lift.source()] -= 1;
            if let Some(destination) = lift.destination() {
                heights[destination] += 1;
            }
        }
        let mut lifts = Vec::with_capacity(plan.len() + heights.iter().sum::<usize>());
        lifts.extend(plan);
        for (stack, height) in heights.into_iter().enumerate() {
            lifts.extend(std::iter::repeat_n(Self::new(stack, None), height));
        }
        lifts
    }

    /// The stack whose top block is lifted.
    pub fn source(self) -> usize {
        self.source as usize
    }

    /// The stack on which the block is put down, or `None` if it leaves the yard.
    #[inline(always)]
    pub fn destination(self) -> Option<usize> {
        (self.destination != Self::OUT).then_some(self.destination as usize)
    }
}

impl Record for Lift {
    fn relocations(plan: &[Self]) -> usize {
        plan.iter().filter(|lift| lift.destination().is_some()).count()
    }
}

#[test]
fn a_huge_stack_number_becomes_neither_a_small_one_nor_a_retrieval() {
    for stack in [u32::MAX as usize, (u32::MAX as usize).saturating_add(2), usize::MAX] {
        let lift = Lift::new(stack, Some(stack));
        assert_eq!(lift.source(), Lift::NO_SUCH_STACK as usize);
        assert_eq!(lift.destination(), Some(Lift::NO_SUCH_STACK as usize));
    }
}
