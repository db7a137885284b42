//! The one mechanism by which every search stops and reports.
//!
//! A [`Stop`] spans a call. A [`Monitor`] holds the best plan and bound for one yard within it.
//! A [`Budget`] is the share of time or work that a search hands to one of its phases.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};
use std::time::Instant;

/// Short enough for a prompt Ctrl-C, long enough that a listener may wait for a lock.
const SECONDS_BETWEEN_REPORTS: f64 = 0.04;
/// Replaying and converting a plan may run this far past the time limit.
const GRACE_SECONDS: f64 = 0.01;
const SECONDS_TO_HAND_OVER_A_MOVE: f64 = 150e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub seconds: f64,
    pub relocations: usize,
    pub lower_bound: usize,
}

/// Hears from the thread that made the [`Stop`], with `None` until there is a plan.
/// Returns false to interrupt.
pub type Listener<'a> = &'a (dyn Fn(Option<Progress>) -> bool + Sync);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stopped {
    Finished,
    WorkLimit,
    TimeLimit,
    Interrupted,
}

pub struct Stop<'a> {
    started: Instant,
    /// Seconds of the call that had passed before `started`.
    head_start: f64,
    time_limit: f64,
    listener: Option<Listener<'a>>,
    caller: ThreadId,
    reports: AtomicU64,
    interrupted: AtomicBool,
}

impl<'a> Stop<'a> {
    /// `time_limit` may be infinite. `elapsed` seconds of it are already gone.
    pub fn new(time_limit: f64, elapsed: f64, listener: Option<Listener<'a>>) -> Self {
        Self {
            started: Instant::now(),
            head_start: elapsed,
            time_limit,
            listener,
            caller: thread::current().id(),
            reports: AtomicU64::new(1),
            interrupted: AtomicBool::new(false),
        }
    }

    pub fn never() -> Self {
        Self::new(f64::INFINITY, 0.0, None)
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.head_start + self.started.elapsed().as_secs_f64()
    }

    pub(crate) fn time_limit(&self) -> f64 {
        self.time_limit
    }

    fn report_if_due(&self, now: f64, progress: impl FnOnce() -> Option<Progress>) {
        let Some(listener) = self.listener else { return };
        let due = (now / SECONDS_BETWEEN_REPORTS) as u64;
        if due >= self.reports.load(Relaxed) && thread::current().id() == self.caller {
            self.reports.store(due + 1, Relaxed);
            if !self.interrupted.load(Relaxed) && !listener(progress()) {
                self.interrupted.store(true, Relaxed);
            }
        }
    }
}

/// Turns one monitor's figures into the whole call's, when a yard is solved in parts.
#[derive(Clone, Copy)]
pub struct Context {
    pub relocations_elsewhere: usize,
    pub bound_elsewhere: usize,
    /// A bound for one order of tied blocks says nothing, past this, about the other orders.
    pub trusted_bound: usize,
}

impl Context {
    pub const WHOLE: Self =
        Self { relocations_elsewhere: 0, bound_elsewhere: 0, trusted_bound: usize::MAX };
}

/// `M` is a move: for distinct blocks, just the stack that the mover goes to.
pub struct Monitor<'a, M = u32> {
    stop: &'a Stop<'a>,
    deadline: f64,
    context: Context,
    best: AtomicUsize,
    bound: AtomicUsize,
    nodes: AtomicU64,
    out_of_time: AtomicBool,
    out_of_work: AtomicBool,
    record: Mutex<(Vec<M>, Vec<Progress>)>,
}

/// What a monitor saw.
pub struct Findings<M> {
    pub plan: Vec<M>,
    pub lower_bound: usize,
    pub nodes: u64,
    pub stopped: Stopped,
    pub history: Vec<Progress>,
}

impl<'a, M: Clone + Ord> Monitor<'a, M> {
    pub fn new(stop: &'a Stop<'a>) -> Self {
        Self::for_part(stop, stop.time_limit, Context::WHOLE)
    }

    pub fn for_part(stop: &'a Stop<'a>, deadline: f64, context: Context) -> Self {
        Self {
            stop,
            deadline,
            context,
            best: usize::MAX.into(),
            bound: 0.into(),
            nodes: 0.into(),
            out_of_time: false.into(),
            out_of_work: false.into(),
            record: Mutex::default(),
        }
    }

