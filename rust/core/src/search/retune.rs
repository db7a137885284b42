//! Fits a tuned rule to the yard at hand.

use super::{Plan, Policy, State};
use crate::heuristics::Terms;
use crate::runtime::{Budget, Monitor, Random};
use crate::settings::GREEDY;

/// A change's size is drawn evenly, on a log scale, from the largest down to this part of it.
const LEAST_PART_OF_SPREAD: f32 = 0.1;

pub trait Tunable<S: State>: Policy<S> {
    type Weights: Terms;

    fn weights(&mut self) -> &mut Self::Weights;

    /// The work of a pass that makes this many moves.
    fn pass_work(&self, state: &S, moves: usize) -> u64;
}

/// Tries small changes to the weights on the rest of the best plan, while fixing more and more of
/// its start. A stretch in which some weights happened to do well is thus kept for good, and the next
/// weights need only suit the yard that is left.
pub fn retune<S: State, R: Tunable<S>>(
    root: &S,
    rule: &mut R,
    mut best: Plan<S::Move>,
    seed: u64,
    monitor: &Monitor<S::Record>,
    mut budget: Budget,
) {
    // The state after the `fixed` moves.
    let mut start = root.clone();
    let mut fixed = 0;
    let mut fixed_cost = 0;
    let mut weights = *rule.weights();
    let mut random = Random::new(seed);
    let mut trial = root.clone();
    let mut ending = Vec::new();
    while let Some(used) = budget.used_while_useful(best.cost, monitor) {
        while (fixed as f64) < GREEDY.retuning_reach * used * best.moves.len() as f64 {
            fixed_cost += start.play(best.moves[fixed]);
            fixed += 1;
        }
        let Some(ceiling) = best.cost.checked_sub(fixed_cost + 1) else { return };
        let spread = GREEDY.largest_spread * LEAST_PART_OF_SPREAD.powf(random.unit());
        *rule.weights() = weights.map(|weight| weight + spread * random.bell());
        trial.copy_from(&start);
        ending.clear();
        if let Some(cost) = rule.finish(&mut trial, ceiling, &mut ending, monitor) {
            weights = *rule.weights();
            best.cost = fixed_cost + cost;
            best.moves.truncate(fixed);
            best.moves.extend(&ending);
            root.offer(&best.moves, monitor);
        }
        monitor.count_nodes(1);
        budget.charge(rule.pass_work(root, ending.len()));
    }
}
