//! A plan as *placements*, with changes that can be rolled back.
//!
//! A placement is one block's time on one stack. It lasts from the block's arrival until the block
//! itself, or the smallest block under it, is the target. A block's *route* is its placements in
//! order. The routes are a legal plan if no stack is ever over its limit, and the placements on
//! each stack *nest*: a block that arrives later leaves earlier.

use super::Journal;
use super::objective::{Objective, Relocation};
use super::record::{follow, record};
use super::timeline::{Calendar, Moment, Timeline};
use crate::runtime::{Clock, Random};
use crate::settings::ANNEALING;
use crate::yard::{Layout, Yard};

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Placement {
    pub stack: u32,
    pub until: Moment,
}

pub struct Routes<'a, T> {
    pub objective: &'a T,
    pub calendar: Calendar,
    pub height_limit: u32,
    routes: Journal<Vec<Placement>>,
    timelines: Journal<Timeline>,
    cost: usize,
    /// The cost before the current step.
    committed: usize,
    /// The blocks that are relocated at all, which no step changes.
    movers: Vec<u32>,
    /// Holds every block that moves more than once, and some that no longer do.
    repeaters: Vec<u32>,
    /// By block, whether it is in `repeaters`.
    is_listed: Vec<bool>,
    /// The best plan met differs from the current one only in these routes.
    best_routes: Vec<Option<Vec<Placement>>>,
    changed_since_best: Vec<u32>,
    least_cost: usize,
}

impl<'a, T: Objective> Routes<'a, T> {
    /// `cost` is the plan's. `None` if time runs out first.
    pub fn new<L: Layout>(
        root: &Yard<L>,
        plan: &[u32],
        cost: usize,
        objective: &'a T,
        clock: &Clock,
    ) -> Option<Self> {
        let (routes, timelines) = record(root, plan, || clock.expired())?;
        let moved_at_least = |times: usize| {
            (0..routes.len() as u32).filter(|&block| routes[block as usize].len() > times).collect()
        };
        Some(Self {
            calendar: Calendar::new(root.blocks()),
            height_limit: root.height_limit() as u32,
            movers: moved_at_least(1),
            repeaters: moved_at_least(2),
            is_listed: routes.iter().map(|route| route.len() > 2).collect(),
            best_routes: vec![None; routes.len()],
            routes: Journal::new(routes),
            timelines: Journal::new(timelines),
            objective,
            cost,
            committed: cost,
            least_cost: cost,
            changed_since_best: Vec::new(),
        })
    }

    pub fn blocks(&self) -> usize {
        self.routes.len() - 1
    }

