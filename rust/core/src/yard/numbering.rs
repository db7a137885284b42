//! The three ways to number a block.

/// As the user gave it. Smaller leaves first, and equals leave in any order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub i64);

/// Its place, from 1, in one order of leaving that the priorities allow. No two blocks share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(pub u32);

/// The first rank of its priority, and so the same for equals.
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
