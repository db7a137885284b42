//! Pseudocosts: how much branching in one place has raised the bound so far, for each unit of gain
//! that its flows predicted.

use super::branch::{Branch, MoveKey, Side};
use crate::settings::BRANCHING;
use std::collections::HashMap;

/// Keeps the mean over all moves defined, at 1, before any branch is recorded.
const FIRST_GAIN: f32 = 0.01;

/// Sums over some child nodes.
#[derive(Clone, Copy, Default)]
struct Gains {
    actual: f32,
    predicted: f32,
}

#[derive(Default)]
pub struct Pseudocosts {
    /// For each side.
    by_move: HashMap<MoveKey, [Gains; 2]>,
    all: Gains,
}

impl Pseudocosts {
    /// `gain` is how far the bound of the child on that `side` rose over its parent's.
    pub fn record(&mut self, branch: &Branch, side: Side, gain: f32) {
        let own = &mut self.by_move.entry(branch.key).or_default()[side as usize];
        for gains in [own, &mut self.all] {
            gains.actual += gain.clamp(0.0, BRANCHING.highest_gain);
            gains.predicted += branch.predicted_gains[side as usize];
        }
    }

    /// For each side, the move's pseudocost as a multiple of the mean over all moves. It starts at 1,
    /// and moves away as the move's predicted gains outweigh `BRANCHING.prior_gain`.
    pub fn relative(&self, key: MoveKey) -> [f32; 2] {
        let mean = (self.all.actual + FIRST_GAIN) / (self.all.predicted + FIRST_GAIN);
        self.by_move.get(&key).copied().unwrap_or_default().map(|Gains { actual, predicted }| {
            (actual / mean + BRANCHING.prior_gain) / (predicted + BRANCHING.prior_gain)
        })
    }
}
