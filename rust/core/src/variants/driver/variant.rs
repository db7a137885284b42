//! All that the driver asks of a variant of the problem.

use super::Round;
use crate::error::Error;
use crate::runtime::Monitor;
use crate::search::State;
use crate::search::deepening::Cursor;

/// How the monitor keeps a variant's plans.
pub type RecordOf<V> = <<V as Variant>::State as State>::Record;

/// A variant that can take the plans which Lagrangian branch and bound finds.
pub trait AcceptsDestinations<M>: Sync {
    /// Offers a plan that is given as the destination of each move. No blocks are equal, so the
    /// rest follows.
    fn offer_destinations(&self, plan: &[u32], monitor: &Monitor<M>);
}

/// One yard under one set of rules, with the searches that suit it.
///
/// A variant says *what* can be tried. The driver decides when, for how long and on how many
/// threads.
pub trait Variant: Sync {
    type State: State;
    /// Walks the tree of the exact search, and knows its cuts.
    type Cursor: Cursor<Self::State>;

    /// The yard before the first move.
    fn root(&self) -> &Self::State;

    /// A cost that no plan can beat, and that is cheap enough to have at the start.
    fn lower_bound(&self) -> usize;

    /// Offers a plan to the round's monitor, even if there is no time at all.
    fn first_plan(&mut self, round: &mut Round<RecordOf<Self>>) -> Result<(), Error>;

    /// Spends a round on finding better plans.
    fn improve(&self, round: &mut Round<RecordOf<Self>>);

    /// Whether the cursor can run on a yard of this size at all.
    fn can_deepen(&self) -> bool;

    fn cursor(&self) -> Self::Cursor;

    /// The variant itself, if the Lagrangian bound holds for it: that is, if its moves are
    /// restricted and its cost is relocations. The driver then raises that bound, and branches on
    /// it where no blocks are equal.
    fn with_lagrangian_bound(&self) -> Option<&dyn AcceptsDestinations<RecordOf<Self>>> {
        None
    }

    /// How far away a proof is, as a gap in relocations. `None` if the yard is too large to expect
    /// one.
    fn proof_gap(&self, monitor: &Monitor<RecordOf<Self>>) -> Option<usize>;

    /// The cost within which the exact search next looks for a plan. By default it deepens: each
    /// limit that it refutes raises the bound by one.
    fn proof_limit(monitor: &Monitor<RecordOf<Self>>) -> usize {
        monitor.lower_bound()
    }

    /// If the exact search's `plan` is of an awkward kind, a cursor for the plans that are not.
    /// One of those then takes its place, if it is as cheap.
    fn tidier_cursor(&self, _plan: &[RecordOf<Self>]) -> Option<Self::Cursor> {
        None
    }
}
