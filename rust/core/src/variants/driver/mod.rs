//! The one schedule behind `solve` and `exact`, for every [`Variant`].
//!
//! After a first plan, the time goes to rounds of two kinds. Both grow, so an easy yard ends early.
//!
//! - A *proving round* is mostly the exact search, with a little work on the plan. `exact` runs
//!   nothing else. `solve` runs them for about an eighth of its time, but only while the proof looks
//!   as if it could finish in that time. So it proves what `exact` proves in a tenth of its limit.
//! - An *improving round* is mostly work on the plan, with a share for the exact search that grows as
//!   the gap shrinks.

mod pricing;
mod round;
mod variant;

pub use pricing::Pricing;
pub use round::Round;
pub use variant::Variant;

use super::{Method, Part};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Monitor, Random, Stopped};
use crate::search::branching::BranchAndBound;
use crate::search::deepening::Prover;
use crate::settings::SCHEDULE;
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
    Request { part, aim, seed, mut budget, threads, .. }: Request,
    monitor: &Monitor<RecordOf<V>>,
) -> Result<(), Error> {
    monitor.prove(variant.lower_bound());
    let mut random = Random::new(seed);
    let start = match aim {
        Aim::Proof if variant.has_prover() => Budget::work(SCHEDULE.first_round),
        Aim::Proof => Budget::work(SCHEDULE.long_round),
        Aim::FirstPlan | Aim::BestPlan => budget,
    };
    let work = start.work_left(monitor);
    let mut round =
        Round { monitor, work, budget: start, threads, random: &mut random, pricing: None };
    variant.first_plan(&mut round)?;
    match aim {
        Aim::FirstPlan => return Ok(()),
        Aim::BestPlan => budget = round.budget,
        Aim::Proof => {}
    }
    let (prover, pricing) =
        (Prover::new(variant.root()), Pricing::new(part, budget.work_left(monitor)));
    let mut driver =
        Driver { variant: &variant, monitor, budget, threads, random, prover, pricing, stalled: 0 };
    if aim == Aim::Proof {
        driver.exact()
    } else {
        driver.solve()
    }
    Ok(())
}

struct Driver<'a, V: Variant> {
    variant: &'a V,
    monitor: &'a Monitor<'a, RecordOf<V>>,
    /// All that is left.
    budget: Budget,
    threads: usize,
    random: Random,
    prover: Prover<'a, V::State>,
    pricing: Pricing<'a>,
    /// The work that the exact search has spent on its current limit.
    stalled: u64,
}

