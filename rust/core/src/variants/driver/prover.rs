//! All that the driver asks of an exact search.

use crate::runtime::Budget;

/// Whether [`Prover::search`] would do anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Readiness {
    /// It can only raise the bound, at least with the work that it has had so far.
    BoundOnly,
    /// It will search once [`Prover::raise_bound`] has had enough work.
    Preparing,
    Ready,
}

/// An exact search of one yard, which can be paused and taken up again. It reports its bounds and
/// its plans to the monitor that it was made with.
pub trait Prover: Send {
    fn readiness(&self) -> Readiness;

    /// Raises the bound with no search, on one thread. It takes the share that it wants of a round
    /// of `work`, and returns how much that was. `round` tells whether the round goes by the clock.
    fn raise_bound(&mut self, work: u64, round: Budget) -> u64;

    /// Searches until the monitor has a proof, or `budget` is spent on each thread.
    fn search(&mut self, budget: Budget, threads: usize);

    /// A hopeful estimate of the work that its proof still needs. `None` if it cannot tell.
    fn predicted_work(&self) -> Option<u64>;
}
