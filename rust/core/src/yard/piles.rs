//! Blocks `1..=n` in stacks, each a linked list that remembers its running minimum.
//!
//! σ is the smallest block of a stack. The ground under stack `s` counts as block `n + 1 + s`, so
//! all σ differ, a set of them is a bitset, and [`Piles::stack_of`] leads from a σ to its stack.

use super::Rank;
use super::layout::{Layout, Table, Word};

/// Three fields and padding. They are always read and written one by one, because the CPU stalls on
/// a wide load that spans two recent narrow stores.
type Row<L> = [<L as Layout>::Word; 4];

/// The fields of a block's row. `SIGMA_UNDER` is what σ becomes when the block is lifted.
const UNDER: usize = 0;
const SIGMA_UNDER: usize = 1;
const STACK: usize = 2;

/// A stack as a rule sees it.
#[derive(Clone, Copy)]
pub struct Stack {
    /// The top block, or the ground if the stack is empty.
    pub top: usize,
    pub sigma: usize,
    /// The slots left under the height limit.
    pub free: usize,
}

impl Stack {
    #[inline(always)]
    pub fn has_room(self) -> bool {
        has_room(self.free)
    }
}

/// Whether a stack with this many `free` slots can take another block. Every search, bound and
/// replay asks that here, however it stores its stacks. Two vector loops repeat the test, in
/// `heuristics/chain_in_bay.rs` and `heuristics/tuned/score.rs`. The bounds also count free slots,
/// so a limit that is not a plain number of slots would need more than a change here.
#[inline(always)]
pub fn has_room(free: usize) -> bool {
    free > 0
}

/// Every stack's top, σ and free slots. A bound can change a copy of these and leave the blocks be.
#[derive(Clone)]
pub struct Stacks<L: Layout>(L::PerStack<Row<L>>);

impl<L: Layout> Stacks<L> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> Stack {
        let row = &self.0[index];
        Stack { top: row[0].get(), sigma: row[1].get(), free: row[2].get() }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, Stack { top, sigma, free }: Stack) {
        let row = &mut self.0[index];
        (row[0], row[1], row[2]) = (Word::of(top), Word::of(sigma), Word::of(free));
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.0.copy_from(&other.0);
    }
}

/// A hash that is equal for yards that are equal up to stack order. A search may start it from 0 at
/// its root and update it move by move, so only those of one search can be compared.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Fingerprint(pub u64, pub u64);

#[derive(Clone)]
pub struct Piles<L: Layout> {
    slots: L::PerBlock<Row<L>>,
    stacks: Stacks<L>,
    blocks: usize,
    width: usize,
    height: usize,
}

impl<L: Layout> Piles<L> {
    /// A stack with a lower limit than the highest counts as standing on that much filler.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize]) -> Self {
        let blocks: usize = stacks.iter().map(Vec::len).sum();
        let width = stacks.len();
        // A stack with this limit always has two free slots, so a higher one allows no other move
        // and spares no last slot. It is cut down to this, which fits a word.
        let limit = |stack: usize| limits[stack].min(blocks + 2);
        let mut piles = Self {
            slots: Table::new(blocks + width + 1),
            stacks: Stacks(Table::new(width)),
            blocks,
            width,
            height: (0..width).map(limit).max().unwrap_or(1),
        };
        for (stack, contents) in stacks.iter().enumerate() {
            let ground = blocks + 1 + stack;
            piles.stacks.set(stack, Stack { top: ground, sigma: ground, free: limit(stack) });
            piles.slots[ground][STACK] = Word::of(stack);
            for block in contents {
                piles.put(block.index(), stack);
            }
        }
        piles
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.slots.copy_from(&other.slots);
        self.stacks.copy_from(&other.stacks);
    }

    /// `n`, the blocks that the yard started with.
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height_limit(&self) -> usize {
        self.height
    }

    /// One more than the largest σ.
    #[inline(always)]
    pub fn sigma_end(&self) -> usize {
        self.blocks + self.width + 1
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + (self.sigma_end() + self.width) * size_of::<Row<L>>()
    }

    #[inline(always)]
    pub fn stack(&self, stack: usize) -> Stack {
        self.stacks.get(stack)
    }

    pub fn stacks(&self) -> &Stacks<L> {
        &self.stacks
    }

    #[inline(always)]
    pub fn stack_of(&self, block: usize) -> usize {
        self.slots[block][STACK].get()
    }

    #[inline(always)]
    pub fn under(&self, block: usize) -> usize {
        self.slots[block][UNDER].get()
    }

    #[inline(always)]
    pub fn height(&self, stack: usize) -> usize {
        self.height - self.stacks.get(stack).free
    }

    /// A stack's blocks, top first.
    #[inline(always)]
    pub fn contents(&self, stack: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.stacks.get(stack).top), |&block| Some(self.under(block)))
            .take_while(|&block| block <= self.blocks)
    }

    /// The σ that `block` landed on.
    #[inline(always)]
    pub fn sigma_under(&self, block: usize) -> usize {
        self.slots[block][SIGMA_UNDER].get()
    }

    /// What `stack` becomes without `block` and the `above` blocks on top of it.
    #[inline(always)]
    pub fn without(&self, stack: Stack, block: usize, above: usize) -> Stack {
        let slot = &self.slots[block];
        Stack {
            top: slot[UNDER].get(),
            sigma: slot[SIGMA_UNDER].get(),
            free: stack.free + above + 1,
        }
    }

    /// Returns whether the block lands blocking.
    #[inline(always)]
    pub(super) fn put(&mut self, block: usize, stack: usize) -> bool {
        let old = self.stacks.get(stack);
        let slot = &mut self.slots[block];
        (slot[UNDER], slot[SIGMA_UNDER]) = (Word::of(old.top), Word::of(old.sigma));
        slot[STACK] = Word::of(stack);
        self.stacks
            .set(stack, Stack { top: block, sigma: old.sigma.min(block), free: old.free - 1 });
        old.sigma < block
    }

    #[inline(always)]
    pub(super) fn lift(&mut self, block: usize, stack: usize) {
        self.stacks.set(stack, self.without(self.stacks.get(stack), block, 0));
    }

    /// Marks a lifted block as being nowhere, by a stack number that does not exist.
    #[inline(always)]
    pub(super) fn lose(&mut self, block: usize) {
        self.slots[block][STACK] = Word::of(self.width);
    }
}
