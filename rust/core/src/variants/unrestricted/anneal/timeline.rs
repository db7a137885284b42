//! What happens on one stack through time. Its placements must nest, and fit under its limit.

use crate::runtime::sort_by_number;

/// Only the order of times matters. They are far apart so that there is always room between two.
pub type Time = u64;
pub const PERIOD: Time = 1 << 32;

/// An arrival or a departure, and the stack from then until the next one: a *gap*.
#[derive(Clone, Copy)]
pub struct Event {
    pub time: Time,
    /// When the top block leaves.
    pub top_until: Time,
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
    pub fn new(limit: usize, placements: &mut [(Window, u32)]) -> Self {
        let empty = |time| Event { time, top_until: Time::MAX, block: 0, height: 0 };
        let (mut events, mut present) = (vec![empty(0)], vec![empty(0)]);
        sort_by_number(placements, |placement| placement.0.from);
        for placement in placements.iter().map(Some).chain([None]) {
            let arrival = placement.map_or(Time::MAX, |placement| placement.0.from);
            while let Some(top) = present.pop_if(|top| top.top_until < arrival) {
                events.push(Event {
                    time: top.top_until,
                    block: top.block,
                    ..present[present.len() - 1]
                });
            }
            let height = present.len() as u32;
            present.push(placement.map_or(empty(arrival), |&(window, block)| Event {
                time: arrival,
                top_until: window.until,
                block,
                height,
            }));
            events.push(present[height as usize]);
        }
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

    /// The gaps to land in during `window`, for a placement that outlasts it; a shorter one is of
    /// no use.
    /// They are the stack at the window's end, and under each block that has arrived since its
    /// start.
    #[inline(always)]
    pub fn landings(&self, window: Window) -> impl Iterator<Item = usize> {
        let (mut after, mut lowest) = (self.gap_at(window.until) + 1, self.limit);
        std::iter::from_fn(move || {
            while self.events[after].time > window.from {
                after -= 1;
                match self.events[after].height {
                    full if full == self.limit => break,
                    height if height < lowest => {
                        lowest = height;
                        return Some(after);
                    }
                    _ => {}
                }
            }
            None
        })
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

    /// The placement must fit.
    #[inline(always)]
    pub fn add(&mut self, block: u32, from: Time, until: Time) {
        let first = self.gap_at(from) + 1;
        let under = self.events[first - 1];
        let mut end = first;
        while self.events[end].time < until {
            let event = &mut self.events[end];
            if event.height == under.height {
                event.top_until = until;
            }
            (event.height, end) = (event.height + 1, end + 1);
        }
        self.events.insert(end, Event { time: until, block, ..under });
        self.events
            .insert(first, Event { time: from, top_until: until, block, height: under.height + 1 });
    }

    #[inline(always)]
    pub fn remove(&mut self, from: Time, until: Time) {
        let mut at = self.gap_at(from) + 1;
        let under = self.events[at - 1];
        while self.events[at + 1].time < until {
            let mut event = self.events[at + 1];
            event.height -= 1;
            if event.height == under.height {
                event.top_until = under.top_until;
            }
            (self.events[at], at) = (event, at + 1);
        }
        self.events.drain(at..at + 2);
    }
}
