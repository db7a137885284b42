//! The cheapest choice of events for every stack at once, by dynamic programming. The bound is
//! read from this table alone. The shortlist, the flows and the ascent only look for good prices.
//!
//! The events are taken from the last to the first. For each σ, a row holds what a stack with that
//! σ pays from now until σ leaves. An event offers each row a landing, which the row takes if that
//! is cheaper than passing.

use super::lanes::{Costs, LANES, Rows, from_fn, is_anywhere_under, lane_of, plus, zip};
use super::periods::{Block, Period, Periods};
use super::tree::{Event, NONE, Tree};
use crate::runtime::{Clock, per_cpu};
use crate::settings::{HISTORIES, POLLING};

/// A relocation costs this many units, unless the rows would overflow.
const FINEST_UNIT: i16 = 1024;
/// A sum that overflows downward is clamped, and so too high, which could make the bound false.
/// Rows only fall, so if all end above this, none was clamped.
const LOWEST: i16 = -30_000;
const UNLISTED: i16 = i16::MIN;
/// No block has rank 0, so its row is free for moving lanes.
const SCRATCH: usize = 0;

#[derive(Clone, Copy, Default)]
pub struct Offer {
    pub event: u32,
    pub row: Block,
    /// The σ that the event lands on. It differs from the row's if it is a stand-in.
    pub sigma: Block,
}

/// The offers that some lane took or nearly took, latest first.
#[derive(Default)]
struct CloseOffers {
    offers: Vec<Offer>,
    /// How much cheaper each was than passing.
    gains: Vec<Costs>,
    count: usize,
}

/// A copy of the rows just before each event. Each copy has the σ of its period, in their order.
#[derive(Default)]
pub struct Snapshots {
    pub rows: Vec<Costs>,
    pub starts: Vec<usize>,
}

/// What a fill keeps besides the bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// The offers that are within this many relocations of being taken.
    CloseOffers(f32),
    Snapshots,
}

pub struct Table {
    rows: Rows,
    /// For each block and later σ, that σ's row just after the block has left.
    afterwards: Rows,
    /// For the event in hand and each σ, the price of the listed child, or else [`UNLISTED`].
    child_prices: Vec<i16>,
    base_prices: Vec<i16>,
    /// A floor that bars the lane of one free slot, which is too few for a stand-in and its block.
    two_slots: Costs,
    close: CloseOffers,
    pub snapshots: Snapshots,
    pub unit: i16,
    /// Those of the last fill.
    pub offers: u64,
}

impl CloseOffers {
    /// Space for this many more. Past the limit they replace the last ones, which only makes the
    /// next prices poorer.
    #[inline(always)]
    fn spare(&mut self, offers: usize) -> (&mut [Offer], &mut [Costs]) {
        self.count = self.count.min(HISTORIES.most_close_offers);
        let end = self.count + offers;
        if self.offers.len() < end {
            self.grow(end + end / 4);
        }
        (&mut self.offers[self.count..end], &mut self.gains[self.count..end])
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.offers.resize(length, Offer::default());
        self.gains.resize(length, [0; LANES]);
    }
}

/// Lets the row take the landing where that is cheaper. Returns the gain, if that is anywhere over
/// `least_gain`.
#[inline(always)]
fn offer(row: &mut Costs, landing: &Costs, least_gain: &Costs) -> Option<Costs> {
    let gain = zip(row, landing, i16::saturating_sub);
    is_anywhere_under(least_gain, &gain).then(|| {
        *row = zip(row, landing, i16::min);
        gain
    })
}

impl Table {
    pub fn new(periods: &Periods) -> Self {
        let size = periods.list.len();
        Self {
            rows: Rows::new(size),
            afterwards: Rows::new(size * (size + 1) / 2),
            child_prices: vec![UNLISTED; size],
            base_prices: Vec::new(),
            two_slots: from_fn(|lane| if lane == 0 { i16::MAX } else { i16::MIN }),
            close: CloseOffers::default(),
            snapshots: Snapshots::default(),
            unit: FINEST_UNIT,
            offers: 0,
        }
    }

    /// The bound at the tree's prices, in relocations. It is exact: a whole number of units, and
    /// the unit is a power of two. `None` if time runs out.
    pub fn fill(
        &mut self,
        periods: &Periods,
        tree: &Tree,
        keep: Keep,
        clock: &Clock,
    ) -> Option<f64> {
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
        let rows = self.afterwards.all().len()
            + self.snapshots.rows.capacity()
            + self.close.gains.capacity();
        rows * size_of::<Costs>() + self.close.offers.capacity() * size_of::<Offer>()
    }

