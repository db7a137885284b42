//! The problems that are solved. Each has a state, its rules, its bounds and its schedule.

mod cooling;
mod distinct;
mod method;
mod part;
mod pricing;
mod reorder;
mod rounds;
mod ties;
mod timed;
mod unrestricted;

pub use method::{BeamOptions, Method, SolveOptions};
pub use part::Part;
pub use timed::{Site, Spot, Times};

use crate::bounds::prices::Form;
use crate::bounds::{Bound, TiedWalk, Walk};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Findings, Monitor};
use crate::yard::layout::with_layout;
use crate::yard::{Lift, Yard};
use std::cell::Cell;
use std::sync::Arc;

/// The price bound alone, with this much `work`.
pub fn price_bound(part: &Part, form: Form, work: u64, budget: Budget, clock: &Clock) -> usize {
    let best = Cell::new(0);
    pricing::Pricing::new(part).run(form, work, budget, clock, |bound| {
        best.set(best.get().max(bound));
        true
    });
    best.get()
}

pub fn lower_bound(part: &Part, bound: Bound) -> usize {
    with_layout!(&part.ranked, |L| if part.is_plain() {
        let yard = Yard::<L>::new(&part.ranked, &part.limits);
        Walk::new(bound, &yard).lower_bound(&yard)
    } else {
        let yard = part.tied_yard::<L>();
        TiedWalk::new(bound, &yard).lower_bound(&yard)
    })
}

fn search_restricted(
    part: &Part,
    method: Method,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let search = if part.is_plain() { distinct::search } else { ties::search };
    search(part, method, threads, monitor)
}

/// The rules and the cost by which one part is solved.
pub enum Variant {
    Restricted,
    Unrestricted,
    Timed(Arc<Site>),
}

impl Variant {
    /// A bound on the relocations, whatever the cost.
    pub fn relocation_bound(&self, part: &Part, bound: Bound) -> usize {
        match self {
            Self::Restricted => lower_bound(part, bound),
            Self::Unrestricted if bound == Bound::Lb1 => lower_bound(part, bound),
            Self::Unrestricted => unrestricted::lower_bound(part),
            Self::Timed(site) => site.relocation_bound,
        }
    }

    /// Unless it fails, the findings hold a plan, however little time there was.
    pub fn search(
        &self,
        part: &Part,
        method: Method,
        initial: Option<&[Lift]>,
        threads: usize,
        mut monitor: Monitor<Lift>,
    ) -> Result<Findings<Lift>, Error> {
        match self {
            Self::Restricted => {
                initial.inspect(|plan| monitor.offer(plan));
                search_restricted(part, method, threads, &monitor)?;
            }
            Self::Unrestricted => unrestricted::search(part, method, initial, threads, &monitor)?,
            Self::Timed(site) => {
                monitor.count_other_cost(site.relocation_bound);
                initial.inspect(|plan| monitor.offer_at(site.time(plan), plan));
                timed::search(part, site, method, threads, &monitor)?;
            }
        }
        Ok(monitor.finish())
    }
}
