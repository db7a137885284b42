//! A plan as each block's placements and each stack's timeline, with changes that can be taken
//! back.

use super::timeline::{PERIOD, Time, Timeline, Window};
use crate::runtime::sort_by_number;
use crate::search::anneal::Journal;
use crate::variants::Part;
use crate::yard::Lift;

#[derive(Clone, Copy)]
pub struct Placement {
    pub stack: u32,
    pub from: Time,
    pub until: Time,
}

/// The last placement ends with the block's retrieval, at `due`.
#[derive(Clone, Default)]
pub struct Route {
    pub placements: Vec<Placement>,
    pub due: Time,
}

pub struct Routes {
    pub by_block: Journal<Route>,
    pub timelines: Journal<Timeline>,
    /// The relocations in the routes, counting those that lead to a placement that is not yet
    /// added.
    pub moves: usize,
}

impl Routes {
    /// Gives each lift a time. The r-th retrieval is at r + 1 times [`PERIOD`], and the relocations
    /// are spread evenly between those. The starting blocks arrive before the first period ends, a
    /// tier at a time.
    pub fn new(part: &Part, lifts: &[Lift]) -> Self {
        let mut routes = vec![Route::default(); part.blocks() + 1];
        let mut stacks = part.ranked.clone();
        for (stack, blocks) in (0..).zip(&stacks) {
            for (from, block) in (1..).zip(blocks) {
                routes[block.index()].placements.push(Placement { stack, from, until: 0 });
            }
        }
        for (period, lifts) in (1..).zip(lifts.split_inclusive(|lift| lift.destination().is_none()))
        {
            for (count, lift) in (1..).zip(lifts) {
                let time = period * PERIOD + PERIOD * count / lifts.len() as Time;
                let block = stacks[lift.source()].pop().expect("the plan is legal");
                let route = &mut routes[block.index()];
                route.placements.last_mut().expect("every block starts on a stack").until = time;
                route.due = time;
                if let Some(destination) = lift.destination() {
                    stacks[destination].push(block);
                    route.placements.push(Placement {
                        stack: destination as u32,
                        from: time,
                        until: 0,
                    });
                }
            }
        }
        let mut by_stack = vec![Vec::new(); stacks.len()];
        for (block, route) in (0..).zip(&routes) {
            for &Placement { stack, from, until } in &route.placements {
                by_stack[stack as usize].push((Window { from, until }, block));
            }
        }
        let timelines = part
            .limits
            .iter()
            .zip(&by_stack)
            .map(|(&limit, placements)| Timeline::new(limit, placements))
            .collect();
        let moves = lifts.len() - part.blocks();
        Self { by_block: Journal::new(routes), timelines: Journal::new(timelines), moves }
    }

    pub fn lifts(&self) -> Vec<Lift> {
        let mut lifts = Vec::with_capacity(self.moves + self.by_block.len());
        for Route { placements, .. } in self.by_block.iter() {
            for (index, placement) in placements.iter().enumerate() {
                let destination = placements.get(index + 1).map(|next| next.stack as usize);
                lifts.push((placement.until, Lift::new(placement.stack as usize, destination)));
            }
        }
        sort_by_number(&mut lifts, |&(time, _)| time);
        lifts.into_iter().map(|(_, lift)| lift).collect()
    }

    #[inline(always)]
    pub fn route(&self, block: u32) -> &Route {
        &self.by_block[block as usize]
    }

    #[inline(always)]
    pub fn timeline(&self, stack: u32) -> &Timeline {
        &self.timelines[stack as usize]
    }

    #[inline(always)]
    pub fn route_mut(&mut self, block: u32) -> &mut Route {
        self.by_block.change(block, |copy, route| {
            copy.placements.clone_from(&route.placements);
            copy.due = route.due;
        })
    }

    #[inline(always)]
    fn timeline_mut(&mut self, stack: u32) -> &mut Timeline {
        self.timelines.change(stack, |copy, timeline| {
            copy.changes.clone_from(&timeline.changes);
            copy.limit = timeline.limit;
        })
    }

    /// Takes out all of a block's placements, and returns the first of them.
    #[inline(always)]
    pub fn take_out(&mut self, block: u32) -> Placement {
        loop {
            let placements = &mut self.route_mut(block).placements;
            let placement = placements.pop().expect("the block has a route");
            let is_first = placements.is_empty();
            self.timeline_mut(placement.stack).remove(placement.from, placement.until);
            if is_first {
                return placement;
            }
            self.moves -= 1;
        }
    }

    #[inline(always)]
    pub fn add(&mut self, block: u32, placement: Placement) {
        self.timeline_mut(placement.stack).add(block, placement.from, placement.until);
        let route = self.route_mut(block);
        route.placements.push(placement);
        self.moves += usize::from(placement.until != route.due);
    }

    #[inline(always)]
    pub fn commit(&mut self) {
        self.by_block.commit();
        self.timelines.commit();
    }

    /// Goes back to the plan before this step, which had `moves` relocations.
    #[inline(always)]
    pub fn roll_back(&mut self, moves: usize) {
        self.by_block.roll_back();
        self.timelines.roll_back();
        self.moves = moves;
    }
}
