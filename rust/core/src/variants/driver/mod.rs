//! The one driver behind `solve` and `exact`. It sees a problem through two traits.
//!
//! - A [`Variant`] supplies a first plan, and the searches that improve it in a [`Round`].
//! - A [`prover::Prover`] is an exact search. There are two: [`deepening`] with the variant's
//!   cursor, and branch and bound on the [`lagrangian`] bound.
//!
//! [`schedule`] decides which of them runs when.

mod deepening;
mod lagrangian;
mod prover;
mod round;
mod schedule;
mod variant;

pub use lagrangian::Lagrangian;
pub use round::Round;
pub use variant::{AcceptsDestinations, Variant};

use super::{Method, Part};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Monitor, Random};
use crate::settings::SCHEDULE;
use deepening::Deepening;
use lagrangian::LagrangianProver;
use schedule::Schedule;
use variant::RecordOf;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    FirstPlan,
    BestPlan,
    Proof,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub part: &'a Part,
    /// The part's cheap bound on relocations, which the caller needs too and so has worked out.
    pub bound: usize,
    aim: Aim,
    seed: u64,
    budget: Budget,
    threads: usize,
}

impl<'a> Request<'a> {
    /// The paper's methods are for its own rules. Under others they get the first plan.
    pub fn new(
        part: &'a Part,
        bound: usize,
        method: Method,
        threads: usize,
        clock: &Clock,
    ) -> Self {
        let (aim, seed, work_limit) = match method {
            Method::Solve(options) => (Aim::BestPlan, options.seed, options.work_limit),
            Method::Exact => (Aim::Proof, 0, None),
            Method::Greedy(_) | Method::Beam(_) => (Aim::FirstPlan, 0, Some(0)),
        };
        Self { part, bound, aim, seed, budget: Budget::whole(work_limit, clock), threads }
    }
}

pub fn drive<V: Variant>(
    mut variant: V,
    request: Request,
    monitor: &Monitor<RecordOf<V>>,
) -> Result<(), Error> {
    let Request { part, aim, seed, mut budget, threads, .. } = request;
    monitor.prove(variant.lower_bound());
    let mut random = Random::new(seed);
    let for_first_plan = match aim {
        Aim::Proof if variant.can_deepen() => Budget::work(SCHEDULE.first_round),
        Aim::Proof => Budget::work(SCHEDULE.long_round),
        Aim::FirstPlan | Aim::BestPlan => budget,
    };
    let mut round = Round::new(monitor, for_first_plan, threads, &mut random);
    variant.first_plan(&mut round)?;
    match aim {
        Aim::FirstPlan => return Ok(()),
        Aim::BestPlan => budget = round.budget,
        Aim::Proof => {}
    }

    let variant = &variant;
    let mut schedule =
        Schedule { variant, monitor, budget, threads, random, deepening: None, lagrangian: None };
    if let Some(prover) = Deepening::new(variant, monitor) {
        schedule.deepening = Some(Box::new(prover));
    }
    if let Some(variant) = variant.with_lagrangian_bound() {
        let prover = LagrangianProver::new(part, budget.work_left(monitor), variant, monitor);
        schedule.lagrangian = Some(Box::new(prover));
    }
    if aim == Aim::Proof {
        schedule.exact();
    } else {
        schedule.solve();
    }
    Ok(())
}
