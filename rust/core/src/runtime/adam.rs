//! Adam (Kingma and Ba, 2015): gradient steps that are about equally long in every coordinate.

#[derive(Clone, Copy)]
pub struct AdamRates {
    /// How much of the running mean of the slope, and of its square, is kept at each step.
    pub momentum: f32,
    pub memory: f32,
    /// Slopes well under this size move a coordinate by less than a full step.
    pub damping: f32,
}

/// One coordinate's running means.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    slope: f32,
    square: f32,
}

pub struct Adam {
    rates: AdamRates,
    /// The means start at 0, and these make up for that in the first steps.
    slope_scale: f32,
    square_scale: f32,
}

impl Adam {
    /// Steps count from 1.
    pub fn new(rates: AdamRates, step: usize) -> Self {
        let scale = |kept: f32| 1.0 / (1.0 - kept.powi(step as i32));
        Self { rates, slope_scale: scale(rates.momentum), square_scale: scale(rates.memory) }
    }

    /// Roughly between -1 and 1, with the sign of the recent slopes.
    #[inline(always)]
    pub fn direction(&self, moments: &mut Moments, slope: f32) -> f32 {
        let AdamRates { momentum, memory, damping } = self.rates;
        // The tiny terms keep idle coordinates clear of subnormal numbers, which are slow.
        moments.slope = momentum * moments.slope + (1.0 - momentum) * slope + 1e-20;
        moments.square = memory * moments.square + (1.0 - memory) * slope * slope + 1e-20;
        moments.slope * self.slope_scale / ((moments.square * self.square_scale).sqrt() + damping)
    }
}
