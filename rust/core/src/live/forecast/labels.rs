//! What is known of each value of one label, in bounded memory.

use super::Mean;
use super::factors::{CoarseRow, Row, fit_passing_kinds};
use crate::runtime::sort_by_score;
use crate::settings::FORECAST;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct LabelValue {
    pub row: CoarseRow,
    /// Old ones count for less.
    pub arrivals: f32,
    pub dwell: Mean,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The empty value is that of the boxes which were given none.
    pub values: BTreeMap<String, LabelValue>,
    /// The row for a value that is new, or was dropped.
    pub untried: CoarseRow,
}

impl Label {
    pub const NEW: Self = Self { values: BTreeMap::new(), untried: Row::NEUTRAL };

    pub fn row(&self, value: &str) -> &CoarseRow {
        self.values.get(value).map_or(&self.untried, |known| &known.row)
    }

    pub fn count_arrival(&mut self, value: &str) {
        if let Some(known) = self.values.get_mut(value) {
            known.arrivals += 1.0;
            return;
        }
        if self.values.len() >= FORECAST.most_label_values {
            self.drop_the_rarest();
        }
        let row = self.untried.clone();
        self.values.insert(value.into(), LabelValue { row, arrivals: 1.0, dwell: Mean::default() });
    }

    pub fn fit(&mut self, overdue: usize) {
        // A new value is like a typical value, so a common one counts for no more than a rare one.
        let kinds =
            self.values.values_mut().map(|known| (&mut known.row, 1.0 / known.arrivals.max(1.0)));
        self.untried = fit_passing_kinds(kinds, overdue);
    }

    /// Half of the values go at once. Were only the rarest dropped, each new value would push out the
    /// one before it, and none would have time to prove common.
    fn drop_the_rarest(&mut self) {
        let mut by_use: Vec<_> =
            self.values.iter().map(|(value, known)| (-known.arrivals, value.clone())).collect();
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
