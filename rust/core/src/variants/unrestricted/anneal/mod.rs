//! Annealing in which a placement may end at any time.
//!
//! A step takes out the route of one block, and those of a few that move at about the same time.
//! It often forces the first block onto a stack until it is retrieved, and evicts the placements
//! that do not nest with that one. It then finds a shortest route for each block that is out. A
//! block that is evicted from where it started must now leave before any dig reaches it, and that
//! is how early moves arise.

mod force;
mod landings;
mod routes;
mod routing;
#[cfg(test)]
mod tests;
mod timeline;

use crate::runtime::{Random, work};
use crate::search::anneal::Anneal;
use crate::settings::EARLY_MOVES;
use crate::variants::Part;
use crate::yard::Lift;
use landings::Layers;
use routes::{Placement, Routes};
use timeline::{PERIOD, Time, Window};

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
    /// The first and the last time at which it may be retrieved.
    due: (Time, Time),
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
    /// Its placements so far. They are added once it is whole.
    trail: Vec<Placement>,
}

impl Annealer {
    pub fn new(part: &Part, lifts: &[Lift], seed: u64) -> Self {
        let (mut deadlines, mut first) = (vec![Deadlines::default(); part.blocks() + 1], 0);
        for equals in part.classes.chunk_by(|a, b| a == b) {
            let due = ((first + 1) as Time * PERIOD, (first + equals.len()) as Time * PERIOD);
            deadlines[first..][..equals.len()].fill(Deadlines { due, leave_by: 0 });
            first += equals.len();
        }
        for stack in &part.ranked {
            let mut leave_by = Time::MAX;
            for block in stack {
                deadlines[block.index()].leave_by = leave_by;
                leave_by = leave_by.min(deadlines[block.index()].due.1);
            }
        }
        let (routes, random) = (Routes::new(part, lifts), Random::new(seed));
        Self {
            routes,
            deadlines,
            unrouted: vec![],
            random,
            layers: Layers::default(),
            exits: vec![],
            trail: vec![],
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
            let (moves, Deadlines { due, leave_by }) =
                (self.routes.route(block).placements.len() - 1, self.deadlines[block as usize]);
            let wanted = if wants_extra_move {
                moves > usize::from(leave_by < due.0)
            } else {
                moves > 0 || due.0 < due.1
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
        let (first, last) = self.deadlines[block as usize].due;
        if first < last && self.random.unit() < EARLY_MOVES.redraw_chance {
            self.routes.route_mut(block).due = self.any_time(Window { from: first, until: last });
        }
        Unrouted { block, start: self.routes.take_out(block) }
    }

    /// Takes out the block that last came to `stack` or left it before `time`, if any has.
    fn unroute_neighbour(&mut self, stack: u32, time: Time) {
        let timeline = self.routes.timeline(stack);
        let event = timeline.events[timeline.gap_at(time)];
        if event.time > PERIOD {
            let neighbour = self.unroute(event.block);
            self.unrouted.push(neighbour);
        }
    }

    #[inline(always)]
    fn any_time(&mut self, Window { from, until }: Window) -> Time {
        from + 1 + self.random.below((until - from - 1) as usize) as Time
    }

    /// Often late, which hurries no block that lies on this one.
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
        (blocks * blocks / 100_000).min(blocks)
    }

    fn step(&mut self, temperature: f32) {
        let moves = self.routes.moves;
        // Drawing the threshold first turns it into a limit that prunes the routing.
        let allowed = moves + (-temperature * self.random.unit().ln()) as usize;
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
        let is_accepted = is_placed && self.route_all(allowed);
        self.routes.close(is_accepted, moves);
    }
}
