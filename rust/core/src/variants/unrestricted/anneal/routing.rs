//! Finds short routes for the unrouted blocks, disturbing no other placement.

use super::routes::Placement;
use super::timeline::{PERIOD, Time, Window};
use super::{Annealer, Unrouted};
use crate::settings::{EARLY_MOVES, ROUTING};

/// The last few windows of a placement are those in which it may end.
pub const WINDOWS: usize = 3;

#[derive(Clone, Copy)]
pub struct Landing {
    /// The least is tried first.
    rank: f32,
    stack: u32,
    gap: u32,
    window: Window,
}

impl Annealer {
    pub(super) fn route_all(&mut self, allowed: usize) -> bool {
        if self.random.unit() < ROUTING.shuffle_chance {
            (1..self.unrouted.len())
                .for_each(|last| self.unrouted.swap(last, self.random.below(last + 1)));
        } else {
            self.unrouted
                .sort_unstable_by_key(|unrouted| std::cmp::Reverse(unrouted.placement.until));
        }
        while let Some(Unrouted { block, placement }) = self.unrouted.pop() {
            // Each of the others will most likely need a move.
            let Some(most) = allowed.checked_sub(self.routes.moves + self.unrouted.len()) else {
                return false;
            };
            let (most, due) = (most.min(EARLY_MOVES.longest_route), self.routes.route(block).due);
            self.trail.clear();
            self.landings.clear();
            self.branches_left = most + ROUTING.spare_branches;
            let gap = self.routes.timeline(placement.stack).gap_at(placement.from);
            if self.can_remain(block, placement)
                && self.routes.timeline(placement.stack).can_keep(gap, due)
            {
                self.trail.push(Placement { until: due, ..placement });
            } else if most == 0
                || !self.go_on(placement, gap, (due, self.latest_exit(block, placement)), most)
            {
                return false;
            }
            while let Some(placement) = self.trail.pop() {
                self.routes.add(block, placement);
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn can_remain(&self, block: u32, placement: Placement) -> bool {
        placement.from > PERIOD
            || self.routes.route(block).due <= self.deadlines[block as usize].leave_by
    }

    #[inline(always)]
    pub(super) fn latest_exit(&self, block: u32, placement: Placement) -> Time {
        let leave_by = if placement.from > PERIOD {
            Time::MAX
        } else {
            self.deadlines[block as usize].leave_by
        };
        leave_by.min(self.routes.route(block).due)
    }

    /// The times before `latest` at which a placement that starts in `gap` can end, and how many
    /// windows they make.
    #[inline(always)]
    pub(super) fn exits(
        &self,
        placement: Placement,
        gap: usize,
        latest: Time,
    ) -> ([Window; WINDOWS], usize) {
        let timeline = self.routes.timeline(placement.stack);
        let possible = Window { from: placement.from.max(PERIOD), until: latest };
        let (mut windows, mut count) = ([Window::default(); WINDOWS], 0);
        for span in
            timeline.on_top(gap).map(|gap| timeline.span(gap)).take_while(|span| span.from < latest)
        {
            if let Some(window) = span.meet(possible) {
                (windows[count % WINDOWS], count) = (window, count + 1);
            }
        }
        (windows, count.min(WINDOWS))
    }

    #[inline(always)]
    pub(super) fn some_stacks(&mut self) -> std::ops::Range<u32> {
        let width = self.routes.timelines.len();
        let first = if width > EARLY_MOVES.widest {
            self.random.below(width - EARLY_MOVES.widest + 1)
        } else {
            0
        };
        first as u32..width.min(first + EARLY_MOVES.widest) as u32
    }

    /// The best landing from `placement` that lasts until `due`. With `lists_others`, the rest are
    /// listed.
    #[inline(always)]
    fn survey(
        &mut self,
        placement: Placement,
        exits: &[Window],
        due: Time,
        lists_others: bool,
    ) -> Option<Landing> {
        let (mut best, stacks): (Option<Landing>, _) = (None, self.some_stacks());
        let end_of_plan = self.end_of_plan();
        let per_time = 1.0 / end_of_plan as f32;
        for &exit in exits {
            for stack in stacks.clone().filter(|&stack| stack != placement.stack) {
                let timeline = &self.routes.timelines[stack as usize];
                for gap in timeline.landings(exit) {
                    let until = timeline.events[gap].top_until;
                    let is_wanted = until > due || lists_others;
                    let Some(window) = timeline.span(gap).meet(exit).filter(|_| is_wanted) else {
                        continue;
                    };
                    let misfit = until.min(end_of_plan).abs_diff(due) as i64 as f32 * per_time;
                    let rank = misfit + ROUTING.noise * self.random.unit();
                    let landing = Landing { rank, stack, gap: gap as u32, window };
                    if until > due
                        && best.is_none_or(|best| rank < best.rank)
                        && timeline.can_keep(gap, due)
                    {
                        best = Some(landing);
                    } else if lists_others {
                        self.landings.push(landing);
                    }
                }
            }
        }
        best
    }

    /// Ends `placement` before `latest`, and reaches `due` in at most `most` moves. The placements
    /// go on the trail, last first.
    fn go_on(
        &mut self,
        placement: Placement,
        gap: usize,
        (due, latest): (Time, Time),
        most: usize,
    ) -> bool {
        let ((windows, count), first) = (self.exits(placement, gap, latest), self.landings.len());
        let best = self.survey(placement, &windows[..count], due, most > 1);
        if let Some(Landing { stack, window, .. }) = best {
            let from = self.time_in(window);
            self.trail.extend([
                Placement { stack, from, until: due },
                Placement { until: from, ..placement },
            ]);
            return true;
        }
        let (mut most, trail) = (most, self.trail.len());
        let mut found = false;
        for _ in 0..ROUTING.branches_per_move {
            let ranked = (first..self.landings.len())
                .min_by(|&a, &b| self.landings[a].rank.total_cmp(&self.landings[b].rank));
            let Some(at) = ranked.filter(|_| self.branches_left > 0 && most > 1) else { break };
            let Landing { stack, gap, window, .. } = self.landings.swap_remove(at);
            let (from, end, old) = (self.time_in(window), self.landings.len(), self.trail.len());
            self.branches_left -= 1;
            if self.go_on(Placement { stack, from, until: 0 }, gap as usize, (due, due), most - 1) {
                self.trail.drain(trail..old);
                self.trail.push(Placement { until: from, ..placement });
                (found, most) = (true, self.trail.len() - trail - 2);
            }
            self.landings.truncate(end);
        }
        found
    }
}
