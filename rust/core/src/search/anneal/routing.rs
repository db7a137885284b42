//! Finds short routes for the blocks that a step has dropped, disturbing no other placement.

use super::Annealer;
use super::objective::Objective;
use super::routes::Placement;
use super::shortlist::{MOST_LISTED, Shortlist};
use crate::settings::{ANNEALING, ROUTING};

/// A stack to try, packed so that the least is the best: its score, over its slot in a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice(u64);

impl Choice {
    const TRIED: Self = Self(u64::MAX);

    #[inline(always)]
    fn new(score: u32, slot: usize) -> Self {
        Self(u64::from(score) << 32 | slot as u64)
    }

    #[inline(always)]
    fn slot(self) -> usize {
        self.0 as u32 as usize
    }
}

impl<T: Objective> Annealer<'_, T> {
    /// Routes the dropped blocks. False if the plan would cost more than `allowed`.
    pub(super) fn route_all(&mut self, allowed: usize) -> bool {
        let shuffle = self.random.unit() < ROUTING.shuffle_chance;
        let least = self.routes.objective.least();
        loop {
            let mut count = 0;
            // The least (turn, block) is routed next.
            let mut first = (u64::MAX, u32::MAX);
            for block in self.routes.unrouted() {
                let turn = if shuffle {
                    self.random.word()
                } else {
                    self.routes.last_placement(block).until
                };
                count += 1;
                first = first.min((turn, block));
            }
            let Some(spare) = allowed.checked_sub(self.routes.cost() + count * least) else {
                return false;
            };
            if count == 0 {
                return true;
            }
            let (_, block) = first;
            let most = spare + least;
            // A longer route needs more bad stacks, so the search gets a try for every second move.
            let most_moves = (most / least.max(1)).min(ANNEALING.longest_route);
            self.branches_left = ROUTING.spare_branches + most_moves / 2;
            if self.search(block, self.routes.last_placement(block), 0, most).is_none() {
                return false;
            }
            while let Some(placement) = self.trial_routes[0].pop() {
                self.routes.add(block, placement);
            }
        }
    }

    #[inline(always)]
    fn shortlist(&mut self, block: u32, previous: Placement, bad_too: bool) -> Shortlist {
        let mut shortlist = Shortlist::default();
        match &self.hints {
            Some(hints) => {
                let time = self.routes.calendar.time(previous.until);
                hints.suggest(block, time, bad_too, &mut self.random, &mut shortlist);
                // The hints do not know of the room that this step has made.
                for stack in self.routes.touched() {
                    shortlist.push(stack);
                }
            }
            None if T::IS_FLAT => shortlist.push_all(self.routes.width()),
            None => {
                let relocation = self.routes.relocation(block, previous.stack);
                self.routes.objective.nearby(relocation, &mut self.random, &mut shortlist);
            }
        }
        shortlist
    }

    /// The stack with the lowest score is tried first. With a flat objective that is Min-Max's
    /// order: the good stacks, tightest first, and then the latest σ.
    #[inline(always)]
    fn score(&mut self, block: u32, sigma: u32, cost: usize) -> u32 {
        if T::IS_FLAT {
            return if sigma > block { sigma } else { !sigma };
        }
        let misfit = sigma.abs_diff(block) as f32 / self.routes.blocks() as f32;
        let extra = ANNEALING.route_loose_fit * misfit
            + ANNEALING.route_blocking * f32::from(sigma < block)
            + ROUTING.noise * self.random.unit();
        // The bits of positive floats are in the order of their values.
        (cost as f32 / self.routes.objective.typical() + extra).to_bits()
    }

    /// Leaves in `self.trial_routes[depth]`, last placement first, the cheapest route found after
    /// `previous` that costs at most `most`, and returns its cost. The first good stack that fits
    /// ends it.
    fn search(
        &mut self,
        block: u32,
        previous: Placement,
        depth: usize,
        mut most: usize,
    ) -> Option<usize> {
        if self.trial_routes.len() < depth + 2 {
            self.trial_routes.resize(depth + 2, Vec::new());
        }
        let from = previous.until;
        let calendar = self.routes.calendar;
        let limit = self.routes.height_limit;
        let objective = self.routes.objective;
        let relocation = self.routes.relocation(block, previous.stack);
        // From a bad stack the block must move at least once more.
        let needed = |cost: usize, good: bool| cost + if good { 0 } else { objective.least() };
        let shortlist = self.shortlist(block, previous, most >= 2 * objective.least());

        let mut choices = [Choice(0); MOST_LISTED];
        // For each choice, its stack and the position in that timeline at which the block arrives.
        let mut places = [(0, 0); MOST_LISTED];
        let mut count = 0;
        for &stack in shortlist.stacks() {
            let cost = objective.move_cost(relocation, stack);
            if !T::IS_FLAT && cost > most {
                continue;
            }
            let start = self.routes.timeline(stack).seek(from);
            let under = *self.routes.timeline(stack).before(start);
            // Every stack is written, and only a usable one is counted, which spares a branch.
            choices[count % MOST_LISTED] = Choice::new(self.score(block, under.sigma, cost), count);
            places[count % MOST_LISTED] = (stack, start as u32);
            let affordable = needed(cost, under.sigma > block) <= most;
            count += usize::from((stack != previous.stack) & under.has_room(limit) & affordable);
        }

        let mut found = None;
        let mut branches =
            if depth < ANNEALING.longest_route { ROUTING.branches_per_move } else { 0 };
        for _ in 0..count {
            let slot = choices[..count].iter().fold(Choice::TRIED, |a, &b| a.min(b)).slot();
            choices[slot] = Choice::TRIED;
            let (stack, start) = places[slot];
            let start = start as usize;
            let timeline = self.routes.timeline(stack);
            let cost = objective.move_cost(relocation, stack);
            let end = timeline.before(start).sigma.min(block);
            let placement = Placement { stack, until: calendar.departure(from, end) };
            let is_spent = end < block && (branches == 0 || self.branches_left == 0);
            if is_spent || needed(cost, end == block) > most {
                if T::IS_FLAT {
                    // The stacks that follow are in Min-Max's order, so none is better.
                    break;
                }
                continue;
            }
            if timeline.fit(start, [from, placement.until], limit).is_err() {
                continue;
            }
            if end == block {
                self.trial_routes[depth].clear();
                self.trial_routes[depth].push(placement);
                return Some(cost);
            }
            if self.random.unit() < ANNEALING.skip_chance {
                continue;
            }
            branches -= 1;
            self.branches_left -= 1;
            if let Some(rest) = self.search(block, placement, depth + 1, most - cost) {
                self.trial_routes.swap(depth, depth + 1);
                self.trial_routes[depth].push(placement);
                found = Some(cost + rest);
                most = (cost + rest).saturating_sub(1);
            }
        }
        found
    }
}
