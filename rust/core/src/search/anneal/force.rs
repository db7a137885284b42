//! Puts a block on a stack whether it fits or not, by evicting the placements in its way.

use super::Annealer;
use super::objective::Objective;
use super::routes::Placement;
use super::shortlist::Shortlist;
use super::timeline::{Conflict, Moment};
use crate::settings::ANNEALING;
use crate::yard::has_room;

/// Any block of a full stack would make room. One of the top few is evicted, because those have
/// the fewest blocks over them to disturb.
pub const TOP_TIERS_EVICTED: u32 = 3;

/// A stack onto which a block could be forced.
#[derive(Clone, Copy)]
struct Landing {
    stack: u32,
    /// Whether the smaller blocks there are to be evicted, so that the block lands well.
    lands_well: bool,
    /// About how many placements it would evict.
    trouble: f32,
    /// The stack's σ when the block arrives, before any eviction.
    sigma: u32,
}

impl<T: Objective> Annealer<'_, T> {
    /// Gives `block` its next placement, on a stack other than `old_stack`. False if it cannot.
    pub(super) fn force(&mut self, block: u32, old_stack: u32, allowed: usize) -> bool {
        // Landing blocking takes a move more than the one that every dropped block needs.
        let moves = self.routes.unrouted().count() + 1;
        let may_block = self.routes.cost() + moves * self.routes.objective.least() <= allowed;
        let Some(Landing { stack, lands_well, .. }) =
            self.choose_landing(block, old_stack, may_block)
        else {
            return false;
        };
        let from = self.routes.last_placement(block).until;
        let limit = self.routes.height_limit;
        loop {
            let timeline = self.routes.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let until = self.routes.calendar.departure(from, under.sigma.min(block));
            // The block in the way, and which of its placements that is.
            let (victim, index) = if lands_well && under.sigma < block {
                (under.sigma, self.routes.route(under.sigma).len() - 1)
            } else {
                let arrival = match timeline.fit(start, [from, until], limit) {
                    Ok(_) => {
                        self.routes.add(block, Placement { stack, until });
                        return true;
                    }
                    Err(Conflict::Tie) => None,
                    Err(Conflict::Crossing(at)) => timeline.arrival_at(under.height + 1, at),
                    Err(Conflict::Full(at)) => {
                        let depth = self.random.below(limit.min(TOP_TIERS_EVICTED) as usize) as u32;
                        let drawn = timeline.arrival_at(limit - depth, at);
                        drawn.or_else(|| timeline.arrival_at(limit, at))
                    }
                };
                let Some(arrival) = arrival else { return false };
                (arrival.block, arrival.index as usize)
            };
            // Under the restriction, no block can be evicted from where it started.
            if index == 0 || !self.routes.drop_from(victim, index) {
                return false;
            }
        }
    }

    /// The best of a few random stacks, by likely evictions, fit, extra cost and noise.
    fn choose_landing(&mut self, block: u32, old_stack: u32, may_block: bool) -> Option<Landing> {
        let previous = self.routes.last_placement(block);
        let time = self.routes.calendar.time(previous.until);
        let per_block = ANNEALING.force_loose_fit / (self.routes.blocks() as u32 + 1 - time) as f32;
        let destinations = self
            .hints
            .as_ref()
            .map(|hints| hints.possible_destinations(block, time, &mut self.random));
        let objective = self.routes.objective;
        let relocation = self.routes.relocation(block, previous.stack);
        let mut nearby = Shortlist::default();
        objective.nearby(relocation, &mut self.random, &mut nearby);
        let choices = if T::IS_FLAT { self.routes.width() } else { nearby.stacks().len() };

        let mut best = None;
        let mut least = f32::INFINITY;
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
            let Some(landing) = self.landing(block, stack, previous.until, may_block) else {
                continue;
            };
            let misfit = per_block * landing.sigma.abs_diff(block) as f32;
            let detour = (objective.move_cost(relocation, stack) - objective.least()) as f32
                / objective.typical();
            let score = landing.trouble
                + misfit
                + ANNEALING.force_detour * detour
                + ANNEALING.force_noise * self.random.unit();
            if score < least {
                best = Some(landing);
                least = score;
            }
        }
        best
    }

    /// What it would take for `block` to land on `stack` at the moment `from`, unless that is
    /// hopeless. It lands well if only a few blocks need to be cleared from under it.
    #[inline(always)]
    fn landing(&self, block: u32, stack: u32, from: Moment, may_block: bool) -> Option<Landing> {
        let limit = self.routes.height_limit;
        let timeline = self.routes.timeline(stack);
        let start = timeline.seek(from);
        let under = timeline.before(start);
        let sigma = under.sigma;
        let Some(kept) = timeline.good_height(start, block, ANNEALING.deepest_undercut) else {
            if !may_block {
                return None;
            }
            let trouble = ANNEALING.force_blocking + f32::from(!under.has_room(limit));
            return Some(Landing { stack, lands_well: false, trouble, sigma });
        };
        if !has_room((limit - kept) as usize) {
            return None;
        }
        // Those cleared from under it, and those that would lie on it when it is due.
        let until = self.routes.calendar.departure(from, block);
        let cleared = under.height - kept;
        let mut evictions =
            cleared + timeline.before(timeline.seek(until)).height.saturating_sub(kept);
        if evictions == 0
            && matches!(timeline.fit(start, [from, until], limit), Err(Conflict::Full(_)))
        {
            evictions = 1;
        }
        let undercut = if cleared > 0 { ANNEALING.force_undercut } else { 0.0 };
        Some(Landing { stack, lands_well: true, trouble: evictions as f32 + undercut, sigma })
    }
}