impl<V: Variant> Driver<'_, V> {
    fn exact(&mut self) {
        let mut work = SCHEDULE.first_proof;
        while !self.monitor.done() {
            self.proving_round(work);
            work = work.saturating_mul(SCHEDULE.proof_growth);
        }
    }

    fn solve(&mut self) {
        let monitor = self.monitor;
        let allowance = self.budget.work_left(monitor) / 100 * SCHEDULE.proving_percent;
        let (mut proof_work, mut spent_proving) = (SCHEDULE.first_proof, 0);
        // Short rounds are for ending early with a proof. Without that hope, they only waste time.
        let is_hopeful =
            self.variant.proof_gap(monitor).is_some() || self.gap() <= SCHEDULE.near_bound;
        let mut size = if is_hopeful { SCHEDULE.first_round } else { SCHEDULE.long_round };
        while !monitor.done() && !self.budget.exhausted(monitor) {
            let left = self.budget.work_left(monitor);
            if spent_proving < allowance && self.predicted_proof() <= allowance {
                let longest = allowance.div_ceil(SCHEDULE.fewest_proving_rounds);
                self.proving_round(proof_work.min(longest));
                spent_proving += left.saturating_sub(self.budget.work_left(monitor));
                proof_work = proof_work.saturating_mul(SCHEDULE.proof_growth);
            } else {
                // One long run of annealing or of the beam beats several short ones.
                let is_last = left < size.saturating_mul(SCHEDULE.last_round_factor);
                self.improving_round(if is_last { left } else { size });
                size = size.saturating_mul(SCHEDULE.round_growth);
            }
        }
        if self.budget.exhausted(monitor) {
            let by_work = self.budget.is_repeatable();
            monitor.note(if by_work { Stopped::WorkLimit } else { Stopped::TimeLimit });
        }
    }

    /// Its phases are counted in work, so it does the same on any machine, in `solve` as in
    /// `exact`.
    fn proving_round(&mut self, work: u64) {
        let (monitor, threads) = (self.monitor, self.threads_for(work));
        let percent_of = |percent: u64| (work / 100).saturating_mul(percent);
        let deepening =
            if self.is_branching() { percent_of(SCHEDULE.deepening_percent) } else { work };
        self.deepen(Budget::work(deepening), threads);
        let is_far = |driver: &Self| {
            driver.predicted_proof() > work.saturating_mul(SCHEDULE.far_proof_factor)
        };
        let times =
            if is_far(self) { SCHEDULE.far_pricing_per_proof } else { SCHEDULE.pricing_per_proof };
        let priced = self.raise_prices(work.saturating_mul(times), Budget::UNLIMITED);
        let branching =
            if self.is_branching() { percent_of(SCHEDULE.branching_percent) } else { 0 };
        self.branch(Budget::work(branching), threads);
        let percent = match is_far(self) {
            _ if self.is_branching() => SCHEDULE.branching_plan_percent,
            // Far from a proof, a better plan is most of what there is to gain.
            true => SCHEDULE.far_plan_percent,
            false => SCHEDULE.near_plan_percent,
        };
        // Annealing that the time limit cuts short never gets cold.
        let planning = percent_of(percent).min((monitor.seconds_left() * 1e9) as u64);
        self.improve(Budget::work(planning), threads, false);
        [deepening, priced, branching, planning]
            .into_iter()
            .for_each(|work| self.budget.charge(work));
    }

    fn improving_round(&mut self, work: u64) {
        let (monitor, threads) = (self.monitor, self.threads_for(work));
        let mut round = self.budget.take(work, monitor);
        // A bound from another thread would stop the annealers at times that differ from run to
        // run.
        let prices_beside = threads > 1 && !round.is_repeatable();
        if !prices_beside {
            let priced = self.raise_prices(work, round);
            round.charge(priced);
        }
        let percent = |percents: [(usize, u64); 4], gap| {
            percents.iter().find(|share| gap <= share.0).map_or(0, |share| share.1)
        };
        let left = round.work_left(monitor);
        let branching = if self.is_branching() {
            left / 100 * percent(SCHEDULE.branching_percents, self.gap())
        } else {
            0
        };
        let deepening = self
            .variant
            .proof_gap(monitor)
            .map_or(0, |gap| (left - branching) / 100 * percent(SCHEDULE.proof_percents, gap));
        self.improve(round.take(left - branching - deepening, monitor), threads, prices_beside);
        if deepening > 0 {
            self.deepen(round.take(deepening, monitor), threads);
        }
        self.branch(round.take(branching, monitor), threads);
    }

    fn is_branching(&self) -> bool {
        self.pricing.histories.as_ref().is_some_and(BranchAndBound::is_branching)
    }

    fn branch(&mut self, budget: Budget, threads: usize) {
        let (variant, monitor, threads) =
            (self.variant, self.monitor, self.threads_to_prove(threads));
        if let Some(histories) = &mut self.pricing.histories {
            histories.search(threads, monitor, budget, &|plan| {
                variant.offer_destinations(plan, monitor)
            });
        }
    }

    /// Threads that share a proof race, which would make the plan differ from run to run.
    fn threads_to_prove(&self, threads: usize) -> usize {
        if self.budget.is_repeatable() { 1 } else { threads }
    }

    fn raise_prices(&mut self, work: u64, budget: Budget) -> u64 {
        let is_wanted = V::HAS_PRICE_BOUND && !self.monitor.done();
        if is_wanted { self.pricing.raise(work, budget, self.monitor) } else { 0 }
    }

    fn improve(&mut self, budget: Budget, threads: usize, prices_beside: bool) {
        let (monitor, random) = (self.monitor, &mut self.random);
        let pricing = (V::HAS_PRICE_BOUND && prices_beside).then_some(&mut self.pricing);
        if !monitor.done() {
            let work = budget.work_left(monitor);
            self.variant.improve(&mut Round { monitor, work, budget, threads, random, pricing });
        }
    }

    fn deepen(&mut self, budget: Budget, threads: usize) {
        let (variant, monitor) = (self.variant, self.monitor);
        if !variant.has_prover() {
            return;
        }
        let threads = self.threads_to_prove(threads);
        let (work, best, bound) =
            (budget.work_left(monitor), monitor.best(), monitor.lower_bound());
        let new_cursor = || variant.cursor();
        self.prover.search(new_cursor, threads, monitor, budget, || V::proof_limit(monitor));
        self.stalled = match monitor.lower_bound() - bound {
            0 => self.stalled.saturating_add(work),
            limits_refuted => work / (1 + limits_refuted as u64),
        };
        if monitor.best() < best {
            self.tidy();
        }
    }

    fn tidy(&self) {
        let (variant, monitor, plan) = (self.variant, self.monitor, self.monitor.plan());
        if variant.tidier_cursor(&plan).is_some() {
            // A search of only some plans proves nothing about the others.
            let (nested, budget) =
                (monitor.under_other_rules(1.0), Budget::work(SCHEDULE.tidying_work));
            let new_cursor = || variant.tidier_cursor(&plan).expect("it gave one before");
            Prover::new(variant.root()).search(new_cursor, 1, &nested, budget, || monitor.best());
            if nested.best() <= monitor.best() {
                monitor.prefer(&nested.plan());
            }
        }
    }

    /// A hopeful estimate of the work that a proof still needs. Each limit costs a multiple of the
    /// one before it, and the current one has cost `stalled` already.
    fn predicted_proof(&self) -> u64 {
        if !self.variant.has_prover() {
            return u64::MAX;
        }
        let gap = self.gap().min(self.variant.proof_gap(self.monitor).unwrap_or(usize::MAX));
        let first = self.stalled.max(SCHEDULE.least_work_per_limit);
        (first as f64 * SCHEDULE.work_growth_per_limit.powf(gap as f64)) as u64
    }

    fn gap(&self) -> usize {
        self.monitor.best().saturating_sub(self.monitor.lower_bound())
    }

    fn threads_for(&self, work: u64) -> usize {
        if work < SCHEDULE.least_work_for_threads { 1 } else { self.threads }
    }
}
