//! Iterative-deepening branch and bound, with a transposition table of the bounds proved so far.
//!
//! The table's entry for a yard is reused wherever that yard turns up, so it must not depend on the
//! moves that led there. A [`Cursor`] may therefore make only two kinds of cut:
//!
//! - A cut that is true of the yard, however it was reached.
//! - A cut that shows a strictly shorter plan, if the search's limit is a proven lower bound. A
//!   plan within the limit is then optimal, so the cut can have removed none.

mod depth_first;
mod path;
mod table;

pub use depth_first::{Child, Meter};
pub use path::Path;
pub use table::{Answers, TranspositionTable};

use super::State;
use crate::runtime::{Budget, Monitor, in_parallel};
use crate::settings::PROOFS;
use crate::yard::Fingerprint;
use depth_first::{DepthFirst, Outcome};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// One thread's place in the tree, and what it knows about bounds and cuts.
pub trait Cursor<S: State>: Send {
    /// Goes to `root`.
    fn restart(&mut self, root: &S);

    /// Makes a move, and returns its cost.
    fn descend(&mut self, mv: S::Move) -> usize;

    /// Takes back the last move.
    fn ascend(&mut self);

    fn is_solved(&self) -> bool {
        self.floor() == 0
    }

    /// A cheap bound on the cost to come, such as the blocking count. The table holds the *excess*
    /// over this.
    fn floor(&self) -> usize;

    fn fingerprint(&self) -> Fingerprint;

    /// Lists moves such that, if the yard can be solved within the cost left, it can by one of
    /// them.
    fn children(&mut self, branching: Branching<S::Move>);
}

/// What a cursor needs to list a node's children.
pub struct Branching<'a, 'clock, M> {
    /// What the rest of the plan may cost.
    pub left: usize,
    pub table: &'a TranspositionTable,
    /// The cursor reports its work here, and returns early if it is told to stop.
    pub meter: &'a mut Meter<'clock>,
    pub out: &'a mut Vec<Child<M>>,
}

/// A proof that can be taken up again: the table remembers the subtrees already refuted.
pub struct Search<'a, S> {
    root: &'a S,
    table: TranspositionTable,
}

impl<'a, S: State> Search<'a, S> {
    pub fn new(root: &'a S) -> Self {
        Self { root, table: TranspositionTable::default() }
    }

    /// Looks for a plan within `next_limit`, again and again, until the monitor has a proof or
    /// `budget` is spent on a thread. A limit that is refuted raises the monitor's bound past it.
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
        let search = |_| DepthFirst::new(self.root, new_cursor(), &self.table, monitor, budget);
        let mut searches: Vec<_> = (0..threads).map(search).collect();
        while !monitor.proven() && next_limit() >= monitor.lower_bound() {
            let limit = next_limit();
            let wanted = if threads == 1 { 1 } else { PROOFS.prefixes_per_thread * threads };
            let prefixes = searches[0].prefixes(wanted, limit);
            let next = AtomicUsize::new(0);
            let is_refuted = AtomicBool::new(true);
            in_parallel(&mut searches, monitor, |search| {
                while let Some(prefix) = prefixes.get(next.fetch_add(1, Relaxed)) {
                    if search.search(prefix, limit) != Outcome::Refuted {
                        is_refuted.store(false, Relaxed);
                        break;
                    }
                }
            });
            if is_refuted.into_inner() {
                monitor.prove(limit + 1);
            } else if monitor.best() > limit {
                // No plan was found either, so the budget has run out.
                return;
            }
        }
    }
}
