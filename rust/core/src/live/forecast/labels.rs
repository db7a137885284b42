//! What is known of each value of one label, in bounded memory.

use super::Mean;
use super::factors::{CoarseRow, Row};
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

/// A box whose value is not listed is forecast as if it had none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    pub values: BTreeMap<String, LabelValue>,
}

impl Label {
    /// An empty value is no value.
    pub fn count_arrival(&mut self, value: &str) {
        if let Some(known) = self.values.get_mut(value) {
            known.arrivals += 1.0;
        } else if !value.is_empty() {
            if self.values.len() >= FORECAST.most_label_values {
                self.drop_the_rarest();
            }
            let new = LabelValue { row: Row::NEUTRAL, arrivals: 1.0, dwell: Mean::default() };
            self.values.insert(value.into(), new);
        }
    }

    /// Half go at once, which gives new values the time to show that they are common.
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
