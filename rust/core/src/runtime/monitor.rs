//! What a search is handed: a clock to obey, and an incumbent to improve.

use super::incumbent::Incumbent;
use super::{Clock, Progress, Record, Stopped};
use std::ops::Deref;
use std::sync::atomic::Ordering::Relaxed;

pub struct Monitor<'a, M = u32> {
    clock: Clock<'a>,
    incumbent: Incumbent<M>,
    counts_relocations: bool,
}

/// What a monitor saw.
pub struct Findings<M> {
    pub plan: Vec<M>,
    pub cost: usize,
    pub lower_bound: usize,
    pub nodes: u64,
    pub stopped: Stopped,
    pub history: Vec<Progress>,
}

impl<'a, M> Deref for Monitor<'a, M> {
    type Target = Clock<'a>;

    fn deref(&self) -> &Clock<'a> {
        &self.clock
    }
}

impl<'a, M: Record> Monitor<'a, M> {
    pub fn new(clock: Clock<'a>) -> Self {
        Self { clock, incumbent: Incumbent::new(), counts_relocations: true }
    }

    /// A monitor for a search of this yard that keeps its plans in another form.
    pub fn under_same_rules<N: Record>(&self) -> Monitor<'a, N> {
        self.nested(1.0, usize::MAX)
    }

    /// A monitor for a search of only some of the legal plans, which gets `share` of the time left.
    /// Its bounds are not true of the others, so neither they nor those of any monitor made from it
    /// are reported.
    pub fn under_other_rules<N: Record>(&self, share: f64) -> Monitor<'a, N> {
        self.nested(share, self.lower_bound())
    }

    fn nested<N: Record>(&self, share: f64, trusted_bound: usize) -> Monitor<'a, N> {
        let monitor = Monitor::new(self.clock.nested(share, trusted_bound));
        monitor.prove(self.lower_bound());
        monitor
    }

    /// Takes over the counts and the history of a monitor that was made from this one.
    pub fn absorb<N>(&self, nested: &Findings<N>) {
        self.count_nodes(nested.nodes);
        self.note(nested.stopped);
        self.report.extend_history(&nested.history);
    }

    /// The cost of the best plan, or `usize::MAX`.
    pub fn best(&self) -> usize {
        self.incumbent.cost()
    }

    pub fn lower_bound(&self) -> usize {
        self.incumbent.bound()
    }

    /// Keeps this plan in place of the best, which it must equal in cost.
    pub fn prefer(&self, plan: &[M]) {
        self.incumbent.replace(plan);
    }

    pub fn proven(&self) -> bool {
        self.best() <= self.lower_bound()
    }

    pub fn done(&self) -> bool {
        self.proven() || self.expired()
    }

    pub fn plan(&self) -> Vec<M> {
        self.incumbent.plan()
    }

    /// Offers a plan whose cost is its relocations.
    pub fn offer(&self, plan: &[M]) {
        self.offer_at(M::relocations(plan), plan);
    }

    pub fn offer_at(&self, cost: usize, plan: &[M]) {
        self.incumbent.offer(cost, plan, || {
            self.leave_time_for(plan.len());
            self.report.update(self.seconds(), Some(M::relocations(plan)), 0);
        });
    }

    pub fn prove(&self, bound: usize) {
        self.incumbent.raise_bound(bound, || {
            if self.counts_relocations {
                self.report.update(self.seconds(), None, bound);
            }
        });
    }

    /// For a cost other than relocations, in which the caller's reports are still made.
    pub fn count_other_cost(&mut self, relocation_bound: usize) {
        self.counts_relocations = false;
        self.report.update(self.seconds(), None, relocation_bound);
    }

    pub fn finish(self) -> Findings<M> {
        Findings {
            plan: self.incumbent.take_plan(),
            cost: self.best(),
            lower_bound: self.lower_bound(),
            nodes: self.report.nodes.load(Relaxed),
            stopped: self.why_stopped(self.proven()),
            history: self.report.take_history(),
        }
    }
}
