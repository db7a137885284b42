//! Remembers how rollouts ended. Those from neighbouring yards often meet, once the few blocks in
//! which they differ have moved again, and from there on the second need not be played.

use crate::runtime::mix;
use crate::yard::{Layout, Table, Yard};
use std::ops::Range;

/// What a rollout tells its memory. `()` is the memory of a rollout that needs none.
pub trait Memory<L: Layout> {
    /// Returns the yard's hash, which the rollout then keeps up to date with [`Self::pair`].
    #[inline(always)]
    fn start(&mut self, _yard: &Yard<L>) -> u64 {
        0
    }

    /// A yard's hash is the sum of this over its blocks.
    #[inline(always)]
    fn pair(&self, _block: usize, _under: usize) -> u64 {
        0
    }

    /// At the start of a dig: the relocations still to come, and whether that is exact or "at
    /// least".
    #[inline(always)]
    fn recall(&mut self, _hash: u64, _made: usize) -> (usize, bool) {
        (0, false)
    }

    /// The rollout took `total` relocations, exactly or at least.
    #[inline(always)]
    fn learn(&mut self, _total: usize, _exact: bool) {}
}

impl<L: Layout> Memory<L> for () {}

/// An entry is a yard's hash, except in these bits. They hold twice the relocations still to come,
/// plus one if that count is exact.
const VALUE_MASK: u64 = 0xffff;

/// The yard whose children are being rolled out.
#[derive(Clone, Copy, Default)]
struct Parent {
    hash_without_mover: u64,
    mover: usize,
    target: usize,
}

pub struct Memo<L: Layout> {
    keys: L::PerBlock<u64>,
    entries: Vec<u64>,
    index_shift: u32,
    /// For each dig of the current rollout, the yard's hash and the relocations before it.
    digs: Vec<(u64, usize)>,
    parent: Parent,
}

impl<L: Layout> Memo<L> {
    /// `capacity` is a power of two, and at least 2.
    pub fn new(yard: &Yard<L>, capacity: usize) -> Self {
        let mut keys: L::PerBlock<u64> = Table::new(yard.sigma_end());
        for block in 0..yard.sigma_end() {
            // Odd, so that a product of two keys loses no bits.
            keys[block] = mix(block as u64 + 1) | 1;
        }
        Self {
            keys,
            entries: vec![0; capacity],
            index_shift: 64 - capacity.ilog2(),
            digs: Vec::new(),
            parent: Parent::default(),
        }
    }

    /// Call this before the rollouts from a yard's children, whose hashes follow from its own.
    pub fn set_parent(&mut self, yard: &Yard<L>) {
        let (mover, target) = (yard.mover(), yard.target());
        let hash = self.sum(yard, target..yard.blocks() + 1);
        let hash_without_mover = hash.wrapping_sub(self.pair(mover, yard.under(mover)));
        self.parent = Parent { hash_without_mover, mover, target };
    }

    #[inline(always)]
    fn sum(&self, yard: &Yard<L>, blocks: Range<usize>) -> u64 {
        blocks.map(|block| self.pair(block, yard.under(block))).fold(0, u64::wrapping_add)
    }

    #[inline(always)]
    fn index(&self, hash: u64) -> usize {
        (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.index_shift) as usize
    }
}

impl<L: Layout> Memory<L> for Memo<L> {
    #[inline(always)]
    fn start(&mut self, yard: &Yard<L>) -> u64 {
        self.digs.clear();
        let Parent { hash_without_mover, mover, target } = self.parent;
        let hash = hash_without_mover.wrapping_add(self.pair(mover, yard.under(mover)));
        let hash = hash.wrapping_sub(self.sum(yard, target..yard.target()));
        debug_assert_eq!(hash, self.sum(yard, yard.target()..yard.blocks() + 1));
        hash
    }

    #[inline(always)]
    fn pair(&self, block: usize, under: usize) -> u64 {
        self.keys[block].wrapping_mul(self.keys[under])
    }

    #[inline(always)]
    fn recall(&mut self, hash: u64, made: usize) -> (usize, bool) {
        self.digs.push((hash, made));
        // The high bits cancel if the entry is this yard's. Any other says "at least 0".
        let value = self.entries[self.index(hash)] ^ (hash & !VALUE_MASK);
        let value = if value <= VALUE_MASK { value as usize } else { 0 };
        (value / 2, value % 2 == 1)
    }

    #[inline(always)]
    fn learn(&mut self, total: usize, exact: bool) {
        for &(hash, made) in &self.digs {
            let index = self.index(hash);
            let value = 2 * (total - made) as u64 + u64::from(exact);
            // The cap is even, so a count that does not fit is kept as "at least".
            self.entries[index] = hash & !VALUE_MASK | value.min(VALUE_MASK - 1);
        }
    }
}
