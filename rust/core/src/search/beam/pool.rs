//! The pool Q of children, and the choice of its best.

use crate::yard::Fingerprint;
use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

/// A yard of the tree, as a move from its parent.
#[derive(Clone, Copy, Default)]
pub struct Node {
    /// From the top bits down: upper bound, lower bound, parent, stack. The last two make the
    /// order total, so it does not depend on which thread made the node.
    rank: u128,
    pub fingerprint: Fingerprint,
    /// The thread that made it, and the slot where that thread keeps the parent's yard.
    pub parent_shelf: (u32, u32),
}

impl Node {
    #[inline(always)]
    pub fn new(rank: [usize; 4], fingerprint: Fingerprint, parent_shelf: (u32, u32)) -> Self {
        let rank = rank.iter().fold(0, |rank, &field| rank << 32 | field as u128);
        Self { rank, fingerprint, parent_shelf }
    }

    pub fn upper(&self) -> usize {
        (self.rank >> 96) as usize
    }

    pub fn lower(&self) -> usize {
        (self.rank >> 64) as u32 as usize
    }

    pub fn parent(&self) -> usize {
        (self.rank >> 32) as u32 as usize
    }

    pub fn to(&self) -> usize {
        self.rank as u32 as usize
    }
}

/// One thread's share of Q, sorted in runs short enough not to delay a stop.
#[derive(Default)]
pub struct Pool(Vec<Node>);

const RUN: usize = 1 << 14;

impl Pool {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node) {
        self.0.push(node);
        if self.0.len().is_multiple_of(RUN) {
            self.sort_last_run();
        }
    }

    pub fn sort_last_run(&mut self) {
        if let Some(run) = self.0.chunks_mut(RUN).last() {
            run.sort_unstable_by_key(|node| node.rank);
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
pub fn best_distinct<'a>(
    pools: impl Iterator<Item = &'a Pool>,
    beta: usize,
    stopped: impl Fn() -> bool,
) -> Option<Vec<Node>> {
    let mut runs: Vec<&[Node]> = pools.flat_map(|pool| pool.0.chunks(RUN)).collect();
    let most = beta.min(runs.iter().map(|run| run.len()).sum());
    let mut heads: BinaryHeap<_> =
        runs.iter().enumerate().map(|(index, run)| Reverse((run[0].rank, index))).collect();
    let mut seen = HashSet::with_capacity_and_hasher(most, BuildHasherDefault::<Identity>::new());
    let mut best = Vec::with_capacity(most);
    for step in 0.. {
        if step % 4096 == 0 && stopped() {
            return None;
        }
        let Some(mut head) = heads.peek_mut().filter(|_| best.len() < beta) else { break };
        let run = &mut runs[head.0.1];
        let node = *run.split_off_first().expect("a run in the heap is not empty");
        match run.first() {
            Some(next) => head.0.0 = next.rank,
            None => _ = PeekMut::pop(head),
        }
        if seen.insert(u128::from(node.fingerprint.0) << 64 | u128::from(node.fingerprint.1)) {
            best.push(node);
        }
    }
    Some(best)
}
