//! Fits the tuned rule to the yard at hand.

use crate::heuristics::tuned::{Tuned, Weights};
use crate::heuristics::{Ceiling, Rollout, Rule};
use crate::layout::Layout;
use crate::random::Random;
use crate::stop::{Budget, Monitor};
use crate::yard::Yard;

/// The size of a change to the weights is drawn between this and a tenth of it.
const LARGEST_SPREAD: f32 = 0.25;
/// The part of the plan that is fixed by the end. The rest rarely has anything to gain.
const REACH: f64 = 0.45;

/// Tries small changes to the weights on the rest of the best plan, while fixing more and more of
/// its start. Lucky stretches so add up, and the weights follow the yard as it empties.
pub fn retune<L: Layout>(
    root: &Yard<L>,
    (mut weights, mut best): (Weights, Vec<u32>),
    seed: u64,
    monitor: &Monitor,
    mut budget: Budget,
) {
    let (mut start, mut fixed, mut random) = (root.clone(), 0, Random::new(seed));
    let (mut rule, mut trial, mut plan) = (Tuned::new(root), root.clone(), Vec::new());
    loop {
        let used = budget.used(monitor);
        if used >= 1.0 || best.len() <= monitor.lower_bound() || budget.overtaken(monitor) {
            return;
        }
        while (fixed as f64) < REACH * used * best.len() as f64 {
            start.relocate(best[fixed] as usize);
            fixed += 1;
        }
        let spread = LARGEST_SPREAD * 0.1f32.powf(random.unit());
        rule.weights = weights.map(|weight| weight + spread * random.bell());
        trial.copy_from(&start);
        plan.clear();
        if rule.run(&mut trial, Ceiling::at(best.len() - fixed - 1), &mut plan, monitor) {
            weights = rule.weights;
            best.truncate(fixed);
            best.extend(&plan);
            monitor.offer(&best);
        }
        monitor.count_nodes(1);
        budget.charge(pass_work(root, plan.len()));
    }
}

/// The work of a pass of the tuned rule.
pub fn pass_work<L: Layout>(yard: &Yard<L>, moves: usize) -> u64 {
    (200 + moves * (50 + yard.width().min(200))) as u64
}
