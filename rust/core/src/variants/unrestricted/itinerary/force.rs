//! Puts a block on a stack for good, by evicting the stays in its way.

use super::book::Stay;
use super::timeline::{PERIOD, Time};
use super::{Itinerary, Loose};

const MOST_LOOSE: usize = 6;
const MOST_EVICTIONS: u32 = 4;
/// How often a block that could stay where it started is forced to.
const STAY_CHANCE: f32 = 0.5;
/// The root of the width is how many hosts are compared, within these limits.
const FEWEST_SAMPLES: usize = 5;
const MOST_SAMPLES: usize = 16;
/// A host's cost counts evictions. These are its other terms: noise, a loose fit, and evicting a
/// block that had no need to move.
const NOISE: f32 = 0.7;
const LOOSE_FIT: f32 = 1.0;
const EARLY_MOVE: f32 = 1.0;

impl Itinerary {
    pub(super) fn force(&mut self, Loose { block, stay }: Loose, allowed: usize) -> bool {
        let due = self.book.route(block).due;
        if stay.from < PERIOD && self.can_stay(block, stay) && self.random.unit() < STAY_CHANCE {
            return self.make_way(block, Stay { until: due, ..stay }, allowed);
        }
        let gap = self.book.timeline(stay.stack).gap_at(stay.from);
        let (windows, count) = self.exits(stay, gap, self.latest_exit(block, stay));
        let width = self.book.timelines.entries.len();
        let (mut best, mut least) = (None, f32::INFINITY);
        let Some(spare) = allowed.checked_sub(self.book.moves + self.loose.len() + 1) else {
            return false;
        };
        for _ in 0..width.isqrt().clamp(FEWEST_SAMPLES, MOST_SAMPLES) * usize::from(count > 0) {
            let (stack, window) =
                (self.random.below(width) as u32, windows[self.random.below(count)]);
            if stack == stay.stack {
                continue;
            }
            let from = self.time_in(window);
            let trouble =
                self.trouble(Stay { stack, from, until: due }, spare) + NOISE * self.random.unit();
            if trouble < least {
                (best, least) = (Some(Stay { stack, from, until: due }), trouble);
            }
        }
        best.is_some_and(|last| {
            self.book.add(block, Stay { until: last.from, ..stay });
            self.make_way(block, last, allowed)
        })
    }

    /// About how many stays this one would evict, and how loosely it would fit. Each that is of a block
    /// that has not had to move takes one of the `spare` moves.
    #[inline(always)]
    fn trouble(&self, stay: Stay, spare: usize) -> f32 {
        let timeline = self.book.timeline(stay.stack);
        let gap = timeline.gap_at(stay.from);
        let (start, mut lowest) = (timeline.events[gap].height, timeline.events[gap]);
        let (mut end, mut highest, mut settled) = (start, start, 0);
        for event in timeline.events[gap + 1..].iter().take_while(|event| event.time < stay.until) {
            if event.height < lowest.height {
                lowest = *event;
                settled += u32::from(self.book.route(event.block).stays.len() == 1);
            }
            (end, highest) = (event.height, highest.max(event.height));
        }
        let evictions = (start + end - 2 * lowest.height).max(u32::from(highest == timeline.limit));
        // Another eviction may shorten a route, and so pay for one more.
        if settled as usize > spare + 1 || evictions > MOST_EVICTIONS {
            return f32::INFINITY;
        }
        let end_of_plan = self.end_of_plan();
        let misfit = (lowest.top_until.min(end_of_plan).saturating_sub(stay.until)) as f32
            / end_of_plan as f32;
        evictions as f32 + EARLY_MOVE * settled as f32 + LOOSE_FIT * misfit
    }

    fn make_way(&mut self, block: u32, stay: Stay, allowed: usize) -> bool {
        while self.loose.len() < MOST_LOOSE && self.book.moves + self.loose.len() <= allowed {
            let timeline = self.book.timeline(stay.stack);
            let gap = timeline.gap_at(stay.from);
            if timeline.events[gap + 1].time == stay.from {
                return false;
            }
            if timeline.can_keep(gap, stay.until) {
                self.book.add(block, stay);
                return true;
            }
            let (height, mut at) = (timeline.events[gap].height, gap);
            while (height..timeline.limit).contains(&timeline.events[at].height)
                && timeline.events[at + 1].time < stay.until
            {
                at += 1;
            }
            let event = timeline.events[at];
            let tier = match event.height {
                lower if lower < height => 0,
                full if full == timeline.limit => {
                    full - self.random.below(full.min(3) as usize) as u32
                }
                _ => height + 1,
            };
            let arrival = (1..=at).rev().find(|&at| {
                timeline.events[at].height == tier && timeline.events[at - 1].height < tier
            });
            let victim =
                if tier == 0 { Some(event) } else { arrival.map(|at| timeline.events[at]) };
            if !victim.is_some_and(|victim| {
                victim.block != block && self.evict(victim.block, stay.stack, victim.time)
            }) {
                return false;
            }
        }
        false
    }

    /// Takes out the stay that starts or ends on `stack` at `time`, and the move that led to it.
    fn evict(&mut self, block: u32, stack: u32, time: Time) -> bool {
        let is_it = |stay: &Stay| stay.stack == stack && (stay.from == time || stay.until == time);
        let Some(leg) = self.book.route(block).stays.iter().position(is_it) else { return false };
        if let Some(at) = self.loose.iter().position(|loose| loose.block == block) {
            self.loose.swap_remove(at);
            self.book.moves -= 1;
        }
        let stay = self.book.drop_from(block, leg.saturating_sub(1));
        self.redraw_due(block, stay.from);
        self.loose.push(Loose { block, stay });
        true
    }

    /// Takes out what last lay on a stay that has been taken out, so that it can end sooner.
    pub(super) fn loosen_cover(&mut self, stay: Stay) {
        let timeline = self.book.timeline(stay.stack);
        let event = timeline.events[timeline.gap_at(stay.until)];
        if event.time > stay.from.max(PERIOD) {
            self.evict(event.block, stay.stack, event.time);
        }
    }
}
