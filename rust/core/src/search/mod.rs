//! The searches over a yard of distinct blocks. Each offers its plans and bounds to a monitor.

mod anneal;
mod beam;
mod exact;
mod retune;
mod solve;

use crate::bounds::{Bound, Walk};
use crate::error::Error;
use crate::heuristics::{Heuristic, first_plan};
use crate::layout::Layout;
use crate::stop::Monitor;
use crate::yard::Yard;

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

    /// The method for one of `parts` runs that share its work limit.
    pub(crate) fn shared(mut self, parts: usize) -> Self {
        if let Self::Solve(SolveOptions { work_limit: Some(work), .. }) = &mut self {
            *work /= parts as u64;
        }
        self
    }

    /// Unless it fails, the monitor holds a plan afterwards, however little time there was.
    pub(crate) fn run<L: Layout>(
        self,
        yard: &Yard<L>,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        monitor.prove(Walk::new(self.bound(), yard).lower_bound(yard));
        match self {
            Self::Greedy(heuristic) => greedy(yard, heuristic, monitor),
            Self::Beam(options) => beam::beam_search(yard, options, threads, monitor),
            Self::Exact => exact::exact(yard, threads, monitor),
            Self::Solve(options) => solve::solve(yard, options, threads, monitor),
        }
    }
}

fn greedy<L: Layout>(yard: &Yard<L>, heuristic: Heuristic, monitor: &Monitor) -> Result<(), Error> {
    monitor.offer(&first_plan(&mut *heuristic.rollout(yard), yard, monitor)?);
    Ok(())
}
