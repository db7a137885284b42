//! When to stop. A [`Stop`] spans a call, and a [`Clock`] one part of its yard.

use super::report::{Caller, Context, Listener, Report};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// Replaying and converting a plan may run this far past the time limit.
const GRACE_SECONDS: f64 = 0.01;
const SECONDS_TO_HAND_OVER_A_MOVE: f64 = 150e-9;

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
    caller: Caller<'a>,
}

impl<'a> Stop<'a> {
    /// `time_limit` may be infinite. `elapsed` seconds of it are already gone.
    pub fn new(time_limit: f64, elapsed: f64, listener: Option<Listener<'a>>) -> Self {
        let caller = Caller::new(listener);
        Self { started: Instant::now(), head_start: elapsed, time_limit, caller }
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
}

pub struct Clock<'a> {
    stop: &'a Stop<'a>,
    deadline: f64,
    /// The length of the best plan, which takes a while to hand over if it is very long.
    plan_length: AtomicUsize,
    out_of_time: AtomicBool,
    out_of_work: AtomicBool,
    pub(super) report: Report,
}

impl<'a> Clock<'a> {
    pub fn new(stop: &'a Stop<'a>) -> Self {
        Self::for_part(stop, stop.time_limit, Context::WHOLE)
    }

    pub fn for_part(stop: &'a Stop<'a>, deadline: f64, context: Context) -> Self {
        Self {
            stop,
            deadline,
            plan_length: 0.into(),
            out_of_time: false.into(),
            out_of_work: false.into(),
            report: Report::new(context),
        }
    }

    /// A clock for `share` of the time left, whose bounds are reported up to `trusted_bound`.
    pub(super) fn nested(&self, share: f64, trusted_bound: usize) -> Self {
        let trusted_bound = trusted_bound.min(self.report.context.trusted_bound);
        let deadline = (self.seconds() + share * self.seconds_left()).min(self.deadline);
        Self::for_part(self.stop, deadline, Context { trusted_bound, ..self.report.context })
    }

    pub fn seconds(&self) -> f64 {
        self.stop.seconds()
    }

    pub fn seconds_left(&self) -> f64 {
        (self.cutoff() - self.seconds()).max(0.0)
    }

    pub(super) fn leave_time_for(&self, plan_length: usize) {
        self.plan_length.store(plan_length, Relaxed);
    }

    fn cutoff(&self) -> f64 {
        let handover = self.plan_length.load(Relaxed) as f64 * SECONDS_TO_HAND_OVER_A_MOVE;
        self.deadline - (handover - GRACE_SECONDS).max(0.0)
    }

    /// Whether time is up or the caller interrupted. Call it at least every few milliseconds.
    pub fn expired(&self) -> bool {
        let now = self.seconds();
        self.stop.caller.tell_if_due(now, &self.report);
        let late = now >= self.cutoff();
        if late {
            self.out_of_time.store(true, Relaxed);
        }
        late || self.stop.caller.has_interrupted()
    }

    /// Whether the caller interrupted, or time has been up for this long.
    pub fn is_overdue_by(&self, seconds: f64) -> bool {
        self.stop.caller.has_interrupted() || self.seconds() > self.deadline + seconds
    }

    /// Records that a limit which this clock does not watch cut the search short.
    pub fn note(&self, stopped: Stopped) {
        self.out_of_work.fetch_or(stopped == Stopped::WorkLimit, Relaxed);
        self.out_of_time.fetch_or(stopped == Stopped::TimeLimit, Relaxed);
    }

    pub(super) fn why_stopped(&self, proven: bool) -> Stopped {
        match () {
            _ if self.stop.caller.has_interrupted() => Stopped::Interrupted,
            _ if proven => Stopped::Finished,
            _ if self.out_of_time.load(Relaxed) => Stopped::TimeLimit,
            _ if self.out_of_work.load(Relaxed) => Stopped::WorkLimit,
            _ => Stopped::Finished,
        }
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.report.nodes.fetch_add(nodes, Relaxed);
    }
}
