//! What a search is handed: a clock to obey, and the incumbent and the bound that its threads
//! share.

use super::threads::lock;
use super::{Clock, Progress, Stopped};
use std::ops::Deref;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// An entry of a plan as it is kept.
pub trait Record: Copy + Ord + Send + Sync {
    fn relocations(plan: &[Self]) -> usize {
        plan.len()
    }
}

/// With distinct blocks and restricted moves the mover is known, so a plan lists only destinations.
impl Record for u32 {}

pub struct Monitor<'a, M = u32> {
    clock: Clock<'a>,
    /// The best plan so far. Its lock also keeps the reports in order.
    incumbent: Mutex<Vec<M>>,
    cost: AtomicUsize,
    bound: AtomicUsize,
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
        Self {
            clock,
            incumbent: Mutex::default(),
            cost: usize::MAX.into(),
            bound: 0.into(),
            counts_relocations: true,
        }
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

    /// The incumbent's cost, or `usize::MAX`.
    pub fn best(&self) -> usize {
        self.cost.load(Relaxed)
    }

    pub fn lower_bound(&self) -> usize {
        self.bound.load(Relaxed)
    }

    pub fn proven(&self) -> bool {
        self.best() <= self.lower_bound()
    }

    pub fn done(&self) -> bool {
        self.proven() || self.expired()
    }

    pub fn plan(&self) -> Vec<M> {
        lock(&self.incumbent).clone()
    }

    /// Offers a plan whose cost is its relocations.
    pub fn offer(&self, plan: &[M]) {
        self.offer_at(M::relocations(plan), plan);
    }

    /// Keeps the least plan by cost and then by contents, so it is the same whichever thread is
    /// first.
    pub fn offer_at(&self, cost: usize, plan: &[M]) {
        let mut incumbent = lock(&self.incumbent);
        let best = self.cost.fetch_min(cost, Relaxed);
        if (cost, plan) < (best, &incumbent[..]) {
            plan.clone_into(&mut incumbent);
        }
        if cost < best {
            self.leave_time_for(plan.len());
            self.report.update(self.seconds(), Some(M::relocations(plan)), 0);
        }
    }

    /// Keeps this plan in place of the incumbent, which it must equal in cost.
    pub fn prefer(&self, plan: &[M]) {
        plan.clone_into(&mut lock(&self.incumbent));
    }

    /// Records that no plan costs less than `bound`.
    pub fn prove(&self, bound: usize) {
        let _in_turn = lock(&self.incumbent);
        if self.bound.fetch_max(bound, Relaxed) < bound && self.counts_relocations {
            self.report.update(self.seconds(), None, bound);
        }
    }

    /// For a cost other than relocations. The caller's reports still count relocations.
    pub fn count_other_cost(&mut self, relocation_bound: usize) {
        self.counts_relocations = false;
        self.report.update(self.seconds(), None, relocation_bound);
    }

    pub fn finish(self) -> Findings<M> {
        Findings {
            cost: self.best(),
            lower_bound: self.lower_bound(),
            nodes: self.report.nodes.load(Relaxed),
            stopped: self.why_stopped(self.proven()),
            history: self.report.take_history(),
            plan: self.incumbent.into_inner().expect("a search thread panicked"),
        }
    }
}
