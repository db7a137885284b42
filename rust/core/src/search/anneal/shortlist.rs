//! A few stacks to try, held without allocating.

use crate::settings::ANNEALING;

pub const MOST_LISTED: usize = 32;

// A yard too narrow for hints has all its stacks listed.
const _: () = assert!(ANNEALING.narrowest_with_hints <= MOST_LISTED + 1);

/// Distinct stacks. Those that come once it is full are left out.
#[derive(Default)]
pub struct Shortlist {
    stacks: [u32; MOST_LISTED],
    count: usize,
}

impl Shortlist {
    #[inline(always)]
    pub fn push(&mut self, stack: u32) {
        if self.count < MOST_LISTED && !self.stacks().contains(&stack) {
            self.stacks[self.count] = stack;
            self.count += 1;
        }
    }

    /// For stacks that are not listed yet.
    #[inline(always)]
    pub fn extend(&mut self, stacks: &[u32]) {
        let count = stacks.len().min(MOST_LISTED - self.count);
        self.stacks[self.count..][..count].copy_from_slice(&stacks[..count]);
        self.count += count;
    }

    /// Lists every stack of a yard that is no wider than the list is long.
    #[inline(always)]
    pub fn push_all(&mut self, width: usize) {
        self.stacks = std::array::from_fn(|stack| stack as u32);
        self.count = width;
    }

    #[inline(always)]
    pub fn stacks(&self) -> &[u32] {
        &self.stacks[..self.count]
    }
}
