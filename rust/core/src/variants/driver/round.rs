//! One round of a variant's searches for plans. The variant names each search and its percent of
//! the round; the round gives it a budget, seeds and threads.

use super::prover::Prover;
use super::{Aim, Request};
use crate::runtime::{Budget, Monitor, Random, Record, in_parallel};
use crate::search::beam::{self, Tree};
use crate::search::retune::{Tunable, retune};
use crate::search::{Plan, State};
use crate::settings::SCHEDULE;
use crate::variants::Part;

pub struct Round<'a, M> {
    pub monitor: &'a Monitor<'a, M>,
    /// The round's work on each thread, in estimated nanoseconds.
    pub work: u64,
    pub(super) budget: Budget,
    threads: usize,
    random: &'a mut Random,
    /// A prover whose bound one thread is to raise while the others anneal.
    beside: Option<&'a mut dyn Prover>,
}

impl<'a, M: Record> Round<'a, M> {
    pub(super) fn new(
        monitor: &'a Monitor<'a, M>,
        budget: Budget,
        threads: usize,
        random: &'a mut Random,
    ) -> Self {
        Self { monitor, work: budget.work_left(monitor), budget, threads, random, beside: None }
    }

    pub(super) fn bound_beside_annealing(&mut self, prover: &'a mut dyn Prover) {
        self.beside = Some(prover);
    }

    /// The work that a beam gets done in `percent` of the round, since its threads work together.
    pub fn beam_work(&self, percent: u64) -> u64 {
        (self.work / 100 * percent).saturating_mul(self.threads as u64)
    }

    /// For work that the variant has done by itself.
    pub fn charge(&mut self, work: u64) {
        self.budget.charge(work);
    }

    /// Each thread fits a rule of its own to the yard, starting from `plan`.
    pub fn retune<S: State<Record = M>, R: Tunable<S>>(
        &mut self,
        percent: u64,
        root: &S,
        plan: &Plan<S::Move>,
        new_rule: impl Fn() -> R + Sync,
    ) {
        let monitor = self.monitor;
        let budget = self.take(percent);
        in_parallel(&mut self.random.seeds(self.threads), monitor, |&mut seed| {
            retune(root, &mut new_rule(), plan.clone(), seed, monitor, budget);
        });
    }

    /// A beam that is sized to finish in `percent` of the round. It finds its best plans in its
    /// last levels, so it may overrun that.
    pub fn beam<S: State<Record = M>>(&mut self, percent: u64, root: &S, tree: &impl Tree<S>) {
        beam::improve(root, tree, self.threads, self.monitor, self.budget);
        self.charge(self.work / 100 * percent);
    }

    /// A beam that cannot finish, and so is stopped after `percent` of the round.
    pub fn beam_for<S: State<Record = M>>(&mut self, percent: u64, root: &S, tree: &impl Tree<S>) {
        beam::improve(root, tree, self.threads, self.monitor, self.take(percent));
    }

    /// Gives the rest of the round to `anneal`, if that is over `least_work`. Each thread calls it
    /// with the best plan and a seed of its own. Every round ends with this call.
    pub fn anneal(&mut self, least_work: u64, anneal: impl Fn(&[M], u64, Budget) + Sync) {
        let monitor = self.monitor;
        let budget = self.take(100);
        if monitor.done() || (self.beside.is_none() && budget.work_left(monitor) <= least_work) {
            return;
        }
        let plan = monitor.plan();
        let mut jobs: Vec<_> =
            self.random.seeds(self.threads).into_iter().map(|seed| (seed, None)).collect();
        jobs[self.threads - 1].1 = self.beside.take();
        in_parallel(&mut jobs, monitor, |(seed, beside)| {
            if let Some(prover) = beside {
                prover.raise_bound(self.work, budget);
            }
            if budget.work_left(monitor) > least_work {
                anneal(&plan, *seed, budget);
            }
        });
    }

    /// Sets `work` aside for a whole `solve` under other rules, for which `bound` holds.
    pub fn delegate<'r>(&mut self, work: u64, part: &'r Part, bound: usize) -> Request<'r> {
        let set_aside = self.budget.take(work, self.monitor);
        // A small share is counted in work even under a time limit, so that a slow machine starts
        // from as good a plan. A large one could then overrun the limit.
        let budget = if work < self.work / 2 { Budget::work(work) } else { set_aside };
        let threads =
            if work < SCHEDULE.least_delegated_work_for_threads { 1 } else { self.threads };
        Request { part, bound, aim: Aim::BestPlan, seed: self.random.word(), budget, threads }
    }

    fn take(&mut self, percent: u64) -> Budget {
        self.budget.take(self.work / 100 * percent, self.monitor)
    }
}
