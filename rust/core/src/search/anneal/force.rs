//! Puts a block on a stack whether it fits or not, by evicting the stays in its way.

use super::Annealer;
use super::stays::Stay;
use super::timeline::Conflict;

/// Stacks compared as hosts. A wide yard has more to choose from, and fewer that are any use.
const SAMPLES: usize = 3;
const WIDE_SAMPLES: usize = 8;
/// A host's cost counts evictions. These are its other terms: noise, a σ far from the block, and
/// landing blocking.
const NOISE: f32 = 1.2;
const LOOSE_FIT: f32 = 3.0;
const BLOCKING: f32 = 1.3;
/// How often a smaller block that was relocated onto the host is evicted, and not landed on.
const UNDERCUT_CHANCE: f32 = 0.55;

impl Annealer {
    /// Gives `block` its next stay, on a stack other than `old_stack`.
    pub(super) fn force(&mut self, block: u32, old_stack: u32) -> bool {
        let Some((stack, land_well)) = self.choose_host(block, old_stack) else { return false };
        let (from, limit) = (self.stays.last_stay(block).until, self.stays.height_limit);
        loop {
            let timeline = self.stays.timeline(stack);
            let start = timeline.seek(from);
            let under = timeline.before(start);
            let until = self.stays.clock.departure(from, under.sigma.min(block));
            let victim = if land_well && under.sigma < block {
                Some((under.sigma, self.stays.route(under.sigma).len() as u32 - 1))
            } else {
                let arrival = match timeline.fit(start, [from, until], limit) {
                    Ok(_) => {
                        self.stays.add(block, Stay { stack, until });
                        return true;
                    }
                    Err(Conflict::Tie) => None,
                    Err(Conflict::Crossing(at)) => timeline.arrival_at(under.height + 1, at),
                    Err(Conflict::Full(at)) => {
                        let lower = limit - self.random.below(limit.min(3) as usize) as u32;
                        timeline.arrival_at(lower, at).or_else(|| timeline.arrival_at(limit, at))
                    }
                };
                arrival.map(|event| (event.block, event.leg))
            };
            match victim {
                Some((victim, leg)) if leg > 0 && self.stays.drop_from(victim, leg as usize) => {}
                _ => return false,
            }
        }
    }

    /// The best of a few random stacks by likely evictions plus noise, and whether to clear it so
    /// that the block lands well.
    fn choose_host(&mut self, block: u32, old_stack: u32) -> Option<(u32, bool)> {
        let previous = self.stays.last_stay(block);
        let (from, clock) = (previous.until, self.stays.clock);
        let (time, mut best, mut least) = (clock.time(from), None, f32::INFINITY);
        let per_block = LOOSE_FIT / (self.stays.blocks() as u32 + 1 - time) as f32;
        for _ in 0..if self.hints.is_some() { WIDE_SAMPLES } else { SAMPLES } {
            let stack = match &self.hints {
                Some(hints) => hints.possible_host(block, time, &mut self.random),
                None => self.random.below(self.stays.width()) as u32,
            };
            if stack == previous.stack || stack == old_stack {
                continue;
            }
            let timeline = self.stays.timeline(stack);
            let under = timeline.before(timeline.seek(from));
            let (trouble, land_well) = if under.sigma > block {
                let at_end = timeline.before(timeline.seek(clock.departure(from, block)));
                ((at_end.height - under.height) as f32, true)
            } else if self.stays.route(under.sigma).len() > 1
                && self.random.unit() < UNDERCUT_CHANCE
            {
                (1.0, true)
            } else {
                (BLOCKING, false)
            };
            let cost = trouble
                + f32::from(under.height == self.stays.height_limit)
                + per_block * under.sigma.abs_diff(block) as f32
                + NOISE * self.random.unit();
            if cost < least {
                (best, least) = (Some((stack, land_well)), cost);
            }
        }
        best
    }
}
