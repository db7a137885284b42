//! Equal priorities, or stacks of different limits: restricted moves, fewest relocations.

mod proof;
mod ranked;
mod relaxation;
mod solve;
mod state;

use super::{Method, Part, distinct, reorder};
use crate::error::Error;
use crate::runtime::Monitor;
use crate::yard::layout::with_layout;
use crate::yard::{Lift, Yard};

pub fn search(
    part: &Part,
    method: Method,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    monitor.prove(super::lower_bound(part, method.bound()));
    with_layout!(&part.ranked, |L| match method {
        Method::Solve(options) => solve::solve::<L>(part, options, threads, monitor),
        Method::Exact => solve::exact::<L>(part, threads, monitor),
        _ => in_one_order(part, method, threads, monitor),
    })
}

/// The paper's methods know no ties, so they get one order: least buried first.
fn in_one_order(
    part: &Part,
    method: Method,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let started = monitor.seconds();
    let lifts = ranked::play(part, &part.ranked, &[])?;
    let (ranked, plan) = reorder::as_played(part, &lifts);
    let mut view = monitor.for_view(1.0, monitor.lower_bound());
    if let Method::Beam(_) = method {
        // Playing the last plan out will take about as long again.
        let reserve = monitor.seconds() - started;
        monitor.offer(&lifts);
        if monitor.done() {
            return Ok(());
        }
        let share = (1.0 - reserve / monitor.seconds_left().max(1e-9)).max(1e-9);
        view = monitor.for_view(share, monitor.lower_bound());
        view.offer(&plan);
    }
    with_layout!(&ranked, |L| distinct::as_in_the_paper(
        &Yard::<L>::new(&ranked, &part.limits),
        method,
        threads,
        &view
    ))?;
    let found = view.finish();
    monitor.absorb(&found);
    monitor.offer(&ranked::play(part, &ranked, &found.plan)?);
    Ok(())
}
