//! Annealing for yards with ties: one cooling in many runs, each on freshly drawn ranks.

use super::{Part, reorder};
use crate::runtime::random::Random;
use crate::runtime::{Budget, Monitor, work};
use crate::search::anneal::{Objective, Run, anneal};
use crate::yard::layout::Layout;
use crate::yard::{Lift, Rank, Yard};

pub trait TiedObjective {
    /// A run takes this many times its setup. Then the ranks are drawn again.
    const RUN_PER_SETUP: u64;

    type Objective<'a>: Objective
    where
        Self: 'a;

    fn objective(&self, ranked: &[Vec<Rank>]) -> Self::Objective<'_>;

    /// The lifts that a plan for the ranked stacks stands for.
    fn lifts(&self, part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>>;

    fn cost(&self, lifts: &[Lift]) -> usize;

    /// Digs change order only among neighbours whose stacks have the same place.
    fn place(&self, _stack: usize) -> u32 {
        0
    }
}

pub fn run_work<G: TiedObjective>(part: &Part, relocations: usize) -> u64 {
    G::RUN_PER_SETUP * work::anneal_setup(part.blocks(), relocations)
}

/// `lifts` must be sequential.
pub fn cool<L: Layout, G: TiedObjective>(
    part: &Part,
    objective: &G,
    mut lifts: Vec<Lift>,
    (hot, cold): (f32, f32),
    seed: u64,
    monitor: &Monitor<Lift>,
    mut budget: Budget,
) -> Option<()> {
    let (mut random, mut to_beat) = (Random::new(seed), objective.cost(&lifts));
    let run_work =
        if part.has_ties() { run_work::<G>(part, lifts.len() - part.blocks()) } else { u64::MAX };
    let whole = budget.work_left(monitor).max(1) as f32;
    while !budget.exhausted(monitor)
        && to_beat > monitor.lower_bound()
        && !budget.overtaken(monitor)
    {
        let (ranked, plan) =
            reorder::shuffled(part, &lifts, |stack| objective.place(stack), &mut random);
        let left = budget.work_left(monitor);
        let [from, to] = [left, left.saturating_sub(run_work)]
            .map(|left| cold + (hot - cold) * left as f32 / whole);
        let (seed, budget) = (random.word(), budget.take(run_work, monitor));
        let run =
            Run { temperatures: (from, to), cost: objective.cost(&lifts), seed, budget, to_beat };
        let mut play = |plan: &[u32]| {
            let lifts = objective.lifts(part, &ranked, plan)?;
            let cost = objective.cost(&lifts);
            if cost < to_beat {
                to_beat = cost;
                monitor.offer_at(cost, &lifts);
            }
            Some(lifts)
        };
        let (yard, objective) =
            (Yard::<L>::new(&ranked, &part.limits), objective.objective(&ranked));
        let plan = anneal(&yard, &plan, &objective, run, monitor, |plan| _ = play(plan))?;
        lifts = play(&plan)?;
    }
    Some(())
}
