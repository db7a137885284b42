//! Finds short routes for the blocks that a step has dropped, disturbing no other stay.

use super::Annealer;
use super::hints::{MOST_LISTED, Shortlist};
use super::stays::Stay;

/// Bad stacks tried for one move, and for one block's whole route beyond its shortest descent.
const BRANCHES_PER_MOVE: usize = 3;
const SPARE_BRANCHES: usize = 4;
/// No route is sought that is longer than this, which bounds the recursion.
const LONGEST_ROUTE: usize = 64;
/// How often the blocks are routed in random order, and not earliest first.
const SHUFFLE_CHANCE: f32 = 0.4;
/// How often a bad stack that fits is passed over, so that the same route is not always found.
const SKIP_CHANCE: f32 = 0.2;

impl Annealer {
    /// Routes the dropped blocks. False if the plan would have more than `allowed` relocations.
    pub(super) fn route_all(&mut self, allowed: usize) -> bool {
        let shuffle = self.random.unit() < SHUFFLE_CHANCE;
        loop {
            let (mut count, mut first) = (0, (u64::MAX, u32::MAX));
            for block in self.stays.unrouted() {
                let turn =
                    if shuffle { self.random.word() } else { self.stays.last_stay(block).until };
                (count, first) = (count + 1, first.min((turn, block)));
            }
            let Some(spare) = allowed.checked_sub(self.stays.relocations() + count) else {
                return false;
            };
            if count == 0 {
                return true;
            }
            let (block, most) = (first.1, LONGEST_ROUTE.min(spare + 1));
            self.branches_left = SPARE_BRANCHES + most / 2;
            if !self.search(block, self.stays.last_stay(block), 0, most) {
                return false;
            }
            while let Some(stay) = self.routes[0].pop() {
                self.stays.add(block, stay);
            }
        }
    }

    /// Leaves in `self.routes[depth]`, last stay first, the shortest route found of at most `most`
    /// stays after `previous`. The tightest good stack ends it; else the latest σ are tried.
    fn search(&mut self, block: u32, previous: Stay, depth: usize, mut most: usize) -> bool {
        if self.routes.len() < depth + 2 {
            self.routes.resize(depth + 2, Vec::new());
        }
        let (from, calendar, limit) =
            (previous.until, self.stays.calendar, self.stays.height_limit);
        let mut shortlist = Shortlist::default();
        match &self.hints {
            Some(hints) => {
                hints.suggest(
                    block,
                    calendar.time(from),
                    most > 1,
                    &mut self.random,
                    &mut shortlist,
                );
                self.stays.touched().for_each(|stack| shortlist.push(stack));
            }
            None => shortlist.push_all(self.stays.width()),
        }

        // Each option is its rank, then its slot in `places`, which holds (stack, position).
        let (mut options, mut places, mut count) = ([0u64; MOST_LISTED], [(0, 0); MOST_LISTED], 0);
        for &stack in shortlist.stacks() {
            let timeline = self.stays.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let good = under.sigma > block;
            let rank = if good { under.sigma } else { !under.sigma };
            options[count % MOST_LISTED] = u64::from(rank) << 32 | count as u64;
            places[count % MOST_LISTED] = (stack, start as u32);
            count += usize::from(
                (stack != previous.stack) & (under.height < limit) & (good | (most > 1)),
            );
        }

        let (mut found, mut branches) = (false, BRANCHES_PER_MOVE);
        for _ in 0..count {
            let slot = options[..count].iter().fold(u64::MAX, |a, &b| a.min(b)) as u32 as usize;
            options[slot] = u64::MAX;
            let (stack, start) = (places[slot].0, places[slot].1 as usize);
            let timeline = self.stays.timeline(stack);
            let end = timeline.before(start).sigma.min(block);
            let stay = Stay { stack, until: calendar.departure(from, end) };
            if end < block && (most == 1 || branches == 0 || self.branches_left == 0) {
                break;
            }
            if timeline.fit(start, [from, stay.until], limit).is_err() {
                continue;
            }
            if end == block {
                self.routes[depth].clear();
                self.routes[depth].push(stay);
                return true;
            }
            if self.random.unit() < SKIP_CHANCE {
                continue;
            }
            (branches, self.branches_left) = (branches - 1, self.branches_left - 1);
            if self.search(block, stay, depth + 1, most - 1) {
                self.routes.swap(depth, depth + 1);
                self.routes[depth].push(stay);
                (found, most) = (true, self.routes[depth].len() - 1);
            }
        }
        found
    }
}
