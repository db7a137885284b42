//! The paper's problem: distinct blocks, restricted moves, fewest relocations.

mod expand;
mod proof;
mod relaxation;
mod solve;
mod state;

use super::rounds::in_spells;
use super::{BeamOptions, Hop, Method, Part};
use crate::bounds::{Bound, Walk};
use crate::error::Error;
use crate::heuristics::{Heuristic, first_plan};
use crate::runtime::{Budget, Monitor, costs};
use crate::search::beam;
use crate::search::deepening::Prover;
use crate::yard::layout::{Layout, with_yard};
use crate::yard::{Rank, Yard};
use proof::Place;

/// `exact` gives its beams one part in this many of the work that it gives to proving.
const PROOF_PER_BEAM: u64 = 4;

pub fn search(
    part: &Part,
    method: Method,
    initial: Option<&[Hop]>,
    threads: usize,
    monitor: &Monitor<Hop>,
) -> Result<(), Error> {
    let view = monitor.for_view(1.0, usize::MAX);
    if let Some(hops) = initial {
        view.offer(&hops.iter().map(|hop| hop.target).collect::<Vec<_>>());
    }
    with_yard!(&part.ranked, part.height, |yard| {
        run(yard, method, threads, &view)?;
        let found = view.finish();
        monitor.absorb(&found);
        monitor.prove(found.lower_bound);
        monitor.offer(&hops(part, yard, &found.plan));
    });
    Ok(())
}

fn hops<L: Layout>(part: &Part, root: &Yard<L>, plan: &[u32]) -> Vec<Hop> {
    let mut yard = root.clone();
    let hop = |&to: &u32| {
        let (block, due) = (Rank(yard.mover() as u32), Rank(yard.target() as u32));
        let hop = part.hop(yard.source(), to as usize, block, due);
        yard.relocate(to as usize);
        hop
    };
    plan.iter().map(hop).collect()
}

pub fn run<L: Layout>(
    yard: &Yard<L>,
    method: Method,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    monitor.prove(Walk::new(method.bound(), yard).lower_bound(yard));
    match method {
        Method::Greedy(heuristic) => greedy(yard, heuristic, monitor),
        Method::Beam(options) => beam_search(yard, options, threads, monitor),
        Method::Exact => exact(yard, threads, monitor),
        Method::Solve(options) => solve::solve(yard, options, threads, monitor),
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

/// Takes turns between proving and ever wider beams, which supply the incumbent.
fn exact<L: Layout>(root: &Yard<L>, threads: usize, monitor: &Monitor) -> Result<(), Error> {
    greedy(root, Heuristic::ChainF, monitor)?;
    if monitor.done() {
        return Ok(());
    }
    greedy(root, Heuristic::Tuned, monitor)?;
    let mut prover = Prover::new(root, || Place::new(root));
    in_spells(threads, monitor, |work, provers| {
        prover.deepen(provers, monitor, Budget::work(work));
        let beta = affordable_beta(root, monitor.best(), work / PROOF_PER_BEAM * threads as u64);
        if beta > 0 {
            let options =
                BeamOptions { beta, heuristic: Heuristic::ChainF, bound: Bound::Combined };
            beam::improve(root, &options, beta, threads, monitor, Budget::UNLIMITED);
        }
    });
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
    beam::affordable(root, root.width(), depth, costs::mean_beam_child(depth), work)
}
