//! Puts a block on a stack whether it fits or not, by evicting the placements in its way.

use super::Annealer;
use super::hints::Shortlist;
use super::objective::Objective;
use super::routes::Placement;
use super::timeline::Conflict;
use crate::settings::ANNEALING;

impl<T: Objective> Annealer<'_, T> {
    /// Gives `block` its next placement, on a stack other than `old_stack`.
    pub(super) fn force(&mut self, block: u32, old_stack: u32, allowed: usize) -> bool {
        // Landing blocking takes a move more than the one that every dropped block needs.
        let moves = self.routes.unrouted().count() + 1;
        let may_block = self.routes.cost() + moves * self.routes.objective.least() <= allowed;
        let Some((stack, land_well)) = self.choose_destination(block, old_stack, may_block) else {
            return false;
        };
        let (from, limit) = (self.routes.last_placement(block).until, self.routes.height_limit);
        loop {
            let timeline = self.routes.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let until = self.routes.calendar.departure(from, under.sigma.min(block));
            let victim = if land_well && under.sigma < block {
                Some((under.sigma, self.routes.route(under.sigma).len() as u32 - 1))
            } else {
                let arrival = match timeline.fit(start, [from, until], limit) {
                    Ok(_) => {
                        self.routes.add(block, Placement { stack, until });
                        return true;
                    }
                    Err(Conflict::Tie) => None,
                    Err(Conflict::Crossing(at)) => timeline.arrival_at(under.height + 1, at),
                    Err(Conflict::Full(at)) => {
                        let lower = limit - self.random.below(limit.min(3) as usize) as u32;
                        timeline.arrival_at(lower, at).or_else(|| timeline.arrival_at(limit, at))
                    }
                };
                arrival.map(|event| (event.block, event.index))
            };
            match victim {
                Some((victim, index))
                    if index > 0 && self.routes.drop_from(victim, index as usize) => {}
                _ => return false,
            }
        }
    }

    /// The best of a few random stacks by likely evictions plus noise, and whether to clear it so
    /// that the block lands well.
    fn choose_destination(
        &mut self,
        block: u32,
        old_stack: u32,
        may_block: bool,
    ) -> Option<(u32, bool)> {
        let previous = self.routes.last_placement(block);
        let (from, calendar, limit) =
            (previous.until, self.routes.calendar, self.routes.height_limit);
        let (time, mut best, mut least) = (calendar.time(from), None, f32::INFINITY);
        let per_block = ANNEALING.force_loose_fit / (self.routes.blocks() as u32 + 1 - time) as f32;
        let destinations =
            self.hints.as_ref().map(|h| h.possible_destinations(block, time, &mut self.random));
        let (objective, mut nearby) = (self.routes.objective, Shortlist::default());
        let relocation = self.routes.relocation(block, previous.stack);
        objective.nearby(relocation, &mut self.random, &mut nearby);
        let choices = if T::IS_FLAT { self.routes.width() } else { nearby.stacks().len() };
        for _ in 0..choices.isqrt().clamp(ANNEALING.fewest_samples, ANNEALING.most_samples) {
            let stack = match destinations {
                Some(destinations) => {
                    destinations.get(self.random.below(destinations.len()))?.stack
                }
                None if T::IS_FLAT => self.random.below(choices) as u32,
                None => *nearby.stacks().get(self.random.below(choices))?,
            };
            if stack == previous.stack || stack == old_stack {
                continue;
            }
            let timeline = self.routes.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let (trouble, land_well) =
                match timeline.good_height(start, block, ANNEALING.deepest_undercut) {
                    Some(kept) if kept == limit => continue,
                    Some(kept) => {
                        let end = timeline.seek(calendar.departure(from, block));
                        let earlier = under.height - kept;
                        let evictions = earlier + timeline.before(end).height.saturating_sub(kept);
                        let placement = [from, calendar.departure(from, block)];
                        let overfills = || {
                            matches!(timeline.fit(start, placement, limit), Err(Conflict::Full(_)))
                        };
                        let evictions = if evictions == 0 { overfills().into() } else { evictions };
                        let undercut = if earlier > 0 { ANNEALING.force_undercut } else { 0.0 };
                        (evictions as f32 + undercut, true)
                    }
                    None if !may_block => continue,
                    None => (ANNEALING.force_blocking + f32::from(under.height == limit), false),
                };
            let misfit = per_block * under.sigma.abs_diff(block) as f32;
            let detour = (objective.move_cost(relocation, stack) - objective.least()) as f32
                / objective.typical();
            let cost = trouble
                + misfit
                + ANNEALING.force_detour * detour
                + ANNEALING.force_noise * self.random.unit();
            if cost < least {
                (best, least) = (Some((stack, land_well)), cost);
            }
        }
        best
    }
}