    pub fn close_offers(&self) -> (&[Offer], &[Costs]) {
        (&self.close.offers[..self.close.count], &self.close.gains[..self.close.count])
    }

    /// Where `afterwards` has the rows for `block`, to be indexed by σ.
    #[inline(always)]
    fn after(&self, block: Block) -> std::ops::Range<usize> {
        let (size, block) = (self.child_prices.len(), usize::from(block));
        let start = block * size - block * (block + 1) / 2;
        start..start + size
    }

    #[inline(always)]
    pub fn rows_after(&self, block: Block) -> &[Costs] {
        &self.afterwards.all()[self.after(block)]
    }
}

/// The offers of one period's events.
struct Offers<'a> {
    periods: &'a Periods,
    period: &'a Period,
    tree: &'a Tree,
    /// A floor under each landing's cost, which bars the lanes that no stack can be in.
    barred: Costs,
    /// At most 0.
    least_gain: i16,
}

impl Offers<'_> {
    /// The cost of paying `cost`, and going on from a row with a slot less.
    #[inline(always)]
    fn receiving(&self, table: &Table, row: usize, cost: i16) -> Costs {
        zip(&plus(&table.rows.with_a_slot_less(row), &[cost; LANES]), &self.barred, i16::max)
    }

    /// Offers each of `sigmas` a landing that makes `block` its σ. It pays `on_top` until that block
    /// leaves, and then goes on as it was.
    #[inline(always)]
    fn cover(
        &self,
        table: &mut Table,
        sigmas: &[Block],
        (block, on_top): (Block, Costs),
        named: impl Fn(Block) -> Offer,
    ) {
        let afterwards = &table.afterwards.all()[table.after(block)];
        let rows = &mut table.rows.all_mut()[..afterwards.len()];
        let ((offers, gains), mut kept) = (table.close.spare(sigmas.len()), 0);
        let least_gain = [self.least_gain; LANES];
        for &sigma in sigmas {
            let landing = plus(&on_top, &afterwards[usize::from(sigma)]);
            if let Some(gain) = offer(&mut rows[usize::from(sigma)], &landing, &least_gain) {
                (offers[kept], gains[kept]) = (named(sigma), gain);
                kept += 1;
            }
        }
        table.close.count += kept;
        table.offers += sigmas.len() as u64;
    }

    /// Lets each stack with a later σ put the σ at this `place` directly under the event, whose
    /// `landing` on it is given. Where that landing is no cheaper than passing, the stand-in can
    /// wait for a later event.
    #[inline(always)]
    fn stand_in(&self, table: &mut Table, event: u32, place: usize, landing: &Costs) {
        #[cfg(test)]
        if super::OMITS_STAND_INS.get() {
            return;
        }
        let (sigma, later) = (self.period.sigmas[place], &self.period.sigmas[place + 1..]);
        let now = self.tree.events[event as usize].period;
        let has_moved = self.periods.first_period[usize::from(sigma)] < now;
        if has_moved & is_anywhere_under(landing, &table.rows.all()[usize::from(sigma)]) {
            table.rows.all_mut()[SCRATCH] = *landing;
            let cost = table.unit - table.base_prices[usize::from(sigma)];
            let on_top = zip(&self.receiving(table, SCRATCH, cost), &table.two_slots, i16::max);
            self.cover(table, later, (sigma, on_top), |row| Offer { event, row, sigma });
        }
    }

    /// Rows get their offers from the largest σ down, so that a landing always goes on from a row
    /// that has not yet seen this event.
    #[inline(always)]
    fn of_event(&self, table: &mut Table, index: usize) {
        let Event { block, lowest, highest, price, .. } = self.tree.events[index];
        let (sigmas, event) = (&self.period.sigmas[..], index as u32);
        let cost = table.unit - table.units(price);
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
        for place in good.clone().rev().take_while(|_| is_capped) {
            let landing = plus(&on_top, &table.rows_after(block)[usize::from(sigmas[place])]);
            self.stand_in(table, event, place, &landing);
        }
        self.cover(table, &sigmas[good], (block, on_top), |row| Offer { event, row, sigma: row });
        self.land_blocking(table, index, cost, first..own.min(end));
    }

    #[inline(always)]
    fn land_blocking(
        &self,
        table: &mut Table,
        index: usize,
        cost: i16,
        places: std::ops::Range<usize>,
    ) {
        let base_price = table.base_prices[usize::from(self.tree.events[index].block)];
        let (event, mut cheapest) = (index as u32, base_price);
        for (_, child) in self.tree.children(index) {
            let price = table.units(child.price);
            (table.child_prices[usize::from(child.period)], cheapest) =
                (price, cheapest.min(price));
        }
        // Such a landing only takes up a slot, so it must pay to be worth offering.
        if cost + cheapest < -self.least_gain {
            table.offers += places.len() as u64;
            for place in places.rev() {
                let sigma = self.period.sigmas[place];
                let (row, listed) = (usize::from(sigma), table.child_prices[usize::from(sigma)]);
                let forced = if listed == UNLISTED { base_price } else { listed };
                let landing = self.receiving(table, row, cost + forced);
                // Storing it keeps the expression short enough for the compiler to use vectors.
                table.rows.all_mut()[SCRATCH] = landing;
                if is_anywhere_under(
                    &plus(&landing, &[self.least_gain; LANES]),
                    &table.rows.all()[row],
                ) {
                    // The row changes last, since the stand-in compares with it as it was.
                    self.stand_in(table, event, place, &landing);
                    let (row, (offers, gains)) =
                        (&mut table.rows.all_mut()[row], table.close.spare(1));
                    (offers[0], gains[0]) = (
                        Offer { event, row: sigma, sigma },
                        zip(row, &landing, i16::saturating_sub),
                    );
                    *row = zip(row, &landing, i16::min);
                    table.close.count += 1;
                }
            }
        }
        for (_, child) in self.tree.children(index) {
            table.child_prices[usize::from(child.period)] = UNLISTED;
        }
    }
}

