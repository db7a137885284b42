//! ChainF for a bay, with a byte for each stack. A choice is one masked minimum, and makes the same
//! move as `chain.rs` without its branch on whether any stack is good.
//!
//! Each stack gets a key, and the least key wins. A good stack's key is its σ, which is under 128,
//! so the tightest comes first. A bad stack with two free slots has 255 - σ, so it comes after all
//! good ones, and the largest σ first. Any other stack has [`NO_KEY`].

use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{Layout, Stack, Yard};
use wide::{i8x16, u8x16};

const LANES: usize = 16;
const NO_KEY: u8 = u8::MAX;

static ONLY_LANE: [i8x16; LANES] = {
    let mut masks = [i8x16::ZERO; LANES];
    let mut lane = 0;
    while lane < LANES {
        let mut mask = [0; LANES];
        mask[lane] = -1;
        masks[lane] = i8x16::from_array(mask);
        lane += 1;
    }
    masks
};

/// A load is cheaper than what the compiler makes of a broadcast.
static IN_ALL_LANES: [i8x16; 256] = {
    let mut vectors = [i8x16::ZERO; 256];
    let mut value = 0;
    while value < 256 {
        vectors[value] = i8x16::from_array([value as i8; LANES]);
        value += 1;
    }
    vectors
};

pub struct ChainInBay {
    /// Each candidate's σ, and 0 for any other stack.
    open: i8x16,
    /// Each stack's free slots. They are only read where `open` is not 0.
    free: i8x16,
}

impl ChainInBay {
    pub fn holds<L: Layout>(yard: &Yard<L>) -> bool {
        (2..=LANES).contains(&yard.width()) && yard.sigma_end() <= 128
    }

    /// The σ of each candidate that is good for `block`, and [`NO_KEY`] for the other stacks.
    #[inline(always)]
    fn good_keys(&self, block: usize) -> u8x16 {
        (self.open | !self.open.simd_gt(IN_ALL_LANES[block % 128])).cast_unsigned()
    }
}

impl<L: Layout> Rule<L> for ChainInBay {
    const IS_HOT: bool = true;
    const ORDER_BLIND: bool = true;
    const INDEXES_OWN_MOVE: bool = true;

    fn new(_: &Yard<L>) -> Self {
        Self { open: i8x16::ZERO, free: i8x16::ZERO }
    }

    #[inline(always)]
    fn clear(&mut self) {
        (self.open, self.free) = (i8x16::ZERO, i8x16::ZERO);
    }

    #[inline(always)]
    fn admit(&mut self, _: &Yard<L>, index: usize, stack: Stack) {
        let free = ONLY_LANE[index % LANES] & IN_ALL_LANES[stack.free % 128];
        // The comparison is `yard::has_room`, in vector form.
        self.open |= IN_ALL_LANES[stack.sigma % 128] & free.simd_gt(i8x16::ZERO);
        self.free |= free;
    }

    #[inline(always)]
    fn withdraw(&mut self, index: usize, _: Stack) {
        self.open &= !ONLY_LANE[index % LANES];
        self.free &= !ONLY_LANE[index % LANES];
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        let mover = IN_ALL_LANES[block % 128];
        let is_roomy = self.free.simd_gt(i8x16::ONE);
        let next = yard.under(block);
        let bad_keys = !(self.open & is_roomy);
        let mut keys = self.good_keys(block).min(bad_keys.cast_unsigned());
        let mut key = keys.reduce_min();
        // Leave the best good stack for the next blocker, if that is larger and fits there too. As
        // a signed byte, a bad stack's key is negative and fails this test.
        if (block < next) & ((next as i8) < key as i8) {
            keys = self
                .good_keys(key.into())
                .min((bad_keys | self.open.simd_gt(mover)).cast_unsigned());
            key = keys.reduce_min();
        }
        // No stack has a key, so take the smallest σ with room.
        if key == NO_KEY {
            keys = self.good_keys(0);
            key = keys.reduce_min();
        }
        let chosen = keys.cast_signed().simd_eq(IN_ALL_LANES[usize::from(key)]);
        // Land the block. The chosen lane is -1, so adding it takes a slot. A stack that had only
        // one slot closes.
        let landed = self.open.cast_unsigned().min(mover.cast_unsigned()).cast_signed() & is_roomy;
        self.open ^= (self.open ^ landed) & chosen;
        self.free += chosen;
        chosen.to_bitmask().trailing_zeros() as usize
    }
}
