//! Puts a block on a stack for good, by evicting the placements in its way.

use super::routes::Placement;
use super::timeline::{PERIOD, Time};
use super::{Annealer, Unrouted};
use crate::settings::EARLY_MOVES;

impl Annealer {
    pub(super) fn force(
        &mut self,
        Unrouted { block, placement }: Unrouted,
        allowed: usize,
    ) -> bool {
        let due = self.routes.route(block).due;
        if placement.from < PERIOD
            && self.can_remain(block, placement)
            && self.random.unit() < EARLY_MOVES.remain_chance
        {
            return self.make_way(block, Placement { until: due, ..placement }, allowed);
        }
        let gap = self.routes.timeline(placement.stack).gap_at(placement.from);
        let (windows, count) = self.exits(placement, gap, self.latest_exit(block, placement));
        let width = self.routes.timelines.len();
        let (mut best, mut least) = (None, f32::INFINITY);
        let Some(spare) = allowed.checked_sub(self.routes.moves + self.unrouted.len() + 1) else {
            return false;
        };
        for _ in 0..width.isqrt().clamp(EARLY_MOVES.fewest_samples, EARLY_MOVES.most_samples)
            * usize::from(count > 0)
        {
            let (stack, window) =
                (self.random.below(width) as u32, windows[self.random.below(count)]);
            if stack == placement.stack {
                continue;
            }
            let from = self.time_in(window);
            let trouble = self.trouble(Placement { stack, from, until: due }, spare)
                + EARLY_MOVES.force_noise * self.random.unit();
            if trouble < least {
                (best, least) = (Some(Placement { stack, from, until: due }), trouble);
            }
        }
        best.is_some_and(|last| {
            self.routes.add(block, Placement { until: last.from, ..placement });
            self.make_way(block, last, allowed)
        })
    }

    /// About how many placements this one would evict, and how loosely it would fit. Each that is
    /// of a block that has not had to move takes one of the `spare` moves.
    #[inline(always)]
    fn trouble(&self, placement: Placement, spare: usize) -> f32 {
        let timeline = self.routes.timeline(placement.stack);
        let gap = timeline.gap_at(placement.from);
        let (start, mut lowest) = (timeline.events[gap].height, timeline.events[gap]);
        let (mut end, mut highest, mut settled) = (start, start, 0);
        for event in
            timeline.events[gap + 1..].iter().take_while(|event| event.time < placement.until)
        {
            if event.height < lowest.height {
                lowest = *event;
                settled += u32::from(self.routes.route(event.block).placements.len() == 1);
            }
            (end, highest) = (event.height, highest.max(event.height));
        }
        let evictions = (start + end - 2 * lowest.height).max(u32::from(highest == timeline.limit));
        // An evicted block may find a shorter route, which would pay for one more move.
        if settled as usize > spare + 1 || evictions > EARLY_MOVES.most_evictions {
            return f32::INFINITY;
        }
        let end_of_plan = self.end_of_plan();
        let misfit = (lowest.top_until.min(end_of_plan).saturating_sub(placement.until)) as f32
            / end_of_plan as f32;
        evictions as f32
            + EARLY_MOVES.force_early_move * settled as f32
            + EARLY_MOVES.force_loose_fit * misfit
    }

    fn make_way(&mut self, block: u32, placement: Placement, allowed: usize) -> bool {
        while self.unrouted.len() < EARLY_MOVES.most_unrouted
            && self.routes.moves + self.unrouted.len() <= allowed
        {
            let timeline = self.routes.timeline(placement.stack);
            let gap = timeline.gap_at(placement.from);
            if timeline.events[gap + 1].time == placement.from {
                return false;
            }
            if timeline.can_keep(gap, placement.until) {
                self.routes.add(block, placement);
                return true;
            }
            let (height, mut at) = (timeline.events[gap].height, gap);
            while (height..timeline.limit).contains(&timeline.events[at].height)
                && timeline.events[at + 1].time < placement.until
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
                victim.block != block && self.evict(victim.block, placement.stack, victim.time)
            }) {
                return false;
            }
        }
        false
    }

    /// Takes out the placement that starts or ends on `stack` at `time`, and the move that led to
    /// it.
    fn evict(&mut self, block: u32, stack: u32, time: Time) -> bool {
        let is_it = |placement: &Placement| {
            placement.stack == stack && (placement.from == time || placement.until == time)
        };
        let Some(index) = self.routes.route(block).placements.iter().position(is_it) else {
            return false;
        };
        if let Some(at) = self.unrouted.iter().position(|unrouted| unrouted.block == block) {
            self.unrouted.swap_remove(at);
            self.routes.moves -= 1;
        }
        let placement = self.routes.drop_from(block, index.saturating_sub(1));
        self.redraw_due(block, placement.from);
        self.unrouted.push(Unrouted { block, placement });
        true
    }

    /// Takes out what last lay on a placement that has been taken out, so that it can end sooner.
    pub(super) fn unroute_cover(&mut self, placement: Placement) {
        let timeline = self.routes.timeline(placement.stack);
        let event = timeline.events[timeline.gap_at(placement.until)];
        if event.time > placement.from.max(PERIOD) {
            self.evict(event.block, placement.stack, event.time);
        }
    }
}
