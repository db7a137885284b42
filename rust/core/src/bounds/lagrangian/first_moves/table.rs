//! The cheapest choice of first moves for every stack at once, by dynamic programming.
//!
//! # The recurrence
//!
//! `V(t, σ, f)` is the least that a stack with this σ and `f` free slots pays from stage `t` until σ
//! leaves. It is 0 after the last stage, and once σ has left. If stage `t` is the move of block `b`:
//!
//! ```text
//! on_top(f)  = 1 − λ[b] + V(t+1, b, f−1)              b lands, and is the σ until it leaves
//!
//! V(t, σ, f) = min of  V(t+1, σ, f)                   the stack passes
//!                      on_top(f) + V(after(b), σ, f)  if b < σ: σ shows again once b has left
//!                      on_top(f)                      if b = σ: they leave together
//!
//! L(λ) = Σ_b λ[b] + Σ V(stage, σ, free) over all exposures
//! ```
//!
//! A stack with `f = 0` must pass. [`fill_stage`] says how a stage of several moves is taken. A
//! *row* holds `V(t, σ, ·)`, with `f` as the lane.

use super::HIGHEST_MULTIPLIER;
use super::stages::{Stage, Stages};
use crate::bounds::lagrangian::lanes::{LANES, Lanes, least, plus};
use crate::runtime::{Clock, per_cpu};
use crate::settings::POLLING;

pub type Row = Lanes;

/// A relocation costs this many units, unless the rows would overflow.
const FINEST_UNIT: i16 = 256;

/// A sum that overflows downward is clamped, and so too high, which could make the bound false. If
/// no value ends below this one, none was clamped.
const LOWEST: i16 = -28_000;

const _: () = {
    assert!(HIGHEST_MULTIPLIER <= 2.0, "a block that lands blocking is only sure to move twice");
    assert!(FINEST_UNIT.count_ones() == 1, "only a power of two divides without rounding");
    assert!(HIGHEST_MULTIPLIER * (FINEST_UNIT as f32) < i16::MAX as f32, "a multiplier must fit");
    assert!(LOWEST > i16::MIN, "a clamped sum must be noticed");
    assert!(i16::MAX - FINEST_UNIT + LOWEST > 0, "a landing on a full stack must never pay");
};

pub struct Table {
    /// By stage, and then by σ.
    rows: Vec<Row>,
    rows_per_stage: usize,
    /// For each of [`Stages::moves`], its `on_top`.
    pub on_tops: Vec<Row>,
    /// In units.
    pub multipliers: Vec<i16>,
    /// What a relocation costs.
    pub unit: i16,
    /// Whether a stack can have more free slots than there are lanes. The last lane then stands for
    /// any number, and a landing does not use it up.
    pub is_tall: bool,
}

/// The value of paying `cost`, and going on from `row` with a slot less.
#[inline(always)]
pub fn receiving(row: &Row, cost: i16, is_tall: bool) -> Row {
    let mut shifted = [i16::MAX; LANES];
    shifted[1..].copy_from_slice(&row[..LANES - 1]);
    if is_tall {
        shifted[LANES - 1] = row[LANES - 1];
    }
    plus(&shifted, &[cost; LANES])
}

impl Table {
    pub fn new(stages: &Stages) -> Self {
        let rows_per_stage = stages.last_class + 1;
        Self {
            rows: vec![[0; LANES]; (stages.list.len() + 1) * rows_per_stage],
            rows_per_stage,
            on_tops: vec![[0; LANES]; stages.moves.len()],
            multipliers: vec![],
            unit: FINEST_UNIT,
            is_tall: stages.height >= LANES,
        }
    }

    /// The rows of one stage, by σ.
    #[inline(always)]
    pub fn stage(&self, stage: usize) -> &[Row] {
        &self.rows[stage * self.rows_per_stage..][..self.rows_per_stage]
    }

    /// Fills the table, and returns L(λ) in relocations. That is exact for the multipliers as they
    /// are rounded to units. `None` if time runs out, or if even a unit of 1 overflows.
    pub fn bound(&mut self, stages: &Stages, multipliers: &[f32], clock: &Clock) -> Option<f64> {
        debug_assert!(multipliers.iter().all(|&multiplier| multiplier <= HIGHEST_MULTIPLIER));
        loop {
            let unit = f32::from(self.unit);
            self.multipliers.clear();
            self.multipliers.extend(multipliers.iter().map(|value| (value * unit + 0.5) as i16));
            fill(self, stages, clock)?;
            // Each earlier stage adds choices, so the lowest values are those of the first stage.
            if self.stage(0).iter().flatten().all(|&value| value >= LOWEST) {
                return Some(self.total(stages) as f64 / f64::from(self.unit));
            }
            if self.unit == 1 {
                return None;
            }
            self.unit /= 2;
        }
    }

    /// L(λ) in units.
    fn total(&self, stages: &Stages) -> i64 {
        let left_out = stages.blocking - stages.moves.len();
        let mut total = left_out as i64 * i64::from(self.unit);
        for first_move in &stages.moves {
            total += i64::from(self.multipliers[first_move.id]);
        }
        for shown in &stages.exposures {
            total += i64::from(self.stage(shown.stage)[shown.sigma][shown.free.min(LANES - 1)]);
        }
        total
    }
}

/// Starts from the rows of the next stage, and applies the recurrence to them for each move.
///
/// The moves of one stage may come in any order, but those that land well on one stack must come
/// by falling class. Going backward in time, they are therefore taken by rising class. Each
/// `on_top` then goes on from a row that already allows for the smaller blocks of this stage.
#[inline(always)]
fn fill_stage(table: &mut Table, stages: &Stages, index: usize, stage: &Stage) {
    let Table { rows, rows_per_stage, multipliers, unit, is_tall, on_tops } = table;
    let width = *rows_per_stage;
    let (rows, later) = rows[index * width..].split_at_mut(width);
    rows[stage.period + 1..].copy_from_slice(&later[stage.period + 1..width]);
    for (position, &first_move) in stages.moves_of(stage).iter().enumerate() {
        let class = first_move.class;
        let on_top = receiving(&rows[class], *unit - multipliers[first_move.id], *is_tall);
        on_tops[stage.moves.start + position] = on_top;
        rows[class] = least(&rows[class], &on_top);
        let afterwards = &later[(stages.after[class] - index - 1) * width..][class + 1..width];
        for (row, afterwards) in rows[class + 1..].iter_mut().zip(afterwards) {
            *row = least(row, &plus(&on_top, afterwards));
        }
    }
}

per_cpu! {
    /// `None` if time runs out.
    fn fill(table: &mut Table, stages: &Stages, clock: &Clock) -> Option<()> {
        let mut since_poll = 0;
        for (index, stage) in stages.list.iter().enumerate().rev() {
            fill_stage(table, stages, index, stage);
            since_poll += stage.moves.len() * table.rows_per_stage;
            if since_poll > POLLING.lagrangian_rows {
                since_poll = 0;
                if clock.expired() {
                    return None;
                }
            }
        }
        Some(())
    }
}
