//! A forecast as plain lists, for a saved yard. That file holds them as they are here.

use super::cohorts::Cohorts;
use super::factors::{LEAST_FACTOR, MOST_FACTOR, Row};
use super::hazard::Hazard;
use super::labels::{Label, LabelValue};
use super::{Facts, Forecast, Mean, Record, Spell};
use crate::live::checks::LARGEST_COUNT;
use crate::settings::FORECAST;

/// No true time, count or mean comes near this. Sums of numbers under it stay finite.
const LARGEST: f64 = 1e24;

/// One row of the hazard's factors: the pickups by bin, then the exposure by bin, then the factors by
/// bin. It is empty if the row has learned nothing.
pub type SavedRow = Vec<f32>;

/// A label's value, its row, its arrivals, and the mean and weight of its dwell.
pub type SavedValue = (String, SavedRow, f32, (f64, f64));

/// A yard's forecast, as plain lists. It is meant to be stored and handed back unchanged.
#[derive(Clone, Debug)]
pub struct SavedForecast {
    /// The length of the first bin of age, on the yard's clock.
    pub unit: f64,
    /// The rows of age, the one of lateness, and those of the announced dwell.
    pub rows: Vec<SavedRow>,
    /// For each label, the values that have been seen.
    pub labels: Vec<Vec<SavedValue>>,
    /// The number and the row of each recent cohort: the boxes that came in one short span.
    pub cohorts: Vec<(i64, SavedRow)>,
    /// For each label, the row of a value that is new. Last, that of a new cohort.
    pub untried: Vec<SavedRow>,
    /// As in the [`Record`].
    pub pickups: u64,
    /// The value and the weight of each mean of the [`Record`], in its order.
    pub means: [(f64, f64); 10],
    /// A typical arrival's chance of leaving in each step of time.
    pub typical_arrival: Vec<f32>,
    /// When the hazard was last fitted, on the yard's clock.
    pub last_refit: f64,
    /// The events since then.
    pub events_since_refit: usize,
    /// The spells that have ended since then.
    pub spells: Vec<Spell>,
}

impl<const N: usize> Row<N> {
    fn saved(&self) -> SavedRow {
        if *self == Self::NEUTRAL {
            return Vec::new();
        }
        [self.pickups, self.exposure, self.factors].concat()
    }

    fn restored(saved: &SavedRow) -> Option<Self> {
        match saved.as_chunks::<N>() {
            ([], []) => Some(Self::NEUTRAL),
            (&[pickups, exposure, factors], []) => {
                let is_sound = saved.iter().all(|&number| is_count(number.into()))
                    && factors.iter().all(|factor| (LEAST_FACTOR..=MOST_FACTOR).contains(factor));
                is_sound.then_some(Self { pickups, exposure, factors })
            }
            _ => None,
        }
    }
}

fn is_count(number: f64) -> bool {
    (0.0..LARGEST).contains(&number)
}

fn is_time(number: f64) -> bool {
    number.abs() < LARGEST
}

/// Rounding may take a sum of chances a little over 1.
fn is_chance(number: f32) -> bool {
    (0.0..=1.001).contains(&number)
}

fn restored_mean((value, weight): (f64, f64)) -> Option<Mean> {
    (is_time(value) && is_count(weight)).then_some(Mean { value, weight })
}

fn restored_label(values: &[SavedValue]) -> Option<Label> {
    let mut label = Label::NEW;
    for &(ref value, ref row, arrivals, dwell) in values {
        if !is_count(arrivals.into()) {
            return None;
        }
        let known = LabelValue { row: Row::restored(row)?, arrivals, dwell: restored_mean(dwell)? };
        label.values.insert(value.clone(), known);
    }
    Some(label)
}

/// `latest` is the cohort of a box that would arrive now.
fn restored_cohorts(saved: &[(i64, SavedRow)], latest: i64) -> Option<Cohorts> {
    let mut cohorts = Cohorts::NEW;
    for (number, row) in saved {
        if *number > latest || cohorts.rows.contains_key(number) {
            return None;
        }
        cohorts.rows.insert(*number, Row::restored(row)?);
    }
    (saved.len() <= FORECAST.most_cohorts).then_some(cohorts)
}

