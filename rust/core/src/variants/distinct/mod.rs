//! The paper's problem: distinct blocks, restricted moves, fewest relocations.

mod expand;
mod proof;
mod relaxation;
mod state;
mod variant;

use super::driver::{self, Request};
use super::method::PaperMethod;
use super::{BeamOptions, Part};
use crate::error::Error;
use crate::heuristics::{Heuristic, first_plan};
use crate::runtime::{Budget, Monitor};
use crate::search::beam;
use crate::yard::{Layout, Lift, Rank, Yard, with_layout};

pub fn drive(request: Request, monitor: &Monitor<Lift>) -> Result<(), Error> {
    let Request { part, bound: plain_bound, .. } = request;
    with_layout!(&part.ranked, |L| by_destinations::<L>(part, monitor, |root, nested| {
        driver::drive(variant::Distinct { root, plain_bound, tuned: None }, request, nested)
    }))
}

pub fn as_in_the_paper(
    part: &Part,
    method: PaperMethod,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    with_layout!(&part.ranked, |L| by_destinations::<L>(part, monitor, |root, nested| {
        greedy_or_beam(&root, method, threads, nested)
    }))
}

/// With distinct blocks the searches list only each move's destination, since the rest follows.
fn by_destinations<L: Layout>(
    part: &Part,
    monitor: &Monitor<Lift>,
    search: impl FnOnce(Yard<L>, &Monitor) -> Result<(), Error>,
) -> Result<(), Error> {
    let nested = monitor.under_same_rules();
    if monitor.best() < usize::MAX {
        let destinations = monitor.plan().into_iter().filter_map(Lift::destination);
        nested.offer(&destinations.map(|to| to as u32).collect::<Vec<_>>());
    }
    search(Yard::new(&part.ranked, &part.limits), &nested)?;
    let found = nested.finish();
    monitor.absorb(&found);
    monitor.prove(found.lower_bound);
    monitor.offer(&lifts(&part.ranked, &found.plan));
    Ok(())
}

/// A plan for the ranked stacks, with its retrievals.
pub fn lifts(ranked: &[Vec<Rank>], plan: &[u32]) -> Vec<Lift> {
    let mut stacks = ranked.to_vec();
    let mut destinations = plan.iter();
    let mut stack_of = vec![0; 1 + ranked.iter().map(Vec::len).sum::<usize>()];
    for (stack, contents) in (0u32..).zip(ranked) {
        for block in contents {
            stack_of[block.index()] = stack;
        }
    }
    let mut lifts = Vec::with_capacity(stack_of.len() + plan.len());
    for due in 1..stack_of.len() {
        let source = stack_of[due] as usize;
        while let Some(block) = stacks[source].pop().filter(|block| block.index() != due) {
            let to = *destinations.next().expect("the plan is complete");
            stacks[to as usize].push(block);
            stack_of[block.index()] = to;
            lifts.push(Lift::new(source, Some(to as usize)));
        }
        lifts.push(Lift::new(source, None));
    }
    lifts
}

/// The paper's methods. The beam starts from the plan of its own greedy rule.
pub fn greedy_or_beam<L: Layout>(
    root: &Yard<L>,
    method: PaperMethod,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    let heuristic = match method {
        PaperMethod::Beam(BeamOptions { beta, heuristic, .. }) => {
            check_memory(root, beta, monitor)?;
            heuristic
        }
        PaperMethod::Greedy(heuristic) => heuristic,
    };
    monitor.offer(&first_plan(&mut *heuristic.rollout(root), root, monitor)?);
    if let PaperMethod::Beam(options) = method {
        beam::improve(root, &options, threads, monitor, Budget::UNLIMITED);
    }
    Ok(())
}

/// Refuses a β that does not fit, unless the whole tree is small enough to.
fn check_memory<L: Layout>(root: &Yard<L>, beta: usize, monitor: &Monitor) -> Result<(), Error> {
    let most = beam::widest(root, root.width(), 2 * root.blocking());
    if beta <= most {
        return Ok(());
    }
    let depth = first_plan(&mut *Heuristic::MinMax.rollout(root), root, monitor)?.len();
    let leaves = root.width().saturating_sub(1).saturating_pow(depth as u32);
    if leaves <= most { Ok(()) } else { Err(Error::BeamTooWide { beta, most }) }
}

/// For the hunt: the deepening search by itself, if it is quick.
#[cfg(test)]
pub fn optimum_by_deepening(part: &Part) -> Option<usize> {
    use crate::runtime::{Clock, Stop};
    let root = Yard::<crate::yard::General>::new(&part.ranked, &part.limits);
    let never = Stop::never();
    let monitor: Monitor = Monitor::new(Clock::new(&never));
    monitor.offer(&first_plan(&mut *Heuristic::MinMax.rollout(&root), &root, &monitor).unwrap());
    monitor.prove(root.blocking());
    let mut prover = crate::search::deepening::Search::new(&root);
    for work in (20..28).map(|power| 1 << power) {
        if monitor.proven() {
            break;
        }
        prover.search(
            || proof::DistinctCursor::new(&root),
            1,
            &monitor,
            Budget::work(work),
            || monitor.lower_bound(),
        );
    }
    if monitor.proven() { Some(monitor.best()) } else { None }
}
