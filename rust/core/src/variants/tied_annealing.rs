//! Annealing for yards with ties. The annealer needs one order of retrieval, so a cooling is made
//! of many short runs, and before each the order among equals is drawn again.

use super::{Part, reorder};
use crate::runtime::{Monitor, Random, work};
use crate::search::anneal::{self, Objective, Run};
use crate::yard::{Layout, Lift, Rank, Yard};

/// What is minimised, for any order among equals.
pub trait TiedObjective {
    /// A run takes this many times the work of setting it up.
    const SETUPS_PER_RUN: u64;

    type Objective<'a>: Objective
    where
        Self: 'a;

    /// The objective for one order, by which the stacks are `ranked`.
    fn objective(&self, ranked: &[Vec<Rank>]) -> Self::Objective<'_>;

    /// The lifts that a plan for the ranked stacks stands for.
    fn lifts(&self, part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>>;

    fn cost(&self, lifts: &[Lift]) -> usize;

    /// Digs may change order only within a run of digs that are in one bay.
    fn bay(&self, _stack: usize) -> u32 {
        0
    }
}

pub fn run_work<T: TiedObjective>(part: &Part, relocations: usize) -> u64 {
    T::SETUPS_PER_RUN * work::anneal_setup(part.blocks(), relocations)
}

/// Anneals from `lifts`, which must be [sequential](reorder::is_sequential), and offers its
/// improvements to the monitor.
pub fn anneal<L: Layout, T: TiedObjective>(
    part: &Part,
    tied: &T,
    mut lifts: Vec<Lift>,
    Run { temperatures: (hot, cold), mut budget, mut to_beat }: Run,
    seed: u64,
    monitor: &Monitor<Lift>,
) {
    let mut random = Random::new(seed);
    let run_work =
        if part.has_ties() { run_work::<T>(part, lifts.len() - part.blocks()) } else { u64::MAX };
    let whole = budget.work_left(monitor).max(1) as f32;
    while budget.used_while_useful(to_beat, monitor).is_some() {
        let (ranked, plan) = reorder::shuffled(part, &lifts, |stack| tied.bay(stack), &mut random);
        let left = budget.work_left(monitor);
        let temperature = |left: u64| cold + (hot - cold) * left as f32 / whole;
        let temperatures = (temperature(left), temperature(left.saturating_sub(run_work)));
        let run = Run { temperatures, budget: budget.take(run_work, monitor), to_beat };
        let seed = random.word();
        // Offers a plan for this order if it is the best yet, and returns its lifts.
        let mut consider = |plan: &[u32]| {
            let lifts = tied.lifts(part, &ranked, plan)?;
            let cost = tied.cost(&lifts);
            if cost < to_beat {
                to_beat = cost;
                monitor.offer_at(cost, &lifts);
            }
            Some(lifts)
        };
        let yard = Yard::<L>::new(&ranked, &part.limits);
        let cost = tied.cost(&lifts);
        let objective = tied.objective(&ranked);
        let offer = &mut |plan: &[u32]| {
            consider(plan);
        };
        let start = anneal::Start { plan: &plan, cost, seed };
        let last = anneal::anneal(&yard, start, &objective, run, monitor, offer);
        // The next run goes on from this one's last plan, which need not be its best.
        let Some(last) = last else { return };
        let Some(last_lifts) = consider(&last) else { return };
        lifts = last_lifts;
    }
}
