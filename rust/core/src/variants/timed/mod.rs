//! The least working time of one crane, under the restricted rules, with or without ties.

mod bound;
mod objective;
mod proof;
mod rule;
mod site;
mod state;
mod tour;

pub use site::{Site, Spot, Times};

use super::rounds::{FIRST_ROUND, in_rounds};
use super::{Method, Part, cooling, reorder};
use crate::error::Error;
use crate::runtime::random::Random;
use crate::runtime::threads::in_parallel;
use crate::runtime::{Budget, Monitor};
use crate::search::deepening::Prover;
use crate::search::retune::retune;
use crate::search::{Plan, State};
use crate::yard::Lift;
use crate::yard::layout::General;
use proof::TimedCursor;
use rule::Sweep;
use state::Timed;
use std::sync::Arc;

/// Percent of a round.
const RETUNE_SHARE: u64 = 10;
const PROOF_SHARE: u64 = 40;
/// The work of the first round, if the time is longer or has no limit.
const LONGEST_COOLING: u64 = 4_000_000_000;
/// In typical moves. The end is cold enough to tell one row from the next.
const HOT: f32 = 0.28;
const COLD: f32 = 0.005;

/// Any method but `solve` gets the greedy plan.
pub fn search(
    part: &Part,
    site: &Arc<Site>,
    method: Method,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let root = Timed { yard: part.tied_yard(), site: site.clone(), crane: None };
    monitor.prove(bound::lower_bound(&root, site.relocation_bound));
    let (mut rule, mut moves) = (Sweep::new(&root), Vec::new());
    let cost =
        rule.run(&mut root.clone(), usize::MAX, &mut moves, || false).ok_or(Error::PlanTooLong)?;
    root.offer(&moves, monitor);
    let Method::Solve(options) = method else { return Ok(()) };

    let (first, mut random) = (Plan { cost, moves }, Random::new(options.seed));
    let mut prover = Prover::new(&root);
    let (budget, in_reach) =
        (Budget::whole(options.work_limit, monitor), proof::is_in_reach(&root));
    // Short rounds are for ending early with a proof. Without that hope, one long cooling is best.
    let size =
        if in_reach { FIRST_ROUND } else { budget.work_left(monitor).clamp(1, LONGEST_COOLING) };
    in_rounds(size, budget, threads, monitor, |work, mut round, threads| {
        let budget = round.take(work / 100 * RETUNE_SHARE, monitor);
        in_parallel(&mut random.seeds(threads), monitor, |&mut seed| {
            retune(&root, &mut rule.clone(), first.clone(), seed, monitor, budget);
        });
        let proof = if in_reach { work / 100 * PROOF_SHARE } else { 0 };
        let budget = round.take(round.work_left(monitor).saturating_sub(proof), monitor);
        let start = Some(monitor.plan()).filter(|lifts| reorder::is_sequential(lifts));
        let start = start.unwrap_or_else(|| root.lifts(&first.moves));
        in_parallel(&mut random.seeds(threads), monitor, |&mut seed| {
            cooling::cool::<General, _>(
                part,
                &**site,
                start.clone(),
                (HOT, COLD),
                seed,
                monitor,
                budget,
            );
        });
        if in_reach {
            // Threads that share a table race, which would make the plan differ from run to run.
            let threads = if round.is_repeatable() { 1 } else { threads };
            prover.search(
                || TimedCursor::new(&root),
                threads,
                monitor,
                round.take(proof, monitor),
                || monitor.best().saturating_sub(1),
            );
        }
    });
    Ok(())
}
