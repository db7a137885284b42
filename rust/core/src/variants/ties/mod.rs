//! Equal priorities, or stacks of different limits: restricted moves, fewest relocations.

mod policy;
mod proof;
mod ranked;
mod relaxation;
mod variant;

use super::driver::{self, Request};
use super::method::PaperMethod;
use super::tied_state::TiedState;
use super::{Part, distinct, reorder};
use crate::bounds::Walk;
use crate::error::Error;
use crate::runtime::Monitor;
use crate::yard::{Lift, Yard, with_layout};

pub fn drive(request: Request, monitor: &Monitor<Lift>) -> Result<(), Error> {
    let Request { part, bound, .. } = request;
    with_layout!(&part.ranked, |L| {
        let variant = variant::Ties { part, root: TiedState::<L>::new(part), bound, tuned: None };
        driver::drive(variant, request, monitor)
    })
}

/// The paper's methods know no ties, so they get one order: least buried first.
pub fn in_one_order(
    part: &Part,
    method: PaperMethod,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let started = monitor.seconds();
    let lifts = ranked::play(part, &part.ranked, &[])?;
    let (ranked, plan) = reorder::as_played(part, &lifts);
    let mut nested = monitor.under_other_rules(1.0);
    if let PaperMethod::Beam(_) = method {
        // Playing the last plan out will take about as long again.
        let reserve = monitor.seconds() - started;
        monitor.offer(&lifts);
        if monitor.done() {
            return Ok(());
        }
        let share = (1.0 - reserve / monitor.seconds_left().max(1e-9)).max(1e-9);
        nested = monitor.under_other_rules(share);
        nested.offer(&plan);
    }
    with_layout!(&ranked, |L| {
        let yard = Yard::<L>::new(&ranked, &part.limits);
        nested.prove(Walk::new(method.bound(), &yard).lower_bound(&yard));
        distinct::greedy_or_beam(&yard, method, threads, &nested)
    })?;
    let found = nested.finish();
    monitor.absorb(&found);
    monitor.offer(&ranked::play(part, &ranked, &found.plan)?);
    Ok(())
}
