//! Where a block may land so as to reach its retrieval in a given number of moves.
//!
//! This is a breadth-first search backward in time. The first *layer* has the landings that last
//! until the block is due. Each further layer has those from which it can move on to a landing of
//! the layer before. A crane reaches every stack, so only the times of that layer matter.

use super::timeline::{HeightChange, Time, Timeline, Window};
use std::hint::select_unpredictable;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Landing {
    pub stack: u32,
    /// The blocks under it.
    pub height: u32,
    pub window: Window,
}

#[derive(Default)]
pub struct Layers {
    landings: Vec<Landing>,
    /// Where each layer starts in `landings`.
    starts: Vec<usize>,
    /// The times of all layers but the last, in order and apart.
    reached: Vec<Window>,
    /// From the block's first chance to move until it is due.
    life: Window,
    /// The stacks to search, each with its interval in which the block is due.
    stacks: Vec<(u32, usize)>,
}

impl Layers {
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    /// The landings after which the block needs `moves` more.
    pub fn layer(&self, moves: usize) -> &[Landing] {
        let end = self.starts.get(moves + 1).map_or(self.landings.len(), |&start| start);
        &self.landings[self.starts[moves]..end]
    }

    /// Starts anew, with the first layer.
    #[inline(always)]
    pub fn start(&mut self, timelines: &[Timeline], stacks: Range<u32>, life: Window) {
        self.life = life;
        self.landings.clear();
        self.reached.clear();
        self.starts.clear();
        self.starts.push(0);
        self.stacks.clear();
        self.stacks
            .extend(stacks.map(|stack| (stack, timelines[stack as usize].interval_at(life.until))));
        for &(stack, last) in &self.stacks {
            let timeline = &timelines[stack as usize];
            timeline.lasting_until(last, life, |height, window| {
                self.landings.push(Landing { stack, height, window });
            });
        }
    }

    /// Adds a layer, unless the last one is empty.
    #[inline(always)]
    pub fn grow(&mut self, timelines: &[Timeline]) -> bool {
        let newest = &self.landings[self.starts[self.count() - 1]..];
        let Some(latest) = newest.iter().map(|landing| landing.window.until).max() else {
            return false;
        };
        for landing in newest {
            cover(&mut self.reached, landing.window);
        }
        self.starts.push(self.landings.len());
        let reached = &self.reached[..self.reached.partition_point(|window| window.from < latest)];
        for &(stack, last) in &self.stacks {
            let timeline = &timelines[stack as usize];
            let interval =
                if latest == self.life.until { last } else { timeline.interval_at(latest) };
            let walk = WalkBack { timeline, interval, can_move_on: 0 };
            walk.list(reached, self.life.from, |height, window| {
                self.landings.push(Landing { stack, height, window });
            });
        }
        true
    }
}

/// Goes back through one stack's intervals.
struct WalkBack<'a> {
    timeline: &'a Timeline,
    interval: usize,
    /// Bit i is set if a block that lay under the top i blocks in this interval would later be on
    /// top at a reached time, and so could move on. Bit 0 is for a block that lands here. Those
    /// over 63 deep are forgotten, which can lose a route but never gives an illegal one.
    can_move_on: u64,
}

impl WalkBack<'_> {
    /// Finds the windows after `earliest` in which a block can land, and move on at a reached time.
    /// Those that are reached themselves are of no use, since an earlier layer has their times.
    #[inline(always)]
    fn list(mut self, reached: &[Window], earliest: Time, mut found: impl FnMut(u32, Window)) {
        let mut latest_first = reached.iter().rev().copied();
        let mut nearest = latest_first.next().unwrap_or_default();
        loop {
            let mut span = self.timeline.span(self.interval);
            while nearest.from >= span.until {
                nearest = latest_first.next().unwrap_or_default();
            }
            if span.from < nearest.until {
                // With no later chance to move on, a block must land before this one ends.
                if self.can_move_on & 1 == 0 {
                    span.until = span.until.min(nearest.until);
                }
                self.can_move_on |= 1;
                // Most intervals lie wholly inside a reached window, so those get a loop of their
                // own.
                if span.until <= nearest.until && span.from > nearest.from.max(earliest) {
                    while self.change().time > nearest.from.max(earliest) {
                        self.step_back();
                        self.can_move_on |= 1;
                    }
                    span = self.timeline.span(self.interval);
                }
            }
            let height = self.change().height;
            let is_new = span.from < nearest.from || span.until > nearest.until;
            if self.can_move_on & 1 == 1 && self.timeline.has_room_at(height) && is_new {
                found(height, span);
            }
            if span.from <= earliest || (self.can_move_on == 0 && nearest.until == 0) {
                return;
            }
            self.step_back();
        }
    }

    #[inline(always)]
    fn change(&self) -> HeightChange {
        self.timeline.changes[self.interval]
    }

    #[inline(always)]
    fn step_back(&mut self) {
        let height = self.change().height;
        self.interval -= 1;
        // Before a departure our block lay one deeper, and before an arrival one less deep.
        let was_higher = self.change().height > height;
        let shifted =
            select_unpredictable(was_higher, self.can_move_on << 1, self.can_move_on >> 1);
        // No further block can have been in a stack that was full.
        self.can_move_on = select_unpredictable(self.timeline.has_room_at(height), shifted, 0);
    }
}

/// Adds `new` to windows that are in order and apart.
#[inline(always)]
fn cover(windows: &mut Vec<Window>, new: Window) {
    let first = windows.iter().filter(|window| window.until < new.from).count();
    let end = windows.iter().filter(|window| window.from <= new.until).count();
    if first == end {
        windows.insert(first, new);
        return;
    }
    let (from, until) = (windows[first].from, windows[end - 1].until);
    windows[first] = Window { from: from.min(new.from), until: until.max(new.until) };
    if end > first + 1 {
        windows.drain(first + 1..end);
    }
}
