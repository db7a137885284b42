//! Annealing in which a placement may end at any time.
//!
//! A step takes out the route of one block, and those of a few that move at about the same time.
//! It often forces the first block onto a stack until it is retrieved, and evicts the placements
//! that do not nest with that one. It then finds a shortest route for each block that is out.
//!
//! That is how early moves arise. Say a 7 is forced onto a stack whose top is a well-placed 2. The
//! 2 is evicted, and its new route takes it away before the 7 lands. The step so pays for the 2's
//! move and saves the 7's second one, and is judged on both together.

mod force;
mod landings;
mod routes;
mod routing;
#[cfg(test)]
mod tests;
mod timeline;

use crate::runtime::{Random, work};
use crate::search::anneal::{Anneal, allowed_rise};
use crate::settings::EARLY_MOVES;
use crate::variants::Part;
use crate::yard::Lift;
use landings::Layers;
use routes::{Placement, Routes};
use timeline::{PERIOD, Time, Window};

/// Writing a plan out takes longer the larger the yard is. From this many blocks, a step for each
/// block passes between offers. A smaller yard waits less in proportion, and a bay not at all.
const BLOCKS_FOR_FULL_WAIT: u64 = 100_000;

/// A block whose route has been taken out.
#[derive(Clone, Copy)]
struct Unrouted {
    block: u32,
    /// Where it stands at first. The end of this placement is that of the old route.
    start: Placement,
}

/// What no plan changes about a block.
#[derive(Clone, Copy, Default)]
struct Deadlines {
    /// The first and the last time at which it may be retrieved. They differ if it has equals.
    first_due: Time,
    last_due: Time,
    /// It must have left its first stack by then, for the sake of those under it.
    leave_by: Time,
}

pub struct Annealer {
    routes: Routes,
    deadlines: Vec<Deadlines>,
    unrouted: Vec<Unrouted>,
    random: Random,
    /// For the route being sought: where the block may land, and when it can leave the placement
    /// that it has reached.
    layers: Layers,
    exits: Vec<Window>,
}

impl Annealer {
    pub fn new(part: &Part, lifts: &[Lift], seed: u64) -> Self {
        let mut deadlines = vec![Deadlines::default(); part.blocks() + 1];
        let mut first = 0;
        for equals in part.classes.chunk_by(|a, b| a == b) {
            deadlines[first..][..equals.len()].fill(Deadlines {
                first_due: (first + 1) as Time * PERIOD,
                last_due: (first + equals.len()) as Time * PERIOD,
                leave_by: 0,
            });
            first += equals.len();
        }
        for stack in &part.ranked {
            let mut leave_by = Time::MAX;
            for block in stack {
                deadlines[block.index()].leave_by = leave_by;
                leave_by = leave_by.min(deadlines[block.index()].last_due);
            }
        }
        Self {
            routes: Routes::new(part, lifts),
            deadlines,
            unrouted: vec![],
            random: Random::new(seed),
            layers: Layers::default(),
            exits: vec![],
        }
    }

    pub fn lifts(&self) -> Vec<Lift> {
        self.routes.lifts()
    }

    /// A block that moves, or one with equals. Those that move more than they must are favoured.
    fn pick(&mut self) -> u32 {
        let wants_extra_move = self.random.unit() < EARLY_MOVES.extra_move_chance;
        let mut block = 0;
        for _ in 0..EARLY_MOVES.most_picks {
            block = 1 + self.random.below(self.deadlines.len() - 1) as u32;
            let moves = self.routes.route(block).placements.len() - 1;
            let Deadlines { first_due, last_due, leave_by } = self.deadlines[block as usize];
            let wanted = if wants_extra_move {
                let is_blocking = leave_by < first_due;
                moves > usize::from(is_blocking)
            } else {
                moves > 0 || first_due < last_due
            };
            if wanted {
                break;
            }
        }
        block
    }

    /// Takes a block's route out. Equal blocks may leave in any order, so it may get a new time to
    /// be retrieved.
    #[inline(always)]
    fn unroute(&mut self, block: u32) -> Unrouted {
        let Deadlines { first_due, last_due, .. } = self.deadlines[block as usize];
        if first_due < last_due && self.random.unit() < EARLY_MOVES.redraw_chance {
            self.routes.route_mut(block).due =
                self.any_time(Window { from: first_due, until: last_due });
        }
        Unrouted { block, start: self.routes.take_out(block) }
    }

    /// Takes out the block that last came to `stack` or left it before `time`, if any has.
    fn unroute_neighbour(&mut self, stack: u32, time: Time) {
        let timeline = self.routes.timeline(stack);
        let change = timeline.changes[timeline.interval_at(time)];
        if change.time > PERIOD {
            let neighbour = self.unroute(change.block);
            self.unrouted.push(neighbour);
        }
    }

    #[inline(always)]
    fn any_time(&mut self, Window { from, until }: Window) -> Time {
        from + 1 + self.random.below((until - from - 1) as usize) as Time
    }

    /// A time at which to move a block. It is often in the window's last period, since the blocks
    /// that lie on this one must all have left by then.
    #[inline(always)]
    fn time_in(&mut self, mut window: Window) -> Time {
        if self.random.unit() < EARLY_MOVES.late_chance {
            window.from = window.from.max(window.until.saturating_sub(PERIOD));
        }
        self.any_time(window)
    }
}

impl Anneal for Annealer {
    fn cost(&self) -> usize {
        self.routes.moves
    }

    fn step_work(&self) -> u64 {
        work::unrestricted_anneal_step(self.routes.timelines.len(), self.routes.moves)
    }

    fn steps_between_offers(&self) -> u64 {
        let blocks = self.deadlines.len() as u64;
        (blocks * blocks / BLOCKS_FOR_FULL_WAIT).min(blocks)
    }

    fn step(&mut self, temperature: f32) {
        let moves = self.routes.moves;
        let allowed = moves + allowed_rise(temperature, &mut self.random);
        let block = self.pick();
        let only_destination = match self.routes.route(block).placements[..] {
            [_, last] => Some(last.stack),
            _ => None,
        };
        self.unrouted.clear();
        let picked = self.unroute(block);
        self.unroute_neighbour(picked.start.stack, picked.start.until);
        for _ in 0..EARLY_MOVES.other_neighbours {
            let stack = self.random.below(self.routes.timelines.len()) as u32;
            self.unroute_neighbour(stack, picked.start.until);
        }
        let is_placed = if self.random.unit() < EARLY_MOVES.force_chance {
            self.force(picked, only_destination, allowed)
        } else {
            self.unrouted.push(picked);
            true
        };
        if is_placed && self.route_all(allowed) {
            self.routes.commit();
        } else {
            self.routes.roll_back(moves);
        }
    }
}
