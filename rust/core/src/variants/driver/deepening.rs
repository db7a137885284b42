//! Iterative deepening with a variant's cursor, as a [`Prover`].

use super::prover::{Prover, Readiness};
use super::variant::{RecordOf, Variant};
use crate::runtime::{Budget, Monitor};
use crate::search::deepening;
use crate::settings::SCHEDULE;

pub struct Deepening<'a, V: Variant> {
    variant: &'a V,
    monitor: &'a Monitor<'a, RecordOf<V>>,
    search: deepening::Search<'a, V::State>,
    /// The work that it has spent on its current limit.
    stalled: u64,
}

impl<'a, V: Variant> Deepening<'a, V> {
    /// `None` if the yard is too large for the variant's cursor.
    pub fn new(variant: &'a V, monitor: &'a Monitor<'a, RecordOf<V>>) -> Option<Self> {
        if !variant.can_deepen() {
            return None;
        }
        Some(Self { variant, monitor, search: deepening::Search::new(variant.root()), stalled: 0 })
    }

    /// Replaces an awkward plan by a tidy one of the same cost, if a short search finds one.
    fn tidy(&self) {
        let Self { variant, monitor, .. } = *self;
        let plan = monitor.plan();
        if variant.tidier_cursor(&plan).is_none() {
            return;
        }
        // A search of only some plans proves nothing about the others.
        let nested = monitor.under_other_rules(1.0);
        let budget = Budget::work(SCHEDULE.tidying_work);
        let new_cursor = || variant.tidier_cursor(&plan).expect("it gave one before");
        deepening::Search::new(variant.root())
            .search(new_cursor, 1, &nested, budget, || monitor.best());
        if nested.best() <= monitor.best() {
            monitor.prefer(&nested.plan());
        }
    }
}

impl<V: Variant> Prover for Deepening<'_, V> {
    fn readiness(&self) -> Readiness {
        Readiness::Ready
    }

    /// Its bound rises only by searching.
    fn raise_bound(&mut self, _work: u64, _round: Budget) -> u64 {
        0
    }

    fn search(&mut self, budget: Budget, threads: usize) {
        let Self { variant, monitor, .. } = *self;
        let work = budget.work_left(monitor);
        let best_before = monitor.best();
        let bound_before = monitor.lower_bound();
        let new_cursor = || variant.cursor();
        self.search.search(new_cursor, threads, monitor, budget, || V::proof_limit(monitor));
        self.stalled = match monitor.lower_bound() - bound_before {
            0 => self.stalled.saturating_add(work),
            limits_refuted => work / (1 + limits_refuted as u64),
        };
        if monitor.best() < best_before {
            self.tidy();
        }
    }

    /// Each limit costs a multiple of the one before it, and the current one has cost `stalled`
    /// already.
    fn predicted_work(&self) -> Option<u64> {
        let gap = self.monitor.best().saturating_sub(self.monitor.lower_bound());
        let limits = gap.min(self.variant.proof_gap(self.monitor).unwrap_or(usize::MAX));
        let first = self.stalled.max(SCHEDULE.least_work_per_limit);
        Some((first as f64 * SCHEDULE.work_growth_per_limit.powf(limits as f64)) as u64)
    }
}
