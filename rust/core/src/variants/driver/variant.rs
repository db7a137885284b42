//! All that the driver asks of a variant of the problem.

use super::Round;
use crate::error::Error;
use crate::runtime::Monitor;
use crate::search::State;
use crate::search::deepening::Cursor;

/// How the monitor keeps a variant's plans.
pub type RecordOf<V> = <<V as Variant>::State as State>::Record;

/// One yard under one set of rules, with the searches that suit it.
///
/// A variant says *what* can be tried. The driver decides when, for how long and on how many
/// threads.
pub trait Variant: Sync {
    type State: State;
    /// Walks the tree of the exact search, and knows its cuts.
    type Cursor: Cursor<Self::State>;

    /// Whether the price bound holds under these rules. If so, the driver raises it.
    const HAS_PRICE_BOUND: bool;

    /// The yard before the first move.
    fn root(&self) -> &Self::State;

    /// A cost that no plan can beat, and that is cheap enough to have at the start.
    fn lower_bound(&self) -> usize;

    /// Offers a plan to the round's monitor, even if there is no time at all.
    fn first_plan(&mut self, round: &mut Round<RecordOf<Self>>) -> Result<(), Error>;

    /// Spends a round on finding better plans.
    fn improve(&self, round: &mut Round<RecordOf<Self>>);

    /// Whether the exact search can run on a yard of this size at all.
    fn has_prover(&self) -> bool;

    fn cursor(&self) -> Self::Cursor;

    /// Offers a plan that branching on the prices has found, which is given as the destination of
    /// each move. Only a variant with the price bound is asked, and only if no blocks are equal.
    fn offer_destinations(&self, _plan: &[u32], _monitor: &Monitor<RecordOf<Self>>) {
        unreachable!("this variant has no price bound");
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
