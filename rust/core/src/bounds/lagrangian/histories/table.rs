//! The cheapest choice of moves for every stack at once, by dynamic programming. The bound is read
//! from this table alone. The shortlist, the flows and the ascent only look for good multipliers.
//!
//! # The recurrence
//!
//! The listed moves are taken from the last to the first. `V(σ, f)` is the least that a stack with
//! this σ and `f` free slots pays from now until σ leaves, and starts at 0. `A(b, σ, f)` is what
//! `V(σ, f)` was at the moment just after block `b` has left. A move `m` of block `b` turns `V` into
//! `V'`:
//!
//! ```text
//! land(σ, f) = 1 − λ[m] + V(b, f−1) + A(b, σ, f)         if b < σ: b is the σ until it leaves
//!              1 − λ[m] + λ[child(m,σ)] + V(σ, f−1)      if b > σ: b leaves when σ is due
//!
//! V'(σ, f) = min of  V(σ, f)                             the stack passes
//!                    land(σ, f)
//!                    1 − μ[τ] + land(τ, f−1) + A(τ, σ, f)    for each stand-in τ < σ
//!
//! L(λ) = Σ λ[m] over first moves + Σ V(σ, free) over all exposures, each in its own period
//! ```
//!
//! An unlisted child has the base multiplier `μ[b]`. A landing needs `f ≥ 1`, and a σ within the
//! move's range. A *row* holds `V(σ, ·)`, with `f` as the lane, and a *transition* is one of the
//! terms of the minimum other than passing.

use super::periods::{Block, Exposure, Period, Periods};
use super::rows::{Costs, Rows, lane_of};
use super::transitions::{CloseTransitions, Transition};
use super::tree::{HIGHEST_BASE_MULTIPLIER, ListedMove, Tree};
use crate::bounds::lagrangian::lanes::{
    LANES, from_fn, greatest, is_anywhere_under, least, minus, plus,
};
use crate::runtime::{Clock, per_cpu};
use crate::settings::{HISTORIES, POLLING};
use std::ops::Range;

/// A relocation costs this many units, unless the rows would overflow.
const FINEST_UNIT: i16 = 1024;
/// A sum that overflows downward is clamped, and so too high, which could make the bound false.
/// Rows only fall, so if all end above this, none was clamped.
const LOWEST: i16 = -30_000;
/// In place of a child's multiplier.
const UNLISTED: i16 = i16::MIN;
/// No block has rank 0, so its row is free for moving lanes.
const SCRATCH: usize = 0;

// The cost of a landing, 1 − λ[m] + λ[child], is summed in 16 bits with no check. If it wrapped
// round, the bound would be false. With 0 and 1 between the limits, each multiplier fits too, and
// none equals `UNLISTED`.
const _: () = {
    const WIDEST_SPAN: f32 = 30.0;
    assert!(HISTORIES.highest_multiplier - HISTORIES.lowest_multiplier < WIDEST_SPAN);
    assert!((1.0 + WIDEST_SPAN) * (FINEST_UNIT as f32) < i16::MAX as f32);
    assert!(HISTORIES.lowest_multiplier <= 0.0);
    assert!(HISTORIES.highest_multiplier >= HIGHEST_BASE_MULTIPLIER);
    assert!(FINEST_UNIT.count_ones() == 1, "only a power of two divides without rounding");
    assert!(LOWEST > i16::MIN, "a clamped sum must be noticed");
};

/// A copy of the rows just before each move. Each copy has the σ of its period, in their order.
#[derive(Default)]
pub struct Snapshots {
    pub rows: Vec<Costs>,
    pub starts: Vec<usize>,
}

/// What a fill keeps besides the bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// The transitions that cost less than this many relocations more than passing.
    CloseTransitions(f32),
    Snapshots,
}

