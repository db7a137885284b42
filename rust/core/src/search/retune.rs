//! Fits the tuned rule to the yard at hand.

use crate::heuristics::tuned::{Tuned, Weights};
use crate::heuristics::{Ceiling, Rollout, Rule};
use crate::layout::Layout;
use crate::random::Random;
use crate::stop::{Budget, Monitor};
use crate::yard::Yard;

/// Tries small changes to the weights on the rest of the best plan, while fixing more and more of
/// its start. Lucky stretches so add up, and the weights follow the yard as it empties.
pub fn retune<L: Layout>(
    root: &Yard<L>,
    mut weights: Weights,
    random: &mut Random,
    monitor: &Monitor,
    mut best: Vec<u32>,
    mut budget: Budget,
) {
    let (mut start, mut fixed) = (root.clone(), 0);
    let (mut rule, mut trial, mut plan) = (Tuned::new(root), root.clone(), Vec::new());
    let spread = super::solve::knob("SPREAD", 0.05);
    let reach = super::solve::knob("REACH", 0.8) as f64;
    loop {
        let used = budget.used(monitor);
        if used >= 1.0 || best.len() <= monitor.lower_bound() || budget.overtaken(monitor) {
            return monitor.offer(&best);
        }
        // Late passes are short, so the start advances slowly at first.
        while (fixed as f64) < reach * (1.0 - (1.0 - used).sqrt()) * best.len() as f64 {
            start.relocate(best[fixed] as usize);
            fixed += 1;
        }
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
