//! Simulated annealing on whole plans, in which each block has a route: see [`routes`].
//!
//! A step drops the end of one block's route, usually forces the block onto another stack,
//! evicting what is in the way, and then routes everything that was dropped.

mod cooling;
mod force;
mod hints;
mod journal;
mod objective;
mod record;
mod routes;
mod routing;
mod shortlist;
mod timeline;

pub use cooling::{Anneal, Run, allowed_rise, cool};
pub use force::TOP_TIERS_EVICTED;
pub use journal::Journal;
pub use objective::{Objective, Relocation, Relocations};
pub use shortlist::Shortlist;

use crate::runtime::{Monitor, Random, Record, work};
use crate::settings::ANNEALING;
use crate::yard::{Layout, Yard};
use hints::Hints;
use routes::{Placement, Routes};

/// A plan only recovers from heat if it has many steps for each of its moves. A run with up to this
/// many has a *warmth* of 0.
const COLD_STEPS_PER_MOVE: f32 = 50.0;
/// The warmth rises by 1 as the logarithm of the steps rises by this, which is 33 times the steps.
const LOG_STEPS_PER_WARMTH: f32 = 3.5;
/// Longer runs get no hotter, or they would throw away the plan that they start from.
const MOST_WARMTH: f32 = 1.2;

/// The temperatures of a run with no warmth, and what each unit of warmth adds, in relocations.
const COLD_START: f32 = 0.06;
const START_PER_WARMTH: f32 = 0.15;
const COLD_END: f32 = 0.045;
const END_PER_WARMTH: f32 = 0.05;

/// In a wide yard far more changes make a plan worse than better. So beyond this width the
/// temperatures fall, with this power of the width: by half at 1,000 stacks.
const WIDEST_AT_FULL_HEAT: f32 = 100.0;
const COOLING_POWER_OF_WIDTH: f32 = 0.3;

/// Writing a plan out reads every block, so this many steps for each block pass between offers.
const STEPS_PER_OFFER_AND_BLOCK: u64 = 2;

struct Annealer<'a, T> {
    routes: Routes<'a, T>,
    /// Kept for yards too wide to try every stack.
    hints: Option<Hints>,
    random: Random,
    /// Routes being compared, by depth of the search.
    trial_routes: Vec<Vec<Placement>>,
    /// The bad stacks that the search for one block's route may still try.
    branches_left: usize,
    step_work: u64,
}

/// The temperatures at the start and the end of a cooling of `work`, in relocations.
pub fn temperatures(width: usize, relocations: usize, work: u64) -> (f32, f32) {
    let steps_per_move = (work / work::anneal_step(width, relocations)) as f32 / relocations as f32;
    let log_steps = (steps_per_move / COLD_STEPS_PER_MOVE).ln();
    let warmth = (log_steps / LOG_STEPS_PER_WARMTH).clamp(0.0, MOST_WARMTH);
    let scale = (WIDEST_AT_FULL_HEAT / width as f32).powf(COOLING_POWER_OF_WIDTH).min(1.0);
    (scale * (COLD_START + START_PER_WARMTH * warmth), scale * (COLD_END + END_PER_WARMTH * warmth))
}

/// Where a run starts.
pub struct Start<'a> {
    pub plan: &'a [u32],
    pub cost: usize,
    pub seed: u64,
}

/// Anneals from a plan, and hands its improvements to `offer`. Returns the
/// plan that it ends on, unless time runs out.
pub fn anneal<L: Layout, T: Objective, M: Record>(
    root: &Yard<L>,
    Start { plan, cost, seed }: Start,
    objective: &T,
    mut run: Run,
    monitor: &Monitor<M>,
    offer: &mut dyn FnMut(&[u32]),
) -> Option<Vec<u32>> {
    let routes = Routes::new(root, plan, cost, objective, monitor)?;
    let mut annealer = Annealer {
        hints: Hints::new(&routes, monitor),
        routes,
        random: Random::new(seed),
        trial_routes: vec![],
        branches_left: 0,
        step_work: work::anneal_step(root.width(), plan.len()),
    };
    run.budget.charge(work::anneal_setup(root.blocks(), plan.len()));
    if !plan.is_empty() {
        let offer = |annealer: &Annealer<T>| offer(&annealer.routes.best_plan(root));
        cool(&mut annealer, run, monitor, offer, |annealer| annealer.routes.recheck(root));
    }
    if monitor.expired() {
        return None;
    }
    Some(annealer.routes.current_plan(root))
}

impl<T: Objective> Annealer<'_, T> {
    /// Routes a random block anew. False if that finds no plan that costs at most `allowed`.
    #[inline(always)]
    fn try_change(&mut self, allowed: usize) -> bool {
        let wants_repeater = self.random.unit() < T::REPEATER_CHANCE;
        let block = self.routes.pick(&mut self.random, wants_repeater);
        let index = 1 + self.random.below(self.routes.route(block).len() - 1);
        let old_stack = self.routes.route(block)[index].stack;
        if !self.routes.drop_from(block, index) {
            return false;
        }
        let forces = self.random.unit() <= ANNEALING.force_chance;
        if forces && !self.force(block, old_stack, allowed) {
            return false;
        }
        self.route_all(allowed)
    }
}

impl<T: Objective> Anneal for Annealer<'_, T> {
    fn cost(&self) -> usize {
        self.routes.least_cost()
    }

    fn step_work(&self) -> u64 {
        self.step_work
    }

    fn steps_between_offers(&self) -> u64 {
        STEPS_PER_OFFER_AND_BLOCK * self.routes.blocks() as u64
    }

    fn step(&mut self, temperature: f32) {
        let temperature = temperature * self.routes.objective.typical();
        let allowed = self.routes.cost() + allowed_rise(temperature, &mut self.random);
        if !(self.try_change(allowed) && self.routes.changed()) {
            self.routes.roll_back();
            return;
        }
        if let Some(hints) = &mut self.hints {
            for stack in self.routes.touched() {
                hints.refresh(stack, self.routes.timeline(stack));
            }
        }
        self.routes.commit();
    }
}
