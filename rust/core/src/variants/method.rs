//! What the caller asks for.

use crate::bounds::{Bound, Form};
use crate::heuristics::Heuristic;

/// Centuries of work. A higher limit means the same, and would not fit 64 bits in nanoseconds.
const MOST_WORK: u64 = 1 << 53;

/// How a plan is searched for.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// One pass of a rule.
    Greedy(Heuristic),
    /// The Bounded Beam Search of Bacci, Mattia and Ventura (2019).
    Beam(BeamOptions),
    /// Puts a proof first. Out of time, it gives the best plan and bound that it has.
    Exact,
    /// Puts the plan first, and ends early if it finds a proof.
    Solve(SolveOptions),
}

/// The settings of [`Method::Beam`].
#[derive(Clone, Copy, Debug)]
pub struct BeamOptions {
    /// The beam's width, at least 1.
    pub beta: usize,
    /// The rule that finishes each child, to rank it.
    pub heuristic: Heuristic,
    /// The bound that prunes the children.
    pub bound: Bound,
    /// A Lagrangian bound is too slow for every child, but can be found once for the whole yard,
    /// in up to half of the time. The search then stops at a plan that meets it.
    pub root_bound: Option<Form>,
}

/// The settings of [`Method::Solve`].
#[derive(Clone, Copy, Debug, Default)]
pub struct SolveOptions {
    /// Seeds the random choices.
    pub seed: u64,
    /// In estimated microseconds on each thread. With the same seed and threads it gives the same
    /// plan every time, unless the time limit comes first.
    pub work_limit: Option<u64>,
}

/// The two methods of the paper, which do without the driver.
#[derive(Clone, Copy)]
pub enum PaperMethod {
    Greedy(Heuristic),
    Beam(BeamOptions),
}

impl PaperMethod {
    /// The bound that the method reports.
    pub fn bound(self) -> Bound {
        match self {
            Self::Greedy(_) => Bound::Ubalb,
            Self::Beam(options) => options.bound,
        }
    }
}

impl Method {
    pub(crate) fn as_paper_method(self) -> Option<PaperMethod> {
        match self {
            Self::Greedy(heuristic) => Some(PaperMethod::Greedy(heuristic)),
            Self::Beam(options) => Some(PaperMethod::Beam(options)),
            Self::Exact | Self::Solve(_) => None,
        }
    }

    /// The bound that the method reports.
    pub(crate) fn bound(self) -> Bound {
        self.as_paper_method().map_or(Bound::Combined, PaperMethod::bound)
    }

    /// The method for a run that gets this `share` of its work limit.
    pub(crate) fn with_share(mut self, share: f64) -> Self {
        if let Self::Solve(SolveOptions { work_limit: Some(work), .. }) = &mut self {
            *work = ((*work).min(MOST_WORK) as f64 * share) as u64;
        }
        self
    }
}
