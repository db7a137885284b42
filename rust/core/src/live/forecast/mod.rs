//! Learns when boxes leave, from the yard's own past. `docs/live-method.md` explains it.
//!
//! All times here are on the yard's clock: the caller's times, or else the count of events. Events
//! are only noted as they happen. Every so often a *refit* counts them, with the time that the other
//! boxes have spent in the yard, and adjusts the hazard.

mod bins;
mod cohorts;
mod company;
mod curve;
mod factors;
mod hazard;
mod labels;
mod record;
mod saved;
#[cfg(test)]
mod tests;

pub use company::{Company, GateIn};
pub use curve::{Curve, Outlook, STEPS, Steps};
pub use record::{Mean, Record};
pub use saved::{SavedForecast, SavedRow, SavedValue};

use super::vectors::dot;
use crate::runtime::{Random, sort_by_score};
use crate::settings::FORECAST;
use hazard::Hazard;

/// All that a box's forecast may depend on. Times are on the yard's clock.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    /// When it came.
    pub arrived: f64,
    /// Its place in the order of arrival, which times as coarse as days do not tell.
    pub turn: u64,
    /// It was there when the yard began to learn. `arrived` is that time, and its age is unknown.
    pub was_found: bool,
    /// Its announced departure.
    pub due: Option<f64>,
    /// Since when `due` has stood.
    pub announced_at: f64,
    /// Its value of each label that is learned from. An empty value is not known. The list may also
    /// be empty, and the box is then forecast without labels.
    pub labels: Vec<String>,
    /// The bet that was made when it came.
    pub bet: Option<Bet>,
}

/// A test of the forecast, which is made when a box arrives and settled when it leaves. The hazard
/// takes boxes to leave independently, and is too sure of itself where they leave in batches. Lost
/// bets show that.
#[derive(Clone, Debug, PartialEq)]
pub struct Bet {
    /// The name of another box, drawn at random.
    pub rival: String,
    /// The forecast's chance that the arriving box outlasts it.
    pub chance: f32,
}

/// The time that a box spent in the yard under one announcement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spell<F = Facts> {
    /// The box's facts in that time, or a reference to them.
    pub facts: F,
    /// When it ended, on the yard's clock.
    pub until: f64,
    /// Whether it ended because the box left.
    pub is_pickup: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    hazard: Hazard,
    record: Record,
    /// The chances of leaving in each step of a [`Curve`], averaged over recent arrivals.
    typical_arrival: Steps,
    last_refit: f64,
    events_since_refit: usize,
    /// Those that have ended since the last refit.
    spells: Vec<Spell>,
}

/// The pickups that count as recent.
fn recent_span(boxes: usize) -> f64 {
    FORECAST.recent_pickups.max(boxes as f64)
}

impl Forecast {
    pub fn new(labels: usize, now: f64) -> Self {
        let mut forecast = Self {
            hazard: Hazard::new(labels),
            record: Record::default(),
            typical_arrival: [0.0; STEPS],
            last_refit: now,
            events_since_refit: 0,
            spells: Vec::new(),
        };
        forecast.typical_arrival = forecast.curve(&Facts::default(), 0.0).leaving;
        forecast
    }

    pub fn record(&self) -> &Record {
        &self.record
    }

    /// For each label, the dwell of the boxes with each value.
    pub fn dwell_by_label(&self) -> Vec<Vec<(String, Mean)>> {
        let of_label = |label: &labels::Label| {
            let named = label.values.iter().filter(|(value, _)| !value.is_empty());
            named.map(|(value, known)| (value.clone(), known.dwell)).collect()
        };
        self.hazard.labels.iter().map(of_label).collect()
    }

    /// Returns the chance that the box outlasts its rival, if it has one.
    pub fn note_arrival(&mut self, facts: &Facts, rival: Option<&Facts>) -> Option<f32> {
        self.hazard.count_arrival(facts);
        self.events_since_refit += 1;
        let Curve { leaving, survival, .. } = self.curve(facts, facts.arrived);
        for (typical, own) in self.typical_arrival.iter_mut().zip(leaving) {
            // The tiny term keeps steps that no box reaches clear of subnormal numbers.
            *typical += (own + 1e-12 - *typical) / FORECAST.typical_arrivals;
        }
        Some(dot(&survival, &self.curve(rival?, facts.arrived).leaving))
    }

    pub fn settle(&mut self, bet: &Bet, has_outlasted: bool, boxes: usize) {
        let claim = f64::from(bet.chance) - 0.5;
        let outcome = if has_outlasted { 0.5 } else { -0.5 };
        let span = FORECAST.usual_spans * recent_span(boxes);
        self.record.claimed.add_within(claim * claim, span);
        self.record.won.add_within(claim * outcome, span);
    }

    /// For a pickup, or a change of the announcement.
    pub fn note_end(&mut self, spell: Spell) {
        self.spells.push(spell);
        self.events_since_refit += 1;
    }

    /// A refit reads the whole yard, so it waits for a share of the yard's worth of events. It comes
    /// sooner while little is known, since each pickup then tells much.
    pub fn is_refit_due(&self, boxes: usize) -> bool {
        let early_batch = FORECAST.early_batch * self.record.time_in_yard.weight;
        self.events_since_refit >= FORECAST.fewest_events.max(boxes / FORECAST.refits_per_yard)
            || self.spells.len() >= FORECAST.fewest_events.max(early_batch as usize)
    }

