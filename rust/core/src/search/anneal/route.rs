//! Finds short routes for the blocks that a step has dropped, disturbing no other stay.

use super::Annealer;
use super::hints::{MOST_LISTED, Shortlist};
use super::stays::Stay;

impl Annealer {
    /// Routes the dropped blocks, earliest first. False if the plan would pass `allowed`.
    pub(super) fn route_all(&mut self, allowed: usize) -> bool {
        let shuffle = self.random.unit() < self.k.order;
        loop {
            let (mut count, mut first) = (0, (u64::MAX, 0));
            for block in self.stays.unrouted() {
                count += 1;
                first = first.min((
                    if shuffle {
                        self.random.word() >> 1
                    } else {
                        self.stays.last_stay(block).until
                    },
                    block,
                ));
            }
            let Some(spare) = allowed.checked_sub(self.stays.relocations() + count) else {
                return false;
            };
            if count == 0 {
                return true;
            }
            let block = first.1;
            self.probes_left = self.k.probes;
            if !self.search(block, self.stays.last_stay(block), 0, spare + 1) {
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
        let (from, clock) = (previous.until, self.stays.clock);
        // Each option is its σ's distance above the block, which wraps for a bad stack, then its slot.
        let (mut options, mut places, mut count) = ([0u64; MOST_LISTED], [(0, 0); MOST_LISTED], 0);
        let mut shortlist = Shortlist::default();
        match &self.hints {
            Some(hints) => {
                hints.suggest(
                    block,
                    clock.time(from),
                    most > 1,
                    &mut self.random,
                    &mut shortlist,
                    self.k.short,
                );
                self.stays.touched().for_each(|stack| shortlist.push(stack));
            }
            None => shortlist.push_all(self.stays.width()),
        }
        for &stack in shortlist.stacks() {
            let timeline = self.stays.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let rank = if under.sigma > block { under.sigma } else { !under.sigma };
            options[count % MOST_LISTED] = u64::from(rank) << 32 | count as u64;
            places[count % MOST_LISTED] = (stack, start);
            count += usize::from(
                (stack != previous.stack)
                    & (under.height < self.stays.height_limit)
                    & ((under.sigma > block) | (most > 1)),
            );
        }

        let (mut found, mut branches) = (false, self.k.branch);
        for _ in 0..count {
            let mut slot = options[..count].iter().fold(u64::MAX, |a, &b| a.min(b)) as u32 as usize;
            options[slot] = u64::MAX;
            let (stack, start) = places[slot];
            let timeline = self.stays.timeline(stack);
            let end = timeline.before(start).sigma.min(block);
            let stay = Stay { stack, until: clock.departure(from, end) };
            if end < block && (most == 1 || branches == 0 || self.probes_left == 0) {
                break;
            }
            if timeline.fit(start, [from, stay.until], self.stays.height_limit).is_err() {
                continue;
            }
            if end == block {
                self.routes[depth].clear();
                self.routes[depth].push(stay);
                return true;
            }
            if self.k.late > 0. && self.random.unit() < self.k.late {
                continue;
            }
            (branches, self.probes_left) = (branches - 1, self.probes_left - 1);
            if self.search(block, stay, depth + 1, most - 1) {
                self.routes.swap(depth, depth + 1);
                self.routes[depth].push(stay);
                (found, most) = (true, self.routes[depth].len() - 1);
            }
        }
        found
    }
}