pub struct Table {
    /// `V`, by σ.
    rows: Rows,
    /// `A`, by block and then by each later σ.
    afterwards: Rows,
    /// For the move in hand and each σ, the multiplier of the listed child, or else [`UNLISTED`].
    child_multipliers: Vec<i16>,
    base_multipliers: Vec<i16>,
    /// A floor that bars the lane of one free slot, which is too few for a stand-in and its block.
    two_slots: Costs,
    pub close: CloseTransitions,
    pub snapshots: Snapshots,
    /// What a relocation costs.
    pub unit: i16,
    /// How many transitions the last fill tried.
    pub tried: u64,
}

impl Table {
    pub fn new(periods: &Periods) -> Self {
        let size = periods.list.len();
        Self {
            rows: Rows::new(size),
            afterwards: Rows::new(size * (size + 1) / 2),
            child_multipliers: vec![UNLISTED; size],
            base_multipliers: Vec::new(),
            two_slots: from_fn(|lane| if lane == 0 { i16::MAX } else { i16::MIN }),
            close: CloseTransitions::default(),
            snapshots: Snapshots::default(),
            unit: FINEST_UNIT,
            tried: 0,
        }
    }

    /// Fills the table, and returns L(λ) in relocations. That is exact for the tree's multipliers
    /// as they are rounded to units. `None` if time runs out.
    pub fn bound(
        &mut self,
        periods: &Periods,
        tree: &Tree,
        keep: Keep,
        clock: &Clock,
    ) -> Option<f64> {
        debug_assert!(tree.base_multipliers.iter().all(|&base| base <= HIGHEST_BASE_MULTIPLIER));
        loop {
            let total = fill(self, periods, tree, keep, clock)?;
            if self.rows.all()[SCRATCH + 1..].iter().flatten().all(|&cost| cost > LOWEST) {
                return Some(total as f64 / f64::from(self.unit));
            }
            if self.unit == 1 {
                return Some(0.0);
            }
            self.unit /= 2;
        }
    }

    #[inline(always)]
    pub fn units(&self, relocations: f32) -> i16 {
        (relocations * f32::from(self.unit) + 0.5) as i16
    }

    pub fn bytes(&self) -> usize {
        let rows = self.afterwards.all().len() + self.snapshots.rows.capacity();
        rows * size_of::<Costs>() + self.close.bytes()
    }

    /// Where `afterwards` has the rows for `block`, to be indexed by σ. Only σ > `block` are its
    /// own: the ranges overlap, which halves the memory.
    #[inline(always)]
    fn after(&self, block: Block) -> Range<usize> {
        let size = self.child_multipliers.len();
        let block = usize::from(block);
        let start = block * size - block * (block + 1) / 2;
        start..start + size
    }

    /// `A(block, ·, ·)`.
    #[inline(always)]
    pub fn rows_after(&self, block: Block) -> &[Costs] {
        &self.afterwards.all()[self.after(block)]
    }

    /// Saves the rows as `A(block, ·, ·)`. The recurrence reads them only for a block that moves,
    /// and for the σ that are possible. The ratings read them all.
    #[inline(always)]
    fn save_rows_after(&mut self, block: usize, periods: &Periods, keep: Keep) {
        let range = self.after(block as Block);
        let afterwards = &mut self.afterwards.all_mut()[range];
        let rows = self.rows.all();
        if keep == Keep::Snapshots {
            afterwards[block + 1..].copy_from_slice(&rows[block + 1..periods.list.len()]);
        } else if periods.first_period[block] < Block::MAX {
            for &sigma in &periods.list[block].sigmas {
                afterwards[usize::from(sigma)] = rows[usize::from(sigma)];
            }
        }
    }

    #[inline(always)]
    fn take_snapshot(&mut self, move_id: usize, period: &Period) {
        let rows = self.rows.all();
        self.snapshots.starts[move_id] = self.snapshots.rows.len();
        self.snapshots.rows.extend(period.sigmas.iter().map(|&sigma| rows[usize::from(sigma)]));
    }
}

/// Applies the recurrence for the moves of one period. A *place* is an index into its `sigmas`.
struct Recurrence<'a> {
    periods: &'a Periods,
    period: &'a Period,
    tree: &'a Tree,
    /// A floor under each landing's cost, which bars the lanes that no stack can be in.
    barred: Costs,
    /// A transition is *close* if it saves more than this in some lane. It is at most 0.
    least_saving: i16,
}

