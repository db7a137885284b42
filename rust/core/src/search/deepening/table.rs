//! The transposition table: for a yard, an excess that it is proven to have.

use crate::runtime::{Clock, discard, memory};
use crate::settings::PROOFS;
use crate::yard::Fingerprint;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MOST_EXCESS: usize = 0x3ff;
const EXCESS_MASK: u64 = MOST_EXCESS as u64;

/// 2 KiB, and 32 KiB for a [`TranspositionTable::small`] one. Both take no time to clear.
const FEWEST_BUCKETS: u64 = 64;
const SMALL_BUCKETS: usize = 1 << 10;

/// A table may take one part in this many of the memory that is left. The searches need room too,
/// and the old table is held while the new one is filled.
const HEADROOM_PER_TABLE: usize = 3;

/// A megabyte. Clearing a large table takes long enough to need looks at the clock.
const BUCKETS_PER_POLL: usize = 1 << 15;

/// An entry is 54 bits of fingerprint and 10 of excess in one word, so threads need no lock.
/// The other half of the fingerprint picks the bucket.
#[derive(Default)]
#[repr(align(32))]
struct Bucket([AtomicU64; 4]);

/// It has a power of two of buckets, or none.
#[derive(Default)]
pub struct TranspositionTable(Vec<Bucket>);

impl TranspositionTable {
    /// For a search of a few milliseconds.
    pub fn small() -> Self {
        Self(std::iter::repeat_with(Bucket::default).take(SMALL_BUCKETS).collect())
    }

    /// Makes room for a search of `work`.
    pub fn grow_for(&mut self, work: u64, clock: &Clock) {
        let useful =
            (work / PROOFS.work_per_bucket).clamp(FEWEST_BUCKETS, PROOFS.most_buckets as u64);
        let wanted: usize = 1 << useful.ilog2();
        if wanted <= self.0.len()
            || wanted * size_of::<Bucket>() > memory::headroom() / HEADROOM_PER_TABLE
        {
            return;
        }
        // An entry does not hold the bits that picked its bucket, so its new bucket is unknown.
        // Each old bucket is therefore copied to all the buckets that replace it. New entries soon
        // push out the strays.
        let mut buckets = Vec::with_capacity(wanted);
        for index in 0..wanted {
            if index % BUCKETS_PER_POLL == BUCKETS_PER_POLL / 2 && clock.expired() {
                // As a table, it is freed off the clock.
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

    /// The largest excess on record for this yard, or 0.
    #[inline(always)]
    pub fn excess(&self, key: Fingerprint) -> usize {
        let Some(bucket) = self.bucket(key) else { return 0 };
        // The fingerprint's bits cancel in an entry for this yard, which leaves its excess.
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
///
/// Each is kept under its own variation of the yard's fingerprint, apart from the real problem's
/// entry. The table keeps the largest value that it is told. Of the slacks that are enough the
/// smallest says most, so those are counted down from [`MOST_EXCESS`].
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
        if slack >= MOST_EXCESS - self.table.excess(self.solved) {
            return Some(true);
        }
        None
    }

    #[inline(always)]
    pub fn learn(&self, slack: usize, is_enough: bool) {
        if is_enough {
            self.table.record(self.solved, MOST_EXCESS - slack);
        } else {
            self.table.record(self.refuted, slack + 1);
        }
    }
}
