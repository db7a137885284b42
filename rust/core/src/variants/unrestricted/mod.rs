//! Unrestricted moves: any top block may move, and blocks leave as soon as they can.

mod anneal;
mod proof;
mod relaxation;
mod solve;
mod state;

use super::{Method, Part};
use crate::error::Error;
use crate::runtime::Monitor;
use crate::yard::Lift;
use crate::yard::layout::with_layout;

pub fn lower_bound(part: &Part) -> usize {
    with_layout!(&part.ranked, |L| relaxation::lower_bound(&part.tied_yard::<L>()))
}

/// `initial` may let blocks wait. Methods other than `Solve` and `Exact` give their restricted plan.
pub fn search(
    part: &Part,
    method: Method,
    initial: Option<&[Lift]>,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    monitor.prove(lower_bound(part));
    with_layout!(&part.ranked, |L| {
        let solver = solve::Solver::<L>::new(part, monitor);
        initial.inspect(|plan| solver.adopt(plan));
        match method {
            Method::Solve(options) => solver.solve(options, threads),
            Method::Exact => solver.exact(threads),
            _ => solver.search_restricted(method, 1.0, threads),
        }
    })
}
