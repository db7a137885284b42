//! The variants of the problem. Each has a folder, with a type that implements [`driver::Variant`].

mod distinct;
mod driver;
mod method;
mod part;
mod reorder;
mod tied_annealing;
mod tied_state;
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
use driver::Request;
use std::cell::Cell;
use std::sync::Arc;

/// The price bound alone, with this much `work`.
pub fn price_bound(part: &Part, form: Form, work: u64, budget: Budget, clock: &Clock) -> usize {
    let best = Cell::new(0);
    driver::Pricing::new(part).run(form, work, budget, clock, |bound| {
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

/// `solve` or `exact` under the restriction. `bound` is [`Bound::Combined`].
fn drive_restricted(
    part: &Part,
    bound: usize,
    request: Request,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    (if part.is_plain() { distinct::drive } else { ties::drive })(part, bound, request, monitor)
}

/// The rules and the cost by which one part is solved.
pub enum PartRules {
    Restricted,
    Unrestricted,
    Timed(Arc<Site>),
}

impl PartRules {
    /// A bound on the relocations, whatever the cost. `bound` names one for restricted moves.
    pub fn relocation_bound(&self, part: &Part, bound: Bound) -> usize {
        match self {
            Self::Restricted => lower_bound(part, bound),
            Self::Unrestricted => unrestricted::lower_bound(part),
            Self::Timed(site) => site.relocation_bound,
        }
    }

    /// `bound` is from [`Self::relocation_bound`]. Unless the search fails, its findings hold a plan,
    /// however little time there was.
    pub fn search(
        &self,
        (part, bound): (&Part, usize),
        method: Method,
        initial: Option<&[Lift]>,
        threads: usize,
        mut monitor: Monitor<Lift>,
    ) -> Result<Findings<Lift>, Error> {
        let request = Request::new(method, threads, &monitor);
        match self {
            Self::Restricted => {
                initial.inspect(|plan| monitor.offer(plan));
                monitor.prove(bound);
                match method {
                    Method::Exact | Method::Solve(_) => {
                        drive_restricted(part, bound, request, &monitor)
                    }
                    _ if part.is_plain() => {
                        distinct::as_in_the_paper(part, method, threads, &monitor)
                    }
                    _ => ties::in_one_order(part, method, threads, &monitor),
                }
            }
            Self::Unrestricted => unrestricted::drive(part, bound, initial, request, &monitor),
            Self::Timed(site) => {
                monitor.count_other_cost(bound);
                initial.inspect(|plan| monitor.offer_at(site.time(plan), plan));
                timed::drive(part, site, request, &monitor)
            }
        }?;
        Ok(monitor.finish())
    }
}
