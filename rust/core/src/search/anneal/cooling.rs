//! The cooling loop, which both annealers share.

use crate::runtime::{Budget, Monitor, Random, Record};
use crate::settings::POLLING;

/// A plan that can be changed at random, a little at a time.
pub trait Anneal {
    /// Tries one change from the neighbourhood, and keeps it with the chance that `temperature`
    /// gives.
    fn step(&mut self, temperature: f32);

    /// The cost of the plan that it would offer now.
    fn cost(&self) -> usize;

    fn step_work(&self) -> u64;

    /// Writing a plan out takes as long as many steps, so not every improvement is offered.
    fn steps_between_offers(&self) -> u64;
}

/// How much worse the next step may make the plan.
///
/// Annealing accepts a rise of `d` with the chance `exp(-d / temperature)`. Drawing the largest
/// such rise before the step comes to the same, and lets the step give up as soon as it is over.
#[inline(always)]
pub fn allowed_rise(temperature: f32, random: &mut Random) -> usize {
    (-temperature * random.unit().ln()) as usize
}

/// One run, which may be a stretch of a longer cooling.
pub struct Run {
    /// At its start and its end, in typical moves.
    pub temperatures: (f32, f32),
    pub budget: Budget,
    /// Only cheaper plans than this are offered.
    pub to_beat: usize,
}

/// Lowers the temperature evenly over the run's budget, and hands improvements to `offer`.
/// In a debug build, `recheck` is called now and then to test the annealer's state.
pub fn cool<A: Anneal, M: Record>(
    annealer: &mut A,
    Run { temperatures: (hot, cold), mut budget, mut to_beat }: Run,
    monitor: &Monitor<M>,
    mut offer: impl FnMut(&A),
    recheck: impl Fn(&A),
) {
    let step_work = annealer.step_work();
    let mut steps = 0;
    let mut next_offer = 0;
    let steps_per_poll = (POLLING.annealing_work / step_work).clamp(1, POLLING.annealing_steps);
    while let Some(used) = budget.used_while_useful(annealer.cost().min(to_beat), monitor) {
        for _ in 0..steps_per_poll {
            annealer.step(hot + (cold - hot) * used as f32);
            steps += 1;
            if annealer.cost() < to_beat && steps >= next_offer {
                offer(annealer);
                to_beat = annealer.cost();
                next_offer = steps + annealer.steps_between_offers();
            }
        }
        budget.charge(steps_per_poll * step_work);
        if cfg!(debug_assertions) {
            recheck(annealer);
        }
    }
    if annealer.cost() < to_beat {
        offer(annealer);
    }
    monitor.count_nodes(steps);
}
