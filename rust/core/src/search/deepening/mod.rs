//! Iterative-deepening branch and bound, with a table of the bounds that earlier subtrees proved.
//!
//! A yard's future depends on nothing but its state, so an entry holds however the yard was reached.
//! That asks the same of every cut that a [`Cursor`] makes, unless the cut shows a strictly shorter
//! plan and the limit is a proven bound: then no plan within the limit passes through that yard.

mod dive;
mod path;
mod table;

pub use dive::{Child, Pace};
pub use path::Path;
pub use table::{Answers, Table};

use super::State;
use crate::runtime::threads::in_parallel;
use crate::runtime::{Budget, Monitor};
use crate::yard::Fingerprint;
use dive::{Diver, Outcome};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const OPENINGS_PER_THREAD: usize = 32;

/// One thread's place in the tree, and what it knows about bounds and cuts.
pub trait Cursor<S: State>: Send {
    /// Goes to `root`.
    fn restart(&mut self, root: &S);

    /// Makes a move, and returns its cost.
    fn descend(&mut self, step: S::Move) -> usize;

    /// Takes back the last move.
    fn ascend(&mut self);

    fn is_solved(&self) -> bool;

    /// A cost that is plainly still to come. The table holds the *excess* over this.
    fn floor(&self) -> usize;

    fn fingerprint(&self) -> Fingerprint;

    /// Adds moves such that, if the yard can be solved within `left`, it can by one of them.
    /// Returns early if `pace` says to stop.
    fn children(
        &mut self,
        left: usize,
        table: &Table,
        pace: &mut Pace,
        out: &mut Vec<Child<S::Move>>,
    );
}

/// A proof that can be taken up again: the table remembers the subtrees already refuted.
pub struct Prover<'a, S> {
    root: &'a S,
    table: Table,
}

impl<'a, S: State> Prover<'a, S> {
    pub fn new(root: &'a S) -> Self {
        Self { root, table: Table::default() }
    }

    /// Raises the lower bound one by one, until a plan meets it or `budget` is spent on a thread.
    pub fn deepen<C: Cursor<S>>(
        &mut self,
        new_cursor: impl Fn() -> C,
        threads: usize,
        monitor: &Monitor<S::Record>,
        budget: Budget,
    ) {
        self.search(new_cursor, threads, monitor, budget, || monitor.lower_bound());
    }

    /// Looks for a plan within `next_limit`, which is under the best cost, again and again.
    pub fn search<C: Cursor<S>>(
        &mut self,
        new_cursor: impl Fn() -> C,
        threads: usize,
        monitor: &Monitor<S::Record>,
        budget: Budget,
        next_limit: impl Fn() -> usize,
    ) {
        if monitor.done() {
            return;
        }
        let work = budget.work_left(monitor).min((monitor.seconds_left() * 1e9) as u64);
        self.table.grow_for(work.saturating_mul(threads as u64), monitor);
        let diver = |_| Diver::new(self.root, new_cursor(), &self.table, monitor, budget);
        let mut divers: Vec<_> = (0..threads).map(diver).collect();
        while !monitor.proven() && next_limit() >= monitor.lower_bound() {
            let limit = next_limit();
            let wanted = if threads == 1 { 1 } else { OPENINGS_PER_THREAD * threads };
            let openings = divers[0].openings(wanted, limit);
            let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
            in_parallel(&mut divers, monitor, |diver| {
                while let Some(opening) = openings.get(next.fetch_add(1, Relaxed)) {
                    match diver.dive(opening, limit) {
                        Outcome::Refuted => {}
                        Outcome::Found | Outcome::Stopped => return stopped.store(true, Relaxed),
                    }
                }
            });
            match stopped.into_inner() {
                false => monitor.prove(limit + 1),
                true if monitor.best() > limit => return,
                true => {}
            }
        }
    }
}
