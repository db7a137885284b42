//! What happens on one stack through time. Its placements must nest, and fit under its limit.

use crate::runtime::{Random, sort_by_number};
use crate::search::anneal::TOP_TIERS_EVICTED;
use crate::yard::has_room;

/// Only the order of times matters. They are far apart so that there is always room between two.
pub type Time = u64;
/// From one retrieval to the next, in a plan that has just been loaded.
pub const PERIOD: Time = 1 << 32;

/// A block's arrival or departure, and the stack's height after it. The time from one change to the
/// next is an *interval*, and is known by the position of the first.
#[derive(Clone, Copy)]
pub struct HeightChange {
    pub time: Time,
    pub block: u32,
    pub height: u32,
}

/// Times strictly between these two.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub from: Time,
    pub until: Time,
}

impl Window {
    /// The times that are in both, if there are any.
    #[inline(always)]
    pub fn meet(self, other: Self) -> Option<Self> {
        let both = Self { from: self.from.max(other.from), until: self.until.min(other.until) };
        (both.from + 1 < both.until).then_some(both)
    }
}

#[derive(Clone, Default)]
pub struct Timeline {
    /// The first and the last are the empty stack, at the ends of time.
    pub changes: Vec<HeightChange>,
    pub limit: u32,
}

impl Timeline {
    /// Each placement is a block with its times.
    pub fn new(limit: usize, placements: &[(Window, u32)]) -> Self {
        let mut rises = Vec::with_capacity(2 * placements.len());
        for &(Window { from, until }, block) in placements {
            rises.extend([(from, block, 1), (until, block, -1)]);
        }
        sort_by_number(&mut rises, |&(time, ..)| time);
        let mut changes = vec![HeightChange { time: 0, block: 0, height: 0 }];
        let mut height = 0u32;
        for (time, block, rise) in rises {
            height = height.wrapping_add_signed(rise);
            changes.push(HeightChange { time, block, height });
        }
        changes.push(HeightChange { time: Time::MAX, block: 0, height: 0 });
        Self { changes, limit: limit as u32 }
    }

    /// The last interval to begin before `time`.
    #[inline(always)]
    pub fn interval_at(&self, time: Time) -> usize {
        self.changes.partition_point(|change| change.time < time) - 1
    }

    #[inline(always)]
    pub fn span(&self, interval: usize) -> Window {
        Window { from: self.changes[interval].time, until: self.changes[interval + 1].time }
    }

    #[inline(always)]
    pub fn has_room_at(&self, height: u32) -> bool {
        has_room((self.limit - height) as usize)
    }

    /// Whether one more block could lie on `under` others in the interval after `change`. Those
    /// must all still be there, and the stack must have room.
    #[inline(always)]
    fn could_hold(&self, under: u32, change: &HeightChange) -> bool {
        change.height >= under && self.has_room_at(change.height)
    }

    /// The intervals in which a block that lands in `interval` is on top, until it must leave.
    #[inline(always)]
    pub fn on_top(&self, interval: usize) -> impl Iterator<Item = usize> {
        let under = self.changes[interval].height;
        let later = self.changes[interval..self.changes.len() - 1].iter();
        let possible = later.take_while(move |change| self.could_hold(under, change));
        possible.zip(interval..).filter(move |(change, _)| change.height == under).map(|(_, at)| at)
    }

    /// [`Self::on_top`], backward in time. Finds each window of `life` in which a block can land
    /// and then remain to its end, which is in the interval `last`. `found` also gets the height
    /// there.
    #[inline(always)]
    pub fn lasting_until(&self, last: usize, life: Window, mut found: impl FnMut(u32, Window)) {
        if self.span(last).until == life.until {
            // Two lifts at one time would have no order.
            return;
        }
        let under = self.changes[last].height;
        let mut until = life.until;
        for change in self.changes[..=last].iter().rev() {
            if !self.could_hold(under, change) || until <= life.from {
                break;
            }
            if change.height == under {
                found(under, Window { from: change.time, until });
            }
            until = change.time;
        }
    }

    /// How far a block that lands in `interval` gets on its way to `time`: the interval of that
    /// time, or the first in which the stack could not hold the block.
    #[inline(always)]
    pub fn last_interval(&self, interval: usize, time: Time) -> usize {
        let under = self.changes[interval].height;
        let mut last = interval;
        for pair in self.changes[interval..].windows(2) {
            if !self.could_hold(under, &pair[0]) || pair[1].time >= time {
                break;
            }
            last += 1;
        }
        last
    }

    /// Whether such a block is on top at `time`, given its [`Self::last_interval`].
    #[inline(always)]
    pub fn can_leave(&self, interval: usize, last: usize, time: Time) -> bool {
        let height = self.changes[last].height;
        height == self.changes[interval].height
            && self.has_room_at(height)
            && self.changes[last + 1].time > time
    }

    /// Whether a block that lands in `interval` can remain until `time`, and leave then.
    #[inline(always)]
    pub fn can_keep(&self, interval: usize, time: Time) -> bool {
        self.can_leave(interval, self.last_interval(interval, time), time)
    }

    /// A block to evict, for the sake of one that lands in `interval` and cannot leave in `last`.
    pub fn obstacle(&self, interval: usize, last: usize, random: &mut Random) -> Option<u32> {
        let under = self.changes[interval].height;
        let HeightChange { block, height, .. } = self.changes[last];
        if height < under {
            // This block leaves from under the new one.
            return Some(block);
        }
        let tier = if self.has_room_at(height) {
            // A block still lies on the new one.
            under + 1
        } else {
            height - random.below(height.min(TOP_TIERS_EVICTED) as usize) as u32
        };
        let is_arrival = |pair: &&[HeightChange]| pair[0].height < tier && pair[1].height == tier;
        self.changes[..=last].windows(2).rfind(is_arrival).map(|pair| pair[1].block)
    }

    /// The placement must fit.
    #[inline(always)]
    pub fn add(&mut self, block: u32, from: Time, until: Time) {
        let first = self.interval_at(from) + 1;
        let under = self.changes[first - 1].height;
        let mut end = first;
        while self.changes[end].time < until {
            self.changes[end].height += 1;
            end += 1;
        }
        self.changes.insert(end, HeightChange { time: until, block, height: under });
        self.changes.insert(first, HeightChange { time: from, block, height: under + 1 });
    }

    #[inline(always)]
    pub fn remove(&mut self, from: Time, until: Time) {
        let mut at = self.interval_at(from) + 1;
        while self.changes[at + 1].time < until {
            let change = self.changes[at + 1];
            self.changes[at] = HeightChange { height: change.height - 1, ..change };
            at += 1;
        }
        self.changes.drain(at..at + 2);
    }
}
