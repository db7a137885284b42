//! A yard of blocks `1..=n`, each stack a linked list that remembers its running minimum.
//!
//! σ is the smallest block of a stack. The ground under stack `s` counts as block `n + 1 + s`, so
//! all σ differ, a set of them is a bitset, and [`Yard::stack_of`] leads from a σ to its stack.

use crate::layout::{Layout, Table, Word};
use crate::random::mix;

/// Three fields, always read and written one by one: a load that spans two recent stores stalls.
type Row<L> = [<L as Layout>::Word; 4];

/// The fields of a block's row. `SIGMA_UNDER` is what σ becomes when the block is lifted.
const UNDER: usize = 0;
const SIGMA_UNDER: usize = 1;
const STACK: usize = 2;

#[derive(Clone, Copy)]
pub struct Stack {
    pub top: usize,
    pub sigma: usize,
    pub free: usize,
}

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

/// Equal for yards that are equal up to stack order. Only differences from a common root are kept.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Fingerprint(pub u64, pub u64);

/// What [`Yard::undo`] needs to take a relocation back.
#[derive(Clone, Copy)]
pub struct Undo {
    block: usize,
    target: usize,
}

#[derive(Clone)]
pub struct Yard<L: Layout> {
    slots: L::PerBlock<Row<L>>,
    stacks: Stacks<L>,
    blocks: usize,
    width: usize,
    height: usize,
    target: usize,
    blocking: usize,
}

impl<L: Layout> Yard<L> {
    /// `stacks` must be a feasible yard of blocks `1..=n`. Those that can leave do so at once.
    pub fn new(stacks: &[Vec<u32>], height: usize) -> Self {
        let (blocks, width) = (stacks.iter().map(Vec::len).sum::<usize>(), stacks.len());
        // No rule can tell a higher limit from this one, which fits a word.
        let height = height.min(blocks + 2);
        let (slots, empty) = (Table::new(blocks + width + 1), Stacks(Table::new(width)));
        let mut yard = Self { slots, stacks: empty, blocks, width, height, target: 1, blocking: 0 };
        for (stack, contents) in stacks.iter().enumerate() {
            let ground = blocks + 1 + stack;
            yard.stacks.set(stack, Stack { top: ground, sigma: ground, free: height });
            yard.slots[ground][STACK] = Word::of(stack);
            for &block in contents {
                yard.blocking += usize::from(yard.put(block as usize, stack));
            }
        }
        yard.retrieve_all(|_, _| ());
        yard
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.slots.copy_from(&other.slots);
        self.stacks.copy_from(&other.stacks);
        (self.target, self.blocking) = (other.target, other.blocking);
    }

    /// `n`, the blocks that the yard started with.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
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

    /// The next block to leave.
    #[inline(always)]
    pub fn target(&self) -> usize {
        self.target
    }

    #[inline(always)]
    pub fn remaining(&self) -> usize {
        self.blocks + 1 - self.target
    }

    /// The blocks that lie above a smaller one. The yard is solved when there are none.
    #[inline(always)]
    pub fn blocking(&self) -> usize {
        self.blocking
    }

    #[inline(always)]
    pub fn source(&self) -> usize {
        self.stack_of(self.target)
    }

    /// The block that must be relocated next.
    #[inline(always)]
    pub fn mover(&self) -> usize {
        self.stacks.get(self.source()).top
    }

    #[inline(always)]
    pub fn stack(&self, stack: usize) -> Stack {
        self.stacks.get(stack)
    }

    #[inline(always)]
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

    /// The blocks above the target, top first.
    #[inline(always)]
    pub fn blockers(&self) -> impl Iterator<Item = usize> {
        self.contents(self.source()).take_while(|&block| block != self.target)
    }

