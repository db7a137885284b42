//! The Bounded Beam Search: Algorithm 2 of Bacci, Mattia and Ventura (2019).

mod expand;
mod level;
mod pool;
mod store;

use super::{BeamOptions, greedy};
use crate::error::{Error, MAX_BEAM_BYTES};
use crate::heuristics::{Heuristic, first_plan};
use crate::layout::Layout;
use crate::memory;
use crate::stop::{Budget, Monitor};
use crate::threads::{discard, with_crew};
use crate::yard::Yard;
use level::Beam;

pub fn beam_search<L: Layout>(
    root: &Yard<L>,
    options: BeamOptions,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    check_memory(root, options.beta, monitor)?;
    greedy(root, options.heuristic, monitor)?;
    improve(root, options, threads, monitor, Budget::UNLIMITED);
    Ok(())
}

/// Algorithm 2 from line 4 on. The monitor's best plan is the paper's CUB.
pub fn improve<L: Layout>(
    root: &Yard<L>,
    options: BeamOptions,
    threads: usize,
    monitor: &Monitor,
    mut budget: Budget,
) {
    if monitor.done() {
        return;
    }
    let beam = Beam::new(root, options, threads, budget);
    let expand = |beam: &Beam<L>, thread| beam.expand(thread, monitor);
    let beam = with_crew(threads, beam, expand, |crew| {
        let mut beam = crew.state(monitor);
        while !beam.level().is_empty() && !monitor.proven() {
            // Level construction: Q gets the children of S_i, each with its upper and lower bound.
            let work = beam.open_level(monitor.best());
            budget.charge(work);
            if budget.exhausted(monitor) {
                return;
            }
            drop(beam);
            crew.work(work > 1_000_000);
            beam = crew.state(monitor);
            beam.offer_best_plan(monitor);

            // Best nodes selection: the best β of Q, less those whose lower bound reaches CUB.
            let Some(mut selected) = beam.select(monitor) else { return };
            if selected.len() < options.beta && beam.lift_ceiling() {
                continue;
            }
            selected.retain(|node| node.lower() < monitor.best());
            beam.descend(selected);
        }
        // Then every yard was expanded, or repeats one that was, or had a bound of at least CUB.
        if beam.kept_every_node() {
            monitor.prove(monitor.best());
        }
    });
    let bytes = beam.yards_held() * root.bytes();
    discard(beam, bytes);
}

/// Refuses a β that does not fit, unless the whole tree is small enough to.
fn check_memory<L: Layout>(root: &Yard<L>, beta: usize, monitor: &Monitor) -> Result<(), Error> {
    let most = widest(root, 2 * root.blocking());
    if beta <= most {
        return Ok(());
    }
    let depth = first_plan(&mut *Heuristic::MinMax.rollout(root), root, monitor)?.len();
    let leaves = root.width().saturating_sub(1).saturating_pow(depth as u32);
    if leaves <= most { Ok(()) } else { Err(Error::BeamTooWide { beta, most }) }
}

/// The largest β that fits the memory limit: two levels of yards, one of children, and the trail.
fn widest<L: Layout>(root: &Yard<L>, depth: usize) -> usize {
    let per_node = 2 * root.bytes() + root.width() * size_of::<pool::Node>() + depth * 8;
    MAX_BEAM_BYTES.min(memory::headroom() / 2) / per_node
}

/// The β with which a search to `depth` takes about `work`.
pub fn affordable<L: Layout>(root: &Yard<L>, depth: usize, work: u64) -> usize {
    let per_node = (root.width() * depth).max(1) as u64 * (30 + 4 * depth as u64);
    ((work / per_node) as usize).min(widest(root, depth) / 16)
}
