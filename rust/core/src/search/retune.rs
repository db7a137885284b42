//! Fits a tuned rule to the yard at hand.

use super::{Plan, Policy, State};
use crate::heuristics::Terms;
use crate::runtime::{Budget, Monitor, Random};
use crate::settings::GREEDY;

pub trait Tunable<S: State>: Policy<S> {
    type Weights: Terms;

    fn weights(&mut self) -> &mut Self::Weights;

    /// The work of a pass that makes this many moves.
    fn pass_work(&self, state: &S, moves: usize) -> u64;
}

/// Tries small changes to the weights on the rest of the best plan, while fixing more and more of
/// its start. Lucky stretches so add up, and the weights follow the yard as it empties.
pub fn retune<S: State, R: Tunable<S>>(
    root: &S,
    rule: &mut R,
    mut best: Plan<S::Move>,
    seed: u64,
    monitor: &Monitor<S::Record>,
    mut budget: Budget,
) {
    let (mut start, mut fixed, mut fixed_cost) = (root.clone(), 0, 0);
    let (mut weights, mut random) = (*rule.weights(), Random::new(seed));
    let (mut trial, mut ending) = (root.clone(), Vec::new());
    while let Some(used) = budget.used_while_useful(best.cost, monitor) {
        while (fixed as f64) < GREEDY.retuning_reach * used * best.moves.len() as f64 {
            fixed_cost += start.play(best.moves[fixed]);
            fixed += 1;
        }
        let Some(ceiling) = best.cost.checked_sub(fixed_cost + 1) else { return };
        let spread = GREEDY.largest_spread * 0.1f32.powf(random.unit());
        *rule.weights() = weights.map(|weight| weight + spread * random.bell());
        trial.copy_from(&start);
        ending.clear();
        if let Some(cost) = rule.finish(&mut trial, ceiling, &mut ending, monitor) {
            (weights, best.cost) = (*rule.weights(), fixed_cost + cost);
            best.moves.truncate(fixed);
            best.moves.extend(&ending);
            root.offer(&best.moves, monitor);
        }
        monitor.count_nodes(1);
        budget.charge(rule.pass_work(root, ending.len()));
    }
}
