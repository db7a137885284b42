//! A coarse picture of a wide yard through time, which suggests the few stacks worth an exact look.
//!
//! Time is cut into periods. Each table has a row per period and a column per stack, and a query
//! reads a window of one or two rows, so its cost does not grow with the yard's width.

use super::objective::Objective;
use super::routes::Routes;
use super::timeline::{Calendar, Timeline};
use crate::runtime::{Clock, Random, per_cpu, sort_by_number};
use crate::settings::ANNEALING;

pub const MOST_LISTED: usize = 32;
const LANES: usize = 16;
const WINDOW: usize = 1024;

#[derive(Default)]
pub struct Shortlist {
    stacks: [u32; MOST_LISTED],
    count: usize,
}

impl Shortlist {
    #[inline(always)]
    pub fn push(&mut self, stack: u32) {
        if self.count < MOST_LISTED && !self.stacks().contains(&stack) {
            self.stacks[self.count] = stack;
            self.count += 1;
        }
    }

    /// For stacks that are not listed yet.
    #[inline(always)]
    pub fn extend(&mut self, stacks: &[u32]) {
        let count = stacks.len().min(MOST_LISTED - self.count);
        self.stacks[self.count..][..count].copy_from_slice(&stacks[..count]);
        self.count += count;
    }

    #[inline(always)]
    pub fn push_all(&mut self, width: usize) {
        (self.stacks, self.count) = (std::array::from_fn(|stack| stack as u32), width);
    }

    #[inline(always)]
    pub fn stacks(&self) -> &[u32] {
        &self.stacks[..self.count]
    }
}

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
    /// The longest that a block arriving in the period could remain: until σ leaves or the stack
    /// fills.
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
        let (periods, stride) = ((blocks >> period_shift) + 1, width.next_multiple_of(LANES));
        let table = || vec![0; periods * stride];
        let mut hints = Self {
            calendar: routes.calendar,
            height_limit: routes.height_limit,
            stride,
            periods,
            period_shift,
            distance_shift: blocks.max(1).ilog2().saturating_sub(19),
            reach: table(),
            sigma: table(),
            peak: table(),
            destinations: vec![Vec::new(); periods],
        };
        let mut spans = Vec::new();
        for stack in 0..width {
            if stack % 256 == 255 && clock.expired() {
                return Some(hints);
            }
            let timeline = routes.timeline(stack as u32);
            hints.refresh(stack as u32, timeline);
            let retrieved_in_place = timeline.0.iter().filter(|event| {
                event.index == 0
                    && event.block > 0
                    && routes.calendar.time(event.moment) == event.block
            });
            let mut first = 0;
            for potential in retrieved_in_place.map(|event| event.block).chain([u32::MAX]) {
                let end = periods.min(hints.period(potential));
                spans.push((Destination { stack: stack as u32, potential }, first..end));
                first = end;
            }
        }
        sort_by_number(&mut spans, |(destination, _)| (u32::MAX - destination.potential).into());
        for (destination, span) in spans {
            hints.destinations[span]
                .iter_mut()
                .for_each(|destinations| destinations.push(destination));
        }
        Some(hints)
    }

    /// Rewrites a stack's column, from the end of time backwards.
    pub fn refresh(&mut self, stack: u32, timeline: &Timeline) {
        let (mut period, mut fills_at) = (self.periods - 1, u32::MAX);
        let (mut best, mut peak) = ((0, 0), 0);
        for event in timeline.0.iter().rev().skip(1) {
            let time = self.calendar.time(event.moment);
            let full = event.height == self.height_limit;
            fills_at = if full { time } else { fills_at };
            let state = if full { (0, 0) } else { (event.sigma.min(fills_at), event.sigma) };
            (best, peak) = (best.max(state), peak.max(event.sigma));
            while period > self.period(time) {
                self.write(stack, period, best, peak);
                (best, peak, period) = (state, event.sigma, period - 1);
            }
        }
        self.write(stack, 0, best, peak);
    }

    #[inline(always)]
    fn write(&mut self, stack: u32, period: usize, (reach, sigma): (u32, u32), peak: u32) {
        let cell = period * self.stride + stack as usize;
        (self.reach[cell], self.sigma[cell], self.peak[cell]) = (reach, sigma, peak);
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
        &destinations[..good + if bad_too { (destinations.len() - good) / 3 } else { 0 }]
    }
}

/// Set in the key of a stack that is not good.
const BAD: u32 = 1 << 31;

per_cpu! {
    /// The least key in each lane. A key is the distance from σ to the block, then the stack.
    fn best_by_lane(rows: [&[u32]; 3], block: u32, distance_shift: u32) -> [u32; LANES] {
        let [reach, sigma, later_peak] = rows.map(|row| row.as_chunks::<LANES>().0);
        let mut least = [u32::MAX; LANES];
        for (group, ((reach, sigma), later_peak)) in reach.iter().zip(sigma).zip(later_peak).enumerate() {
            for lane in 0..LANES {
                let (reach, sigma) = (reach[lane], sigma[lane]);
                // If σ is lower when the block must leave, a placement that crosses this one is
                // there.
                let good = (reach > block) & (later_peak[lane] >= sigma);
                let bad = (sigma < block) & (reach == sigma) & (reach > 0);
                let key = (sigma.abs_diff(block) >> distance_shift) * WINDOW as u32
                    + (group * LANES + lane) as u32;
                least[lane] = least[lane].min(if good { key } else if bad { key | BAD } else { u32::MAX });
            }
        }
        least
    }
}
