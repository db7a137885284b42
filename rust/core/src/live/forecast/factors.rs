//! One row of the hazard's factors, and how it is fitted.
//!
//! Each bin counts its pickups and its *exposure*: the time that boxes spent in it, weighted by all
//! their other factors. The factor that fits best is pickups over exposure. A box that has not left
//! still adds exposure, so long dwell times count before they end.

use super::bins::COARSE_BINS;
use crate::settings::FORECAST;

#[derive(Clone, Debug, PartialEq)]
pub struct Row<const N: usize> {
    pub pickups: [f32; N],
    pub exposure: [f32; N],
    pub factors: [f32; N],
}

/// The factors of one kind of box, by coarse age.
pub type CoarseRow = Row<COARSE_BINS>;

/// These keep any product of factors finite and above 0.
pub const LEAST_FACTOR: f32 = 1e-3;
pub const MOST_FACTOR: f32 = 1e3;

impl<const N: usize> Row<N> {
    pub const NEUTRAL: Self = Self { pickups: [0.0; N], exposure: [0.0; N], factors: [1.0; N] };

    /// `expected` is the pickups that the whole hazard, this row included, gives for the time spent.
    #[inline(always)]
    pub fn count(&mut self, bin: usize, expected: f32, pickups: f32) {
        self.exposure[bin] += expected / self.factors[bin];
        self.pickups[bin] += pickups;
    }

    pub fn has_exposure(&self) -> bool {
        self.exposure != [0.0; N]
    }

    pub fn is_unused(&self) -> bool {
        !self.has_exposure() && self.pickups == [0.0; N]
    }

    pub fn fade(&mut self, kept: f32) {
        // Counts end at 0 rather than in subnormal numbers, which are slow.
        for count in self.pickups.iter_mut().chain(&mut self.exposure) {
            *count *= if *count > 1e-6 { kept } else { 0.0 };
        }
    }

    /// The factor that fits a bin, as if `weight` more pickups had shown it to be `prior`.
    fn best(&self, bin: usize, prior: f32, weight: f32) -> f32 {
        (self.pickups[bin] + weight) / (self.exposure[bin] + weight / prior)
    }

    /// Moves a factor halfway to `best`, on a log scale. All rows move at once, so two that explain
    /// the same pickups would overshoot with full steps.
    fn step_halfway(&mut self, bin: usize, best: f32) {
        self.factors[bin] = (self.factors[bin] * best).sqrt().clamp(LEAST_FACTOR, MOST_FACTOR);
    }

    /// For a row along time. A bin that few boxes reach takes after the one before it: if all boxes
    /// have left by their fifth day, one in its sixth is about to go.
    pub fn fit_along_time(&mut self, usual: f32) {
        let mut prior = usual;
        for bin in 0..N {
            let best = self.best(bin, prior, FORECAST.prior_pickups);
            self.step_halfway(bin, best);
            prior = best.max(FORECAST.least_prior * usual);
        }
    }

    /// For the row of one kind of box. A bin with few pickups stays near the factor of its whole row,
    /// and a row with few stays near 1. `weight` is what each of those priors counts for, in pickups.
    fn fit_by_kind(&mut self, weight: f32) {
        let (pickups, exposure) = self.totals();
        let whole_row = (pickups + weight) / (exposure + weight);
        for bin in 0..N {
            self.step_halfway(bin, self.best(bin, whole_row, weight));
        }
    }

    /// The pickups and the exposure of all bins.
    pub fn totals(&self) -> (f32, f32) {
        (self.pickups.iter().sum(), self.exposure.iter().sum())
    }

    /// Moves each bin of `range` up by `places`, or down if that is negative.
    pub fn shift(&mut self, range: std::ops::Range<usize>, places: isize) {
        let old = self.clone();
        for bin in range.clone() {
            let from = bin.saturating_add_signed(-places).clamp(range.start, range.end - 1);
            let is_new = from as isize + places != bin as isize;
            self.factors[bin] = old.factors[from];
            self.pickups[bin] = if is_new { 0.0 } else { old.pickups[from] };
            self.exposure[bin] = if is_new { 0.0 } else { old.exposure[from] };
        }
    }
}

/// Fits the rows for all values of one label. The less they differ beyond chance, the more they are
/// held near 1 (empirical Bayes), so a label that says nothing adds little noise.
pub fn fit_kinds(rows: &mut [&mut CoarseRow]) {
    let (mut all_pickups, mut all_exposure) = (1.0, 1.0);
    for (pickups, exposure) in rows.iter().map(|row| row.totals()) {
        all_pickups += pickups;
        all_exposure += exposure;
    }
    // If factors have a variance v, a count with the mean m has the variance m + v m². So v is
    // about `excess / squares`, and a prior that counts for 1 / v pickups has that variance.
    let mut excess = 0.0;
    let mut squares = 1.0;
    let mut noise = 0.0;
    for row in rows.iter() {
        for (pickups, exposure) in row.pickups.iter().zip(&row.exposure) {
            let mean = exposure * (all_pickups / all_exposure);
            let share = 1.0 / (mean + 1.0);
            excess += share * ((pickups - mean).powi(2) - mean);
            squares += share * mean * mean;
            noise += share * share * (mean + 2.0 * mean * mean);
        }
    }
    // With few pickups there is often some excess by luck. `noise` is its variance if v is 0.
    let beyond_chance = excess - FORECAST.lucky_deviations * noise.sqrt();
    let weight = squares / beyond_chance.max(squares / FORECAST.most_prior_pickups);
    for row in rows {
        row.fit_by_kind(weight.max(FORECAST.prior_pickups));
    }
}

/// Fits kinds that come and go, such as vessels, and returns the row for one that is not yet tried.
///
/// That none of a vessel's boxes has left does not make them slow: they are the nearer to leaving. So
/// a kind is only *tried* once a box has left, or has reached the coarse bin of age `overdue`. Until
/// then it is forecast as the others are on average, with the weight given for each one's boxes.
pub fn fit_passing_kinds<'a>(
    kinds: impl Iterator<Item = (&'a mut CoarseRow, f32)>,
    overdue: usize,
) -> CoarseRow {
    let is_tried = |(row, _): &(&mut CoarseRow, f32)| {
        row.pickups.iter().chain(&row.exposure[overdue..]).any(|&count| count > 0.0)
    };
    let (tried, untried): (Vec<_>, Vec<_>) = kinds.partition(is_tried);
    let (mut rows, weights): (Vec<_>, Vec<_>) = tried.into_iter().unzip();
    fit_kinds(&mut rows);
    let factors = average_factors(&rows, &weights);
    for (row, _) in untried {
        row.factors = factors;
    }
    Row { factors, ..Row::NEUTRAL }
}

/// The factors of a box that may be of any of these kinds. In each bin, a kind counts by its weight
/// times its exposure there.
fn average_factors(rows: &[&mut CoarseRow], weights: &[f32]) -> [f32; COARSE_BINS] {
    // A bin that no box has reached gets 1.
    let (mut sums, mut exposure) = ([1e-3; COARSE_BINS], [1e-3; COARSE_BINS]);
    for (row, weight) in rows.iter().zip(weights) {
        for bin in 0..COARSE_BINS {
            sums[bin] += weight * row.exposure[bin] * row.factors[bin];
            exposure[bin] += weight * row.exposure[bin];
        }
    }
    std::array::from_fn(|bin| (sums[bin] / exposure[bin]).clamp(LEAST_FACTOR, MOST_FACTOR))
}
