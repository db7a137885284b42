//! The problems that are solved. Each has a state, its rules, its bounds and its schedule.

mod distinct;
mod method;
mod part;
mod rounds;
mod ties;

pub use method::{BeamOptions, Method, SolveOptions};
pub use part::{Hop, Part};

use crate::bounds::{Bound, Walk};
use crate::error::Error;
use crate::runtime::{Findings, Monitor};
use crate::yard::layout::with_yard;

pub fn lower_bound(part: &Part, bound: Bound) -> usize {
    if part.has_ties() {
        return ties::lower_bound(&part.levelled(), part.height, bound);
    }
    with_yard!(&part.ranked, part.height, |yard| Walk::new(bound, yard).lower_bound(yard))
}

/// Unless it fails, the findings hold a plan, however little time there was.
pub fn search(
    part: &Part,
    method: Method,
    initial: Option<&[Hop]>,
    threads: usize,
    monitor: Monitor<Hop>,
) -> Result<Findings<Hop>, Error> {
    let search = if part.has_ties() { ties::search } else { distinct::search };
    search(part, method, initial, threads, &monitor)?;
    Ok(monitor.finish())
}
