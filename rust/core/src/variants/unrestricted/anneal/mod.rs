//! Annealing in which a placement may end at any time.
//!
//! A step takes out the end of one block's route, and usually forces the block onto a stack until
//! it is retrieved. The placements that do not nest with that one are evicted. The step then finds
//! short routes for all that was taken out. A block that is evicted from where it started must now
//! leave before any dig reaches it, and that is how early moves arise.

mod force;
mod routes;
mod routing;
mod timeline;

use crate::runtime::{Random, work};
use crate::search::anneal::Anneal;
use crate::settings::EARLY_MOVES;
use crate::variants::Part;
use crate::yard::Lift;
use routes::{Placement, Routes};
use routing::Landing;
use timeline::{PERIOD, Time, Window};

/// A block whose route has been taken out from this placement on. Only the placement's start still
/// counts.
#[derive(Clone, Copy)]
struct Unrouted {
    block: u32,
    placement: Placement,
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
    /// The landings being compared, for all moves of the route being sought.
    landings: Vec<Landing>,
    trail: Vec<Placement>,
    branches_left: usize,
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
            landings: vec![],
            trail: vec![],
            branches_left: 0,
        }
    }

    pub fn lifts(&self) -> Vec<Lift> {
        self.routes.lifts()
    }

    fn end_of_plan(&self) -> Time {
        self.deadlines.len() as Time * PERIOD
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

    /// Equal blocks may leave in any order.
    #[inline(always)]
    fn redraw_due(&mut self, block: u32, after: Time) {
        let (first, last) = self.deadlines[block as usize].due;
        if first < last
            && self.random.unit() < EARLY_MOVES.redraw_chance
            && let Some(window) =
                (Window { from: first, until: last }).meet(Window { from: after, until: last })
        {
            self.routes.route_mut(block).due = self.any_time(window);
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
        (blocks * blocks / 20_000).min(4 * blocks)
    }

    fn step(&mut self, temperature: f32) {
        let moves = self.routes.moves;
        // Drawing the threshold first turns it into a limit that prunes the routing.
        let allowed = moves + (-temperature * self.random.unit().ln()) as usize;
        let block = self.pick();
        let index = self.random.below((self.routes.route(block).placements.len() - 1).max(1));
        self.unrouted.clear();
        let placement = self.routes.drop_from(block, index);
        self.redraw_due(block, placement.from);
        if self.random.unit() < EARLY_MOVES.uncover_chance {
            self.unroute_cover(placement);
        }
        let is_placed = if self.random.unit() < EARLY_MOVES.force_chance {
            self.force(Unrouted { block, placement }, allowed)
        } else {
            self.unrouted.push(Unrouted { block, placement });
            true
        };
        let is_accepted = is_placed && self.route_all(allowed);
        self.routes.close(is_accepted, moves);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::{Arrangement, Priority, generate};

    /// The relocations, once the lifts have emptied the part in order.
    fn play(part: &Part, lifts: &[Lift]) -> usize {
        let (mut stacks, mut left) = (part.ranked.clone(), Vec::new());
        for lift in lifts {
            let block = stacks[lift.source()].pop().unwrap();
            let Some(destination) = lift.destination() else {
                left.push(part.classes[block.index()]);
                continue;
            };
            assert!(
                destination != lift.source()
                    && stacks[destination].len() < part.limits[destination]
            );
            stacks[destination].push(block);
        }
        assert_eq!(left, part.classes[1..]);
        lifts.len() - left.len()
    }

    #[test]
    fn every_step_leaves_a_legal_plan_of_the_counted_length() {
        for seed in 0..60 {
            let (width, height, blocks) = [(3, 8, 16), (5, 5, 20), (8, 4, 26)][seed % 3];
            let priority = |block: &u32| Priority((block / [1, 1, 2, 5][seed % 4]).into());
            let stacks = generate(width, height, blocks, Arrangement::Random, seed as u64);
            let stacks: Vec<Vec<_>> =
                stacks.iter().map(|stack| stack.iter().map(priority).collect()).collect();
            let limits: Vec<_> = (0..width).map(|stack| height + stack * seed % 2).collect();
            let part = Part::new(&stacks, (0..width as u32).collect(), &limits).unwrap();
            let never = crate::runtime::Stop::never();
            let monitor = crate::runtime::Monitor::new(crate::runtime::Clock::new(&never));
            let greedy = crate::variants::Method::Greedy(crate::heuristics::Heuristic::MinMax);
            let rules = crate::variants::PartRules::Restricted;
            let start = rules.search((&part, 0), greedy, None, 1, monitor).unwrap().plan;
            let mut annealer = Annealer::new(&part, &start, seed as u64);
            for _ in 0..1500 {
                annealer.step(0.6);
                assert_eq!(play(&part, &annealer.lifts()), annealer.cost(), "seed {seed}");
            }
        }
    }
}
