//! A box's *hazard* is its rate of leaving now. It is a product of factors (a piecewise exponential
//! model), which are fitted by iterative proportional fitting:
//!
//! - one for its age;
//! - if a departure is announced, one for the time to or past that, and one for how long a dwell
//!   was announced, by coarse age;
//! - one for each of its labels, and one for its cohort, by coarse age.

use super::bins::{AGE_BINS, Bins, COARSE_BINS, LATENESS_BINS, Moment, age_bin};
use super::cohorts::Cohorts;
use super::factors::{CoarseRow, LEAST_FACTOR, MOST_FACTOR, Row, fit_kinds};
use super::labels::Label;
use super::{Facts, Spell};
use crate::settings::FORECAST;

#[derive(Clone, Debug, PartialEq)]
pub struct Hazard {
    /// The length of the first bin of age, on the yard's clock. It follows the mean dwell.
    pub unit: f64,
    /// A row for each [`Facts::age_row`].
    pub age: [Row<AGE_BINS>; 4],
    pub lateness: Row<LATENESS_BINS>,
    /// A row for each bin of the announced dwell.
    pub announced: [CoarseRow; AGE_BINS],
    pub labels: Vec<Label>,
    pub cohorts: Cohorts,
}

/// The hazard of one box.
pub struct Rates<'a> {
    age: &'a [f32; AGE_BINS],
    lateness: &'a [f32; LATENESS_BINS],
    by_kind: [f32; COARSE_BINS],
}

impl Rates<'_> {
    /// Pickups per unit of time. Factors of age are per mean dwell, so that they too are near 1.
    #[inline(always)]
    pub fn at(&self, Bins { age, lateness }: Bins) -> f32 {
        let by_lateness = lateness.map_or(1.0, |bin| self.lateness[bin]);
        self.age[age] * self.by_kind[age / 2] * by_lateness / FORECAST.units_per_dwell
    }
}

impl Facts {
    /// Announced boxes may age unlike the others. So may those whose age only counts from when they
    /// were found in the yard.
    fn age_row(&self) -> usize {
        match (self.was_found, self.due) {
            (false, None) => 0,
            (false, Some(_)) => 1,
            (true, None) => 2,
            (true, Some(_)) => 3,
        }
    }
}

impl Hazard {
    pub fn new(labels: usize) -> Self {
        Self {
            unit: 1.0,
            age: [Row::NEUTRAL; 4],
            lateness: Row::NEUTRAL,
            announced: [Row::NEUTRAL; AGE_BINS],
            labels: vec![Label::NEW; labels],
            cohorts: Cohorts::NEW,
        }
    }

    /// A span on the yard's clock, in our unit. The limit keeps sums of spans finite.
    pub fn in_units(&self, span: f64) -> f32 {
        (span / self.unit).clamp(-1e6, 1e6) as f32
    }

    pub fn moment(&self, facts: &Facts, time: f64) -> Moment {
        let lateness = facts.due.map(|due| self.in_units(time - due));
        Moment { age: self.in_units(time - facts.arrived), lateness }
    }

    fn announced_row(&self, facts: &Facts) -> Option<usize> {
        facts.due.map(|due| age_bin(self.in_units(due - facts.arrived)))
    }

    /// Boxes that were found in the yard have none.
    pub fn cohort(&self, facts: &Facts) -> Option<i64> {
        let length = FORECAST.units_per_cohort * self.unit;
        (!facts.was_found).then(|| (facts.arrived / length).floor() as i64)
    }

    pub fn count_arrival(&mut self, facts: &Facts) {
        for (label, value) in self.labels.iter_mut().zip(&facts.labels) {
            label.count_arrival(value);
        }
    }

