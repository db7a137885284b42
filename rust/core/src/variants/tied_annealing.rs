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

/// `lifts` must be sequential: see [`reorder::is_sequential`].
pub fn anneal<L: Layout, T: TiedObjective>(
    part: &Part,
    tied: &T,
    mut lifts: Vec<Lift>,
    Run { temperatures: (hot, cold), mut budget, mut to_beat }: Run,
    seed: u64,
    monitor: &Monitor<Lift>,
) -> Option<()> {
    let mut random = Random::new(seed);
    let run_work =
        if part.has_ties() { run_work::<T>(part, lifts.len() - part.blocks()) } else { u64::MAX };
    let whole = budget.work_left(monitor).max(1) as f32;
    while budget.used_while_useful(to_beat, monitor).is_some() {
        let (ranked, plan) = reorder::shuffled(part, &lifts, |stack| tied.bay(stack), &mut random);
        let left = budget.work_left(monitor);
        let temperature = |left: u64| cold + (hot - cold) * left as f32 / whole;
        let temperatures = (temperature(left), temperature(left.saturating_sub(run_work)));
        let run =
            (Run { temperatures, budget: budget.take(run_work, monitor), to_beat }, random.word());
        let mut play = |plan: &[u32]| {
            let lifts = tied.lifts(part, &ranked, plan)?;
            let cost = tied.cost(&lifts);
            if cost < to_beat {
                to_beat = cost;
                monitor.offer_at(cost, &lifts);
            }
            Some(lifts)
        };
        let (yard, start) = (Yard::<L>::new(&ranked, &part.limits), (&plan[..], tied.cost(&lifts)));
        let offer = &mut |plan: &[u32]| _ = play(plan);
        let plan = anneal::anneal(&yard, start, &tied.objective(&ranked), run, monitor, offer)?;
        lifts = play(&plan)?;
    }
    Some(())
}
