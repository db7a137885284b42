//! A coarse picture of a wide yard through time, which suggests the few stacks worth an exact look.
//!
//! Time is cut into periods of many targets. Each table has a row per period and a column per
//! stack. A query reads a window of one or two rows, so its cost does not grow with the width.

use super::objective::Objective;
use super::routes::Routes;
use super::shortlist::Shortlist;
use super::timeline::{Calendar, Timeline};
use crate::runtime::{Clock, Random, per_cpu, sort_by_number};
use crate::settings::ANNEALING;

const LANES: usize = 16;
/// The most stacks that a query reads.
const WINDOW: usize = 1024;
const STACKS_PER_POLL: usize = 256;

/// A stack's *key* is one word, and the least is suggested first. From the top it holds this flag
/// if the stack is not good, the distance from σ to the block, and the stack's place in the window.
const BAD: u32 = 1 << 31;
const DISTANCE_BITS: u32 = 20;
const _: () = assert!((WINDOW as u32) << DISTANCE_BITS <= BAD);

/// Where good stacks are scarce, a block is also offered one in this many of the bad ones.
const BAD_STACKS_PER_OFFERED: usize = 3;

#[derive(Clone, Copy)]
pub struct Destination {
    pub stack: u32,
    /// Its σ at the end of the period, if no block had been relocated onto it.
    potential: u32,
}

pub struct Hints {
    calendar: Calendar,
    height_limit: u32,
    /// The width, padded to whole vectors with stacks that are never suggested.
    stride: usize,
    periods: usize,
    period_shift: u32,
    /// Distances between blocks lose this many bits, to share a word with a stack.
    distance_shift: u32,
    /// The latest time until which a block that arrives in the period could remain. It must go when
    /// σ leaves, or when other placements fill the stack.
    reach: Vec<u32>,
    /// The σ at the moment with that reach.
    sigma: Vec<u32>,
    /// The largest σ during the period.
    peak: Vec<u32>,
    /// For each period, the stacks by falling potential.
    destinations: Vec<Vec<Destination>>,
}

impl Hints {
    /// `None` for a narrow yard. If time runs out the tables are left part-filled, which is safe.
    pub fn new<T: Objective>(routes: &Routes<T>, clock: &Clock) -> Option<Self> {
        let (width, blocks) = (routes.width(), routes.blocks());
        if width < ANNEALING.narrowest_with_hints || !T::IS_FLAT {
            return None;
        }
        let period_shift = (blocks / ANNEALING.hint_periods).max(1).ilog2();
        let periods = (blocks >> period_shift) + 1;
        let stride = width.next_multiple_of(LANES);
        let table = || vec![0; periods * stride];
        let mut hints = Self {
            calendar: routes.calendar,
            height_limit: routes.height_limit,
            stride,
            periods,
            period_shift,
            distance_shift: blocks.max(1).ilog2().saturating_sub(DISTANCE_BITS - 1),
            reach: table(),
            sigma: table(),
            peak: table(),
            destinations: vec![Vec::new(); periods],
        };
        let mut spans = Vec::new();
        for stack in 0..width {
            if (stack + 1).is_multiple_of(STACKS_PER_POLL) && clock.expired() {
                return Some(hints);
            }
            let timeline = routes.timeline(stack as u32);
            hints.refresh(stack as u32, timeline);
            // The blocks that are never relocated are the stack's σ in turn, if nothing lands on
            // it.
            let retrieved_in_place = timeline.0.iter().filter(|change| {
                change.index == 0
                    && change.block > 0
                    && routes.calendar.time(change.moment) == change.block
            });
            let mut first = 0;
            for potential in retrieved_in_place.map(|change| change.block).chain([u32::MAX]) {
                let end = periods.min(hints.period(potential));
                spans.push((Destination { stack: stack as u32, potential }, first..end));
                first = end;
            }
        }
        sort_by_number(&mut spans, |(destination, _)| (u32::MAX - destination.potential).into());
        for (destination, span) in spans {
            for destinations in &mut hints.destinations[span] {
                destinations.push(destination);
            }
        }
        Some(hints)
    }