    pub fn rates(&self, facts: &Facts) -> Rates<'_> {
        let mut by_kind =
            self.announced_row(facts).map_or([1.0; COARSE_BINS], |row| self.announced[row].factors);
        let of_labels =
            self.labels.iter().zip(&facts.labels).map(|(label, value)| label.row(value));
        for row in of_labels.chain(self.cohort(facts).map(|cohort| self.cohorts.row(cohort))) {
            for (product, factor) in by_kind.iter_mut().zip(row.factors) {
                *product = (*product * factor).clamp(LEAST_FACTOR, MOST_FACTOR);
            }
        }
        Rates { age: &self.age[facts.age_row()].factors, lateness: &self.lateness.factors, by_kind }
    }

    /// Counts a box's time in the yard since `from`, and its pickup if the spell ended in one. The time
    /// stands for that of so many `boxes`.
    pub fn count(
        &mut self,
        Spell { facts, until, is_pickup }: Spell<&Facts>,
        from: f64,
        boxes: f32,
    ) {
        let from = from.max(facts.announced_at);
        let length = self.in_units(until - from);
        let by_kind = self.rates(facts).by_kind;
        let start = self.moment(facts, from);
        let end = self.moment(facts, until).bins();
        let age = &mut self.age[facts.age_row()];
        let lateness = &mut self.lateness;
        let mut by_coarse_age = [0.0; COARSE_BINS];
        for piece in start.pieces().take_while(|piece| piece.start < length) {
            let rates = Rates { age: &age.factors, lateness: &lateness.factors, by_kind };
            let expected = boxes * rates.at(piece.bins) * (piece.end.min(length) - piece.start);
            age.count(piece.bins.age, expected, 0.0);
            if let Some(bin) = piece.bins.lateness {
                lateness.count(bin, expected, 0.0);
            }
            by_coarse_age[piece.bins.age / 2] += expected;
        }
        let pickups = if is_pickup { 1.0 } else { 0.0 };
        age.count(end.age, 0.0, pickups);
        if let Some(bin) = end.lateness {
            lateness.count(bin, 0.0, pickups);
        }

        let first = age_bin(start.age) / 2;
        let last = end.age / 2;
        let count_by_kind = |row: &mut CoarseRow| {
            for (bin, &expected) in (first..).zip(&by_coarse_age[first..=last]) {
                row.count(bin, expected, 0.0);
            }
            row.count(last, 0.0, pickups);
        };
        if let Some(row) = self.cohort(facts).and_then(|cohort| self.cohorts.row_mut(cohort)) {
            count_by_kind(row);
        }
        if let Some(row) = self.announced_row(facts) {
            count_by_kind(&mut self.announced[row]);
        }
        for (label, value) in self.labels.iter_mut().zip(&facts.labels) {
            if let Some(known) = label.values.get_mut(value) {
                count_by_kind(&mut known.row);
            }
        }
    }

    /// Takes one step toward the factors that fit the counts.
    pub fn fit(&mut self, mean_dwell: f64) {
        for row in &mut self.age {
            // A row whose counts have faded away starts afresh. No box is there to correct its factors.
            if row.is_unused() {
                *row = Row::NEUTRAL;
                continue;
            }
            let (pickups, exposure) = row.totals();
            row.fit_along_time((pickups + 1.0) / (exposure + 1.0));
        }
        self.lateness.fit_along_time(1.0);
        fit_kinds(&mut Vec::from_iter(self.announced.iter_mut().filter(|row| !row.is_unused())));
        let overdue = age_bin(FORECAST.overdue_dwells * self.in_units(mean_dwell)).div_ceil(2);
        for label in &mut self.labels {
            label.fit(overdue);
        }
        self.cohorts.fit(overdue);
    }

    pub fn fade(&mut self, kept: f32) {
        for row in &mut self.age {
            row.fade(kept);
        }
        self.lateness.fade(kept);
        for row in &mut self.announced {
            row.fade(kept);
        }
        for label in &mut self.labels {
            label.fade(kept);
        }
    }

    /// Doubles or halves the unit until it suits this mean dwell. What was learned moves along: each
    /// doubling moves it by two bins, or one coarse bin.
    pub fn follow(&mut self, mean_dwell: f64) {
        let wanted = mean_dwell / f64::from(FORECAST.units_per_dwell);
        // Rounding toward 0 keeps a mean that wavers from moving the bins back and forth.
        let doublings = (wanted / self.unit).log2().trunc() as isize;
        if doublings == 0 {
            return;
        }
        let growth = 2f64.powi(doublings as i32);
        self.unit *= growth;
        let growth = (growth as f32).clamp(LEAST_FACTOR, MOST_FACTOR);
        // A row in which no box has spent time has learned no rate, so it has none to convert.
        for row in self.age.iter_mut().filter(|row| row.has_exposure()) {
            row.shift(0..AGE_BINS, -2 * doublings);
            row.exposure = row.exposure.map(|exposure| exposure / growth);
            row.factors = row.factors.map(|old| (old * growth).clamp(LEAST_FACTOR, MOST_FACTOR));
        }
        self.lateness.shift(0..AGE_BINS, 2 * doublings);
        self.lateness.shift(AGE_BINS..LATENESS_BINS, -2 * doublings);
        let old = self.announced.clone();
        for (bin, row) in self.announced.iter_mut().enumerate() {
            let from = bin.checked_add_signed(2 * doublings).and_then(|from| old.get(from));
            *row = from.cloned().unwrap_or(Row::NEUTRAL);
        }
        let values = self.labels.iter_mut().flat_map(|label| label.values.values_mut());
        for row in values.map(|known| &mut known.row).chain(&mut self.announced) {
            row.shift(0..COARSE_BINS, -doublings);
        }
        let untried = self.labels.iter_mut().map(|label| &mut label.untried);
        for row in untried.chain([&mut self.cohorts.untried]) {
            row.shift(0..COARSE_BINS, -doublings);
        }
        // Cohorts now have other bounds, so they start again.
        self.cohorts.rows.clear();
    }
}
