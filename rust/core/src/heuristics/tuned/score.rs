//! The tuned rule's score, written lane by lane without branches so that it compiles to vectors.

use crate::heuristics::terms;
use crate::settings::GREEDY;

pub const LANES: usize = 16;

/// [`lowest`] packs a lane's position into this many bits, so no scan may have more lanes.
const POSITION_BITS: u32 = 10;
const _: () = assert!(GREEDY.widest_scan <= 1 << POSITION_BITS);
const _: () = assert!(GREEDY.window_groups * LANES <= 1 << POSITION_BITS);

terms! {
    /// The weights of a good stack's terms. `a_by_b` is the product of two features of [`score`].
    Good {
        gap_by_block, gap_by_free, root_gap, root_gap_by_block, root_gap_by_free, free,
        free_by_block, free_by_early, last_slot, last_slot_by_block, last_slot_wanted,
        next_fits, next_fits_by_room, largest_fits, piled, pile, root_gap_by_early,
        free_by_free, root_gap_by_late, free_by_late, root_free, root_free_by_block2,
        root_free_by_late_block, gap_by_late, gap_by_gap,
    }
}

terms! {
    /// The weights of the terms of a stack that is not good.
    Bad {
        over_top, over_top_root_rise, over_top_rise, under_top, under_top_root_rise,
        under_top_rise, base, block, root_block, early, sigma, sigma_by_block, root_sigma,
        root_sigma_by_free, root_sigma_by_pile, root_sigma_by_block, root_gap, free,
        free_by_block, free_by_early, last_slot, last_slot_by_root_sigma, pile, next_follows,
        sigma_by_sigma, sigma_by_early, root_sigma_by_early, free_by_free, late, late_by_block,
        late_cubed, block_by_block, root_sigma_by_late, free_by_late, root_free,
        root_free_by_sigma,
    }
}

terms! { Weights { good: Good, bad: Bad } }

/// One stack. `pile` counts the blocking blocks above its σ.
#[derive(Clone, Copy)]
pub struct Lane {
    pub sigma: f32,
    pub top: f32,
    pub free: f32,
    pub pile: f32,
}

/// The [`Lane`]s of as many stacks as are scored at once. A lane with no free slot is *closed*.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Group {
    sigma: [f32; LANES],
    top: [f32; LANES],
    free: [f32; LANES],
    pile: [f32; LANES],
}

impl Group {
    pub const CLOSED: Self =
        Self { sigma: [0.0; LANES], top: [0.0; LANES], free: [0.0; LANES], pile: [0.0; LANES] };

    #[inline(always)]
    pub fn get(&self, at: usize) -> Lane {
        Lane { sigma: self.sigma[at], top: self.top[at], free: self.free[at], pile: self.pile[at] }
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, lane: Lane) {
        self.sigma[at] = lane.sigma;
        self.top[at] = lane.top;
        self.free[at] = lane.free;
        self.pile[at] = lane.pile;
    }

    #[inline(always)]
    pub fn close(&mut self, at: usize) {
        self.free[at] = 0.0;
    }
}

/// The block to place, with the `next` under it and the `largest` blocker under it.
pub struct Mover {
    pub block: f32,
    pub next: f32,
    pub largest: f32,
    pub target: f32,
    pub remaining: f32,
    pub blocks: f32,
    pub height: f32,
}

/// A square root to within 4%, by halving the exponent. The weights absorb the error.
#[inline(always)]
pub fn root(value: f32) -> f32 {
    f32::from_bits((value.abs().to_bits() >> 1) + 0x1fbd_1df5)
}

#[inline(always)]
fn when(condition: bool, value: f32) -> f32 {
    if condition { value } else { 0.0 }
}

