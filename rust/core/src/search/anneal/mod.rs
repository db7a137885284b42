//! Simulated annealing on whole plans, seen as [`placements`].
//!
//! A step drops the end of one block's route, usually forces the block onto another stack,
//! evicting what is in the way, and then routes everything that was dropped.

mod force;
mod hints;
mod objective;
mod record;
mod routes;
mod routing;
mod timeline;

pub use hints::Shortlist;
pub use objective::{Objective, Relocation, Relocations};

use crate::runtime::random::Random;
use crate::runtime::{Budget, Monitor, Record, work};
use crate::yard::Yard;
use crate::yard::layout::Layout;
use hints::Hints;
use routes::{Placement, Routes};

const STEPS_PER_POLL: u64 = 32;
/// How often a step forces its block. The other steps only tighten the fit of what is there.
const FORCE_CHANCE: f32 = 0.9;

struct Annealer<'a, T> {
    routes: Routes<'a, T>,
    /// Kept for yards too wide to try every stack.
    hints: Option<Hints>,
    random: Random,
    /// Routes being compared, by depth of the search.
    trial_routes: Vec<Vec<Placement>>,
    branches_left: usize,
}

/// The temperatures at the start and the end of a run, in relocations. A plan can only recover
/// from as much heat as it has steps per move, so a short run on a large yard placements cold. So does
/// a wide yard, which has far more ways up than down.
fn temperatures(steps_per_move: f32, width: usize) -> (f32, f32) {
    let warmth = ((steps_per_move / 50.0).ln() / 3.5).clamp(0.0, 1.2);
    let scale = (100.0 / width as f32).powf(0.3).min(1.0);
    (scale * (0.06 + 0.15 * warmth), scale * (0.045 + 0.05 * warmth))
}

/// One run, which may be a stretch of a longer cooling.
pub struct Run {
    /// At its start and its end, in typical moves.
    pub temperatures: (f32, f32),
    /// That of the plan to start from.
    pub cost: usize,
    pub seed: u64,
    pub budget: Budget,
    /// Only cheaper plans than this are offered.
    pub to_beat: usize,
}

/// The temperatures for a whole cooling of `work`.
pub fn cooling(width: usize, relocations: usize, work: u64) -> (f32, f32) {
    let steps = work / work::anneal_step(width, relocations);
    temperatures(steps as f32 / relocations as f32, width)
}

/// Anneals from `plan`, and hands its improvements to `offer`. Returns the plan that it ends on,
/// unless time runs out.
pub fn anneal<L: Layout, T: Objective, M: Record>(
    root: &Yard<L>,
    plan: &[u32],
    objective: &T,
    Run { temperatures: (hot, cold), cost, seed, mut budget, to_beat }: Run,
    monitor: &Monitor<M>,
    mut offer: impl FnMut(&[u32]),
) -> Option<Vec<u32>> {
    let routes = Routes::new(root, plan, (objective, cost), monitor)?;
    let hints = Hints::new(&routes, monitor);
    budget.charge(work::anneal_setup(root.blocks(), plan.len()));
    let step_work = work::anneal_step(root.width(), plan.len());
    let random = Random::new(seed);
    let mut annealer =
        Annealer { routes, hints, random, trial_routes: Vec::new(), branches_left: 0 };
    let (mut offered, mut steps, mut next_offer) = (to_beat, 0, 0);
    loop {
        let (used, least_cost) = (budget.used(monitor), annealer.routes.least_cost());
        let over = used >= 1.0
            || plan.is_empty()
            || least_cost <= monitor.lower_bound()
            || budget.overtaken(monitor);
        // Writing a plan out takes as long as many steps, so not every improvement is offered.
        if least_cost < offered && (over || steps >= next_offer) {
            offer(&annealer.routes.best_plan(root));
            (offered, next_offer) = (least_cost, steps + 2 * root.blocks() as u64);
        }
        if over {
            monitor.count_nodes(steps);
            return (!monitor.expired()).then(|| annealer.routes.current_plan(root));
        }
        let temperature = objective.typical() * (hot + (cold - hot) * used as f32);
        for _ in 0..STEPS_PER_POLL {
            annealer.step(temperature);
        }
        steps += STEPS_PER_POLL;
        budget.charge(STEPS_PER_POLL * step_work);
        if cfg!(debug_assertions) {
            annealer.routes.recheck(root);
        }
    }
}

impl<T: Objective> Annealer<'_, T> {
    fn step(&mut self, temperature: f32) {
        // Drawing the threshold first turns it into a limit that prunes the routing.
        let allowed = self.routes.cost() + (-temperature * self.random.unit().ln()) as usize;
        let repeater = self.random.unit() < T::REPEATER_CHANCE;
        let block = self.routes.pick(&mut self.random, repeater);
        let index = 1 + self.random.below(self.routes.route(block).len() - 1);
        let old_stack = self.routes.route(block)[index].stack;
        let accepted = self.routes.drop_from(block, index)
            && (self.random.unit() > FORCE_CHANCE || self.force(block, old_stack, allowed))
            && self.route_all(allowed);
        if !(accepted && self.routes.changed()) {
            return self.routes.roll_back();
        }
        if let Some(hints) = &mut self.hints {
            self.routes
                .touched()
                .for_each(|stack| hints.refresh(stack, self.routes.timeline(stack)));
        }
        self.routes.commit();
    }
}