per_cpu! {
    /// Returns the prices of all first moves, plus what each stack pays at the least.
    fn fill(
        table: &mut Table,
        periods: &Periods,
        tree: &Tree,
        keep: Keep,
        clock: &Clock,
    ) -> Option<i64> {
        table.rows.all_mut().fill([0; LANES]);
        table.base_prices = tree.base_prices.iter().map(|&price| table.units(price)).collect();
        (table.close.count, table.offers) = (0, 0);
        table.snapshots.rows.clear();
        table.snapshots.starts.resize(tree.events.len(), 0);
        let least_gain = if let Keep::CloseOffers(reach) = keep { -table.units(reach) } else { 0 };
        let (mut total, mut index, mut polled) = (0, tree.events.len(), 0);
        for (now, period) in periods.list.iter().enumerate().rev() {
            let (after, rows) = (table.after(now as Block), table.rows.all());
            let afterwards = &mut table.afterwards.all_mut()[after];
            if keep == Keep::Snapshots {
                afterwards[now + 1..].copy_from_slice(&rows[now + 1..periods.list.len()]);
            } else if periods.first_period[now] < Block::MAX {
                for sigma in period.sigmas.iter().map(|&sigma| usize::from(sigma)) {
                    afterwards[sigma] = rows[sigma];
                }
            }
            let most_free = period.most_free.min(LANES) as i16;
            let barred = from_fn(|lane| if lane as i16 >= most_free { i16::MAX } else { i16::MIN });
            let offers = Offers { periods, period, tree, barred, least_gain };
            while index > 0 && usize::from(tree.events[index - 1].period) == now {
                index -= 1;
                offers.of_event(table, index);
                if tree.events[index].parent == NONE {
                    total += i64::from(table.units(tree.events[index].price));
                }
                if table.offers > polled + POLLING.price_rows as u64 {
                    polled = table.offers;
                    (!clock.expired()).then_some(())?;
                }
                if keep == Keep::Snapshots {
                    let (snapshots, rows) = (&mut table.snapshots, table.rows.all());
                    snapshots.starts[index] = snapshots.rows.len();
                    let row_of = |&sigma: &Block| rows[usize::from(sigma)];
                    snapshots.rows.extend(period.sigmas.iter().map(row_of));
                }
            }
            for &(sigma, free) in &period.exposed {
                let row = &table.rows.all()[usize::from(sigma)];
                total += lane_of(free).map_or(0, |lane| i64::from(row[lane]));
            }
        }
        Some(total)
    }
}
