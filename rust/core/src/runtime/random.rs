//! SplitMix64 (Steele, Lea and Flood, 2014). Written out because generated yards must not change
//! between releases, which no random-number crate promises.

/// Scrambles a word so that every input bit affects every output bit.
#[inline(always)]
pub fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

#[derive(Clone)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }

    /// One for each of `threads`.
    pub fn seeds(&mut self, threads: usize) -> Vec<u64> {
        (0..threads).map(|_| self.word()).collect()
    }

    /// Uniform in `0..end`.
    #[inline(always)]
    pub fn below(&mut self, end: usize) -> usize {
        ((u128::from(self.word()) * end as u128) >> 64) as usize
    }

    /// Uniform in `(0, 1]`.
    #[inline(always)]
    pub fn unit(&mut self) -> f32 {
        ((self.word() >> 40) + 1) as f32 / (1 << 24) as f32
    }

    /// Close to standard normal: a scaled sum of four uniform draws.
    pub fn bell(&mut self) -> f32 {
        ((0..4).map(|_| self.unit()).sum::<f32>() - 2.0) * 3f32.sqrt()
    }
}
