//! Where a blocker goes: to the stack with the least sum of the trip's time and the landing's risk.

use super::Risks;
use crate::settings::CRANE;
use crate::variants::timed::Spot;
use crate::variants::timed::state::Timed;

/// How far a scan looks, as long as it finds some stack with room.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The stacks of each bay, around the source's row.
    rows: usize,
    /// The bays to either side.
    bays: usize,
}

impl Reach {
    pub const USUAL: Self = Self { rows: CRANE.widest_scan, bays: CRANE.furthest_scan };
    pub const HURRIED: Self = Self { rows: CRANE.hurried_scan, bays: 0 };
}

/// The best stack for the top block of `source`.
pub fn choose(state: &Timed, source: usize, weights: &Risks, reach: Reach) -> usize {
    let mut scan = Scan::new(state, source, weights);
    scan.outward(reach);
    if scan.best.is_none() {
        scan.outward(Reach { rows: usize::MAX, ..reach });
    }
    scan.best.expect("a feasible dig has room")
}

struct Scan<'a> {
    state: &'a Timed,
    weights: &'a Risks,
    source: usize,
    from: Spot,
    block: usize,
    /// The bays of the retrievals just before and after the block's own.
    neighbours: [Option<u32>; 2],
    /// Turns a time into typical moves, the unit of the scores.
    per_time: f32,
    best: Option<usize>,
    least: f32,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    fn new(state: &'a Timed, source: usize, weights: &'a Risks) -> Self {
        let Timed { yard, site, .. } = state;
        let block = yard.stack(source).top;
        let from = site.spots[source];
        let bay_of = |other: usize| {
            let will_leave = other < site.first_staying && yard.holds(other);
            if will_leave { Some(state.bay_of(other)) } else { None }
        };
        let neighbours = if yard.equals(block).len() == 1 {
            [bay_of(block - 1), bay_of(block + 1)]
        } else {
            // The order among equals is open, so the neighbours are unknown. The tour was planned
            // to visit this bay in the block's period, and may visit no other.
            [Some(from.bay), None]
        };
        let per_time = 1.0 / site.typical();
        Self {
            state,
            weights,
            source,
            from,
            block,
            neighbours,
            per_time,
            best: None,
            least: f32::INFINITY,
        }
    }

    /// Scores the source's bay, and then those to either side until the trip alone rules them out.
    fn outward(&mut self, reach: Reach) {
        let site = &self.state.site;
        let own = site.cell_of(self.source);
        self.score_cell(own, reach.rows);
        // A bay from which both neighbours leave is cheap to go to, however far it is.
        if let [Some(before), Some(after)] = self.neighbours
            && before == after
            && before != self.from.bay
        {
            self.score_cell(site.cell_in(before, self.source), reach.rows);
        }
        let (mut goes_down, mut goes_up) = (true, true);
        let mut distance = 1;
        while (goes_down || goes_up) && (distance <= reach.bays || self.best.is_none()) {
            if goes_down {
                goes_down = self.score_cell(own.wrapping_sub(distance), reach.rows);
            }
            if goes_up {
                goes_up = self.score_cell(own + distance, reach.rows);
            }
            distance += 1;
        }
    }

    /// Scores up to `rows` stacks of a cell. Returns whether one further out could still be better.
    fn score_cell(&mut self, cell: usize, rows: usize) -> bool {
        let Timed { yard, site, .. } = self.state;
        let Some(stacks) = site.cell(cell, self.source) else { return false };
        let bay = site.spots[stacks[0] as usize].bay;
        if self.detour(Spot { bay, ..self.from }) >= self.least {
            return false;
        }
        for &to in site.around(stacks, self.source, rows) {
            let to = to as usize;
            if to != self.source && yard.stack(to).has_room() {
                let score = self.detour(site.spots[to]) + self.risk(to);
                if score < self.least {
                    self.best = Some(to);
                    self.least = score;
                }
            }
        }
        true
    }

    #[inline(always)]
    fn detour(&self, to: Spot) -> f32 {
        let site = &self.state.site;
        let leaves = self.block < site.first_staying;
        site.detour(self.from, to, self.neighbours, leaves) as f32 * self.per_time
    }

    /// What landing on `to` is likely to cost in later relocations.
    #[inline(always)]
    fn risk(&self, to: usize) -> f32 {
        let Self { weights: w, block, .. } = *self;
        let yard = &self.state.yard;
        let stack = yard.stack(to);
        let due = yard.due().start;
        let at = |block: usize| (yard.class(block) - due) as f32 / (yard.blocks() + 1 - due) as f32;
        let gap = at(stack.sigma) - at(block);
        let last_slot = f32::from(stack.free == 1);
        if gap < 0.0 {
            return w.bad
                + w.bad_block * at(block)
                + w.bad_root_sigma * at(stack.sigma).sqrt()
                + w.bad_last_slot * last_slot
                + w.bad_under_top * f32::from(stack.top > block);
        }
        let next = yard.class(yard.under(block));
        w.gap * gap
            + w.root_gap * gap.sqrt()
            + w.good_last_slot * last_slot
            + w.good_free_by_block * at(block) * stack.free as f32 / yard.height_limit() as f32
            + w.next_fits * f32::from(yard.class(block) < next && next <= yard.class(stack.sigma))
    }
}
