//! The share of time or work that a search hands to one of its phases.

use super::{Clock, Monitor, Record};

/// An allowance for one phase on one thread. Work is in the units of [`super::work`].
#[derive(Clone, Copy)]
pub enum Budget {
    Time { from: f64, until: f64 },
    Work { spent: u64, allowed: u64 },
}

impl Budget {
    pub const UNLIMITED: Self = Self::work(u64::MAX);

    pub const fn work(allowed: u64) -> Self {
        Self::Work { spent: 0, allowed }
    }

    /// All that a search may spend: `microseconds` of work if given, or else the time left.
    pub fn whole(microseconds: Option<u64>, clock: &Clock) -> Self {
        match microseconds {
            Some(microseconds) => Self::work(microseconds.saturating_mul(1000)),
            None => Self::Time { from: 0.0, until: clock.seconds() + clock.seconds_left() },
        }
    }

    pub fn charge(&mut self, work: u64) {
        if let Self::Work { spent, .. } = self {
            *spent = spent.saturating_add(work);
        }
    }

    /// The fraction that is gone; 1 or more once the budget or the whole search must end.
    pub fn used(&self, clock: &Clock) -> f64 {
        if clock.expired() {
            return 1.0;
        }
        match *self {
            Self::Time { from, until } => (clock.seconds() - from) / (until - from).max(1e-9),
            Self::Work { spent, allowed } if spent >= allowed => 1.0,
            Self::Work { spent, allowed } => spent as f64 / allowed as f64,
        }
    }

    pub fn work_left(&self, clock: &Clock) -> u64 {
        match *self {
            Self::Time { until, .. } => ((until - clock.seconds()) * 1e9) as u64,
            Self::Work { spent, allowed } => allowed.saturating_sub(spent),
        }
    }

    /// Sets `work` aside for a phase that starts now.
    pub fn take(&mut self, work: u64, clock: &Clock) -> Self {
        let work = work.min(self.work_left(clock));
        let from = clock.seconds();
        self.charge(work);
        match self {
            Self::Time { .. } => Self::Time { from, until: from + work as f64 / 1e9 },
            Self::Work { .. } => Self::work(work),
        }
    }

    pub fn exhausted(&self, clock: &Clock) -> bool {
        self.used(clock) >= 1.0
    }

    /// [`Self::used`], or `None` once a thread whose own best plan costs `best` should stop.
    ///
    /// Under a budget of work, another thread's optimum does not stop it. The result would then
    /// depend on which of them was faster.
    pub fn used_while_useful<M: Record>(&self, best: usize, monitor: &Monitor<M>) -> Option<f64> {
        let is_proven =
            best <= monitor.lower_bound() || (!self.is_repeatable() && monitor.proven());
        let used = self.used(monitor);
        if used < 1.0 && !is_proven { Some(used) } else { None }
    }

    /// Whether it runs out at the same point in every run.
    pub fn is_repeatable(&self) -> bool {
        matches!(self, Self::Work { .. })
    }
}
