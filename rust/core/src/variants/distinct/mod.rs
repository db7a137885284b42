//! The paper's problem: distinct blocks, restricted moves, fewest relocations.

mod expand;
mod proof;
mod relaxation;
mod solve;
mod state;

use super::{BeamOptions, Method, Part};
use crate::bounds::Walk;
use crate::error::Error;
use crate::heuristics::{Heuristic, first_plan};
use crate::runtime::{Budget, Monitor, work};
use crate::search::beam;
use crate::yard::layout::{Layout, with_layout};
use crate::yard::{Lift, Rank, Yard};

pub fn search(
    part: &Part,
    method: Method,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let view = monitor.for_view(1.0, usize::MAX);
    if monitor.best() < usize::MAX {
        let destinations = monitor.plan().into_iter().filter_map(Lift::destination);
        view.offer(&destinations.map(|to| to as u32).collect::<Vec<_>>());
    }
    with_layout!(&part.ranked, |L| {
        let yard = &Yard::<L>::new(&part.ranked, &part.limits);
        match method {
            Method::Exact => solve::exact(part, yard, threads, &view),
            Method::Solve(options) => solve::solve(part, yard, options, threads, &view),
            _ => as_in_the_paper(yard, method, threads, &view),
        }
    })?;
    let found = view.finish();
    monitor.absorb(&found);
    monitor.prove(found.lower_bound);
    monitor.offer(&lifts(&part.ranked, &found.plan));
    Ok(())
}

/// A plan for the ranked stacks, with its retrievals.
pub fn lifts(ranked: &[Vec<Rank>], plan: &[u32]) -> Vec<Lift> {
    let (mut stacks, mut destinations) = (ranked.to_vec(), plan.iter());
    let mut stack_of = vec![0; 1 + ranked.iter().map(Vec::len).sum::<usize>()];
    for (stack, contents) in (0u32..).zip(ranked) {
        contents.iter().for_each(|block| stack_of[block.index()] = stack);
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

/// A greedy pass, or the beam.
pub fn as_in_the_paper<L: Layout>(
    yard: &Yard<L>,
    method: Method,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    monitor.prove(Walk::new(method.bound(), yard).lower_bound(yard));
    match method {
        Method::Beam(options) => beam_search(yard, options, threads, monitor),
        Method::Greedy(heuristic) => greedy(yard, heuristic, monitor),
        Method::Exact | Method::Solve(_) => unreachable!("the paper has no such method"),
    }
}

fn greedy<L: Layout>(yard: &Yard<L>, heuristic: Heuristic, monitor: &Monitor) -> Result<(), Error> {
    monitor.offer(&first_plan(&mut *heuristic.rollout(yard), yard, monitor)?);
    Ok(())
}

fn beam_search<L: Layout>(
    root: &Yard<L>,
    options: BeamOptions,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    check_memory(root, options.beta, monitor)?;
    greedy(root, options.heuristic, monitor)?;
    beam::improve(root, &options, options.beta, threads, monitor, Budget::UNLIMITED);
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

fn affordable_beta<L: Layout>(root: &Yard<L>, depth: usize, work: u64) -> usize {
    beam::affordable(root, root.width(), depth, work::mean_beam_child(depth), work)
}
