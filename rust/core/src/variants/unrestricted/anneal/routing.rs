//! Finds a shortest route for each unrouted block, disturbing no other placement.

use super::landings::Landing;
use super::routes::Placement;
use super::timeline::{PERIOD, Time, Window};
use super::{Annealer, Unrouted};
use crate::settings::EARLY_MOVES;
use std::ops::Range;

impl Annealer {
    /// Routes the blocks in a random order, unless the plan would have over `allowed` moves.
    pub(super) fn route_all(&mut self, allowed: usize) -> bool {
        while !self.unrouted.is_empty() {
            let next = self.unrouted.swap_remove(self.random.below(self.unrouted.len()));
            // Each of the others will most likely need a move.
            let Some(spare) = allowed.checked_sub(self.routes.moves + self.unrouted.len()) else {
                return false;
            };
            if !self.route(next, spare.min(EARLY_MOVES.longest_route)) {
                return false;
            }
        }
        true
    }

    /// Adds a route of at most `most` moves. If it finds none it may have added part of one, and
    /// the step must be rolled back.
    fn route(&mut self, Unrouted { block, start }: Unrouted, most: usize) -> bool {
        let due = self.routes.route(block).due;
        let timeline = self.routes.timeline(start.stack);
        let mut placement = Placement { until: due, ..start };
        if !(self.can_remain(block) && timeline.can_keep(timeline.interval_at(start.from), due)) {
            let Some(mut landing) = self.first_landing(block, start, most) else { return false };
            for moves_left in (0..self.layers.count()).rev() {
                let from = self.time_in(landing.window);
                self.routes.add(block, Placement { until: from, ..placement });
                placement = Placement { stack: landing.stack, from, until: due };
                if moves_left > 0 {
                    self.list_exits(placement, due);
                    let Some(next) = self.choose(placement.stack, moves_left - 1) else {
                        return false;
                    };
                    landing = next;
                }
            }
        }
        self.routes.add(block, placement);
        true
    }

    /// Adds layers until the block can reach one from its `start`, and chooses a landing there.
    #[inline(always)]
    fn first_landing(&mut self, block: u32, start: Placement, most: usize) -> Option<Landing> {
        if most == 0 {
            return None;
        }
        self.list_exits(start, self.latest_first_exit(block));
        let earliest = self.exits.first()?.from;
        let stacks = self.some_stacks();
        let due = self.routes.route(block).due;
        self.layers.start(&self.routes.timelines, stacks, Window { from: earliest, until: due });
        loop {
            if let Some(landing) = self.choose(start.stack, self.layers.count() - 1) {
                return Some(landing);
            }
            if self.layers.count() == most || !self.layers.grow(&self.routes.timelines) {
                return None;
            }
        }
    }

    /// A landing of this layer that meets one of the exits from `source`. Low ones are preferred,
    /// since they leave room for other blocks.
    #[inline(always)]
    fn choose(&mut self, source: u32, layer: usize) -> Option<Landing> {
        let mut best = None;
        let mut least = f32::INFINITY;
        let last_exit = self.exits.last()?.until;
        let may_meet =
            |landing: &&Landing| landing.window.from < last_exit && landing.stack != source;
        for &landing in self.layers.layer(layer).iter().filter(may_meet) {
            for window in self.exits.iter().filter_map(|exit| exit.meet(landing.window)) {
                let limit = self.routes.timeline(landing.stack).limit;
                let score = landing.height as f32 / limit as f32
                    + EARLY_MOVES.route_noise * self.random.unit();
                if score < least {
                    best = Some(Landing { window, ..landing });
                    least = score;
                }
            }
        }
        best
    }

    /// Whether the block is due before all those under it at the start, and so need not move.
    #[inline(always)]
    pub(super) fn can_remain(&self, block: u32) -> bool {
        self.routes.route(block).due <= self.deadlines[block as usize].leave_by
    }

    /// The time by which the block must have left the stack that it starts on.
    #[inline(always)]
    pub(super) fn latest_first_exit(&self, block: u32) -> Time {
        self.deadlines[block as usize].leave_by.min(self.routes.route(block).due)
    }

    /// Lists the times before `latest` at which a placement that is not yet added could end.
    #[inline(always)]
    pub(super) fn list_exits(&mut self, placement: Placement, latest: Time) {
        let timeline = self.routes.timeline(placement.stack);
        let possible = Window { from: placement.from.max(PERIOD), until: latest };
        let spans = timeline
            .on_top(timeline.interval_at(placement.from))
            .map(|interval| timeline.span(interval));
        self.exits.clear();
        self.exits.extend(
            spans.take_while(|span| span.from < latest).filter_map(|span| span.meet(possible)),
        );
    }

    /// All stacks, or a random range of them in a wide yard.
    fn some_stacks(&mut self) -> Range<u32> {
        let width = self.routes.timelines.len();
        let widest = EARLY_MOVES.widest;
        let first = self.random.below(width.saturating_sub(widest) + 1);
        first as u32..width.min(first + widest) as u32
    }
}
