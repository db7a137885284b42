//! One table for all stacks, in whole units: for each stage, σ and number of free slots, the
//! cheapest choice from that stage until σ leaves. The free slots are a vector's lanes.

use super::events::{Events, Stage};
use crate::runtime::{Clock, per_cpu};
use crate::settings::POLLING;
use std::array::from_fn;

pub const LANES: usize = 16;
pub type Row = [i16; LANES];

/// A sum that overflows downward is clamped, and so too high, which could make the bound false. If
/// all values are above this one, none was clamped.
const LOWEST: i16 = -28_000;

pub struct Overflow;

pub struct Values {
    rows: Vec<Row>,
    stride: usize,
    /// For each listed event, the value of receiving it well, until its block leaves.
    pub on_tops: Vec<Row>,
    /// The prices, in units.
    pub prices: Vec<i16>,
    pub unit: i16,
    /// On tall stacks, the last lane stands for any number of free slots.
    pub is_endless: bool,
}

#[inline(always)]
pub fn plus(a: &Row, b: &Row) -> Row {
    from_fn(|lane| a[lane].saturating_add(b[lane]))
}

#[inline(always)]
pub fn least(a: &Row, b: &Row) -> Row {
    from_fn(|lane| a[lane].min(b[lane]))
}

/// The value of paying `cost`, and going on from `row` with a slot less.
#[inline(always)]
pub fn receiving(row: &Row, cost: i16, is_endless: bool) -> Row {
    let mut shifted = [i16::MAX; LANES];
    shifted[1..].copy_from_slice(&row[..LANES - 1]);
    if is_endless {
        shifted[LANES - 1] = row[LANES - 1];
    }
    plus(&shifted, &[cost; LANES])
}

impl Values {
    pub fn new(events: &Events) -> Self {
        let stride = events.last_class + 1;
        let rows = vec![[0; LANES]; (events.stages.len() + 1) * stride];
        Self {
            rows,
            stride,
            on_tops: vec![[0; LANES]; events.listed.len()],
            prices: vec![],
            unit: 0,
            is_endless: events.height >= LANES,
        }
    }

    /// By σ. A σ that has left has nothing to choose, and so a row of 0.
    #[inline(always)]
    pub fn stage(&self, stage: usize) -> &[Row] {
        &self.rows[stage * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn at(&self, stage: usize, sigma: usize, free: usize) -> i16 {
        self.rows[stage * self.stride + sigma][free.min(LANES - 1)]
    }

    /// The bound in units, or `None` if time runs out.
    pub fn fill(
        &mut self,
        events: &Events,
        prices: &[f32],
        unit: i32,
        clock: &Clock,
    ) -> Option<Result<i64, Overflow>> {
        self.unit = unit as i16;
        self.prices.clear();
        self.prices.extend(prices.iter().map(|price| (price * unit as f32 + 0.5) as i16));
        fill(self, events, clock)?;
        // Each earlier stage adds choices, so the lowest values are those of the first stage.
        if self.stage(0).iter().flatten().any(|&value| value < LOWEST) {
            return Some(Err(Overflow));
        }
        let mut total = events.count as i64 * i64::from(unit);
        total += events
            .listed
            .iter()
            .map(|event| i64::from(self.prices[event.id] - self.unit))
            .sum::<i64>();
        total += events
            .exposures
            .iter()
            .map(|s| i64::from(self.at(s.stage, s.sigma, s.free)))
            .sum::<i64>();
        Some(Ok(total))
    }
}

/// The events of one stage may come in any order, so a row must allow for all orders. Rows are
/// filled by rising σ. A good landing makes its block the new σ, so it continues from that block's
/// row, which is already finished. A landing on an equal leaves σ as it is, so it continues from
/// this row.
#[inline(always)]
fn fill_stage(values: &mut Values, events: &Events, index: usize, stage: &Stage) {
    let Values { rows, stride, prices, unit, is_endless, on_tops } = values;
    let (rows, later) = rows[index * *stride..].split_at_mut(*stride);
    rows[stage.period + 1..].copy_from_slice(&later[stage.period + 1..*stride]);
    for (position, &event) in events.of(stage).iter().enumerate() {
        let cost = *unit - prices[event.id];
        let finished = event.class + 1;
        let on_top = receiving(&rows[event.class], cost, *is_endless);
        on_tops[stage.events.start + position] = on_top;
        rows[event.class] = least(&rows[event.class], &on_top);
        let afterwards =
            &later[(events.after[event.class] - index - 1) * *stride..][finished..*stride];
        for (row, afterwards) in rows[finished..].iter_mut().zip(afterwards) {
            *row = least(row, &plus(&on_top, afterwards));
        }
    }
}

per_cpu! {
    fn fill(values: &mut Values, events: &Events, clock: &Clock) -> Option<()> {
        let mut since_poll = 0;
        for (index, stage) in events.stages.iter().enumerate().rev() {
            fill_stage(values, events, index, stage);
            since_poll += stage.events.len() * values.stride;
            if since_poll > POLLING.price_rows {
                since_poll = 0;
                (!clock.expired()).then_some(())?;
            }
        }
        Some(())
    }
}
