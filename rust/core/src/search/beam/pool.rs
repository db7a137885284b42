//! The pool of one level's children, Q in the paper, and the choice of the best of them.

use super::store::Slot;
use crate::yard::Fingerprint;
use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

/// The cost of the plans through a node: one that was found, and the least possible.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub upper: usize,
    pub lower: usize,
}

/// Orders the nodes of a level, in one comparison. From the top, 32 bits each: upper bound, lower
/// bound, parent, child number. The last two make it independent of which thread made the node.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortKey(u128);

impl SortKey {
    const UPPER: u32 = 96;
    const LOWER: u32 = 64;
    const PARENT: u32 = 32;

    #[inline(always)]
    pub fn new(bounds: Bounds, parent: usize, number: usize) -> Self {
        let bounds = (bounds.upper as u128) << Self::UPPER | (bounds.lower as u128) << Self::LOWER;
        Self(bounds | (parent as u128) << Self::PARENT | number as u128)
    }

    #[inline(always)]
    fn field(self, shift: u32) -> usize {
        (self.0 >> shift) as u32 as usize
    }
}

/// A yard of the tree, as a move from its parent.
#[derive(Clone, Copy, Default)]
pub struct Node<M> {
    pub key: SortKey,
    pub mv: M,
    /// The cost of the moves that led here.
    pub spent: u32,
    pub fingerprint: Fingerprint,
    /// Where the thread that made it keeps the parent's yard.
    pub parent_slot: Slot,
}

impl<M> Node<M> {
    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        Bounds { upper: self.key.field(SortKey::UPPER), lower: self.key.field(SortKey::LOWER) }
    }

    pub fn parent(&self) -> usize {
        self.key.field(SortKey::PARENT)
    }
}

/// One thread's share of Q, sorted in runs short enough not to delay a stop.
#[derive(Default)]
pub struct Pool<M>(Vec<Node<M>>);

const RUN: usize = 1 << 14;
const NODES_PER_POLL: usize = 4096;

impl<M> Pool<M> {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node<M>) {
        self.0.push(node);
        if self.0.len().is_multiple_of(RUN) {
            self.sort_last_run();
        }
    }

    pub fn sort_last_run(&mut self) {
        if let Some(run) = self.0.chunks_mut(RUN).last() {
            run.sort_unstable_by_key(|node| node.key);
        }
    }
}

/// Fingerprints are already well mixed.
#[derive(Default)]
struct Identity(u64);

impl Hasher for Identity {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash << 8 | u64::from(byte));
    }

    fn write_u128(&mut self, value: u128) {
        self.0 = value as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The best `beta` distinct yards in order, or `None` if `stopped` says so first.
pub fn best_distinct<'a, M: Copy + 'a>(
    pools: impl Iterator<Item = &'a Pool<M>>,
    beta: usize,
    stopped: impl Fn() -> bool,
) -> Option<Vec<Node<M>>> {
    let mut runs: Vec<&[Node<M>]> = pools.flat_map(|pool| pool.0.chunks(RUN)).collect();
    let most = beta.min(runs.iter().map(|run| run.len()).sum());
    let mut heads: BinaryHeap<_> =
        runs.iter().enumerate().map(|(index, run)| Reverse((run[0].key, index))).collect();
    let mut seen = HashSet::with_capacity_and_hasher(most, BuildHasherDefault::<Identity>::new());
    let mut best = Vec::with_capacity(most);
    for taken in 0.. {
        if taken % NODES_PER_POLL == 0 && stopped() {
            return None;
        }
        if best.len() == beta {
            break;
        }
        let Some(mut head) = heads.peek_mut() else { break };
        let Reverse((key, index)) = &mut *head;
        let run = &mut runs[*index];
        let node = *run.split_off_first().expect("a run in the heap is not empty");
        if let Some(next) = run.first() {
            *key = next.key;
        } else {
            PeekMut::pop(head);
        }
        if seen.insert(u128::from(node.fingerprint.0) << 64 | u128::from(node.fingerprint.1)) {
            best.push(node);
        }
    }
    Some(best)
}
