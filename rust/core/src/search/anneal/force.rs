//! Puts a block on a stack whether it fits or not, by evicting the stays in its way.

use super::Annealer;
use super::stays::Stay;
use super::timeline::Conflict;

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
        let (mut best, mut least) = (None, f32::INFINITY);
        for _ in 0..self.k.samples {
            let stack = match &self.hints {
                Some(hints) if self.random.unit() > self.k.last => {
                    hints.possible_host(block, clock.time(from), &mut self.random)
                }
                _ => self.random.below(self.stays.width()) as u32,
            };
            if stack == previous.stack || stack == old_stack {
                continue;
            }
            let timeline = self.stays.timeline(stack);
            let under = timeline.before(timeline.seek(from));
            let mut cost = self.k.noise * self.random.unit()
                + f32::from(under.height == self.stays.height_limit);
            cost += self.k.tight
                * (under.sigma.abs_diff(block) as f32
                    / (self.stays.blocks() as u32 + 1 - clock.time(from)) as f32);
            let mut land_well = true;
            if under.sigma > block {
                let at_end = timeline.before(timeline.seek(clock.departure(from, block)));
                cost += (at_end.height - under.height) as f32;
            } else if self.stays.route(under.sigma).len() > 1 && self.random.unit() > self.k.fit {
                cost += 1.0;
            } else {
                cost += self.k.bad;
                land_well = false;
            }
            if cost < least {
                (best, least) = (Some((stack, land_well)), cost);
            }
        }
        best
    }
}
