//! How a yard is stored. Every algorithm is written once, and compiled for each layout.

use crate::yard::{BitSet, BitTree, Bits128};
use std::ops::{Index, IndexMut};

/// What a [`Table`] can hold.
pub trait Cell: Copy + Default + Send + Sync + 'static {}
impl<T: Copy + Default + Send + Sync + 'static> Cell for T {}

/// A stored block, stack or height.
pub trait Word: Cell {
    fn of(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            #[inline(always)]
            fn of(value: usize) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
words!(u8, u32);

/// An array whose length is fixed when it is made.
pub trait Table<T>: IndexMut<usize, Output = T> + Clone + Send + Sync {
    fn new(length: usize) -> Self;
    /// Copies a table of the same length without allocating.
    fn copy_from(&mut self, other: &Self);
}

impl<T: Cell> Table<T> for Vec<T> {
    fn new(length: usize) -> Self {
        vec![T::default(); length]
    }

    #[inline(always)]
    fn copy_from(&mut self, other: &Self) {
        self.copy_from_slice(other);
    }
}

/// An inline table. `N` is a power of two, so wrapping the index is cheaper than checking it.
#[derive(Clone)]
pub struct Inline<T, const N: usize>([T; N]);

impl<T, const N: usize> Index<usize> for Inline<T, N> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < N);
        &self.0[index % N]
    }
}

impl<T, const N: usize> IndexMut<usize> for Inline<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < N);
        &mut self.0[index % N]
    }
}

impl<T: Cell, const N: usize> Table<T> for Inline<T, N> {
    fn new(length: usize) -> Self {
        assert!(length <= N);
        Self([T::default(); N])
    }

    #[inline(always)]
    fn copy_from(&mut self, other: &Self) {
        self.0 = other.0;
    }
}

/// The types in which a yard, and whatever is kept for each of its blocks or stacks, are stored.
pub trait Layout: Copy + Send + Sync + 'static {
    type Word: Word;
    type PerBlock<T: Cell>: Table<T>;
    type PerStack<T: Cell>: Table<T>;
    type Set: BitSet;
}

/// A bay: a few cache lines, and no heap.
#[derive(Clone, Copy)]
pub struct Compact;

/// A compact yard has a slot for each block, for the ground under each stack, and for "none".
const COMPACT_SLOTS: usize = 128;
const COMPACT_STACKS: usize = 32;

// A slot's number must fit a `Bits128`, and so also a byte.
const _: () = assert!(COMPACT_SLOTS <= u128::BITS as usize);

impl Compact {
    pub fn holds(blocks: usize, stacks: usize) -> bool {
        blocks + stacks < COMPACT_SLOTS && stacks <= COMPACT_STACKS
    }
}

impl Layout for Compact {
    type Word = u8;
    type PerBlock<T: Cell> = Inline<T, COMPACT_SLOTS>;
    type PerStack<T: Cell> = Inline<T, COMPACT_STACKS>;
    type Set = Bits128;
}

/// Any yard, in memory that grows with blocks plus stacks, whatever the height limit.
#[derive(Clone, Copy)]
pub struct General;

impl Layout for General {
    type Word = u32;
    type PerBlock<T: Cell> = Vec<T>;
    type PerStack<T: Cell> = Vec<T>;
    type Set = BitTree;
}

/// Evaluates `$body` with `$layout` as the smallest layout that holds the stacks.
macro_rules! with_layout {
    ($stacks:expr, |$layout:ident| $body:expr) => {{
        let stacks: &[Vec<$crate::yard::Rank>] = $stacks;
        if $crate::yard::Compact::holds(stacks.iter().map(Vec::len).sum(), stacks.len()) {
            type $layout = $crate::yard::Compact;
            $body
        } else {
            type $layout = $crate::yard::General;
            $body
        }
    }};
}
pub(crate) use with_layout;
