//! The tuned rule's score, written lane by lane without branches so that it compiles to vectors.

pub const LANES: usize = 16;
pub const GOOD_TERMS: usize = 25;
pub const BAD_TERMS: usize = 36;

/// The weights of a good stack's terms, then those of any other stack's.
pub type Weights = [f32; GOOD_TERMS + BAD_TERMS];

/// One stack. `pile` counts the blocking blocks above its σ.
#[derive(Clone, Copy)]
pub struct Lane {
    pub sigma: f32,
    pub top: f32,
    pub free: f32,
    pub pile: f32,
}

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
        (self.sigma[at], self.top[at]) = (lane.sigma, lane.top);
        (self.free[at], self.pile[at]) = (lane.free, lane.pile);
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
fn root(value: f32) -> f32 {
    f32::from_bits((value.abs().to_bits() >> 1) + 0x1fbd_1df5)
}

#[inline(always)]
fn when(condition: bool, value: f32) -> f32 {
    if condition { value } else { 0.0 }
}

/// Blocks are scaled so that the target is 0 and an empty stack's σ is 1.
#[inline(always)]
fn score(weights: &Weights, mover: &Mover, stack: Lane) -> f32 {
    let (g, b) = weights.split_at(GOOD_TERMS);
    let (scale, per_tier) = (1.0 / mover.remaining, 1.0 / mover.height);
    let block = (mover.block - mover.target) * scale;
    let sigma = (stack.sigma - mover.target) * scale;
    let early = mover.remaining / mover.blocks;
    // Free slots are scarce only at the start, and the root stretches that part of time.
    let late = root(1.0 - early);
    let (gap, rise) = (sigma - block, (mover.block - stack.top) * scale);
    let (free, pile) = (stack.free * per_tier, stack.pile * per_tier);
    let (last_slot, piled) = (stack.free == 1.0, stack.pile > 0.0);
    let fits_too = |other: f32| (mover.block < other) & (other < stack.sigma);
    let next_could_follow = (mover.target < mover.next) & (mover.next < mover.block);
    let next = (mover.next - mover.target) * scale;

    let good = gap * (1.0 + g[0] * block + g[1] * free + g[23] * late + g[24] * gap)
        + root(gap) * (g[2] + g[3] * block + g[4] * free + g[16] * early + g[18] * late)
        + free * (g[5] + g[6] * block + g[7] * early + g[17] * free + g[19] * late)
        + root(free) * (g[20] + g[21] * block * block + g[22] * late * block)
        + when(last_slot, g[8] + g[9] * block + when(next_could_follow, g[10]))
        + when(fits_too(mover.next), g[11] + g[12] * root(sigma - next))
        + when(fits_too(mover.largest), g[13])
        + when(piled, g[14] + g[15] * pile);

    let over_top = b[0] + b[1] * root(rise) + b[2] * rise;
    let under_top = b[3] + b[4] * root(rise) + b[5] * rise;
    let bad = (b[6] + b[7] * block + b[8] * root(block) + b[9] * early)
        + late * (b[28] + b[29] * block + b[30] * late * late)
        + b[31] * block * block
        + sigma * (b[10] + b[11] * block + b[24] * sigma + b[25] * early)
        + root(sigma)
            * (b[12] + b[13] * free + b[14] * pile + b[15] * block + b[26] * early + b[32] * late)
        + root(gap) * b[16]
        + free * (b[17] + b[18] * block + b[19] * early + b[27] * free + b[33] * late)
        + root(free) * (b[34] + b[35] * sigma)
        + when(last_slot, b[20] + b[21] * root(sigma))
        + when(piled, b[22] * pile + if rise > 0.0 { over_top } else { under_top })
        + when(next_could_follow, b[23]);

    if gap > 0.0 { good } else { bad }
}

/// The lowest score of an open lane, in fixed point, and the first position that has it.
#[inline(always)]
pub fn lowest(weights: &Weights, mover: &Mover, groups: &[Group]) -> (u32, usize) {
    const POSITION_BITS: u32 = 10;
    let mut least = [u32::MAX; LANES];
    for (index, group) in groups.iter().enumerate() {
        for (lane, least) in least.iter_mut().enumerate() {
            let stack = group.get(lane);
            // Between 128 and 192 a float's mantissa is a fixed-point number.
            let score = (score(weights, mover, stack) + 160.0).clamp(129.0, 191.0);
            let key = score.to_bits() << POSITION_BITS | (index * LANES + lane) as u32;
            *least = (*least).min(if stack.free > 0.0 { key } else { u32::MAX });
        }
    }
    let key = least.into_iter().fold(u32::MAX, u32::min);
    (key >> POSITION_BITS, (key % (1 << POSITION_BITS)) as usize)
}
