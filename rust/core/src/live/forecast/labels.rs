//! What is known of each value of one label, in bounded memory.

use super::Mean;
use super::factors::{CoarseRow, Row, average_factors, fit_kinds};
use crate::runtime::sort_by_score;
use crate::settings::FORECAST;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct LabelValue {
    pub row: CoarseRow,
    /// Fading, as all counts here are.
    pub arrivals: f32,
    pub dwell: Mean,
}

/// The empty value is always listed. It stands for any that is not known, or not listed.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub values: BTreeMap<String, LabelValue>,
}

impl Default for Label {
    fn default() -> Self {
        let unknown = LabelValue { row: Row::NEUTRAL, arrivals: 0.0, dwell: Mean::default() };
        Self { values: BTreeMap::from([(String::new(), unknown)]) }
    }
}

impl LabelValue {
    /// That none of a vessel's boxes has left yet does not make them slow: they are the nearer to
    /// leaving. So a value only speaks for itself once a box has left, or they are all long overdue.
    fn is_tried(&self) -> bool {
        let (pickups, exposure) = self.row.totals();
        pickups > 0.0 || exposure > FORECAST.overdue_dwells * self.arrivals
    }
}

impl Label {
    pub fn row(&self, value: &str) -> &CoarseRow {
        &self.values.get(value).unwrap_or_else(|| &self.values[""]).row
    }

    pub fn row_mut(&mut self, value: &str) -> &mut CoarseRow {
        let listed = if self.values.contains_key(value) { value } else { "" };
        &mut self.values.get_mut(listed).expect("the empty value is listed").row
    }

    pub fn count_arrival(&mut self, value: &str) {
        if let Some(known) = self.values.get_mut(value) {
            known.arrivals += 1.0;
            return;
        }
        if self.values.len() > FORECAST.most_label_values {
            self.drop_the_rarest();
        }
        let row = Row { factors: self.row("").factors, ..Row::NEUTRAL };
        self.values.insert(value.into(), LabelValue { row, arrivals: 1.0, dwell: Mean::default() });
    }

    /// A value that is not yet tried is forecast as the others are on average.
    pub fn fit(&mut self) {
        let (tried, untried): (Vec<_>, Vec<_>) =
            self.values.values_mut().partition(|known| known.is_tried());
        let mut rows: Vec<_> = tried.into_iter().map(|known| &mut known.row).collect();
        fit_kinds(&mut rows);
        let average = average_factors(&rows);
        for known in untried {
            known.row.factors = average;
        }
    }

    /// Half go at once, which gives new values the time to show that they are common.
    fn drop_the_rarest(&mut self) {
        // The empty value comes first, and stays.
        let mut by_use: Vec<_> = self
            .values
            .iter()
            .skip(1)
            .map(|(value, known)| (-known.arrivals, value.clone()))
            .collect();
        sort_by_score(&mut by_use);
        for (_, value) in &by_use[FORECAST.most_label_values / 2..] {
            self.values.remove(value);
        }
    }

    pub fn fade(&mut self, kept: f32) {
        for known in self.values.values_mut() {
            known.row.fade(kept);
            known.arrivals *= kept;
            known.dwell.fade(kept);
        }
    }
}
