//! Puts a block on a stack for good, by evicting the placements in its way.

use super::routes::Placement;
use super::{Annealer, Unrouted};
use crate::settings::EARLY_MOVES;

impl Annealer {
    /// The block remains where it started, or moves once, but not to `avoided`: it would fit best
    /// where it has just been, and the step would change nothing.
    pub(super) fn force(
        &mut self,
        Unrouted { block, start }: Unrouted,
        avoided: Option<u32>,
        allowed: usize,
    ) -> bool {
        let due = self.routes.route(block).due;
        if self.can_remain(block) && self.random.unit() < EARLY_MOVES.remain_chance {
            return self.make_way(block, Placement { until: due, ..start }, allowed);
        }
        let Some(spare) = allowed.checked_sub(self.routes.moves + self.unrouted.len() + 1) else {
            return false;
        };
        self.list_exits(start, self.latest_first_exit(block));
        if self.exits.is_empty() {
            return false;
        }
        let width = self.routes.timelines.len() as u32;
        let mut stack = self.random.below(width as usize) as u32;
        let mut best = None;
        let mut least = f32::INFINITY;
        for _ in 0..EARLY_MOVES.samples {
            stack = if stack + 1 == width { 0 } else { stack + 1 };
            if stack == start.stack || Some(stack) == avoided {
                continue;
            }
            let exit = self.exits[self.random.below(self.exits.len())];
            let last = Placement { stack, from: self.time_in(exit), until: due };
            let noise = EARLY_MOVES.force_noise * self.random.unit();
            if let Some(trouble) = self.trouble(last, spare, least - noise) {
                best = Some(last);
                least = trouble + noise;
            }
        }
        let Some(last) = best else { return false };
        self.routes.add(block, Placement { until: last.from, ..start });
        self.make_way(block, last, allowed)
    }

    /// About how many placements this one would evict, plus a charge for landing high, if that is
    /// under `to_beat`. Each evicted block that has not had to move takes one of the `spare` moves.
    #[inline(always)]
    fn trouble(&self, placement: Placement, spare: usize, to_beat: f32) -> Option<f32> {
        let timeline = self.routes.timeline(placement.stack);
        let interval = timeline.interval_at(placement.from);
        let first = timeline.changes[interval].height;
        let charge = EARLY_MOVES.force_height * first as f32 / timeline.limit as f32;
        if charge >= to_beat {
            return None;
        }
        // The stack's heights during the placement, as they are without it.
        let mut lowest = first;
        let mut highest = first;
        let mut last = first;
        let mut unmoved = 0;
        for change in timeline.changes[interval + 1..]
            .iter()
            .take_while(|change| change.time < placement.until)
        {
            if change.height < lowest {
                lowest = change.height;
                unmoved += usize::from(self.routes.route(change.block).placements.len() == 1);
            }
            highest = highest.max(change.height);
            last = change.height;
        }
        // The blocks that leave from under it must be evicted, and so must those that came later
        // and are still there at its end. Even with none of those, a full stack must lose one.
        let crossing = (first - lowest) + (last - lowest);
        let evictions = crossing.max(u32::from(!timeline.has_room_at(highest)));
        // An evicted block may find a shorter route, which would pay for one more move.
        let is_hopeful = unmoved <= spare + 1 && evictions <= EARLY_MOVES.most_evictions;
        let trouble = evictions as f32 + charge;
        if is_hopeful && trouble < to_beat { Some(trouble) } else { None }
    }

    /// Evicts what is in the way of `placement`, and then adds it.
    fn make_way(&mut self, block: u32, placement: Placement, allowed: usize) -> bool {
        while self.unrouted.len() < EARLY_MOVES.most_unrouted
            && self.routes.moves + self.unrouted.len() <= allowed
        {
            let timeline = &self.routes.timelines[placement.stack as usize];
            let interval = timeline.interval_at(placement.from);
            if timeline.changes[interval + 1].time == placement.from {
                // Two lifts at one time would have no order.
                return false;
            }
            let last = timeline.last_interval(interval, placement.until);
            if timeline.can_leave(interval, last, placement.until) {
                self.routes.add(block, placement);
                return true;
            }
            let Some(obstacle) = timeline.obstacle(interval, last, &mut self.random) else {
                return false;
            };
            let evicted = self.unroute(obstacle);
            self.unrouted.push(evicted);
        }
        false
    }
}