    /// Rewrites a stack's column, from the end of time backwards.
    pub fn refresh(&mut self, stack: u32, timeline: &Timeline) {
        let mut period = self.periods - 1;
        let mut fills_at = u32::MAX;
        // The period's best (reach, σ) so far, and its largest σ.
        let mut best = (0, 0);
        let mut peak = 0;
        for change in timeline.0.iter().rev().skip(1) {
            let time = self.calendar.time(change.moment);
            let is_full = !change.has_room(self.height_limit);
            fills_at = if is_full { time } else { fills_at };
            let state = if is_full { (0, 0) } else { (change.sigma.min(fills_at), change.sigma) };
            best = best.max(state);
            peak = peak.max(change.sigma);
            while period > self.period(time) {
                self.write(stack, period, best, peak);
                best = state;
                peak = change.sigma;
                period -= 1;
            }
        }
        self.write(stack, 0, best, peak);
    }

    #[inline(always)]
    fn write(&mut self, stack: u32, period: usize, (reach, sigma): (u32, u32), peak: u32) {
        let cell = period * self.stride + stack as usize;
        self.reach[cell] = reach;
        self.sigma[cell] = sigma;
        self.peak[cell] = peak;
    }

    #[inline(always)]
    fn period(&self, time: u32) -> usize {
        (time >> self.period_shift) as usize
    }

    #[inline(always)]
    fn row(&self, time: u32) -> usize {
        self.period(time) * self.stride
    }

    /// Lists stacks on which `block` seems to fit at `time`: good ones, tightest first, and then,
    /// if `bad_too`, those with the latest σ.
    #[inline(always)]
    pub fn suggest(
        &self,
        block: u32,
        time: u32,
        bad_too: bool,
        random: &mut Random,
        shortlist: &mut Shortlist,
    ) {
        let length = self.stride.min(WINDOW);
        let first = random.below((self.stride - length) / LANES + 1) * LANES;
        let (now, then) = (self.row(time) + first, self.row(block) + first);
        let rows =
            [&self.reach[now..], &self.sigma[now..], &self.peak[then..]].map(|r| &r[..length]);
        let mut keys = best_by_lane(rows, block, self.distance_shift);
        let worst = if bad_too { u32::MAX } else { BAD };
        for _ in 0..ANNEALING.suggestions {
            let key = keys.iter().fold(u32::MAX, |a, &b| a.min(b));
            if key >= worst {
                break;
            }
            keys = keys.map(|other| if other == key { u32::MAX } else { other });
            shortlist.push(first as u32 + key % WINDOW as u32);
        }
    }

    /// The stacks on which `block` could land well at `time`, given enough evictions. The fewer
    /// they are, the more often the best third of the others is added.
    #[inline(always)]
    pub fn possible_destinations(
        &self,
        block: u32,
        time: u32,
        random: &mut Random,
    ) -> &[Destination] {
        let destinations = &self.destinations[self.period(time)];
        let good = destinations.partition_point(|destination| destination.potential > block);
        let bad_share = 1.0 - good as f32 / destinations.len() as f32;
        let bad_too = random.unit() <= bad_share.powi(ANNEALING.scarcity);
        let bad = if bad_too { (destinations.len() - good) / BAD_STACKS_PER_OFFERED } else { 0 };
        &destinations[..good + bad]
    }
}

per_cpu! {
    /// The least key in each lane. The rows are the reach and σ when the block arrives, and the
    /// peak when it is due.
    fn best_by_lane(rows: [&[u32]; 3], block: u32, distance_shift: u32) -> [u32; LANES] {
        let [reach, sigma, later_peak] = rows.map(|row| row.as_chunks::<LANES>().0);
        let mut least = [u32::MAX; LANES];
        let groups = reach.iter().zip(sigma).zip(later_peak);
        for (group, ((reach, sigma), later_peak)) in groups.enumerate() {
            for lane in 0..LANES {
                let (reach, sigma) = (reach[lane], sigma[lane]);
                // If σ is lower when the block is due than when it arrives, a smaller block has
                // come in between and is still there. Their placements would cross.
                let good = (reach > block) & (later_peak[lane] >= sigma);
                let bad = (sigma < block) & (reach == sigma) & (reach > 0);
                let key = (sigma.abs_diff(block) >> distance_shift) * WINDOW as u32
                    + (group * LANES + lane) as u32;
                let key = if good { key } else if bad { key | BAD } else { u32::MAX };
                least[lane] = least[lane].min(key);
            }
        }
        least
    }
}