    /// A monitor for this yard with its blocks ranked, which gets `share` of the time left.
    /// What it proves is reported up to `trusted_bound`.
    pub fn for_ranked(&self, share: f64, trusted_bound: usize) -> Monitor<'a> {
        let context = Context { trusted_bound, ..self.context };
        let deadline = (self.seconds() + share * self.seconds_left()).min(self.deadline);
        let monitor = Monitor::for_part(self.stop, deadline, context);
        monitor.prove(self.lower_bound());
        monitor
    }

    pub fn seconds(&self) -> f64 {
        self.stop.seconds()
    }

    pub fn seconds_left(&self) -> f64 {
        (self.cutoff() - self.seconds()).max(0.0)
    }

    /// The deadline, brought forward if the plan is so long that handing it over takes a while.
    fn cutoff(&self) -> f64 {
        let relocations = if self.best() == usize::MAX { 0 } else { self.best() };
        self.deadline - (relocations as f64 * SECONDS_TO_HAND_OVER_A_MOVE - GRACE_SECONDS).max(0.0)
    }

    /// Whether time is up or the caller interrupted. Call it at least every few milliseconds.
    pub fn expired(&self) -> bool {
        let now = self.seconds();
        self.stop.report_if_due(now, || self.progress(now));
        let late = now >= self.cutoff();
        if late {
            self.out_of_time.store(true, Relaxed);
        }
        late || self.stop.interrupted.load(Relaxed)
    }

    /// The relocations of the best plan, or `usize::MAX`.
    pub fn best(&self) -> usize {
        self.best.load(Relaxed)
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
        self.record().0.clone()
    }

    /// Keeps the least plan by length, then contents: the same whichever thread offers first.
    pub fn offer(&self, plan: &[M]) {
        let mut record = self.record();
        let best = self.best();
        if plan.len() < best || (plan.len() == best && plan < &record.0[..]) {
            plan.clone_into(&mut record.0);
            self.best.store(plan.len(), Relaxed);
        }
        if plan.len() < best {
            record.1.extend(self.progress(self.seconds()));
        }
    }

    pub fn prove(&self, bound: usize) {
        let mut record = self.record();
        if self.bound.fetch_max(bound, Relaxed) < bound {
            record.1.extend(self.progress(self.seconds()));
        }
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    /// Records that a limit which this monitor does not watch cut the search short.
    pub fn note(&self, stopped: Stopped) {
        self.out_of_work.fetch_or(stopped == Stopped::WorkLimit, Relaxed);
        self.out_of_time.fetch_or(stopped == Stopped::TimeLimit, Relaxed);
    }

    /// Takes over the tallies of a monitor from [`Self::for_ranked`].
    pub fn absorb(&self, ranked: &Findings<u32>) {
        self.count_nodes(ranked.nodes);
        self.note(ranked.stopped);
        self.record().1.extend(&ranked.history);
    }

    pub fn finish(self) -> Findings<M> {
        let stopped = match () {
            _ if self.stop.interrupted.load(Relaxed) => Stopped::Interrupted,
            _ if self.proven() => Stopped::Finished,
            _ if self.out_of_time.load(Relaxed) => Stopped::TimeLimit,
            _ if self.out_of_work.load(Relaxed) => Stopped::WorkLimit,
            _ => Stopped::Finished,
        };
        let (plan, history) = std::mem::take(&mut *self.record());
        let (lower_bound, nodes) = (self.lower_bound(), self.nodes.load(Relaxed));
        Findings { plan, lower_bound, nodes, stopped, history }
    }

    fn record(&self) -> MutexGuard<'_, (Vec<M>, Vec<Progress>)> {
        self.record.lock().expect("no thread panics while it records a plan")
    }

    fn progress(&self, seconds: f64) -> Option<Progress> {
        let Context { relocations_elsewhere, bound_elsewhere, trusted_bound } = self.context;
        (self.best() != usize::MAX).then(|| Progress {
            seconds,
            relocations: relocations_elsewhere + self.best(),
            lower_bound: bound_elsewhere + self.lower_bound().min(trusted_bound),
        })
    }
}

/// An allowance for one phase on one thread. Work is estimated nanoseconds: each search charges
/// a fixed price for its steps, so that a budget of work is spent alike on every machine.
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

    pub fn charge(&mut self, work: u64) {
        if let Self::Work { spent, .. } = self {
            *spent = spent.saturating_add(work);
        }
    }

    /// The fraction that is gone; 1 or more once the budget or the whole search must end.
    pub fn used<M: Clone + Ord>(&self, monitor: &Monitor<M>) -> f64 {
        match *self {
            _ if monitor.expired() => 1.0,
            Self::Time { from, until } => (monitor.seconds() - from) / (until - from).max(1e-9),
            Self::Work { spent, allowed } => spent as f64 / allowed.max(1) as f64,
        }
    }

    pub fn work_left(&self, monitor: &Monitor) -> u64 {
        match *self {
            Self::Time { until, .. } => ((until - monitor.seconds()) * 1e9) as u64,
            Self::Work { spent, allowed } => allowed.saturating_sub(spent),
        }
    }

    /// Sets `work` aside for a phase that starts now.
    pub fn take(&mut self, work: u64, monitor: &Monitor) -> Self {
        let (work, from) = (work.min(self.work_left(monitor)), monitor.seconds());
        self.charge(work);
        match self {
            Self::Time { .. } => Self::Time { from, until: from + work as f64 / 1e9 },
            Self::Work { .. } => Self::work(work),
        }
    }

    pub fn exhausted<M: Clone + Ord>(&self, monitor: &Monitor<M>) -> bool {
        self.used(monitor) >= 1.0
    }

    /// Whether a thread may quit because another has proven the optimum. Under a budget of work
    /// it may not, or the plan would depend on which of them was faster.
    pub fn overtaken(&self, monitor: &Monitor) -> bool {
        !self.is_repeatable() && monitor.proven()
    }

    pub fn is_repeatable(&self) -> bool {
        matches!(self, Self::Work { .. })
    }
}