    /// `present` are all boxes in the yard.
    pub fn refit(&mut self, present: &[&Facts], now: f64) {
        let spells = std::mem::take(&mut self.spells);
        let pickups: Vec<_> = spells.iter().filter(|spell| spell.is_pickup).collect();
        self.judge(&pickups, present, now);
        self.fade((-(pickups.len() as f64) / self.memory(present.len())).exp() as f32);
        for pickup in &pickups {
            self.tally(pickup);
        }

        // Until a box has left, the ages of those that wait are the only scale there is.
        let mean_dwell = if self.record.pickups > 0 {
            self.record.time_in_yard.value
        } else {
            present.iter().map(|facts| now - facts.arrived).fold(0.0, f64::max)
        };
        let span = FORECAST.usual_spans * recent_span(present.len());
        self.record.company.learn(&pickups, present, mean_dwell, span);
        if mean_dwell > FORECAST.shortest_dwell {
            self.hazard.follow(mean_dwell);
        }
        for &Spell { ref facts, until, is_pickup } in &spells {
            self.hazard.count(Spell { facts, until, is_pickup }, self.last_refit, 1.0);
        }
        self.count_waiting(present, now);
        self.hazard.fit(mean_dwell);
        self.last_refit = now;
        self.events_since_refit = 0;
    }

    /// In a large yard a random sample stands for all boxes, so that no one call takes long.
    fn count_waiting(&mut self, present: &[&Facts], now: f64) {
        let one_in = present.len().div_ceil(FORECAST.most_boxes_counted);
        let mut random = Random::new(now.to_bits() ^ self.record.pickups);
        for &facts in present {
            if random.below(one_in) == 0 {
                let spell = Spell { facts, until: now, is_pickup: false };
                self.hazard.count(spell, self.last_refit, one_in as f32);
            }
        }
    }

    /// Scores the hazard on pickups that it has not yet been fitted to.
    fn judge(&mut self, pickups: &[&Spell], present: &[&Facts], now: f64) {
        if pickups.is_empty() || present.is_empty() {
            return;
        }
        let rate =
            |facts, time| self.hazard.rates(facts).at(self.hazard.moment(facts, time).bins());
        let sample = present.iter().step_by(present.len().div_ceil(FORECAST.most_boxes_judged));
        let mut rates: Vec<_> = sample.map(|facts| (rate(facts, now), ())).collect();
        sort_by_score(&mut rates);
        let span = recent_span(present.len());
        for pickup in pickups {
            let own = rate(&pickup.facts, pickup.until);
            let lower = rates.partition_point(|other| other.0 < own);
            let no_higher = rates.partition_point(|other| other.0 <= own);
            let error = 1.0 - (lower + no_higher) as f64 / (2 * rates.len()) as f64;
            self.record.recent_error.add_within(error, span);
            self.record.usual_error.add_within(error, FORECAST.usual_spans * span);
        }
    }

    /// The pickups over which the past fades. A forecast that has suddenly got worse shows that
    /// habits have changed, and the past is then dropped quickly.
    fn memory(&self, boxes: usize) -> f64 {
        let Record { recent_error, usual_error, .. } = self.record;
        if recent_error.value > usual_error.value + FORECAST.surprising_error {
            recent_span(boxes) / 2.0
        } else {
            FORECAST.remembered_pickups.max(FORECAST.remembered_turnovers * boxes as f64)
        }
    }

    fn fade(&mut self, kept: f32) {
        if kept < 1.0 {
            self.hazard.fade(kept);
            self.record.fade(kept);
        }
    }

    fn tally(&mut self, Spell { facts, until, .. }: &Spell) {
        self.record.pickups += 1;
        self.record.time_in_yard.add(until - facts.arrived);
        if let Some(due) = facts.due {
            self.record.lateness.add(until - due);
            self.record.miss.add((until - due).abs());
        }
        if facts.was_found {
            return;
        }
        self.record.dwell.add(until - facts.arrived);
        for (label, value) in self.hazard.labels.iter_mut().zip(&facts.labels) {
            if let Some(known) = label.values.get_mut(value) {
                known.dwell.add(until - facts.arrived);
            }
        }
    }

    /// The box may arrive after `now`.
    pub fn curve(&self, facts: &Facts, now: f64) -> Curve {
        let hazard = &self.hazard;
        let start = now.max(facts.arrived);
        let mean_dwell = self.record.time_in_yard.value;
        let dwell = if mean_dwell > FORECAST.shortest_dwell {
            hazard.in_units(mean_dwell)
        } else {
            FORECAST.units_per_dwell
        };
        let delay = hazard.in_units(start - now);
        let gate_in = GateIn::of(facts, now, f64::from(dwell) * hazard.unit);
        Curve {
            gate_in,
            ..Curve::new(&hazard.rates(facts), hazard.moment(facts, start), delay, dwell)
        }
    }

    /// An outlook with no curves yet. It believes a curve only as far as the bets have been borne out.
    /// It believes less still if the forecast errs much, since the stack that looks best then often
    /// does so by chance.
    pub fn outlook(&self) -> Outlook {
        let borne_out = (self.record.calibration() * FORECAST.benefit_of_the_doubt).min(1.0);
        let doubt = FORECAST.doubt_per_error * self.record.error().min(0.5).powi(2);
        Outlook::new(self.typical_arrival, borne_out * (1.0 - doubt))
    }

    /// How long after `now` the box has left with each of these rising chances, which are under 1.
    pub fn waits<const N: usize>(&self, facts: &Facts, now: f64, chances: [f32; N]) -> [f64; N] {
        let amounts = chances.map(|chance| -(1.0 - chance).ln());
        let rates = self.hazard.rates(facts);
        let moment = self.hazard.moment(facts, now);
        curve::times_at(amounts, &rates, moment).map(|time| f64::from(time) * self.hazard.unit)
    }
}
