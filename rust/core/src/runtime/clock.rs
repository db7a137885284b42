//! When to stop. A [`Stop`] spans a call, and a [`Clock`] one part of its yard.

use super::report::{Caller, Context, Listener, Report};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// Replaying and converting a plan may run this far past the time limit.
const GRACE_SECONDS: f64 = 0.01;
const SECONDS_TO_HAND_OVER_A_MOVE: f64 = 150e-9;

/// About thirty years. Added to much more, a float would no longer show the clock's ticks.
const LONGEST_HEAD_START: f64 = 1e9;

/// Why a search ended. Where the parts of a yard end differently, the last of these counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stopped {
    /// The method ran to its end, or proved its plan optimal.
    Finished,
    /// It spent the work that it was allowed.
    WorkLimit,
    /// Its time ran out.
    TimeLimit,
    /// The [`Listener`] returned false.
    Interrupted,
}

/// When a call must end: at a time limit, or when a [`Listener`] says so.
///
/// The time runs from when this is made, so make one for each call. A search that is stopped still
/// returns a whole plan, and finishing its first one can take it past the limit.
pub struct Stop<'a> {
    started: Instant,
    /// Seconds of the call that had passed before `started`.
    head_start: f64,
    time_limit: f64,
    caller: Caller<'a>,
}

impl<'a> Stop<'a> {
    /// Stops `seconds` from now. A negative number, or NaN, leaves no time.
    pub fn after(seconds: f64) -> Self {
        Self::new(seconds, 0.0, None)
    }

    /// Stops at `time_limit` seconds, of which `elapsed` are already gone, or when `listener` says
    /// so. The limit may be infinite. For either number, a negative value or NaN counts as 0.
    ///
    /// The listener is only called on the thread that makes this `Stop`.
    pub fn new(time_limit: f64, elapsed: f64, listener: Option<Listener<'a>>) -> Self {
        let at_least_zero = |seconds: f64| if seconds > 0.0 { seconds } else { 0.0 };
        Self {
            started: Instant::now(),
            head_start: at_least_zero(elapsed).min(LONGEST_HEAD_START),
            time_limit: at_least_zero(time_limit),
            caller: Caller::new(listener),
        }
    }

    /// Lets a call run to its own end, which for an exact search can be far off.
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

/// The deadline of one part's search, and the record of what it has found.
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

    /// The deadline, brought forward if the plan is too long to hand over within the grace.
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
        match stopped {
            Stopped::WorkLimit => self.out_of_work.store(true, Relaxed),
            Stopped::TimeLimit => self.out_of_time.store(true, Relaxed),
            Stopped::Finished | Stopped::Interrupted => {}
        }
    }

    pub(super) fn why_stopped(&self, proven: bool) -> Stopped {
        if self.stop.caller.has_interrupted() {
            Stopped::Interrupted
        } else if proven {
            Stopped::Finished
        } else if self.out_of_time.load(Relaxed) {
            Stopped::TimeLimit
        } else if self.out_of_work.load(Relaxed) {
            Stopped::WorkLimit
        } else {
            Stopped::Finished
        }
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.report.nodes.fetch_add(nodes, Relaxed);
    }
}

#[test]
fn a_limit_that_is_no_positive_number_leaves_no_time() {
    for seconds in [f64::NAN, f64::NEG_INFINITY, -1.0, 0.0] {
        assert!(Clock::new(&Stop::after(seconds)).expired());
        let stop = Stop::new(3600.0, seconds, None);
        assert!((3000.0..=3600.0).contains(&Clock::new(&stop).seconds_left()));
    }
    assert!(Clock::new(&Stop::new(1.0, f64::INFINITY, Some(&|_| true))).expired());
}
