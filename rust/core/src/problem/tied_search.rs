//! Solves a tied bay through the searches for distinct blocks.

use super::bay::{Bay, Hop};
use super::{tied_exact, tied_plan};
use crate::error::Error;
use crate::layout::with_yard;
use crate::search::{Method, SolveOptions};
use crate::stop::{Budget, Monitor, Stopped};

/// `solve` and `exact` try this many orders, each the one that the last plan ended up with.
const ORDERS: usize = 4;
/// The work of the try at a proof that comes first, and settles an easy bay.
const QUICK_PROOF: u64 = 500_000;

pub fn search(
    bay: &Bay,
    method: Method,
    initial: Option<&[Hop]>,
    threads: usize,
    monitor: &Monitor<Hop>,
) -> Result<(), Error> {
    let started = monitor.seconds();
    monitor.prove(bay.lower_bound(method.bound()));
    let mut current = tied_plan::play(bay, &bay.ranked, &[])?;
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
    let provable = thorough && tied_exact::is_small(bay);
    let orders = if thorough { ORDERS } else { 1 };
    let parts = orders + usize::from(provable);
    let method = method.shared(parts);
    if provable {
        tied_exact::prove(bay, monitor, Budget::work(QUICK_PROOF));
    }

    for round in 0..orders {
        if !is_greedy && monitor.done() {
            break;
        }
        let usable = (1.0 - reserve / monitor.seconds_left().max(1e-9)).max(1e-9);
        let share = if is_greedy { 1.0 } else { usable / (parts - round) as f64 };
        let ranked = monitor.for_ranked(share, monitor.lower_bound());
        if !is_greedy {
            ranked.offer(&current.hops.iter().map(|hop| hop.target).collect::<Vec<_>>());
        }
        with_yard!(&current.ranked, bay.height, |yard| method.run(yard, threads, &ranked))?;
        let found = ranked.finish();
        let next = tied_plan::play(bay, &current.ranked, &found.plan)?;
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
        if !tied_exact::prove(bay, monitor, budget) && monitor.seconds_left() > 0.0 {
            monitor.note(Stopped::WorkLimit);
        }
    }
    Ok(())
}
