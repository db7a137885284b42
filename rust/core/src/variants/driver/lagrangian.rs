//! Chooses the form of the Lagrangian bound, and how far to take it, by the yard and the work in
//! hand. With branch and bound on the form over histories, it is a [`Prover`].

use super::prover::{Prover, Readiness};
use super::variant::AcceptsDestinations;
use crate::bounds::{Form, first_moves};
use crate::runtime::{Budget, Clock, Monitor, Record};
use crate::search::branching::BranchAndBound;
use crate::settings::{FIRST_MOVES, LAGRANGIAN};
use crate::variants::Part;
use crate::yard::{General, TiedYard};

/// Both forms of the bound on one part, as far as they have come.
pub struct Lagrangian<'a> {
    part: &'a Part,
    /// For the form on first moves. It is made at first use.
    yard: Option<TiedYard<General>>,
    /// Whether that form has had all the steps and classes that it can use.
    first_moves_are_done: bool,
    histories: Option<BranchAndBound>,
}

impl<'a> Lagrangian<'a> {
    fn new(part: &'a Part) -> Self {
        Self { part, yard: None, first_moves_are_done: false, histories: None }
    }

    /// The bound alone, with all of `work`. `on_bound` hears each bound, and says whether to go on.
    pub fn run_alone(
        part: &'a Part,
        form: Form,
        work: u64,
        budget: Budget,
        clock: &Clock,
        on_bound: impl Fn(usize) -> bool,
    ) {
        let mut bound = Self::new(part);
        if form == Form::Histories {
            bound.start_histories(work);
        }
        let share =
            if bound.histories.is_some() { work / LAGRANGIAN.work_per_first_moves } else { work };
        let spent = bound.run_first_moves(share, budget, clock, &on_bound);
        if let Some(histories) = &mut bound.histories {
            let allowance = || work.saturating_sub(spent);
            histories.raise_root_bound(Budget::UNLIMITED, &allowance, clock, &on_bound);
        }
    }

    /// Does nothing unless the form applies, and its first ascent fits in `work`.
    fn start_histories(&mut self, work: u64) {
        if self.histories.is_none() && !self.part.has_ties() {
            self.histories = BranchAndBound::new(&self.part.ranked, &self.part.limits, work);
        }
    }

    /// Each ascent starts afresh, since more work allows finer classes. Returns the work.
    fn run_first_moves(
        &mut self,
        work: u64,
        mut budget: Budget,
        clock: &Clock,
        on_bound: &dyn Fn(usize) -> bool,
    ) -> u64 {
        if self.first_moves_are_done {
            return 0;
        }
        let yard = self.yard.get_or_insert_with(|| {
            let mut yard = self.part.tied_yard();
            yard.retrieve_all_due(|_, _| ());
            yard
        });
        let Some(ascent) = first_moves::Ascent::new(yard, work / FIRST_MOVES.enough_steps) else {
            return 0;
        };
        let steps = FIRST_MOVES.enough_steps.min(work / ascent.step_work().max(1));
        let work = steps * ascent.step_work();
        self.first_moves_are_done =
            steps == FIRST_MOVES.enough_steps && !ascent.has_merged_classes();
        // By the clock it gets half as much again, since the estimate of its work may be low.
        let budget = if budget.is_repeatable() {
            Budget::UNLIMITED
        } else {
            budget.take(work + work / 2, clock)
        };
        ascent.run(steps as usize, budget, clock, on_bound);
        work
    }
}

pub struct LagrangianProver<'a, M> {
    bound: Lagrangian<'a>,
    /// The work that raising the bound may still take, in all rounds together.
    allowance: u64,
    variant: &'a dyn AcceptsDestinations<M>,
    monitor: &'a Monitor<'a, M>,
}

impl<'a, M: Record> LagrangianProver<'a, M> {
    /// For a search that has this much `work` in all.
    pub fn new(
        part: &'a Part,
        work: u64,
        variant: &'a dyn AcceptsDestinations<M>,
        monitor: &'a Monitor<'a, M>,
    ) -> Self {
        let allowance = work / 100 * LAGRANGIAN.most_percent;
        Self { bound: Lagrangian::new(part), allowance, variant, monitor }
    }
}

impl<M: Record> Prover for LagrangianProver<'_, M> {
    fn readiness(&self) -> Readiness {
        match &self.bound.histories {
            None => Readiness::BoundOnly,
            Some(histories) if histories.is_branching() => Readiness::Ready,
            Some(_) => Readiness::Preparing,
        }
    }

    fn raise_bound(&mut self, work: u64, round: Budget) -> u64 {
        let monitor = self.monitor;
        let share = work / 100 * LAGRANGIAN.most_percent;
        let on_bound = |bound| {
            monitor.prove(bound);
            !monitor.proven()
        };
        // Far from a proof, the time does more for the plan than for the last of the bound.
        let whole = self.allowance;
        let allowance = || {
            let is_far = monitor.best() > monitor.lower_bound() + LAGRANGIAN.far_gap;
            if is_far { whole / 100 * LAGRANGIAN.far_percent } else { whole }
        };
        let for_first_ascent = share.saturating_mul(LAGRANGIAN.shares_per_first_ascent);
        self.bound.start_histories(allowance().min(for_first_ascent));
        let for_first_moves = if self.bound.histories.is_some() {
            share / LAGRANGIAN.work_per_spare_first_moves
        } else {
            share / LAGRANGIAN.work_per_first_moves
        };
        let mut spent = self.bound.run_first_moves(for_first_moves, round, monitor, &on_bound);
        if let Some(histories) = &mut self.bound.histories
            && !monitor.proven()
        {
            let budget = Budget::work(share.min(allowance()));
            spent += histories.raise_root_bound(budget, &allowance, monitor, &on_bound);
        }
        self.allowance = whole.saturating_sub(spent);
        spent
    }

    fn search(&mut self, budget: Budget, threads: usize) {
        let Self { variant, monitor, .. } = *self;
        if let Some(histories) = &mut self.bound.histories
            && !budget.exhausted(monitor)
        {
            let offer = |plan: &[u32]| variant.offer_destinations(plan, monitor);
            histories.search(threads, monitor, budget, &offer);
        }
    }

    fn predicted_work(&self) -> Option<u64> {
        None
    }
}