impl Recurrence<'_> {
    /// Turns `V` into `V'`. The rows change from the largest σ down, so that each landing goes on
    /// from a row that does not yet count this move. Otherwise a stack could receive it twice.
    #[inline(always)]
    fn apply(&self, table: &mut Table, move_id: usize) {
        let ListedMove { block, lowest, highest, multiplier, .. } = self.tree.moves[move_id];
        let sigmas = &self.period.sigmas[..];
        let cost = table.unit - table.units(multiplier);
        let own = sigmas.partition_point(|&sigma| sigma < block);
        let first = if lowest == 0 { 0 } else { sigmas.partition_point(|&sigma| sigma < lowest) };
        let is_capped = highest < Block::MAX;
        let end = if is_capped {
            sigmas.partition_point(|&sigma| sigma <= highest)
        } else {
            sigmas.len()
        };

        let good = first.max(own + 1).min(end)..end;
        let on_top = self.receiving(table, usize::from(block), cost);
        // A good landing usually needs no stand-in, since it is good on the larger σ beneath too.
        // But that σ may be above the range that branching has left the move.
        if is_capped {
            for place in good.clone().rev() {
                let landing = plus(&on_top, &table.rows_after(block)[usize::from(sigmas[place])]);
                self.stand_in(table, move_id as u32, place, &landing);
            }
        }
        let transition = |row| Transition { move_id: move_id as u32, row, sigma: row };
        self.cover(table, &sigmas[good], block, on_top, transition);
        self.land_blocking(table, move_id, cost, first..own.min(end));
    }

    /// `cost + V(row, f−1)`.
    #[inline(always)]
    fn receiving(&self, table: &Table, row: usize, cost: i16) -> Costs {
        greatest(&plus(&table.rows.with_a_slot_less(row), &[cost; LANES]), &self.barred)
    }

    /// Lets each of `sigmas` be covered by the smaller `block`, for `on_top + A(block, σ, f)`.
    /// `transition` names that landing for a row.
    #[inline(always)]
    fn cover(
        &self,
        table: &mut Table,
        sigmas: &[Block],
        block: Block,
        on_top: Costs,
        transition: impl Fn(Block) -> Transition,
    ) {
        let afterwards = &table.afterwards.all()[table.after(block)];
        let rows = &mut table.rows.all_mut()[..afterwards.len()];
        let (transitions, savings) = table.close.spare(sigmas.len());
        let least_saving = [self.least_saving; LANES];
        let mut kept = 0;
        for &sigma in sigmas {
            let landing = plus(&on_top, &afterwards[usize::from(sigma)]);
            let row = &mut rows[usize::from(sigma)];
            let saving = minus(row, &landing);
            if is_anywhere_under(&least_saving, &saving) {
                *row = least(row, &landing);
                transitions[kept] = transition(sigma);
                savings[kept] = saving;
                kept += 1;
            }
        }
        table.close.keep(kept);
        table.tried += sigmas.len() as u64;
    }

    /// Lets each stack with a larger σ use the σ at `place` as a stand-in under the move, whose
    /// `landing` on that σ is given. If that landing is nowhere cheaper than passing, nothing is
    /// lost by skipping it: the stack can put the stand-in under a later move.
    #[inline(always)]
    fn stand_in(&self, table: &mut Table, move_id: u32, place: usize, landing: &Costs) {
        #[cfg(test)]
        if super::OMITS_STAND_INS.get() {
            return;
        }
        let sigma = self.period.sigmas[place];
        let larger = &self.period.sigmas[place + 1..];
        let now = self.tree.moves[move_id as usize].period;
        let has_moved = self.periods.first_period[usize::from(sigma)] < now;
        if has_moved & is_anywhere_under(landing, &table.rows.all()[usize::from(sigma)]) {
            table.rows.all_mut()[SCRATCH] = *landing;
            let cost = table.unit - table.base_multipliers[usize::from(sigma)];
            let on_top = greatest(&self.receiving(table, SCRATCH, cost), &table.two_slots);
            self.cover(table, larger, sigma, on_top, |row| Transition { move_id, row, sigma });
        }
    }

    /// Lets the move land on each σ at `places`, all of which are smaller than its block. It cannot
    /// go through [`Self::cover`], because the stand-in must see each row after the test and before
    /// the change.
    #[inline(always)]
    fn land_blocking(&self, table: &mut Table, move_id: usize, cost: i16, places: Range<usize>) {
        let base = table.base_multipliers[usize::from(self.tree.moves[move_id].block)];
        let mut cheapest = base;
        for (_, child) in self.tree.children(move_id) {
            let multiplier = table.units(child.multiplier);
            table.child_multipliers[usize::from(child.period)] = multiplier;
            cheapest = cheapest.min(multiplier);
        }
        // A blocking landing only uses up a slot, so it can be close only if its own cost is.
        if cost + cheapest < -self.least_saving {
            table.tried += places.len() as u64;
            for place in places.rev() {
                let sigma = self.period.sigmas[place];
                let row = usize::from(sigma);
                let listed = table.child_multipliers[row];
                let forced = if listed == UNLISTED { base } else { listed };
                let landing = self.receiving(table, row, cost + forced);
                // Storing it keeps the expression short enough for the compiler to use vectors.
                table.rows.all_mut()[SCRATCH] = landing;
                let with_reach = plus(&landing, &[self.least_saving; LANES]);
                if is_anywhere_under(&with_reach, &table.rows.all()[row]) {
                    let move_id = move_id as u32;
                    self.stand_in(table, move_id, place, &landing);
                    let row = &mut table.rows.all_mut()[row];
                    table
                        .close
                        .push(Transition { move_id, row: sigma, sigma }, minus(row, &landing));
                    *row = least(row, &landing);
                }
            }
        }
        for (_, child) in self.tree.children(move_id) {
            table.child_multipliers[usize::from(child.period)] = UNLISTED;
        }
    }
}

