//! The three ways to number a block.

/// A block's place in the order of leaving, as the user gave it. The smallest leaves first, and
/// equal ones leave in any order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(
    /// Any number: only the order of the priorities matters.
    pub i64,
);

/// A block's place, from 1, in one order of leaving that the priorities allow. No two blocks share
/// a rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(pub u32);

/// The first rank of a block's priority, and so the same for equals. Priorities 5, 5 and 8 have
/// ranks 1, 2 and 3, and classes 1, 1 and 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Class(pub u32);

impl Rank {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// For stacks that are numbered `1..=n` already.
    pub fn of_all(stacks: &[Vec<u32>]) -> Vec<Vec<Self>> {
        stacks.iter().map(|stack| stack.iter().copied().map(Self).collect()).collect()
    }
}
