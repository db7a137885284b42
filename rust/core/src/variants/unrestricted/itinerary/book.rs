//! A plan as each block's stays and each stack's timeline, with changes that can be taken back.

use super::timeline::{PERIOD, Time, Timeline, Window};
use crate::variants::Part;
use crate::yard::Lift;

#[derive(Clone, Copy)]
pub struct Stay {
    pub stack: u32,
    pub from: Time,
    pub until: Time,
}

/// The last stay ends with the block's retrieval, at `due`.
#[derive(Clone, Default)]
pub struct Route {
    pub stays: Vec<Stay>,
    pub due: Time,
}

/// A list whose changed entries can be put back.
pub struct Journal<T> {
    pub entries: Vec<T>,
    /// Those beyond `changed` are spare.
    saved: Vec<T>,
    changed: Vec<usize>,
}

impl<T: Default> Journal<T> {
    fn new(entries: Vec<T>) -> Self {
        Self { entries, saved: vec![], changed: vec![] }
    }

    #[inline(always)]
    fn change(&mut self, index: usize, copy: impl FnOnce(&mut T, &T)) -> &mut T {
        if !self.changed.contains(&index) {
            if self.saved.len() == self.changed.len() {
                self.saved.push(T::default());
            }
            copy(&mut self.saved[self.changed.len()], &self.entries[index]);
            self.changed.push(index);
        }
        &mut self.entries[index]
    }

    #[inline(always)]
    fn close(&mut self, keep: bool) {
        for (index, saved) in self.changed.drain(..).zip(&mut self.saved).filter(|_| !keep) {
            std::mem::swap(&mut self.entries[index], saved);
        }
    }
}

pub struct Book {
    pub routes: Journal<Route>,
    pub timelines: Journal<Timeline>,
    /// The relocations in the routes, counting those that lead to a stay that is not yet added.
    pub moves: usize,
}

impl Book {
    /// The block of rank r is due at r + 1 periods, or at the time of an equal block. Before one period
    /// the yard is filled, a tier at a time.
    pub fn new(part: &Part, lifts: &[Lift]) -> Self {
        let mut routes = vec![Route::default(); part.blocks() + 1];
        let mut stacks = part.ranked.clone();
        for (stack, blocks) in (0..).zip(&stacks) {
            for (from, block) in (1..).zip(blocks) {
                routes[block.index()].stays.push(Stay { stack, from, until: 0 });
            }
        }
        for (period, lifts) in (1..).zip(lifts.split_inclusive(|lift| lift.target().is_none())) {
            for (count, lift) in (1..).zip(lifts) {
                let time = period * PERIOD + PERIOD * count / lifts.len() as Time;
                let block = stacks[lift.source()].pop().expect("the plan is legal");
                let route = &mut routes[block.index()];
                (route.stays.last_mut().expect("it is somewhere").until, route.due) = (time, time);
                if let Some(target) = lift.target() {
                    stacks[target].push(block);
                    route.stays.push(Stay { stack: target as u32, from: time, until: 0 });
                }
            }
        }
        let mut by_stack = vec![Vec::new(); stacks.len()];
        for (block, route) in (0..).zip(&routes) {
            for &Stay { stack, from, until } in &route.stays {
                by_stack[stack as usize].push((Window { from, until }, block));
            }
        }
        let timelines = part
            .limits
            .iter()
            .zip(&mut by_stack)
            .map(|(&limit, stays)| Timeline::new(limit, stays))
            .collect();
        let moves = lifts.len() - part.blocks();
        Self { routes: Journal::new(routes), timelines: Journal::new(timelines), moves }
    }

    pub fn lifts(&self) -> Vec<Lift> {
        let mut lifts = Vec::with_capacity(self.moves + self.routes.entries.len());
        for Route { stays, .. } in &self.routes.entries {
            let targets = stays.iter().skip(1).map(|stay| Some(stay.stack as usize)).chain([None]);
            lifts.extend(
                stays
                    .iter()
                    .zip(targets)
                    .map(|(stay, to)| (stay.until, Lift::new(stay.stack as usize, to))),
            );
        }
        lifts.sort_unstable_by_key(|lift| lift.0);
        lifts.into_iter().map(|lift| lift.1).collect()
    }

    #[inline(always)]
    pub fn route(&self, block: u32) -> &Route {
        &self.routes.entries[block as usize]
    }

    #[inline(always)]
    pub fn timeline(&self, stack: u32) -> &Timeline {
        &self.timelines.entries[stack as usize]
    }

    #[inline(always)]
    pub fn route_mut(&mut self, block: u32) -> &mut Route {
        self.routes.change(block as usize, |copy, route| {
            copy.stays.clone_from(&route.stays);
            copy.due = route.due;
        })
    }

    #[inline(always)]
    fn timeline_mut(&mut self, stack: u32) -> &mut Timeline {
        self.timelines.change(stack as usize, |copy, timeline| {
            copy.events.clone_from(&timeline.events);
            copy.limit = timeline.limit;
        })
    }

    /// Takes out a block's stays from `leg` on, and returns the first of them.
    #[inline(always)]
    pub fn drop_from(&mut self, block: u32, leg: usize) -> Stay {
        loop {
            let stays = &mut self.route_mut(block).stays;
            let (stay, kept) = (stays.pop().expect("it has that leg"), stays.len());
            self.timeline_mut(stay.stack).remove(stay.from, stay.until);
            if kept == leg {
                return stay;
            }
            self.moves -= 1;
        }
    }

    #[inline(always)]
    pub fn add(&mut self, block: u32, stay: Stay) {
        self.timeline_mut(stay.stack).add(block, stay.from, stay.until);
        let route = self.route_mut(block);
        route.stays.push(stay);
        self.moves += usize::from(stay.until != route.due);
    }

    /// Keeps the changes, or goes back to the plan of `moves` before them.
    #[inline(always)]
    pub fn close(&mut self, keep: bool, moves: usize) {
        self.routes.close(keep);
        self.timelines.close(keep);
        self.moves = if keep { self.moves } else { moves };
    }
}
