//! Chooses the form of the price bound, and how far to take it, by the yard and the work in hand.

use crate::bounds::{Form, Pricer};
use crate::runtime::{Budget, Clock, Monitor, Record};
use crate::search::branching::BranchAndBound;
use crate::settings::PRICES;
use crate::variants::Part;
use crate::yard::{General, TiedYard};

pub struct Pricing<'a> {
    part: &'a Part,
    yard: Option<TiedYard<General>>,
    /// The work that the prices may still take, in all rounds together.
    allowance: u64,
    first_moves_have_settled: bool,
    pub histories: Option<BranchAndBound>,
}

impl<'a> Pricing<'a> {
    /// For a search that has this much `work` in all.
    pub fn new(part: &'a Part, work: u64) -> Self {
        let allowance = work / 100 * PRICES.most_percent;
        Self { part, yard: None, allowance, first_moves_have_settled: false, histories: None }
    }

    /// The bound alone, with all of `work`. `raised` hears each bound.
    pub fn run_alone(
        part: &'a Part,
        form: Form,
        work: u64,
        budget: Budget,
        clock: &Clock,
        raised: impl Fn(usize) -> bool,
    ) {
        let mut pricing = Self { allowance: work, ..Self::new(part, 0) };
        if form == Form::Histories {
            pricing.start_histories(work);
        }
        let share =
            if pricing.histories.is_some() { work / PRICES.work_per_first_moves } else { work };
        let spent = pricing.climb_first_moves(share, budget, clock, &raised);
        if let Some(histories) = &mut pricing.histories {
            histories.climb_root(Budget::UNLIMITED, &|| work.saturating_sub(spent), clock, &raised);
        }
    }

    /// Takes what it needs of a round of `work`, up to its share. Returns how much that was.
    pub fn raise<M: Record>(&mut self, work: u64, budget: Budget, monitor: &Monitor<M>) -> u64 {
        let share = work / 100 * PRICES.most_percent;
        let raised = |bound| {
            monitor.prove(bound);
            !monitor.proven()
        };
        // Far from a proof, the time does more for the plan than for the last of the bound.
        let (near, far) = (self.allowance, self.allowance / 100 * PRICES.far_percent);
        let allowance =
            || if monitor.best() > monitor.lower_bound() + PRICES.far_gap { far } else { near };
        self.start_histories(allowance().min(share.saturating_mul(PRICES.shares_per_first_climb)));
        let parts = if self.histories.is_some() {
            PRICES.work_per_spare_first_moves
        } else {
            PRICES.work_per_first_moves
        };
        let mut spent = self.climb_first_moves(share / parts, budget, monitor, &raised);
        if let Some(histories) = &mut self.histories
            && !monitor.proven()
        {
            let budget = Budget::work(share.min(allowance()));
            spent += histories.climb_root(budget, &allowance, monitor, &raised);
        }
        self.allowance = self.allowance.saturating_sub(spent);
        spent
    }

    fn start_histories(&mut self, work: u64) {
        if self.histories.is_none() && !self.part.has_ties() {
            self.histories = BranchAndBound::new(&self.part.ranked, &self.part.limits, work);
        }
    }

    /// Each climb starts afresh, since more work allows finer classes. Returns the work.
    fn climb_first_moves(
        &mut self,
        work: u64,
        mut budget: Budget,
        clock: &Clock,
        raised: &dyn Fn(usize) -> bool,
    ) -> u64 {
        if self.first_moves_have_settled {
            return 0;
        }
        let yard = self.yard.get_or_insert_with(|| {
            let mut yard = self.part.tied_yard();
            yard.retrieve_all_due(|_, _| ());
            yard
        });
        let Some(pricer) = Pricer::new(yard, work / PRICES.enough_steps) else { return 0 };
        let steps = PRICES.enough_steps.min(work / pricer.step_work().max(1));
        let work = steps * pricer.step_work();
        self.first_moves_have_settled = steps == PRICES.enough_steps && pricer.is_finest();
        // The estimate may be low, and a climb that is cut short has not settled.
        let budget = if budget.is_repeatable() {
            Budget::UNLIMITED
        } else {
            budget.take(work + work / 2, clock)
        };
        pricer.climb(steps as usize, budget, clock, raised);
        work
    }
}
