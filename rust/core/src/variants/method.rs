//! What the caller asks for.

use crate::bounds::Bound;
use crate::heuristics::Heuristic;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Greedy(Heuristic),
    Beam(BeamOptions),
    Exact,
    Solve(SolveOptions),
}

#[derive(Clone, Copy, Debug)]
pub struct BeamOptions {
    pub beta: usize,
    pub heuristic: Heuristic,
    pub bound: Bound,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SolveOptions {
    pub seed: u64,
    /// In estimated microseconds on each thread.
    pub work_limit: Option<u64>,
}

impl Method {
    /// The bound that the method reports.
    pub(crate) fn bound(self) -> Bound {
        match self {
            Self::Greedy(_) => Bound::Ubalb,
            Self::Beam(options) => options.bound,
            Self::Exact | Self::Solve(_) => Bound::Combined,
        }
    }

    /// The method for a run that gets this `share` of its work limit.
    pub(crate) fn with_share(mut self, share: f64) -> Self {
        if let Self::Solve(SolveOptions { work_limit: Some(work), .. }) = &mut self {
            *work = (*work as f64 * share) as u64;
        }
        self
    }
}
