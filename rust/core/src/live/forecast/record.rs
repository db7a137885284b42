//! What the pickups have shown of the dwell times, and of the forecast's own quality.

use super::company::Company;
use crate::settings::{FORECAST, LIVE};

/// A mean in which old values count for less.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mean {
    /// The mean itself. It says nothing while the weight is 0.
    pub value: f64,
    /// The number of values behind it, less what has faded.
    pub weight: f64,
}

impl Mean {
    pub(super) fn add(&mut self, value: f64) {
        self.weight += 1.0;
        self.value += (value - self.value) / self.weight;
    }

    /// Values older than the last `span` fade away.
    pub(super) fn add_within(&mut self, value: f64, span: f64) {
        self.weight = self.weight.min(span);
        self.add(value);
    }

    /// The mean as if a few values had come first that were as `expected`.
    fn steadied(self, expected: f64) -> f32 {
        let assumed = f64::from(LIVE.assumed_events);
        ((self.value * self.weight + expected * assumed) / (self.weight + assumed)) as f32
    }

    pub(super) fn fade(&mut self, kept: f32) {
        self.weight *= f64::from(kept);
    }
}

/// What a yard's pickups have shown. Spans are on the yard's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Record {
    /// All that the forecast has learned from.
    pub pickups: u64,
    /// The time until a box left. For one that was found in the yard, it counts from then.
    pub time_in_yard: Mean,
    /// The same, but only of the boxes whose arrival was seen.
    pub dwell: Mean,
    /// How long after its announced departure a box left. It is negative if boxes leave early.
    pub lateness: Mean,
    /// How far from its announced departure a box left, either way.
    pub miss: Mean,
    /// The share of the other boxes that had a higher hazard than the one fetched: 0 for a perfect
    /// forecast, and a half for a useless one.
    pub recent_error: Mean,
    /// The same, over several times as many pickups.
    pub usual_error: Mean,
    /// The confidence of the [`Bet`](super::Bet)s: (chance − ½)².
    pub claimed: Mean,
    /// How they came out: (chance − ½) × (outcome − ½), where the outcome is 1 or 0.
    pub won: Mean,
    /// Whether boxes that come together leave together.
    pub company: Company,
}

impl Record {
    /// The recent error, which starts at that of a useless forecast.
    pub(crate) fn error(&self) -> f32 {
        self.recent_error.steadied(0.5)
    }

    /// The togetherness and the reversal of [`Company`], as far as the forecast leaves anything to
    /// explain. In a queue, boxes that came together leave together only because they are equally old.
    pub(crate) fn unexplained_company(&self) -> [f32; 2] {
        let share = (self.error() / FORECAST.error_for_company).min(1.0);
        [self.company.togetherness, self.company.reversal].map(|mean| share * mean.steadied(0.0))
    }

    /// How much of the forecast's confidence has been borne out: 1 if all of it, and 0 if none. It
    /// is the slope of the bets' outcomes on their chances.
    pub(crate) fn calibration(&self) -> f32 {
        let sum = |mean: Mean| mean.value * mean.weight + FORECAST.assumed_bets;
        (sum(self.won) / sum(self.claimed)).clamp(0.0, 2.0) as f32
    }

    /// The errors and the bets are left out, since they fade as they are added.
    pub(super) fn fade(&mut self, kept: f32) {
        for mean in [&mut self.time_in_yard, &mut self.dwell, &mut self.lateness, &mut self.miss] {
            mean.fade(kept);
        }
    }
}