/// Blocks are scaled so that the target is 0 and an empty stack's σ is 1.
#[inline(always)]
fn score(weights: &Weights, mover: &Mover, stack: Lane) -> f32 {
    let (g, b) = (&weights.good, &weights.bad);
    let scale = 1.0 / mover.remaining;
    let per_tier = 1.0 / mover.height;
    let block = (mover.block - mover.target) * scale;
    let sigma = (stack.sigma - mover.target) * scale;
    let early = mover.remaining / mover.blocks;
    // Free slots are scarce only at the start, and the root stretches that part of time.
    let late = root(1.0 - early);
    let gap = sigma - block;
    let rise = (mover.block - stack.top) * scale;
    let free = stack.free * per_tier;
    let pile = stack.pile * per_tier;
    let last_slot = stack.free == 1.0;
    let piled = stack.pile > 0.0;
    let fits_too = |other: f32| (mover.block < other) & (other < stack.sigma);
    let next_could_follow = (mover.target < mover.next) & (mover.next < mover.block);
    let next = (mover.next - mover.target) * scale;

    let good = gap
        * (1.0
            + g.gap_by_block * block
            + g.gap_by_free * free
            + g.gap_by_late * late
            + g.gap_by_gap * gap)
        + root(gap)
            * (g.root_gap
                + g.root_gap_by_block * block
                + g.root_gap_by_free * free
                + g.root_gap_by_early * early
                + g.root_gap_by_late * late)
        + free
            * (g.free
                + g.free_by_block * block
                + g.free_by_early * early
                + g.free_by_free * free
                + g.free_by_late * late)
        + root(free)
            * (g.root_free
                + g.root_free_by_block2 * block * block
                + g.root_free_by_late_block * late * block)
        + when(
            last_slot,
            g.last_slot
                + g.last_slot_by_block * block
                + when(next_could_follow, g.last_slot_wanted),
        )
        + when(fits_too(mover.next), g.next_fits + g.next_fits_by_room * root(sigma - next))
        + when(fits_too(mover.largest), g.largest_fits)
        + when(piled, g.piled + g.pile * pile);

    let over_top = b.over_top + b.over_top_root_rise * root(rise) + b.over_top_rise * rise;
    let under_top = b.under_top + b.under_top_root_rise * root(rise) + b.under_top_rise * rise;
    let bad = (b.base + b.block * block + b.root_block * root(block) + b.early * early)
        + late * (b.late + b.late_by_block * block + b.late_cubed * late * late)
        + b.block_by_block * block * block
        + sigma
            * (b.sigma
                + b.sigma_by_block * block
                + b.sigma_by_sigma * sigma
                + b.sigma_by_early * early)
        + root(sigma)
            * (b.root_sigma
                + b.root_sigma_by_free * free
                + b.root_sigma_by_pile * pile
                + b.root_sigma_by_block * block
                + b.root_sigma_by_early * early
                + b.root_sigma_by_late * late)
        + root(gap) * b.root_gap
        + free
            * (b.free
                + b.free_by_block * block
                + b.free_by_early * early
                + b.free_by_free * free
                + b.free_by_late * late)
        + root(free) * (b.root_free + b.root_free_by_sigma * sigma)
        + when(last_slot, b.last_slot + b.last_slot_by_root_sigma * root(sigma))
        + when(piled, b.pile * pile + if rise > 0.0 { over_top } else { under_top })
        + when(next_could_follow, b.next_follows);

    if gap > 0.0 { good } else { bad }
}

pub struct Lowest {
    /// In fixed point, and only good for comparing with another.
    pub score: u32,
    /// Among the lanes of all the groups.
    pub position: usize,
}

/// The first open lane with the lowest score.
#[inline(always)]
pub fn lowest(weights: &Weights, mover: &Mover, groups: &[Group]) -> Lowest {
    let mut least = [u32::MAX; LANES];
    for (index, group) in groups.iter().enumerate() {
        for (lane, least) in least.iter_mut().enumerate() {
            let stack = group.get(lane);
            // All floats between 128 and 192 have the same top ten bits, and the others rise with
            // the value. So the top ones can be shifted out to make room for the position.
            let score = (score(weights, mover, stack) + 160.0).clamp(129.0, 191.0);
            let key = score.to_bits() << POSITION_BITS | (index * LANES + lane) as u32;
            // The test is `yard::has_room`, on a float so that the loop stays in vectors.
            *least = (*least).min(if stack.free > 0.0 { key } else { u32::MAX });
        }
    }
    let key = least.into_iter().fold(u32::MAX, u32::min);
    Lowest { score: key >> POSITION_BITS, position: (key % (1 << POSITION_BITS)) as usize }
}