    /// The stacks that the mover may go to. Empty stacks are alike, so only the first is given.
    #[inline(always)]
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        let (source, mut empty_seen) = (self.source(), false);
        (0..self.width).filter(move |&stack| {
            let free = self.stacks.get(stack).free;
            let repeat = free == self.height && std::mem::replace(&mut empty_seen, true);
            stack != source && free > 0 && !repeat
        })
    }

    /// What `stack` becomes without `block` and the `above` blocks on top of it.
    #[inline(always)]
    pub fn cut(&self, stack: Stack, block: usize, above: usize) -> Stack {
        let slot = &self.slots[block];
        Stack {
            top: slot[UNDER].get(),
            sigma: slot[SIGMA_UNDER].get(),
            free: stack.free + above + 1,
        }
    }

    /// Returns whether the block lands blocking.
    #[inline(always)]
    fn put(&mut self, block: usize, stack: usize) -> bool {
        let (old, slot) = (self.stacks.get(stack), &mut self.slots[block]);
        (slot[UNDER], slot[SIGMA_UNDER]) = (Word::of(old.top), Word::of(old.sigma));
        slot[STACK] = Word::of(stack);
        self.stacks
            .set(stack, Stack { top: block, sigma: old.sigma.min(block), free: old.free - 1 });
        old.sigma < block
    }

    #[inline(always)]
    fn lift(&mut self, block: usize, stack: usize) {
        self.stacks.set(stack, self.cut(self.stacks.get(stack), block, 0));
    }

    /// Moves the mover, `block`, and retrieves nothing. Returns whether it lands blocking.
    #[inline(always)]
    pub fn shift(&mut self, block: usize, source: usize, to: usize) -> bool {
        debug_assert!(block == self.mover() && source == self.source() && to != source);
        self.lift(block, source);
        let blocks_again = self.put(block, to);
        self.blocking -= usize::from(!blocks_again);
        blocks_again
    }

    /// Takes out the target, which must be on top of `source`.
    #[inline(always)]
    pub fn retrieve(&mut self, source: usize) {
        self.lift(self.target, source);
        self.target += 1;
    }

    #[inline(always)]
    fn retrieve_all(&mut self, mut before_each: impl FnMut(&Self, usize)) {
        while self.target <= self.blocks {
            if self.source() == self.width {
                self.target += 1;
            } else if self.mover() == self.target {
                before_each(self, self.target);
                self.retrieve(self.source());
            } else {
                break;
            }
        }
    }

    /// Moves the mover, then retrieves every block that can leave.
    #[inline(always)]
    pub fn relocate(&mut self, to: usize) {
        self.shift(self.mover(), self.source(), to);
        self.retrieve_all(|_, _| ());
    }

    /// [`Self::relocate`] for searches, which also recognise yards and take moves back.
    #[inline(always)]
    pub fn branch(&mut self, to: usize, fingerprint: &mut Fingerprint) -> Undo {
        let undo = Undo { block: self.mover(), target: self.target };
        self.toggle(undo.block, fingerprint);
        self.shift(undo.block, self.source(), to);
        self.toggle(undo.block, fingerprint);
        self.retrieve_all(|yard, block| yard.toggle(block, fingerprint));
        undo
    }

    /// Takes the mover out of the yard before its turn. Only relaxations do this; no rollout may
    /// follow. The block is marked by a stack number that does not exist.
    #[inline(always)]
    pub fn vanish(&mut self, fingerprint: &mut Fingerprint) -> Undo {
        let undo = Undo { block: self.mover(), target: self.target };
        self.toggle(undo.block, fingerprint);
        self.lift(undo.block, self.source());
        self.slots[undo.block][STACK] = Word::of(self.width);
        self.blocking -= 1;
        self.retrieve_all(|yard, block| yard.toggle(block, fingerprint));
        undo
    }

    #[inline(always)]
    pub fn undo(&mut self, Undo { block, target }: Undo) {
        while self.target > target {
            self.target -= 1;
            if self.source() != self.width {
                self.put(self.target, self.source());
            }
        }
        if self.stack_of(block) == self.width {
            self.blocking += 1;
        } else {
            self.blocking += usize::from(self.slots[block][SIGMA_UNDER].get() > block);
            self.lift(block, self.stack_of(block));
        }
        self.put(block, self.source());
    }

    /// A yard is, up to stack order, the set of its pairs (block, what it lies on).
    #[inline(always)]
    fn toggle(&self, block: usize, fingerprint: &mut Fingerprint) {
        let pair = (block as u64) << 32 | self.under(block).min(self.blocks + 1) as u64;
        fingerprint.0 ^= mix(pair);
        fingerprint.1 ^= mix(!pair);
    }
}
