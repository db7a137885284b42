//! One stack through time.

use crate::settings::ANNEALING;
use crate::yard::has_room;

/// A point in the order of all crane moves, as one number.
///
/// The top bits hold the target that is being dug out. Within one dig, the block that arrived last
/// leaves first. So the bits below hold the moment at which the block arrived, with every bit
/// flipped to reverse the order. That moment's lowest bits do not fit, so two moments can come out
/// equal. A placement that would cause such a tie is refused.
pub type Moment = u64;

/// Makes and reads the moments of one yard. A *time* is the target that is being dug out.
#[derive(Clone, Copy)]
pub struct Calendar {
    time_bits: u32,
}

impl Calendar {
    pub fn new(blocks: usize) -> Self {
        Self { time_bits: (blocks + 1).ilog2() + 1 }
    }

    #[inline(always)]
    pub fn time(self, moment: Moment) -> u32 {
        (moment >> (64 - self.time_bits)) as u32
    }

    /// When a block of the starting yard arrived: at time 0, in the order of the tiers.
    pub fn before_start(self, tier: usize, tiers: usize) -> Moment {
        (tier as u64) << (64 - self.time_bits - (tiers.max(1).ilog2() + 1))
    }

    /// When a block that came at `arrival` leaves, if it does so in the dig for the target `time`.
    #[inline(always)]
    pub fn departure(self, arrival: Moment, time: u32) -> Moment {
        u64::from(time) << (64 - self.time_bits) | !arrival >> self.time_bits
    }
}

/// A block's arrival or departure, with the state of the stack after it.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct StackChange {
    pub moment: Moment,
    pub sigma: u32,
    pub height: u32,
    pub block: u32,
    /// Which placement of the block's route this belongs to.
    pub index: u32,
}

impl StackChange {
    #[inline(always)]
    pub fn has_room(&self, limit: u32) -> bool {
        has_room((limit - self.height) as usize)
    }
}

/// Changes in order, between one at moment 0 for the starting state and one at the last moment.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct Timeline(pub Vec<StackChange>);

/// Why a placement does not fit.
pub enum Conflict {
    /// The stack is full after this change.
    Full(usize),
    /// A block that arrives later is still there at this change, when the placement must end.
    Crossing(usize),
    /// One of its moments equals that of another change, so their order is unknown.
    Tie,
}

impl Timeline {
    /// The position of the first change at or after `moment`.
    #[inline(always)]
    pub fn seek(&self, moment: Moment) -> usize {
        self.0.partition_point(|change| change.moment < moment)
    }

    #[inline(always)]
    pub fn before(&self, position: usize) -> &StackChange {
        &self.0[position - 1]
    }

    /// Where the departure would go, for a placement whose arrival goes at `start`.
    #[inline(always)]
    pub fn fit(
        &self,
        start: usize,
        [from, until]: [Moment; 2],
        limit: u32,
    ) -> Result<usize, Conflict> {
        let mut end = start;
        loop {
            if !self.before(end).has_room(limit) {
                return Err(Conflict::Full(end - 1));
            }
            if self.0[end].moment >= until {
                break;
            }
            end += 1;
        }
        if self.0[start].moment == from || self.0[end].moment == until {
            Err(Conflict::Tie)
        } else if self.before(end).height != self.before(start).height {
            Err(Conflict::Crossing(end - 1))
        } else {
            Ok(end)
        }
    }

    /// The arrival of the block that is at `height` after the change at `position`; `None` if that
    /// block was there from the start.
    #[inline(always)]
    pub fn arrival_at(&self, height: u32, position: usize) -> Option<&StackChange> {
        let lower = self.0[..position].iter().rposition(|change| change.height < height)?;
        Some(&self.0[lower + 1])
    }

    /// The height to which the stack before `position` must be cleared to be good for `block`.
    /// `None` if that takes off more than `most` blocks, or one that has been there long.
    #[inline(always)]
    pub fn good_height(&self, position: usize, block: u32, most: u32) -> Option<u32> {
        let top = self.before(position).height;
        let mut lowest = top;
        for change in self.0[..position].iter().rev().take(ANNEALING.look_back) {
            // Only at such a change did the stack hold nothing but blocks that are still there.
            if change.height <= lowest {
                lowest = change.height;
                if top - lowest > most {
                    return None;
                }
                if change.sigma > block {
                    return Some(lowest);
                }
            }
        }
        None
    }

    /// Adds a placement that fits.
    #[inline(always)]
    pub fn insert(&mut self, block: u32, index: u32, [from, until]: [Moment; 2]) {
        let start = self.seek(from);
        let under = StackChange { block, index, ..*self.before(start) };
        let raised = |change: StackChange| StackChange {
            sigma: change.sigma.min(block),
            height: change.height + 1,
            ..change
        };
        // One pass from the back opens both gaps.
        let mut read = self.0.len();
        self.0.extend([under; 2]);
        let changes = &mut self.0[..];
        while changes[read - 1].moment > until {
            changes[read + 1] = changes[read - 1];
            read -= 1;
        }
        changes[read + 1] = StackChange { moment: until, ..under };
        while read > start {
            changes[read] = raised(changes[read - 1]);
            read -= 1;
        }
        changes[start] = raised(StackChange { moment: from, ..under });
    }

    /// The position of a change that is known to be there.
    #[inline(always)]
    pub fn find(&self, block: u32, moment: Moment) -> usize {
        let mut position = self.seek(moment);
        while self.0[position].block != block {
            position += 1;
        }
        position
    }

    /// Takes out the placement that starts at `from`. No other placement may end because of it.
    #[inline(always)]
    pub fn remove(&mut self, block: u32, from: Moment) {
        let mut write = self.find(block, from);
        let sigma_under = self.before(write).sigma;
        while self.0[write + 1].block != block {
            let change = self.0[write + 1];
            let sigma = if change.sigma == block { sigma_under } else { change.sigma };
            self.0[write] = StackChange { sigma, height: change.height - 1, ..change };
            write += 1;
        }
        self.0.drain(write..write + 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;

    #[test]
    fn the_good_height_is_that_of_the_blocks_under_the_first_smaller_one() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let mut stack = Vec::new();
            let mut timeline = Timeline::default();
            for moment in 0..=random.below(ANNEALING.look_back) as u64 {
                if moment > 0 && (random.below(3) > 0 || stack.pop().is_none()) {
                    stack.push(1 + random.below(30) as u32);
                }
                let sigma = *stack.iter().min().unwrap_or(&99);
                let height = stack.len() as u32;
                timeline.0.push(StackChange { moment, sigma, height, block: 0, index: 0 });
            }
            let (block, most) = (random.below(30) as u32, random.below(4));
            let kept = stack.iter().take_while(|&&other| other > block).count();
            let expected = (stack.len() - kept <= most).then_some(kept as u32);
            assert_eq!(timeline.good_height(timeline.0.len(), block, most as u32), expected);
        }
    }
}
