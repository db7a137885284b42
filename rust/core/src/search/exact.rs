//! Iterative-deepening branch and bound.
//!
//! Three things prune: the lower bound, trying one empty stack only, and a table of bounds that
//! earlier subtrees proved. Each is true of a yard however it was reached, so they are safe together.
//! Empty stacks differ only in name, and a yard's future depends on nothing but its stacks.

mod dive;
mod relaxation;
mod table;

use super::{BeamOptions, beam, greedy};
use crate::bounds::Bound;
use crate::error::Error;
use crate::heuristics::Heuristic;
use crate::layout::Layout;
use crate::stop::{Budget, Monitor};
use crate::threads::in_parallel;
use crate::yard::Yard;
use dive::{Diver, Outcome};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use table::Table;

/// The work of the first spell of proving. Each spell is `GROWTH` times the last.
const FIRST_SPELL: u64 = 100_000;
const GROWTH: u64 = 3;
/// Shorter spells run on one thread.
const PARALLEL_SPELL: u64 = 2_000_000;

/// Takes turns between proving and ever wider beams, which supply the incumbent.
pub fn exact<L: Layout>(root: &Yard<L>, threads: usize, monitor: &Monitor) -> Result<(), Error> {
    greedy(root, Heuristic::ChainF, monitor)?;
    if monitor.done() {
        return Ok(());
    }
    greedy(root, Heuristic::Tuned, monitor)?;
    let (mut prover, mut spell) = (Prover::new(root), FIRST_SPELL);
    while !monitor.done() {
        prover.deepen(
            if spell < PARALLEL_SPELL { 1 } else { threads },
            monitor,
            Budget::work(spell),
        );
        let work = spell / 4 * threads as u64;
        let beta = beam::affordable(root, monitor.best(), work);
        if beta > 0 {
            let options =
                BeamOptions { beta, heuristic: Heuristic::ChainF, bound: Bound::Combined };
            beam::improve(root, options, threads, monitor, Budget::UNLIMITED);
        }
        spell = spell.saturating_mul(GROWTH);
    }
    Ok(())
}

/// A proof that can be taken up again: the table remembers the subtrees already refuted.
pub struct Prover<'a, L: Layout> {
    root: &'a Yard<L>,
    table: Table,
}

impl<'a, L: Layout> Prover<'a, L> {
    pub fn new(root: &'a Yard<L>) -> Self {
        Self { root, table: Table::default() }
    }

    /// Whether the yard is small enough for a proof to be likely.
    pub fn suits(yard: &Yard<L>) -> bool {
        yard.blocking() <= relaxation::DEEPEST
    }

    /// Raises the lower bound one by one, until a plan meets it or `budget` is spent on a thread.
    pub fn deepen(&mut self, threads: usize, monitor: &Monitor, budget: Budget) {
        if monitor.done() {
            return;
        }
        let work = budget.work_left(monitor).min((monitor.seconds_left() * 1e9) as u64);
        self.table.grow_for(work.saturating_mul(threads as u64), monitor);
        let diver = |_| Diver::new(self.root, &self.table, budget);
        let mut divers: Vec<_> = (0..threads).map(diver).collect();
        while !monitor.proven() {
            let limit = monitor.lower_bound();
            let openings =
                divers[0].openings(if threads == 1 { 1 } else { 32 * threads }, limit, monitor);
            let (next, unsettled) = (AtomicUsize::new(0), AtomicBool::new(false));
            in_parallel(&mut divers, monitor, |diver| {
                while let Some(opening) = openings.get(next.fetch_add(1, Relaxed)) {
                    if diver.dive(opening, limit, monitor) != Outcome::Refuted {
                        return unsettled.store(true, Relaxed);
                    }
                }
            });
            if unsettled.into_inner() {
                return;
            }
            monitor.prove(limit + 1);
        }
    }
}
