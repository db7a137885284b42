//! What the caller hears while a search runs, and its history afterwards.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use super::threads::lock;

/// Short enough for a prompt Ctrl-C, long enough that a listener may wait for a lock.
const SECONDS_BETWEEN_REPORTS: f64 = 0.04;

/// How a search stands at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// Since the call began.
    pub seconds: f64,
    /// Those of the best plan so far.
    pub relocations: usize,
    /// No plan has fewer relocations than this.
    pub lower_bound: usize,
}

/// Hears how a search stands, about 25 times a second, with `None` until there is a plan. It
/// returns true to go on, or false to interrupt the search, and is then not called again.
pub type Listener<'a> = &'a (dyn Fn(Option<Progress>) -> bool + Sync);

/// Whoever made the call: their listener, and the thread on which it must run.
pub struct Caller<'a> {
    listener: Option<Listener<'a>>,
    thread: ThreadId,
    /// When the next report is due, in units of the time between reports.
    next_report: AtomicU64,
    interrupted: AtomicBool,
}

impl<'a> Caller<'a> {
    pub fn new(listener: Option<Listener<'a>>) -> Self {
        Self {
            listener,
            thread: thread::current().id(),
            next_report: 1.into(),
            interrupted: false.into(),
        }
    }

    pub fn tell_if_due(&self, now: f64, report: &Report) {
        let Some(listener) = self.listener else { return };
        let tick = (now / SECONDS_BETWEEN_REPORTS) as u64;
        if tick >= self.next_report.load(Relaxed) && thread::current().id() == self.thread {
            self.next_report.store(tick + 1, Relaxed);
            let progress = lock(&report.figures).progress(now, report.context);
            if !self.has_interrupted() && !listener(progress) {
                self.interrupted.store(true, Relaxed);
            }
        }
    }

    pub fn has_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }
}

/// Turns one part's figures into the whole call's, when a yard is solved in parts.
#[derive(Clone, Copy)]
pub struct Context {
    pub relocations_elsewhere: usize,
    pub bound_elsewhere: usize,
    /// A search under narrower rules may prove more than this, but that is not true of the call.
    pub trusted_bound: usize,
}

impl Context {
    pub const WHOLE: Self =
        Self { relocations_elsewhere: 0, bound_elsewhere: 0, trusted_bound: usize::MAX };
}

#[derive(Default)]
struct Figures {
    relocations: Option<usize>,
    lower_bound: usize,
    history: Vec<Progress>,
}

impl Figures {
    fn progress(&self, seconds: f64, context: Context) -> Option<Progress> {
        Some(Progress {
            seconds,
            relocations: context.relocations_elsewhere + self.relocations?,
            lower_bound: context.bound_elsewhere + self.lower_bound.min(context.trusted_bound),
        })
    }
}

pub struct Report {
    pub context: Context,
    pub nodes: AtomicU64,
    figures: Mutex<Figures>,
}

impl Report {
    pub fn new(context: Context) -> Self {
        Self { context, nodes: 0.into(), figures: Mutex::default() }
    }

    /// Records a better plan's relocations, or a better bound.
    pub fn update(&self, seconds: f64, relocations: Option<usize>, lower_bound: usize) {
        let mut figures = lock(&self.figures);
        figures.relocations = relocations.or(figures.relocations);
        figures.lower_bound = lower_bound.max(figures.lower_bound);
        if let Some(progress) = figures.progress(seconds, self.context) {
            figures.history.push(progress);
        }
    }

    pub fn extend_history(&self, entries: &[Progress]) {
        lock(&self.figures).history.extend(entries);
    }

    pub fn take_history(&self) -> Vec<Progress> {
        std::mem::take(&mut lock(&self.figures).history)
    }
}
