//! The form in which plans leave the variants.

use crate::runtime::Record;

/// The top block of `source` goes to `destination`, or out of the yard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lift {
    source: u32,
    destination: u32,
}

impl Lift {
    const OUT: u32 = u32::MAX;

    #[inline(always)]
    pub fn new(source: usize, destination: Option<usize>) -> Self {
        Self {
            source: source as u32,
            destination: destination.map_or(Self::OUT, |destination| destination as u32),
        }
    }

    /// The plan for stacks of these `heights`, and then the retrieval of whatever it leaves there.
    pub fn completed(heights: impl Iterator<Item = usize>, plan: &[Self]) -> Vec<Self> {
        let mut heights: Vec<_> = heights.collect();
        for lift in plan {
            heights[lift.source()] -= 1;
            lift.destination().inspect(|&destination| heights[destination] += 1);
        }
        let rest = |(stack, height)| std::iter::repeat_n(Self::new(stack, None), height);
        plan.iter().copied().chain(heights.into_iter().enumerate().flat_map(rest)).collect()
    }

    pub fn source(self) -> usize {
        self.source as usize
    }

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
