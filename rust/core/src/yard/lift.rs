//! The form in which plans leave the variants.

use crate::runtime::Record;

/// The top block of `source` goes to `target`, or out of the yard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lift {
    source: u32,
    target: u32,
}

impl Lift {
    const OUT: u32 = u32::MAX;

    #[inline(always)]
    pub fn new(source: usize, target: Option<usize>) -> Self {
        Self { source: source as u32, target: target.map_or(Self::OUT, |target| target as u32) }
    }

    /// The plan for stacks of these `heights`, and then the retrieval of whatever it leaves there.
    pub fn completed(heights: impl Iterator<Item = usize>, plan: &[Self]) -> Vec<Self> {
        let mut heights: Vec<_> = heights.collect();
        for lift in plan {
            heights[lift.source()] -= 1;
            lift.target().inspect(|&target| heights[target] += 1);
        }
        let rest = |(stack, height)| std::iter::repeat_n(Self::new(stack, None), height);
        plan.iter().copied().chain(heights.into_iter().enumerate().flat_map(rest)).collect()
    }

    #[inline(always)]
    pub fn source(self) -> usize {
        self.source as usize
    }

    #[inline(always)]
    pub fn target(self) -> Option<usize> {
        (self.target != Self::OUT).then_some(self.target as usize)
    }
}

impl Record for Lift {
    fn relocations(plan: &[Self]) -> usize {
        plan.iter().filter(|lift| lift.target().is_some()).count()
    }
}
