//! A plan as *placements*, with changes that can be rolled back.
//!
//! A block placements on a stack from its arrival until it, or the smallest block under it, is the
//! target. Its *route* is its placements in order. A set of routes is a legal plan if the placements on each
//! stack nest and never exceed the height limit.

use super::objective::{Objective, Relocation};
use super::record::{follow, record};
use super::timeline::{Calendar, Event, Moment, Timeline};
use crate::runtime::Clock;
use crate::runtime::random::Random;
use crate::settings::ANNEALING;
use crate::yard::Yard;
use crate::yard::layout::Layout;

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Placement {
    pub stack: u32,
    pub until: Moment,
}

/// The old values of the entries that the current step has changed.
struct Journal<T> {
    indices: Vec<u32>,
    /// Longer than `indices`, so that the buffers are reused.
    values: Vec<Vec<T>>,
}

impl<T: Clone> Journal<T> {
    fn new() -> Self {
        Self { indices: Vec::new(), values: Vec::new() }
    }

    #[inline(always)]
    fn save(&mut self, index: u32, value: &Vec<T>) {
        if !self.indices.contains(&index) {
            if self.values.len() == self.indices.len() {
                self.values.push(Vec::new());
            }
            self.values[self.indices.len()].clone_from(value);
            self.indices.push(index);
        }
    }

    fn undo(&mut self) -> impl Iterator<Item = (usize, &mut Vec<T>)> {
        self.indices.drain(..).map(|index| index as usize).zip(&mut self.values)
    }
}

pub struct Routes<'a, T> {
    pub objective: &'a T,
    pub calendar: Calendar,
    pub height_limit: u32,
    routes: Vec<Vec<Placement>>,
    timelines: Vec<Timeline>,
    cost: usize,
    committed: usize,
    old_routes: Journal<Placement>,
    old_timelines: Journal<Event>,
    /// The blocks that are relocated at all, which no step changes.
    movers: Vec<u32>,
    /// Holds every block that moves more than once, and some that no longer do.
    repeaters: Vec<u32>,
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
        (objective, cost): (&'a T, usize),
        clock: &Clock,
    ) -> Option<Self> {
        let (routes, timelines) = record(root, plan, || clock.expired())?;
        let moving =
            |times| (0..).zip(&routes).filter(move |(_, r)| r.len() > times).map(|(b, _)| b);
        Some(Self {
            calendar: Calendar::new(root.blocks()),
            height_limit: root.height_limit() as u32,
            movers: moving(1).collect(),
            repeaters: moving(2).collect(),
            is_listed: routes.iter().map(|route| route.len() > 2).collect(),
            best_routes: vec![None; routes.len()],
            routes,
            timelines,
            objective,
            cost,
            committed: cost,
            least_cost: cost,
            old_routes: Journal::new(),
            old_timelines: Journal::new(),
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
        self.old_timelines.indices.iter().copied()
    }

    /// False if the current step has only put everything back where it was.
    #[inline(always)]
    pub fn changed(&self) -> bool {
        let mut saved = self.old_routes.indices.iter().zip(&self.old_routes.values);
        saved.any(|(&block, old)| self.route(block) != old)
    }

    /// The blocks whose routes stop short of their retrieval.
    #[inline(always)]
    pub fn unrouted(&self) -> impl Iterator<Item = u32> {
        let stops_short =
            |&block: &u32| self.calendar.time(self.last_placement(block).until) != block;
        self.old_routes.indices.iter().copied().filter(stops_short)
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
            self.is_listed[self.repeaters.swap_remove(position) as usize] = false;
        }
        self.movers[random.below(self.movers.len())]
    }

    /// Extends a route by a placement that fits.
    #[inline(always)]
    pub fn add(&mut self, block: u32, placement: Placement) {
        let (from, index) = (self.last_placement(block).until, self.route(block).len() as u32);
        let timeline = &mut self.timelines[placement.stack as usize];
        self.old_timelines.save(placement.stack, &timeline.0);
        timeline.insert(block, index, [from, placement.until]);
        self.cost += self
            .objective
            .move_cost(self.relocation(block, self.last_placement(block).stack), placement.stack);
        self.routes[block as usize].push(placement);
    }

    /// Drops a route from placement `index` on, and with its last placement the placements which that ended.
    /// False if too many blocks are then out of the plan; the step must be rolled back.
    pub fn drop_from(&mut self, block: u32, index: usize) -> bool {
        self.old_routes.save(block, &self.routes[block as usize]);
        if self.old_routes.indices.len() > ANNEALING.most_dropped {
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
            self.routes[block as usize].pop();
            let from = self.last_placement(block).until;
            let timeline = &mut self.timelines[placement.stack as usize];
            self.old_timelines.save(placement.stack, &timeline.0);
            timeline.remove(block, from);
            self.cost -= self.objective.move_cost(
                self.relocation(block, self.last_placement(block).stack),
                placement.stack,
            );
        }
        true
    }

    #[inline(always)]
    pub fn roll_back(&mut self) {
        for (block, route) in self.old_routes.undo() {
            self.routes[block].clone_from(route);
        }
        for (stack, events) in self.old_timelines.undo() {
            std::mem::swap(&mut self.timelines[stack].0, events);
        }
        self.cost = self.committed;
    }

    #[inline(always)]
    pub fn commit(&mut self) {
        for (block, old_route) in self.old_routes.undo() {
            if self.routes[block].len() > 2 && !std::mem::replace(&mut self.is_listed[block], true)
            {
                self.repeaters.push(block as u32);
            }
            if self.cost > self.least_cost && self.best_routes[block].is_none() {
                self.best_routes[block] = Some(old_route.clone());
                self.changed_since_best.push(block as u32);
            }
        }
        self.old_timelines.indices.clear();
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
        assert!(
            !T::IS_FLAT || (plan.len(), self.best_plan(root).len()) == (self.cost, self.least_cost)
        );
        assert_eq!(routes, self.routes);
        assert_eq!(timelines, self.timelines);
    }
}
