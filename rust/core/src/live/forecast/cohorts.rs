//! A *cohort* is the boxes that arrived in one short span of time. They often came off one train or
//! ship, or belong to one booking, so once some of them leave the others tend to follow.

use super::factors::{CoarseRow, Row, fit_passing_kinds};
use crate::settings::FORECAST;
use std::collections::BTreeMap;

/// The latest cohorts. They are fitted as a label's values are, so where boxes leave independently
/// of each other they count for next to nothing. They do not fade, but give way to later ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Cohorts {
    /// By number, which rises with the time of arrival.
    pub rows: BTreeMap<i64, CoarseRow>,
    /// The row for a cohort that is new, or was dropped.
    pub untried: CoarseRow,
}

impl Cohorts {
    pub const NEW: Self = Self { rows: BTreeMap::new(), untried: Row::NEUTRAL };

    pub fn row(&self, cohort: i64) -> &CoarseRow {
        self.rows.get(&cohort).unwrap_or(&self.untried)
    }

    /// Lists the cohort if it is among the latest, and else returns `None`.
    pub fn row_mut(&mut self, cohort: i64) -> Option<&mut CoarseRow> {
        if self.rows.len() >= FORECAST.most_cohorts && !self.rows.contains_key(&cohort) {
            let oldest = self.rows.first_entry()?;
            if cohort < *oldest.key() {
                return None;
            }
            oldest.remove();
        }
        Some(self.rows.entry(cohort).or_insert_with(|| self.untried.clone()))
    }

    pub fn fit(&mut self, overdue: usize) {
        self.untried = fit_passing_kinds(self.rows.values_mut().map(|row| (row, 1.0)), overdue);
    }
}
