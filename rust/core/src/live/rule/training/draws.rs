//! The kinds of random draw from which traffic is made up.

use crate::runtime::Random;

impl Random {
    pub(super) fn chance(&mut self, chance: f32) -> bool {
        self.unit() <= chance
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (1.0 - self.unit())
    }

    /// Uniform in the logarithm.
    pub(super) fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// With this chance a number up to `most`, and else 0.
    pub(super) fn sometimes(&mut self, chance: f32, most: f32) -> f32 {
        if self.chance(chance) { self.between(0.0, most) } else { 0.0 }
    }

    /// A factor with a mean of 1, whose logarithm has this standard deviation.
    pub(super) fn lognormal(&mut self, spread: f32) -> f32 {
        (spread * self.bell() - spread * spread / 2.0).exp()
    }

    /// An index, each as likely as its share.
    pub(super) fn by_shares(&mut self, shares: &[f32]) -> usize {
        let mut left = self.unit() * shares.iter().sum::<f32>();
        for (index, share) in shares.iter().enumerate() {
            left -= share;
            if left <= 0.0 {
                return index;
            }
        }
        0
    }
}
