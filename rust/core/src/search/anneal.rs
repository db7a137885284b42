//! Simulated annealing on whole plans, seen as stays: see [`stays`].
//!
//! A step drops the end of one block's route, usually forces the block onto another stack,
//! evicting what is in the way, and then routes everything that was dropped.

mod force;
mod hints;
mod route;
mod stays;
mod timeline;

use super::solve::knob;
use crate::layout::Layout;
use crate::random::Random;
use crate::stop::{Budget, Monitor};
use crate::yard::Yard;
use hints::Hints;
use stays::{Stay, Stays};

const STEPS_PER_POLL: u64 = 64;

/// The temperatures at the start and the end of a run, in relocations.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub from: f32,
    pub to: f32,
}

pub struct Knobs {
    pub multi: f32,
    pub force: f32,
    pub samples: usize,
    pub noise: f32,
    pub branch: usize,
    pub most: usize,
    pub fit: f32,
    pub short: usize,
    pub bad: f32,
    pub order: f32,
    pub tight: f32,
    pub last: f32,
    pub probes: usize,
    pub late: f32,
}

struct Annealer {
    stays: Stays,
    /// Kept for yards too wide to try every stack.
    hints: Option<Hints>,
    random: Random,
    /// Routes being compared, by depth of the search.
    routes: Vec<Vec<Stay>>,
    probes_left: usize,
    k: Knobs,
}

/// Anneals from `plan`, offers its improvements to the monitor, and returns the best.
pub fn anneal<L: Layout>(
    root: &Yard<L>,
    plan: &[u32],
    cooling: Cooling,
    seed: u64,
    monitor: &Monitor,
    mut budget: Budget,
) -> Vec<u32> {
    let Some(stays) = Stays::new(root, plan, monitor) else { return plan.to_vec() };
    let hints = Hints::new(&stays, monitor);
    budget.charge(200 * (root.blocks() + plan.len()) as u64);
    let k = Knobs {
        multi: knob("MULTI", 0.7),
        force: knob("FORCE", 0.9),
        samples: knob("SAMPLES", 4.) as usize,
        noise: knob("NOISE", 2.),
        branch: knob("BRANCH", 3.) as usize,
        most: knob("MOST", 8.) as usize,
        fit: knob("FIT", 0.),
        short: knob("SHORT", 6.) as usize,
        bad: knob("BAD", 1.),
        order: knob("ORDER", 0.),
        tight: knob("TIGHT", 0.),
        last: knob("LAST", 0.),
        probes: knob("PROBES", 12.) as usize,
        late: knob("LATE", 0.),
    };
    let mut annealer =
        Annealer { stays, hints, random: Random::new(seed), routes: Vec::new(), probes_left: 0, k };
    let (mut best, mut steps, mut next_offer) = (plan.to_vec(), 0, 0);
    loop {
        let used = budget.used(monitor);
        let over = used >= 1.0
            || budget.overtaken(monitor)
            || annealer.stays.fewest() <= monitor.lower_bound();
        // Writing a plan out costs about as much as a step for every twenty blocks.
        if annealer.stays.fewest() < best.len() && (over || steps >= next_offer) {
            best = annealer.stays.best_plan(root);
            monitor.offer(&best);
            next_offer = steps + 2 * root.blocks() as u64;
        }
        if over {
            monitor.count_nodes(steps);
            return best;
        }
        let temperature = cooling.from * (cooling.to / cooling.from).powf(used as f32);
        for _ in 0..STEPS_PER_POLL {
            annealer.step(temperature);
        }
        steps += STEPS_PER_POLL;
        budget.charge(STEPS_PER_POLL * annealer.stays.step_work());
        if cfg!(debug_assertions) {
            annealer.stays.recheck(root);
        }
    }
}

impl Annealer {
    fn step(&mut self, temperature: f32) {
        // Drawing the threshold first turns it into a limit that prunes the routing.
        let allowed = self.stays.relocations() + (-temperature * self.random.unit().ln()) as usize;
        let repeater = self.random.unit() < self.k.multi;
        let block = self.stays.pick(&mut self.random, repeater);
        let leg = 1 + self.random.below(self.stays.route(block).len() - 1);
        let old_stack = self.stays.route(block)[leg].stack;
        let accepted = self.stays.drop_from(block, leg)
            && (self.random.unit() > self.k.force || self.force(block, old_stack))
            && self.route_all(allowed);
        if !accepted {
            return self.stays.roll_back();
        }
        if let Some(hints) = &mut self.hints {
            self.stays.touched().for_each(|stack| hints.refresh(stack, self.stays.timeline(stack)));
        }
        self.stays.commit();
    }
}
