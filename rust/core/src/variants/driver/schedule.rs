//! Shares out the time after the first plan, in rounds of two kinds. Both grow, so an easy yard
//! ends early.
//!
//! - A *proving round* is mostly the exact search, with a little work on the plan. `exact` runs
//!   nothing else. `solve` runs them for about an eighth of its time, but only while the proof looks
//!   as if it could finish in that time. So it proves what `exact` proves in a tenth of its limit.
//! - An *improving round* is mostly work on the plan, with a share for the exact search that grows as
//!   the gap shrinks.
//!
//! The exact search is *deepening* at first. Once the Lagrangian prover is ready, its *branching*
//! takes over most of that time.

use super::prover::{Prover, Readiness};
use super::round::Round;
use super::variant::{RecordOf, Variant};
use crate::runtime::{Budget, Monitor, Random, Stopped};
use crate::settings::SCHEDULE;

/// Rows of a gap, and the percent of a round that goes with any gap up to it.
type PercentsByGap = [(usize, u64)];

/// The part of `work` that goes with this gap. Beyond the last row it is 0.
fn share(work: u64, percents: &PercentsByGap, gap: usize) -> u64 {
    let row = percents.iter().find(|&&(widest, _)| gap <= widest);
    row.map_or(0, |&(_, percent)| work / 100 * percent)
}

const fn are_shares(percents: &PercentsByGap) -> bool {
    match percents {
        [] => true,
        [(_, percent), rest @ ..] => *percent <= 100 && are_shares(rest),
    }
}

const _: () = assert!(
    are_shares(&SCHEDULE.branching_percents) && are_shares(&SCHEDULE.deepening_percents),
    "an improving round subtracts these from its work"
);

pub struct Schedule<'a, V: Variant> {
    pub variant: &'a V,
    pub monitor: &'a Monitor<'a, RecordOf<V>>,
    /// All that is left.
    pub budget: Budget,
    pub threads: usize,
    pub random: Random,
    /// `None` on a yard that is too large for it.
    pub deepening: Option<Box<dyn Prover + 'a>>,
    /// `None` under rules for which its bound does not hold.
    pub lagrangian: Option<Box<dyn Prover + 'a>>,
}

impl<V: Variant> Schedule<'_, V> {
    pub fn exact(&mut self) {
        let mut work = SCHEDULE.first_proof;
        while !self.monitor.done() {
            self.proving_round(work);
            work = work.saturating_mul(SCHEDULE.proof_growth);
        }
    }

    pub fn solve(&mut self) {
        let monitor = self.monitor;
        let allowance = self.budget.work_left(monitor) / 100 * SCHEDULE.proving_percent;
        let mut proof_work = SCHEDULE.first_proof;
        let mut spent_proving = 0;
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
                // One long run of annealing or of the beam beats several short ones, so the last
                // round usually starts early. But branching's share goes by the gap, which a short
                // round tells too little about. So where it may run, the rounds grow for longer.
                let factor = match self.branching_readiness() {
                    Readiness::BoundOnly => SCHEDULE.last_round_factor,
                    Readiness::Preparing | Readiness::Ready => SCHEDULE.round_growth,
                };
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
        let threads = self.threads_for(work);
        let percent_of = |percent: u64| (work / 100).saturating_mul(percent);
        let deepening =
            percent_of(if self.is_branching() { SCHEDULE.deepening_percent } else { 100 });
        self.deepen(Budget::work(deepening), threads);

        let times = if self.is_far(work) {
            SCHEDULE.far_bounding_per_proof
        } else {
            SCHEDULE.bounding_per_proof
        };
        let bounding = self.raise_bounds(work.saturating_mul(times), Budget::UNLIMITED);

        let branching =
            if self.is_branching() { percent_of(SCHEDULE.branching_percent) } else { 0 };
        let plan_percent = if self.is_branching() {
            SCHEDULE.branching_plan_percent
        } else if self.is_far(work) {
            // Far from a proof, a better plan is most of what there is to gain.
            SCHEDULE.far_plan_percent
        } else {
            SCHEDULE.near_plan_percent
        };
        self.branch(Budget::work(branching), threads);

        // Annealing that the time limit cuts short never gets cold.
        let planning = percent_of(plan_percent).min((self.monitor.seconds_left() * 1e9) as u64);
        self.improve(Budget::work(planning), threads, false);
        for spent in [deepening, bounding, branching, planning] {
            self.budget.charge(spent);
        }
    }

    fn improving_round(&mut self, work: u64) {
        let monitor = self.monitor;
        let threads = self.threads_for(work);
        let mut round = self.budget.take(work, monitor);
        // One thread may raise the bound while the others anneal. Not under a limit on work, since
        // its bound would stop the annealers at times that differ from run to run. And not where a
        // proof is possible, since the provers' shares go by the bound.
        let is_large = self.variant.proof_gap(monitor).is_none();
        let bounds_beside = threads > 1 && !round.is_repeatable() && is_large;
        if !bounds_beside {
            let bounding = self.raise_bounds(work, round);
            round.charge(bounding);
        }
        let left = round.work_left(monitor);
        let branching = if self.is_branching() {
            share(left, &SCHEDULE.branching_percents, self.gap())
        } else {
            0
        };
        let deepening = match self.variant.proof_gap(monitor) {
            Some(gap) => share(left - branching, &SCHEDULE.deepening_percents, gap),
            None => 0,
        };
        self.improve(round.take(left - branching - deepening, monitor), threads, bounds_beside);
        if deepening > 0 {
            self.deepen(round.take(deepening, monitor), threads);
        }
        self.branch(round.take(branching, monitor), threads);
    }

    fn improve(&mut self, budget: Budget, threads: usize, bounds_beside: bool) {
        let monitor = self.monitor;
        if monitor.done() {
            return;
        }
        let mut round = Round::new(monitor, budget, threads, &mut self.random);
        if bounds_beside && let Some(prover) = &mut self.lagrangian {
            round.bound_beside_annealing(prover.as_mut());
        }
        self.variant.improve(&mut round);
    }

    /// Returns the work that the provers took, out of a round of `work`.
    fn raise_bounds(&mut self, work: u64, round: Budget) -> u64 {
        let mut spent = 0;
        for prover in self.deepening.iter_mut().chain(&mut self.lagrangian) {
            if !self.monitor.done() {
                spent += prover.raise_bound(work, round);
            }
        }
        spent
    }

    fn deepen(&mut self, budget: Budget, threads: usize) {
        let threads = self.threads_to_prove(threads);
        if let Some(prover) = &mut self.deepening {
            prover.search(budget, threads);
        }
    }

    fn branch(&mut self, budget: Budget, threads: usize) {
        let threads = self.threads_to_prove(threads);
        if let Some(prover) = &mut self.lagrangian {
            prover.search(budget, threads);
        }
    }

    fn branching_readiness(&self) -> Readiness {
        self.lagrangian.as_ref().map_or(Readiness::BoundOnly, |prover| prover.readiness())
    }

    fn is_branching(&self) -> bool {
        self.branching_readiness() == Readiness::Ready
    }

    /// The least work that any prover expects a proof to need.
    fn predicted_proof(&self) -> u64 {
        let provers = self.deepening.iter().chain(&self.lagrangian);
        provers.filter_map(|prover| prover.predicted_work()).min().unwrap_or(u64::MAX)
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

    /// Threads that share a proof race, which would make the plan differ from run to run.
    fn threads_to_prove(&self, threads: usize) -> usize {
        if self.budget.is_repeatable() { 1 } else { threads }
    }
}
