//! The transposition table: for a yard, an excess that it is proven to have.

use crate::runtime::{Clock, discard, memory};
use crate::settings::PROOFS;
use crate::yard::Fingerprint;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MOST_EXCESS: usize = 0x3ff;
const EXCESS_MASK: u64 = MOST_EXCESS as u64;

/// An entry is 54 bits of fingerprint and 10 of excess in one word, so threads need no lock.
/// The other half of the fingerprint picks the bucket.
#[derive(Default)]
#[repr(align(32))]
struct Bucket([AtomicU64; 4]);

#[derive(Default)]
pub struct TranspositionTable(Vec<Bucket>);

impl TranspositionTable {
    /// For a search of a few milliseconds.
    pub fn small() -> Self {
        Self(std::iter::repeat_with(Bucket::default).take(1 << 10).collect())
    }

    /// Makes room for a search of `work`.
    pub fn grow_for(&mut self, work: u64, clock: &Clock) {
        let wanted =
            ((work / PROOFS.work_per_bucket).clamp(64, PROOFS.most_buckets as u64) as usize + 1)
                .next_power_of_two()
                / 2;
        if wanted <= self.0.len() || wanted * size_of::<Bucket>() > memory::headroom() / 3 {
            return;
        }
        // An entry does not hold the bits that picked its bucket, so its new bucket is unknown.
        // Each old bucket is therefore copied to all the buckets that replace it. New entries soon
        // push out the strays.
        let mut buckets = Vec::with_capacity(wanted);
        for index in 0..wanted {
            if index % (1 << 15) == 1 << 14 && clock.expired() {
                drop(Self(buckets));
                return;
            }
            let old = self.0.get(index & self.0.len().wrapping_sub(1));
            let copy = |old: &Bucket| Bucket(old.0.each_ref().map(|e| e.load(Relaxed).into()));
            buckets.push(old.map_or_else(Bucket::default, copy));
        }
        *self = Self(buckets);
    }

    #[inline(always)]
    fn bucket(&self, key: Fingerprint) -> Option<&Bucket> {
        self.0.get(key.0 as usize & self.0.len().wrapping_sub(1))
    }

    #[inline(always)]
    pub fn excess(&self, key: Fingerprint) -> usize {
        let Some(bucket) = self.bucket(key) else { return 0 };
        let found = bucket.0.iter().map(|entry| entry.load(Relaxed) ^ (key.1 & !EXCESS_MASK));
        found.map(|excess| if excess <= EXCESS_MASK { excess } else { 0 }).fold(0, u64::max)
            as usize
    }

    /// The newest entry goes first and the oldest drops out.
    #[inline(always)]
    pub fn record(&self, key: Fingerprint, excess: usize) {
        let Some(bucket) = self.bucket(key) else { return };
        let mut entry = key.1 & !EXCESS_MASK | excess.clamp(self.excess(key), MOST_EXCESS) as u64;
        for slot in &bucket.0 {
            let old = slot.load(Relaxed);
            slot.store(entry, Relaxed);
            if old ^ key.1 <= EXCESS_MASK {
                break;
            }
            entry = old;
        }
    }
}

impl Drop for TranspositionTable {
    fn drop(&mut self) {
        let bytes = self.0.len() * size_of::<Bucket>();
        discard(std::mem::take(&mut self.0), bytes);
    }
}

/// What a relaxation has found about one yard: a slack that is too small, and one that is enough.
/// The table holds these two kinds of fact apart from the real problem's.
pub struct Answers<'a> {
    table: &'a TranspositionTable,
    refuted: Fingerprint,
    solved: Fingerprint,
}

impl<'a> Answers<'a> {
    #[inline(always)]
    pub fn about(key: Fingerprint, table: &'a TranspositionTable) -> Self {
        Self {
            table,
            refuted: Fingerprint(key.0, !key.1),
            solved: Fingerprint(key.0, key.1 ^ 1 << 63),
        }
    }

    /// Whether `slack` is enough, if that is known.
    #[inline(always)]
    pub fn recall(&self, slack: usize) -> Option<bool> {
        if self.table.excess(self.refuted) > slack {
            return Some(false);
        }
        (slack >= MOST_EXCESS - self.table.excess(self.solved)).then_some(true)
    }

    #[inline(always)]
    pub fn learn(&self, slack: usize, is_enough: bool) {
        match is_enough {
            true => self.table.record(self.solved, MOST_EXCESS - slack),
            false => self.table.record(self.refuted, slack + 1),
        }
    }
}
