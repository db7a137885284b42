//! The problems that are solved. Each has a state, its rules, its bounds and its schedule.

mod distinct;
mod method;
mod part;
mod rounds;
mod ties;

pub use method::{BeamOptions, Method, SolveOptions};
pub use part::Part;

use crate::bounds::{Bound, TiedWalk, Walk};
use crate::error::Error;
use crate::runtime::{Findings, Monitor};
use crate::yard::layout::with_layout;
use crate::yard::{Lift, Yard};

pub fn lower_bound(part: &Part, bound: Bound) -> usize {
    with_layout!(&part.ranked, |L| if part.is_plain() {
        let yard = Yard::<L>::new(&part.ranked, &part.limits);
        Walk::new(bound, &yard).lower_bound(&yard)
    } else {
        let yard = part.tied_yard::<L>();
        TiedWalk::new(bound, &yard).lower_bound(&yard)
    })
}

/// Unless it fails, the findings hold a plan, however little time there was.
pub fn search(
    part: &Part,
    method: Method,
    initial: Option<&[Lift]>,
    threads: usize,
    monitor: Monitor<Lift>,
) -> Result<Findings<Lift>, Error> {
    initial.inspect(|plan| monitor.offer(plan));
    let search = if part.is_plain() { distinct::search } else { ties::search };
    search(part, method, threads, &monitor)?;
    Ok(monitor.finish())
}
