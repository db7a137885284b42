//! A yard of distinct blocks, under the restricted rules.

use super::layout::Layout;
use super::{Fingerprint, Piles, Rank};
use crate::runtime::mix;
use std::ops::Deref;

/// What [`Yard::undo`] needs to take a relocation back.
#[derive(Clone, Copy)]
pub struct Undo {
    block: usize,
    target: usize,
}

#[derive(Clone)]
pub struct Yard<L: Layout> {
    piles: Piles<L>,
    target: usize,
    blocking: usize,
}

impl<L: Layout> Deref for Yard<L> {
    type Target = Piles<L>;

    fn deref(&self) -> &Piles<L> {
        &self.piles
    }
}

impl<L: Layout> Yard<L> {
    /// `stacks` must be feasible. The blocks that can leave do so at once.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize]) -> Self {
        let piles = Piles::<L>::new(stacks, limits);
        let blocking = (1..=piles.blocks()).filter(|&b| piles.sigma_under(b) < b).count();
        let mut yard = Self { piles, target: 1, blocking };
        yard.retrieve_all(|_, _| ());
        yard
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.piles.copy_from(&other.piles);
        (self.target, self.blocking) = (other.target, other.blocking);
    }

    /// The next block to leave.
    pub fn target(&self) -> usize {
        self.target
    }

    #[inline(always)]
    pub fn remaining(&self) -> usize {
        self.blocks() + 1 - self.target
    }

    /// The blocks that lie above a smaller one. The yard is solved when there are none.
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
        self.stack(self.source()).top
    }

    /// The blocks above the target, top first.
    #[inline(always)]
    pub fn blockers(&self) -> impl Iterator<Item = usize> {
        self.contents(self.source()).take_while(|&block| block != self.target)
    }

    /// The stacks that the mover may go to. Empty stacks are alike, so only the first is given.
    #[inline(always)]
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        let source = self.source();
        let mut has_seen_empty = false;
        (0..self.width()).filter(move |&index| {
            let stack = self.stack(index);
            if stack.free == self.height_limit() {
                if has_seen_empty {
                    return false;
                }
                has_seen_empty = true;
            }
            index != source && stack.has_room()
        })
    }

    /// Moves the mover, `block`, and retrieves nothing. Returns whether it lands blocking.
    #[inline(always)]
    pub fn shift(&mut self, block: usize, source: usize, to: usize) -> bool {
        debug_assert!(block == self.mover() && source == self.source() && to != source);
        self.piles.lift(block, source);
        let blocks_again = self.piles.put(block, to);
        self.blocking -= usize::from(!blocks_again);
        blocks_again
    }

    /// Takes out the target, which must be on top of `source`.
    #[inline(always)]
    pub fn retrieve(&mut self, source: usize) {
        self.piles.lift(self.target, source);
        self.target += 1;
    }

    #[inline(always)]
    fn retrieve_all(&mut self, mut before_each: impl FnMut(&Self, usize)) {
        while self.target <= self.blocks() {
            if self.has_vanished(self.target) {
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
    /// follow.
    #[inline(always)]
    pub fn vanish(&mut self, fingerprint: &mut Fingerprint) -> Undo {
        let undo = Undo { block: self.mover(), target: self.target };
        self.toggle(undo.block, fingerprint);
        let source = self.source();
        self.piles.lift(undo.block, source);
        self.piles.lose(undo.block);
        self.blocking -= 1;
        self.retrieve_all(|yard, block| yard.toggle(block, fingerprint));
        undo
    }

    #[inline(always)]
    fn has_vanished(&self, block: usize) -> bool {
        self.stack_of(block) == self.width()
    }

    /// Takes back the last [`Self::branch`] or [`Self::vanish`], with the retrievals after it.
    #[inline(always)]
    pub fn undo(&mut self, Undo { block, target }: Undo) {
        while self.target > target {
            self.target -= 1;
            if !self.has_vanished(self.target) {
                let source = self.source();
                self.piles.put(self.target, source);
            }
        }
        if self.has_vanished(block) {
            self.blocking += 1;
        } else {
            self.blocking += usize::from(self.sigma_under(block) > block);
            let stack = self.stack_of(block);
            self.piles.lift(block, stack);
        }
        let source = self.source();
        self.piles.put(block, source);
    }

    /// Adds the pair (block, what it lies on) to the fingerprint, or takes it out again. Up to
    /// stack order a yard is the set of those pairs, if all grounds count as one.
    #[inline(always)]
    fn toggle(&self, block: usize, fingerprint: &mut Fingerprint) {
        let pair = (block as u64) << 32 | self.under(block).min(self.blocks() + 1) as u64;
        fingerprint.0 ^= mix(pair);
        fingerprint.1 ^= mix(!pair);
    }
}
