//! The one schedule behind `solve` and `exact`, for every [`Variant`].
//!
//! After a first plan, the time goes to rounds of two kinds. Both grow, so an easy yard ends early.
//!
//! - A *proving round* is mostly the exact search, with a little work on the plan. `exact` runs
//!   nothing else. `solve` runs them for about an eighth of its time, but only while the proof looks
//!   as if it could finish in that time. So it proves what `exact` proves in a tenth of its limit.
//! - An *improving round* is mostly work on the plan, with a share for the exact search that grows as
//!   the gap shrinks.
//!
//! The exact search is *deepening* at first. Where the prices over histories apply, *branching* on
//! them takes over most of its time once they have settled.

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

/// The part of `work` that goes with this gap, in a table of percents. Without a gap it is 0.
fn share(work: u64, percents: &[(usize, u64)], gap: Option<usize>) -> u64 {
    let row = percents.iter().find(|row| gap.is_some_and(|gap| gap <= row.0));
    row.map_or(0, |row| work / 100 * row.1)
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
    /// The work that deepening has spent on its current limit.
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
                // One long run of annealing or of the beam beats several short ones. But the
                // share for branching goes by the gap, which a short round tells too little about.
                let may_branch = self.pricing.histories.is_some();
                let factor =
                    if may_branch { SCHEDULE.round_growth } else { SCHEDULE.last_round_factor };
                let is_last = left < size.saturating_mul(factor);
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
            percent_of(if self.is_branching() { SCHEDULE.deepening_percent } else { 100 });
        self.deepen(Budget::work(deepening), threads);
        let times = if self.is_far(work) {
            SCHEDULE.far_pricing_per_proof
        } else {
            SCHEDULE.pricing_per_proof
        };
        let priced = self.raise_prices(work.saturating_mul(times), Budget::UNLIMITED);

        let (branching, planning) = match () {
            _ if self.is_branching() => {
                (SCHEDULE.branching_percent, SCHEDULE.branching_plan_percent)
            }
            // Far from a proof, a better plan is most of what there is to gain.
            _ if self.is_far(work) => (0, SCHEDULE.far_plan_percent),
            _ => (0, SCHEDULE.near_plan_percent),
        };
        let branching = percent_of(branching);
        self.branch(Budget::work(branching), threads);
        // Annealing that the time limit cuts short never gets cold.
        let planning = percent_of(planning).min((monitor.seconds_left() * 1e9) as u64);
        self.improve(Budget::work(planning), threads, false);
        for spent in [deepening, priced, branching, planning] {
            self.budget.charge(spent);
        }
    }

    fn improving_round(&mut self, work: u64) {
        let (monitor, threads) = (self.monitor, self.threads_for(work));
        let mut round = self.budget.take(work, monitor);
        // Under a limit on work, a bound from another thread would stop the annealers at times that
        // differ from run to run. And where a proof is possible, the bound must come first.
        let is_large = self.variant.proof_gap(monitor).is_none();
        let prices_beside = threads > 1 && !round.is_repeatable() && is_large;
        if !prices_beside {
            let priced = self.raise_prices(work, round);
            round.charge(priced);
        }
        let left = round.work_left(monitor);
        let branching =
            share(left, &SCHEDULE.branching_percents, self.is_branching().then(|| self.gap()));
        let deepening =
            share(left - branching, &SCHEDULE.proof_percents, self.variant.proof_gap(monitor));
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
        if let Some(histories) = &mut self.pricing.histories
            && !budget.exhausted(monitor)
        {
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

    /// Whether a proof needs far more than a round of `work`.
    fn is_far(&self, work: u64) -> bool {
        self.predicted_proof() > work.saturating_mul(SCHEDULE.far_proof_factor)
    }

    fn gap(&self) -> usize {
        self.monitor.best().saturating_sub(self.monitor.lower_bound())
    }

    fn threads_for(&self, work: u64) -> usize {
        if work < SCHEDULE.least_work_for_threads { 1 } else { self.threads }
    }
}
