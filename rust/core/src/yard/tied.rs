//! A yard whose blocks may have equal priorities. It makes any lift, and leaves the rules to its
//! user.
//!
//! Blocks still have distinct ranks, so σ is a rank and a set of σ is a bitset. A block's *class*
//! is the first rank of its priority. A block is blocking only if the σ under it is below its
//! class.

use super::layout::Layout;
use super::{Class, Fingerprint, Piles, Rank};
use crate::runtime::mix;
use std::ops::{Deref, Range};
use std::sync::Arc;

#[derive(Clone)]
pub struct TiedYard<L: Layout> {
    piles: Piles<L>,
    /// For each rank, those of its priority. The grounds all share the class after the last.
    equals: Arc<[Range<u32>]>,
    due: Range<usize>,
    /// How many of the due blocks are still in the yard.
    due_left: usize,
    blocking: usize,
    last_retrieved: usize,
    /// The stack on which a dig has begun. No other may start until a block has left it.
    pub digging: Option<usize>,
}

impl<L: Layout> Deref for TiedYard<L> {
    type Target = Piles<L>;

    fn deref(&self) -> &Piles<L> {
        &self.piles
    }
}

impl<L: Layout> TiedYard<L> {
    /// `classes` is by rank, with an unused entry 0. No block has left yet.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize], classes: &[Class]) -> Self {
        let piles = Piles::<L>::new(stacks, limits);
        let mut equals = Vec::with_capacity(classes.len() + piles.width() + 1);
        for group in classes.chunk_by(|a, b| a == b) {
            let ranks = group[0].0..group[0].0 + group.len() as u32;
            equals.extend(std::iter::repeat_n(ranks, group.len()));
        }
        let grounds = classes.len() as u32..piles.sigma_end() as u32;
        equals.extend(std::iter::repeat_n(grounds, piles.width() + 1));
        let mut yard = Self {
            piles,
            equals: equals.into(),
            due: 0..1,
            due_left: 0,
            blocking: 0,
            last_retrieved: 0,
            digging: None,
        };
        yard.blocking = (1..=yard.blocks()).filter(|&block| yard.is_blocking(block)).count();
        yard.begin_period();
        yard
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.piles.copy_from(&other.piles);
        self.due = other.due.clone();
        self.due_left = other.due_left;
        self.blocking = other.blocking;
        self.digging = other.digging;
    }

    #[inline(always)]
    pub fn equals(&self, block: usize) -> Range<usize> {
        let equals = &self.equals[block];
        equals.start as usize..equals.end as usize
    }

    #[inline(always)]
    pub fn class(&self, block: usize) -> usize {
        self.equals[block].start as usize
    }

    /// The ranks of the smallest priority left. Some of those blocks may have gone.
    #[inline(always)]
    pub fn due(&self) -> Range<usize> {
        self.due.clone()
    }

    #[inline(always)]
    pub fn is_due(&self, block: usize) -> bool {
        block < self.due.end
    }

    #[inline(always)]
    pub fn remaining(&self) -> usize {
        self.blocks() + 1 - self.due.end + self.due_left
    }

    pub fn blocking(&self) -> usize {
        self.blocking
    }

    #[inline(always)]
    pub fn is_blocking(&self, block: usize) -> bool {
        self.sigma_under(block) < self.class(block)
    }

    #[inline(always)]
    pub fn is_good(&self, stack: usize, block: usize) -> bool {
        self.stack(stack).sigma >= self.class(block)
    }

    #[inline(always)]
    pub fn is_empty(&self, stack: usize) -> bool {
        self.stack(stack).top > self.blocks()
    }

    /// Whether the block has not left.
    #[inline(always)]
    pub fn holds(&self, block: usize) -> bool {
        self.stack_of(block) != self.width()
    }

    /// Each stack that holds a due block, once.
    #[inline(always)]
    pub fn due_stacks(&self) -> impl Iterator<Item = usize> {
        let is_sigma =
            |&block: &usize| self.holds(block) && self.stack(self.stack_of(block)).sigma == block;
        self.due().filter(is_sigma).map(|block| self.stack_of(block))
    }

    /// The blocks over a stack's highest due one, top first.
    #[inline(always)]
    pub fn blockers(&self, stack: usize) -> impl Iterator<Item = usize> {
        self.contents(stack).take_while(|&block| !self.is_due(block))
    }

    pub fn free_slots(&self) -> usize {
        (0..self.width()).map(|stack| self.stack(stack).free).sum()
    }

    /// Whether a dig can be finished, given [`Self::free_slots`]. One that can leaves the yard
    /// feasible: a block that is put down has no more slots over it than are free, and those only
    /// grow in number.
    #[inline(always)]
    pub fn can_dig(&self, stack: usize, free_slots: usize) -> bool {
        free_slots >= self.height_limit()
            || self.blockers(stack).count() + self.stack(stack).free <= free_slots
    }

    /// The stacks with room, other than `source`. Empty stacks with the same limit are alike, so
    /// one is left out if the empty stack before it has its limit.
    #[inline(always)]
    pub fn candidates(&self, source: usize) -> impl Iterator<Item = usize> {
        let mut last_empty_limit = 0;
        (0..self.width()).filter(move |&index| {
            let stack = self.stack(index);
            if self.is_empty(index) {
                if stack.free == last_empty_limit {
                    return false;
                }
                last_empty_limit = stack.free;
            }
            index != source && stack.has_room()
        })
    }

    #[inline(always)]
    fn lift(&mut self, source: usize) -> usize {
        let block = self.stack(source).top;
        self.blocking -= usize::from(self.is_blocking(block));
        self.piles.lift(block, source);
        block
    }

    /// Returns whether the block lands blocking.
    #[inline(always)]
    pub fn shift(&mut self, source: usize, to: usize) -> bool {
        let block = self.lift(source);
        self.piles.put(block, to);
        let blocks_again = self.is_blocking(block);
        self.blocking += usize::from(blocks_again);
        blocks_again
    }

    /// Takes out a blocking block before its turn. Only relaxations do this.
    #[inline(always)]
    pub fn vanish(&mut self, source: usize) {
        let block = self.lift(source);
        self.piles.lose(block);
    }

    /// Takes out the due block on top. Returns whether it was the last of its priority.
    #[inline(always)]
    pub fn retrieve(&mut self, stack: usize) -> bool {
        let block = self.stack(stack).top;
        self.piles.lift(block, stack);
        self.piles.lose(block);
        self.last_retrieved = block;
        if self.digging == Some(stack) {
            self.digging = None;
        }
        self.due_left -= 1;
        let was_last = self.due_left == 0;
        if was_last {
            self.begin_period();
        }
        was_last
    }

    /// The block that has just left, for the callback of [`Self::retrieve_due`].
    /// [`Self::copy_from`] does not copy it.
    pub fn last_retrieved(&self) -> usize {
        self.last_retrieved
    }

    /// Puts back a due block that has left, as if it had waited on this stack.
    pub fn restore(&mut self, stack: usize) {
        let block = self.due().find(|&block| !self.holds(block)).expect("a due block has left");
        self.piles.put(block, stack);
        self.due_left += 1;
    }

    #[inline(always)]
    fn begin_period(&mut self) {
        while self.due_left == 0 && self.due.end <= self.blocks() {
            self.due = self.equals(self.due.end);
            self.due_left = self.due().filter(|&block| self.holds(block)).count();
        }
    }

    /// Retrieves all that can leave, given that only `stack` has changed since nothing could.
    /// `left` hears of each block's stack, once the block has gone.
    #[inline(always)]
    pub fn retrieve_due(&mut self, stack: usize, mut left: impl FnMut(&Self, usize)) {
        if self.clear_top(stack, &mut left) {
            self.retrieve_all_due(left);
        }
    }

    #[inline(always)]
    pub fn retrieve_all_due(&mut self, mut left: impl FnMut(&Self, usize)) {
        let mut unseen = self.due();
        while let Some(block) = unseen.next() {
            if self.holds(block) && self.clear_top(self.stack_of(block), &mut left) {
                unseen = self.due();
            }
        }
    }

    /// Retrieves the due blocks on top of `stack`. Returns whether that has ended the period, in
    /// which case blocks on other stacks may have become due.
    #[inline(always)]
    fn clear_top(&mut self, stack: usize, left: &mut impl FnMut(&Self, usize)) -> bool {
        while self.is_due(self.stack(stack).top) {
            let was_last = self.retrieve(stack);
            left(self, stack);
            if was_last {
                return true;
            }
        }
        false
    }

    /// Equal for yards that are equal up to the order of their stacks and of equal blocks.
    /// `mark` is anything else that sets a stack apart.
    #[inline(always)]
    pub fn fingerprint(&self, mark: impl Fn(usize) -> u64) -> Fingerprint {
        let mut sum = Fingerprint::default();
        for stack in 0..self.width() {
            let state =
                (self.stack(stack).free as u64) << 1 | u64::from(self.digging == Some(stack));
            let mut hash = mix(state | mark(stack) << 32);
            for block in self.contents(stack) {
                hash = (hash.rotate_left(29) ^ self.class(block) as u64)
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
            sum = Fingerprint(sum.0.wrapping_add(mix(hash)), sum.1.wrapping_add(mix(!hash)));
        }
        sum
    }
}
