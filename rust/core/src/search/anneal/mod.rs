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
mod timeline;

pub use cooling::{Anneal, Run, cool};
pub use hints::Shortlist;
pub use journal::Journal;
pub use objective::{Objective, Relocation, Relocations};

use crate::runtime::{Monitor, Random, Record, work};
use crate::settings::ANNEALING;
use crate::yard::{Layout, Yard};
use hints::Hints;
use routes::{Placement, Routes};

struct Annealer<'a, T> {
    routes: Routes<'a, T>,
    /// Kept for yards too wide to try every stack.
    hints: Option<Hints>,
    random: Random,
    /// Routes being compared, by depth of the search.
    trial_routes: Vec<Vec<Placement>>,
    branches_left: usize,
    step_work: u64,
}

/// The temperatures at the start and the end of a cooling of `work`, in relocations. A plan only
/// recovers from heat if it has many steps per move, so a short run on a large yard is kept cold.
/// So is a wide yard, where far more changes make a plan worse than better.
pub fn temperatures(width: usize, relocations: usize, work: u64) -> (f32, f32) {
    let steps_per_move = (work / work::anneal_step(width, relocations)) as f32 / relocations as f32;
    let warmth = ((steps_per_move / 50.0).ln() / 3.5).clamp(0.0, 1.2);
    let scale = (100.0 / width as f32).powf(0.3).min(1.0);
    (scale * (0.06 + 0.15 * warmth), scale * (0.045 + 0.05 * warmth))
}

/// Anneals from `plan`, which has this `cost`, and hands its improvements to `offer`. Returns the
/// plan that it ends on, unless time runs out.
pub fn anneal<L: Layout, T: Objective, M: Record>(
    root: &Yard<L>,
    (plan, cost): (&[u32], usize),
    objective: &T,
    (mut run, seed): (Run, u64),
    monitor: &Monitor<M>,
    offer: &mut dyn FnMut(&[u32]),
) -> Option<Vec<u32>> {
    let routes = Routes::new(root, plan, (objective, cost), monitor)?;
    let (hints, random) = (Hints::new(&routes, monitor), Random::new(seed));
    let step_work = work::anneal_step(root.width(), plan.len());
    let mut annealer =
        Annealer { routes, hints, random, trial_routes: vec![], branches_left: 0, step_work };
    run.budget.charge(work::anneal_setup(root.blocks(), plan.len()));
    if !plan.is_empty() {
        let offer = |annealer: &Annealer<T>| offer(&annealer.routes.best_plan(root));
        cool(&mut annealer, run, monitor, offer, |annealer| annealer.routes.recheck(root));
    }
    (!monitor.expired()).then(|| annealer.routes.current_plan(root))
}

impl<T: Objective> Anneal for Annealer<'_, T> {
    fn cost(&self) -> usize {
        self.routes.least_cost()
    }

    fn step_work(&self) -> u64 {
        self.step_work
    }

    fn steps_between_offers(&self) -> u64 {
        2 * self.routes.blocks() as u64
    }

    fn step(&mut self, temperature: f32) {
        let temperature = temperature * self.routes.objective.typical();
        // Drawing the threshold first turns it into a limit that prunes the routing.
        let allowed = self.routes.cost() + (-temperature * self.random.unit().ln()) as usize;
        let repeater = self.random.unit() < T::REPEATER_CHANCE;
        let block = self.routes.pick(&mut self.random, repeater);
        let index = 1 + self.random.below(self.routes.route(block).len() - 1);
        let old_stack = self.routes.route(block)[index].stack;
        let accepted = self.routes.drop_from(block, index)
            && (self.random.unit() > ANNEALING.force_chance
                || self.force(block, old_stack, allowed))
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