per_cpu! {
    /// Returns L(λ) in units, or `None` if time runs out.
    fn fill(
        table: &mut Table,
        periods: &Periods,
        tree: &Tree,
        keep: Keep,
        clock: &Clock,
    ) -> Option<i64> {
        table.rows.all_mut().fill([0; LANES]);
        table.base_multipliers =
            tree.base_multipliers.iter().map(|&multiplier| table.units(multiplier)).collect();
        table.close.clear();
        table.tried = 0;
        table.snapshots.rows.clear();
        table.snapshots.starts.resize(tree.moves.len(), 0);
        let least_saving = match keep {
            Keep::CloseTransitions(reach) => -table.units(reach),
            Keep::Snapshots => 0,
        };
        let mut total = 0;
        let mut move_id = tree.moves.len();
        let mut tried_at_poll = 0;
        for (now, period) in periods.list.iter().enumerate().rev() {
            table.save_rows_after(now, periods, keep);
            let most_free = period.most_free.min(LANES) as i16;
            let barred = from_fn(|lane| if lane as i16 >= most_free { i16::MAX } else { i16::MIN });
            let recurrence = Recurrence { periods, period, tree, barred, least_saving };
            while move_id > 0 && usize::from(tree.moves[move_id - 1].period) == now {
                move_id -= 1;
                recurrence.apply(table, move_id);
                if tree.moves[move_id].is_first() {
                    total += i64::from(table.units(tree.moves[move_id].multiplier));
                }
                if table.tried > tried_at_poll + POLLING.lagrangian_rows as u64 {
                    tried_at_poll = table.tried;
                    if clock.expired() {
                        return None;
                    }
                }
                if keep == Keep::Snapshots {
                    table.take_snapshot(move_id, period);
                }
            }
            for &Exposure { sigma, free } in &period.exposures {
                if let Some(lane) = lane_of(free) {
                    total += i64::from(table.rows.all()[usize::from(sigma)][lane]);
                }
            }
        }
        Some(total)
    }
}
