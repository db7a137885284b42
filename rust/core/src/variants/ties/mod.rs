//! Solves a tied part through the searches for distinct blocks.

use crate::variants::{Hop, Part};
mod bound;
mod proof;
mod ranked;

pub use bound::lower_bound;

use crate::error::Error;
use crate::runtime::{Budget, Monitor, Stopped};
use crate::variants::{Method, SolveOptions, distinct};
use crate::yard::layout::with_yard;

/// `solve` and `exact` try this many orders, each the one that the last plan ended up with.
const ORDERS: usize = 4;
/// The work of the try at a proof that comes first, and settles an easy part.
const QUICK_PROOF: u64 = 500_000;

pub fn search(
    part: &Part,
    method: Method,
    initial: Option<&[Hop]>,
    threads: usize,
    monitor: &Monitor<Hop>,
) -> Result<(), Error> {
    let started = monitor.seconds();
    monitor.prove(super::lower_bound(part, method.bound()));
    let mut current = ranked::play(part, &part.ranked, &[])?;
    // Playing the last plan out will take about as long again.
    let reserve = monitor.seconds() - started;
    if let Some(hops) = initial {
        monitor.offer(hops);
    }
    let is_greedy = matches!(method, Method::Greedy(_));
    if !is_greedy {
        monitor.offer(&current.hops);
    }
    let thorough = matches!(method, Method::Solve(_) | Method::Exact);
    let provable = thorough && proof::is_small(part);
    let orders = if thorough { ORDERS } else { 1 };
    let parts = orders + usize::from(provable);
    let method = method.shared(parts);
    if provable {
        proof::prove(part, monitor, Budget::work(QUICK_PROOF));
    }

    for round in 0..orders {
        if !is_greedy && monitor.done() {
            break;
        }
        let usable = (1.0 - reserve / monitor.seconds_left().max(1e-9)).max(1e-9);
        let share = if is_greedy { 1.0 } else { usable / (parts - round) as f64 };
        let ranked = monitor.for_view(share, monitor.lower_bound());
        if !is_greedy {
            ranked.offer(&current.hops.iter().map(|hop| hop.target).collect::<Vec<_>>());
        }
        with_yard!(&current.ranked, part.height, |yard| distinct::run(
            yard, method, threads, &ranked
        ))?;
        let found = ranked.finish();
        let next = ranked::play(part, &current.ranked, &found.plan)?;
        monitor.absorb(&found);
        monitor.offer(&next.hops);
        if next.hops.len() <= current.hops.len() {
            current = next;
        }
    }

    if provable {
        let budget = match method {
            Method::Solve(SolveOptions { work_limit: Some(work), .. }) => {
                Budget::work(work.saturating_mul(1000))
            }
            _ if matches!(method, Method::Exact) || monitor.seconds_left().is_finite() => {
                Budget::UNLIMITED
            }
            _ => Budget::work(20_000 * QUICK_PROOF),
        };
        if !proof::prove(part, monitor, budget) && monitor.seconds_left() > 0.0 {
            monitor.note(Stopped::WorkLimit);
        }
    }
    Ok(())
}