    pub fn width(&self) -> usize {
        self.timelines.len()
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The cost of the best plan met.
    pub fn least_cost(&self) -> usize {
        self.least_cost
    }

    #[inline(always)]
    pub fn route(&self, block: u32) -> &[Placement] {
        &self.routes[block as usize]
    }

    #[inline(always)]
    pub fn last_placement(&self, block: u32) -> Placement {
        *self.route(block).last().expect("a block's first placement is never dropped")
    }

    #[inline(always)]
    pub fn relocation(&self, block: u32, from: u32) -> Relocation {
        let last_stack = |other: u32| Some(self.routes.get(other as usize)?.last()?.stack);
        let neighbours =
            if T::IS_FLAT { [None; 2] } else { [block - 1, block + 1].map(last_stack) };
        Relocation { block, from, neighbours }
    }

    #[inline(always)]
    pub fn timeline(&self, stack: u32) -> &Timeline {
        &self.timelines[stack as usize]
    }

    /// The stacks that the current step has changed.
    #[inline(always)]
    pub fn touched(&self) -> impl Iterator<Item = u32> {
        self.timelines.changes().map(|(stack, _)| stack)
    }

    /// False if the current step has only put everything back where it was.
    #[inline(always)]
    pub fn changed(&self) -> bool {
        self.routes.changes().any(|(block, old)| self.route(block) != old)
    }

    /// The blocks whose routes stop short of their retrieval.
    #[inline(always)]
    pub fn unrouted(&self) -> impl Iterator<Item = u32> {
        let stops_short =
            |&block: &u32| self.calendar.time(self.last_placement(block).until) != block;
        self.routes.changes().map(|(block, _)| block).filter(stops_short)
    }

    /// A relocated block; if `repeater`, one that moves more than once, if there is any.
    #[inline(always)]
    pub fn pick(&mut self, random: &mut Random, repeater: bool) -> u32 {
        while repeater && !self.repeaters.is_empty() {
            let position = random.below(self.repeaters.len());
            let block = self.repeaters[position];
            if self.route(block).len() > 2 {
                return block;
            }
            self.repeaters.swap_remove(position);
            self.is_listed[block as usize] = false;
        }
        self.movers[random.below(self.movers.len())]
    }

    /// Extends a route by a placement that fits.
    #[inline(always)]
    pub fn add(&mut self, block: u32, placement: Placement) {
        let last = self.last_placement(block);
        let index = self.route(block).len() as u32;
        self.timeline_mut(placement.stack).insert(block, index, [last.until, placement.until]);
        self.cost += self.objective.move_cost(self.relocation(block, last.stack), placement.stack);
        self.routes.change(block, Vec::clone_from).push(placement);
    }

    #[inline(always)]
    fn timeline_mut(&mut self, stack: u32) -> &mut Timeline {
        self.timelines.change(stack, |copy, timeline| copy.0.clone_from(&timeline.0))
    }

    /// Drops a route from placement `index` on. Blocks that had to move because this block was due
    /// under them lose their routes from there on too. False if too many blocks are then out of the
    /// plan; the step must be rolled back.
    pub fn drop_from(&mut self, block: u32, index: usize) -> bool {
        // This only enters the block in the journal, so that it counts as dropped.
        self.routes.change(block, Vec::clone_from);
        if self.routes.changes().len() > ANNEALING.most_dropped {
            return false;
        }
        while self.route(block).len() > index {
            let placement = self.last_placement(block);
            while self.calendar.time(placement.until) == block {
                let timeline = self.timeline(placement.stack);
                let above = *timeline.before(timeline.find(block, placement.until));
                if self.calendar.time(above.moment) != block {
                    break;
                }
                if !self.drop_from(above.block, above.index as usize) {
                    return false;
                }
            }
            self.routes.change(block, Vec::clone_from).pop();
            let Placement { stack, until } = self.last_placement(block);
            self.timeline_mut(placement.stack).remove(block, until);
            self.cost -= self.objective.move_cost(self.relocation(block, stack), placement.stack);
        }
        true
    }

    #[inline(always)]
    pub fn roll_back(&mut self) {
        self.routes.roll_back();
        self.timelines.roll_back();
        self.cost = self.committed;
    }

    #[inline(always)]
    pub fn commit(&mut self) {
        for (block, old_route) in self.routes.changes() {
            let at = block as usize;
            if self.routes[at].len() > 2 && !self.is_listed[at] {
                self.is_listed[at] = true;
                self.repeaters.push(block);
            }
            if self.cost > self.least_cost && self.best_routes[at].is_none() {
                self.best_routes[at] = Some(old_route.clone());
                self.changed_since_best.push(block);
            }
        }
        self.routes.commit();
        self.timelines.commit();
        self.committed = self.cost;
        if self.cost <= self.least_cost {
            self.least_cost = self.cost;
            for block in self.changed_since_best.drain(..) {
                self.best_routes[block as usize] = None;
            }
        }
    }

    pub fn best_plan<L: Layout>(&self, root: &Yard<L>) -> Vec<u32> {
        follow(root, |block| self.best_routes[block].as_ref().unwrap_or(&self.routes[block]))
    }

    pub fn current_plan<L: Layout>(&self, root: &Yard<L>) -> Vec<u32> {
        follow(root, |block| &self.routes[block])
    }

    /// Panics unless replaying the routes from scratch gives exactly the state that was kept.
    pub fn recheck<L: Layout>(&self, root: &Yard<L>) {
        let plan = self.current_plan(root);
        let (routes, timelines) = record(root, &plan, || false).expect("nothing stops it");
        if T::IS_FLAT {
            assert_eq!(plan.len(), self.cost);
            assert_eq!(self.best_plan(root).len(), self.least_cost);
        }
        assert_eq!((&routes[..], &timelines[..]), (&*self.routes, &*self.timelines));
    }
}
