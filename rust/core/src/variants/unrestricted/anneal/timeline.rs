//! What happens on one stack through time. Its placements must nest, and fit under its limit.

use crate::runtime::{Random, sort_by_number};

/// Only the order of times matters. They are far apart so that there is always room between two.
pub type Time = u64;
pub const PERIOD: Time = 1 << 32;

/// An arrival or a departure, and the stack from then until the next one: a *gap*.
#[derive(Clone, Copy)]
pub struct Event {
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
    #[inline(always)]
    pub fn meet(self, other: Self) -> Option<Self> {
        let both = Self { from: self.from.max(other.from), until: self.until.min(other.until) };
        (both.from + 1 < both.until).then_some(both)
    }
}

#[derive(Clone, Default)]
pub struct Timeline {
    /// The first and the last are the empty stack, at the ends of time.
    pub events: Vec<Event>,
    pub limit: u32,
}

impl Timeline {
    /// Each placement is a block with its times.
    pub fn new(limit: usize, placements: &[(Window, u32)]) -> Self {
        let mut changes = Vec::with_capacity(2 * placements.len());
        for &(Window { from, until }, block) in placements {
            changes.extend([(from, block, 1), (until, block, -1)]);
        }
        sort_by_number(&mut changes, |&(time, ..)| time);
        let (mut events, mut height) = (vec![Event { time: 0, block: 0, height: 0 }], 0u32);
        for (time, block, rise) in changes {
            height = height.wrapping_add_signed(rise);
            events.push(Event { time, block, height });
        }
        events.push(Event { time: Time::MAX, block: 0, height: 0 });
        Self { events, limit: limit as u32 }
    }

    /// The last gap to begin before `time`.
    #[inline(always)]
    pub fn gap_at(&self, time: Time) -> usize {
        self.events.partition_point(|event| event.time < time) - 1
    }

    #[inline(always)]
    pub fn span(&self, gap: usize) -> Window {
        Window { from: self.events[gap].time, until: self.events[gap + 1].time }
    }

    /// The gaps in which a block that lands in `gap` is on top, until it must leave.
    #[inline(always)]
    pub fn on_top(&self, gap: usize) -> impl Iterator<Item = usize> {
        let (height, gaps) = (self.events[gap].height, &self.events[gap..self.events.len() - 1]);
        let possible =
            gaps.iter().take_while(move |event| (height..self.limit).contains(&event.height));
        possible.zip(gap..).filter(move |(event, _)| event.height == height).map(|(_, gap)| gap)
    }

    /// Whether a block that lands in `gap` can remain until `time`, and leave then.
    #[inline(always)]
    pub fn can_keep(&self, gap: usize, time: Time) -> bool {
        let height = self.events[gap].height;
        for pair in self.events[gap..].windows(2) {
            if !(height..self.limit).contains(&pair[0].height) {
                return false;
            }
            if pair[1].time >= time {
                return pair[0].height == height && pair[1].time > time;
            }
        }
        false
    }

    /// The first block that keeps one which lands in `gap` from remaining until `time`.
    pub fn obstacle(&self, gap: usize, time: Time, random: &mut Random) -> Option<u32> {
        let (height, mut at) = (self.events[gap].height, gap);
        while (height..self.limit).contains(&self.events[at].height)
            && self.events[at + 1].time < time
        {
            at += 1;
        }
        let tier = match self.events[at].height {
            // A block leaves from under it.
            lower if lower < height => return Some(self.events[at].block),
            // The stack fills up. Any of its top few blocks would make room.
            full if full == self.limit => full - random.below(full.min(3) as usize) as u32,
            // A block still lies on it.
            _ => height + 1,
        };
        let is_arrival = |pair: &&[Event]| pair[0].height < tier && pair[1].height == tier;
        self.events[..=at].windows(2).rfind(is_arrival).map(|pair| pair[1].block)
    }

    /// The placement must fit.
    #[inline(always)]
    pub fn add(&mut self, block: u32, from: Time, until: Time) {
        let first = self.gap_at(from) + 1;
        let (under, mut end) = (self.events[first - 1].height, first);
        while self.events[end].time < until {
            self.events[end].height += 1;
            end += 1;
        }
        self.events.insert(end, Event { time: until, block, height: under });
        self.events.insert(first, Event { time: from, block, height: under + 1 });
    }

    #[inline(always)]
    pub fn remove(&mut self, from: Time, until: Time) {
        let mut at = self.gap_at(from) + 1;
        while self.events[at + 1].time < until {
            let event = self.events[at + 1];
            self.events[at] = Event { height: event.height - 1, ..event };
            at += 1;
        }
        self.events.drain(at..at + 2);
    }
}
