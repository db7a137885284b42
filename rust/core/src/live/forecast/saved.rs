//! A forecast as plain lists, for a saved yard. That file holds them as they are here.

use super::cohorts::Cohorts;
use super::factors::{LEAST_FACTOR, MOST_FACTOR, Row};
use super::labels::{Label, LabelValue};
use super::{Bet, Facts, Forecast, Mean, Record, Spell};
use crate::settings::FORECAST;

/// No true time, count or mean comes near this. Sums of numbers under it stay finite.
const LARGEST: f64 = 1e24;

/// A row's pickups, exposure and factors by bin, one list after another. Empty if it is neutral.
type SavedRow = Vec<f32>;

/// A label's value, its row, its arrivals, and the mean and weight of its dwell.
pub type SavedValue = (String, SavedRow, f32, (f64, f64));

pub struct SavedForecast {
    pub unit: f64,
    /// The rows of age, the one of lateness, and those of the announced dwell.
    pub rows: Vec<SavedRow>,
    pub labels: Vec<Vec<SavedValue>>,
    pub cohorts: Vec<(i64, SavedRow)>,
    /// The row for what is not yet tried, of each label and then of the cohorts.
    pub untried: Vec<SavedRow>,
    pub pickups: u64,
    /// The value and the weight of each mean of the [`Record`], in its order.
    pub means: [(f64, f64); 10],
    pub typical_arrival: Vec<f32>,
    pub last_refit: f64,
    pub events_since_refit: usize,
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

impl Facts {
    /// Whether these could be the facts of a box at the time `now`.
    pub fn are_possible(&self, now: f64) -> bool {
        let is_in_order = self.arrived <= self.announced_at && self.announced_at <= now;
        let is_chance = |bet: &Bet| (0.0..=1.001).contains(&bet.chance);
        is_in_order
            && self.bet.as_ref().is_none_or(is_chance)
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
        let mut forecast = Self::new(labels, saved.last_refit);
        let (hazard, mut rows) = (&mut forecast.hazard, saved.rows.iter());
        for row in &mut hazard.age {
            *row = Row::restored(rows.next()?)?;
        }
        hazard.lateness = Row::restored(rows.next()?)?;
        for row in &mut hazard.announced {
            *row = Row::restored(rows.next()?)?;
        }
        hazard.unit = saved.unit;
        hazard.labels =
            saved.labels.iter().map(|one| restored_label(one)).collect::<Option<_>>()?;
        let latest_cohort = hazard.cohort(&Facts { arrived: now, ..Facts::default() })?;
        hazard.cohorts = restored_cohorts(&saved.cohorts, latest_cohort)?;
        let untried = hazard.labels.iter_mut().map(|label| &mut label.untried);
        for (own, row) in untried.chain([&mut hazard.cohorts.untried]).zip(&saved.untried) {
            *own = Row::restored(row).filter(Row::is_unused)?;
        }
        forecast.record.pickups = saved.pickups;
        for (mean, saved) in forecast.record.means().into_iter().zip(saved.means) {
            *mean = restored_mean(saved)?;
        }
        forecast.typical_arrival = saved.typical_arrival.try_into().ok()?;
        (forecast.events_since_refit, forecast.spells) = (saved.events_since_refit, saved.spells);

        let Record { recent_error, usual_error, claimed, company, .. } = forecast.record;
        let shortest_unit = FORECAST.shortest_dwell / f64::from(2.0 * FORECAST.units_per_dwell);
        let is_possible = |spell: &Spell| {
            (saved.last_refit..=now).contains(&spell.until) && spell.facts.are_possible(spell.until)
        };
        let is_sound = rows.next().is_none()
            && saved.labels.len() == labels
            && [company.togetherness, company.reversal].iter().all(|one| one.value.abs() <= 1.0)
            && saved.untried.len() == labels + 1
            && (shortest_unit..LARGEST).contains(&saved.unit)
            && (-LARGEST..=now).contains(&saved.last_refit)
            && is_time(now)
            && [recent_error, usual_error, claimed]
                .iter()
                .all(|one| (0.0..=1.0).contains(&one.value))
            && forecast.typical_arrival.iter().all(|chance| (0.0..=1.001).contains(chance))
            && forecast.spells.iter().all(is_possible);
        is_sound.then_some(forecast)
    }
}
