//! The variants of the problem. Each has a folder, with a type that implements [`driver::Variant`].

mod distinct;
mod driver;
mod method;
mod open_stacks;
mod part;
mod reorder;
mod tied_annealing;
mod tied_state;
mod ties;
mod timed;
mod unrestricted;

#[cfg(test)]
pub use distinct::optimum_by_deepening;
pub use method::{BeamOptions, Method, SolveOptions};
pub use part::Part;
pub use timed::{Site, Spot, Times};

use crate::bounds::{Bound, Form, TiedWalk, Walk};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Findings, Monitor};
use crate::yard::{Lift, Yard, with_layout};
use driver::Request;
use std::cell::Cell;
use std::sync::Arc;

/// The Lagrangian bound alone, with this much `work`.
pub fn lagrangian_bound(
    part: &Part,
    form: Form,
    work: u64,
    budget: Budget,
    clock: &Clock,
) -> usize {
    let best = Cell::new(0);
    driver::Lagrangian::run_alone(part, form, work, budget, clock, |bound| {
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

/// `solve` or `exact` under the restriction. The request's bound is [`Bound::Combined`].
fn drive_restricted(request: Request, monitor: &Monitor<Lift>) -> Result<(), Error> {
    if request.part.is_plain() {
        distinct::drive(request, monitor)
    } else {
        ties::drive(request, monitor)
    }
}

/// One search of one part.
pub struct Task<'a> {
    pub part: &'a Part,
    /// On its relocations, and at least [`PartRules::relocation_bound`].
    pub bound: usize,
    pub method: Method,
    pub initial: Option<&'a [Lift]>,
    pub threads: usize,
}

/// What the caller's `Rules` come to for one part.
#[derive(Clone)]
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

    /// Unless the search fails, its findings hold a plan, however little time there was.
    pub fn search(&self, task: Task, mut monitor: Monitor<Lift>) -> Result<Findings<Lift>, Error> {
        let Task { part, bound, method, initial, threads } = task;
        let request = Request::new(part, bound, method, threads, &monitor);
        match self {
            Self::Restricted => {
                if let Some(plan) = initial {
                    monitor.offer(plan);
                }
                monitor.prove(bound);
                match method.as_paper_method() {
                    None => drive_restricted(request, &monitor)?,
                    Some(method) if part.is_plain() => {
                        distinct::as_in_the_paper(part, method, threads, &monitor)?
                    }
                    Some(method) => ties::in_one_order(part, method, threads, &monitor)?,
                }
            }
            Self::Unrestricted => unrestricted::drive(request, initial, &monitor)?,
            Self::Timed(site) => {
                monitor.count_other_cost(bound);
                if let Some(plan) = initial {
                    monitor.offer_at(site.time(plan), plan);
                }
                timed::drive(request, site, &monitor)?;
            }
        }
        Ok(monitor.finish())
    }
}