fn restored_hazard(saved: &SavedForecast, labels: usize, now: f64) -> Option<Hazard> {
    let shortest_unit = FORECAST.shortest_dwell / f64::from(2.0 * FORECAST.units_per_dwell);
    if !(shortest_unit..LARGEST).contains(&saved.unit)
        || saved.labels.len() != labels
        || saved.untried.len() != labels + 1
    {
        return None;
    }
    let mut hazard = Hazard::new(labels);
    hazard.unit = saved.unit;
    let mut rows = saved.rows.iter();
    for row in &mut hazard.age {
        *row = Row::restored(rows.next()?)?;
    }
    hazard.lateness = Row::restored(rows.next()?)?;
    for row in &mut hazard.announced {
        *row = Row::restored(rows.next()?)?;
    }
    if rows.next().is_some() {
        return None;
    }
    hazard.labels = saved.labels.iter().map(|one| restored_label(one)).collect::<Option<_>>()?;
    let latest_cohort = hazard.cohort(&Facts { arrived: now, ..Facts::default() })?;
    hazard.cohorts = restored_cohorts(&saved.cohorts, latest_cohort)?;
    let untried = hazard.labels.iter_mut().map(|label| &mut label.untried);
    for (own, row) in untried.chain([&mut hazard.cohorts.untried]).zip(&saved.untried) {
        *own = Row::restored(row).filter(Row::is_unused)?;
    }
    Some(hazard)
}

fn restored_record(saved: &SavedForecast) -> Option<Record> {
    let mut record = Record { pickups: saved.pickups, ..Record::default() };
    for (mean, saved) in record.means().into_iter().zip(saved.means) {
        *mean = restored_mean(saved)?;
    }
    let shares = [record.recent_error, record.usual_error, record.claimed];
    let signed_shares = [record.company.togetherness, record.company.reversal];
    let is_sound = record.pickups <= LARGEST_COUNT
        && shares.iter().all(|mean| (0.0..=1.0).contains(&mean.value))
        && signed_shares.iter().all(|mean| mean.value.abs() <= 1.0);
    is_sound.then_some(record)
}

impl Facts {
    /// Whether these could be the facts of a box at the time `now`.
    pub(crate) fn are_possible(&self, now: f64) -> bool {
        let is_in_order = self.arrived <= self.announced_at && self.announced_at <= now;
        is_in_order
            && self.bet.as_ref().is_none_or(|bet| is_chance(bet.chance))
            && is_time(self.arrived)
            && is_time(now)
            && self.due.is_none_or(is_time)
    }
}

impl Record {
    fn means(&mut self) -> [&mut Mean; 10] {
        [
            &mut self.time_in_yard,
            &mut self.dwell,
            &mut self.lateness,
            &mut self.miss,
            &mut self.recent_error,
            &mut self.usual_error,
            &mut self.claimed,
            &mut self.won,
            &mut self.company.togetherness,
            &mut self.company.reversal,
        ]
    }
}

impl Forecast {
    pub fn saved(&self) -> SavedForecast {
        let hazard = &self.hazard;
        let mut record = self.record;
        let mut rows: Vec<_> = hazard.age.iter().map(Row::saved).collect();
        rows.push(hazard.lateness.saved());
        rows.extend(hazard.announced.iter().map(Row::saved));
        let saved_value = |(value, known): (&String, &LabelValue)| {
            let dwell = (known.dwell.value, known.dwell.weight);
            (value.clone(), known.row.saved(), known.arrivals, dwell)
        };
        let saved_label = |label: &Label| label.values.iter().map(saved_value).collect();
        let untried = hazard.labels.iter().map(|label| &label.untried);
        SavedForecast {
            unit: hazard.unit,
            rows,
            labels: hazard.labels.iter().map(saved_label).collect(),
            cohorts: hazard
                .cohorts
                .rows
                .iter()
                .map(|(&number, row)| (number, row.saved()))
                .collect(),
            untried: untried.chain([&hazard.cohorts.untried]).map(Row::saved).collect(),
            pickups: record.pickups,
            means: record.means().map(|mean| (mean.value, mean.weight)),
            typical_arrival: self.typical_arrival.into(),
            last_refit: self.last_refit,
            events_since_refit: self.events_since_refit,
            spells: self.spells.clone(),
        }
    }

    /// `None` if no yard with so many labels could have saved this at the time `now`.
    pub fn restored(saved: SavedForecast, labels: usize, now: f64) -> Option<Self> {
        let is_possible = |spell: &Spell| {
            (saved.last_refit..=now).contains(&spell.until) && spell.facts.are_possible(spell.until)
        };
        let is_sound = is_time(now)
            && (-LARGEST..=now).contains(&saved.last_refit)
            && saved.events_since_refit as u64 <= LARGEST_COUNT
            && saved.typical_arrival.iter().all(|&chance| is_chance(chance))
            && saved.spells.iter().all(is_possible);
        if !is_sound {
            return None;
        }
        Some(Self {
            hazard: restored_hazard(&saved, labels, now)?,
            record: restored_record(&saved)?,
            typical_arrival: saved.typical_arrival.try_into().ok()?,
            last_refit: saved.last_refit,
            events_since_refit: saved.events_since_refit,
            spells: saved.spells,
        })
    }
}
