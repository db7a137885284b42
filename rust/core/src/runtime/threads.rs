//! Threads that live no longer than one search, so that a forked child inherits no dead pool.

use crate::runtime::Clock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::*};
use std::sync::{Mutex, MutexGuard, RwLock, RwLockWriteGuard, TryLockError};
use std::thread::{self, Builder, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

/// A search that ends sooner than this starts no thread.
const WORTH_THREADS: Duration = Duration::from_micros(150);

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("a search thread panicked")
}

/// Spins, since most waits are microseconds; then backs off, since the cores may be shared.
fn wait_for<T>(mut ready: impl FnMut() -> Option<T>, mut meanwhile: impl FnMut()) -> T {
    let mut attempts = 0u32;
    loop {
        if let Some(value) = ready() {
            return value;
        }
        attempts = attempts.saturating_add(1);
        match attempts {
            ..500 => std::hint::spin_loop(),
            500..3000 => thread::yield_now(),
            _ => {
                meanwhile();
                thread::sleep(Duration::from_micros(100));
            }
        }
    }
}

/// Starts a thread, on another core if there is one.
fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: Box<dyn FnOnce() + Send + 'scope>,
) -> std::io::Result<ScopedJoinHandle<'scope, ()>> {
    let step_aside = away_from_this_core();
    let helper = Builder::new().spawn_scoped(scope, || {
        step_aside();
        job();
    });
    // If it was queued behind this thread, it needs a turn to move.
    thread::yield_now();
    helper
}

/// Linux often leaves a new thread on its parent's core for longer than a bay takes to solve.
/// Barring that core for an instant moves it. If that fails, only speed is lost.
#[cfg(target_os = "linux")]
fn away_from_this_core() -> impl FnOnce() + Send {
    use rustix::thread::{sched_getaffinity, sched_getcpu, sched_setaffinity};
    let core = sched_getcpu();
    move || {
        if sched_getcpu() == core
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(core);
            _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn away_from_this_core() -> impl FnOnce() + Send {
    || ()
}

/// Runs `job` on every state at once, the first on the calling thread.
pub fn in_parallel<S: Send>(states: &mut [S], clock: &Clock, job: impl Fn(&mut S) + Sync) {
    let states: Vec<_> = states.iter_mut().map(Mutex::new).collect();
    each_on_a_thread(states.len(), clock, &|index| job(&mut lock(&states[index])));
}

/// Not generic, so that the code for starting threads is compiled once.
fn each_on_a_thread(count: usize, clock: &Clock, run: &(dyn Fn(usize) + Sync)) {
    thread::scope(|scope| {
        let start = |index| spawn(scope, Box::new(move || run(index)));
        let helpers: Vec<_> = (1..count).map(start).collect();
        run(0);
        for (index, helper) in (1..).zip(helpers) {
            match helper {
                // The caller keeps polling, as only it can hear an interrupt.
                Ok(helper) => {
                    wait_for(|| helper.is_finished().then_some(()), || _ = clock.expired())
                }
                Err(_) => run(index),
            }
        }
    });
}

/// Frees a large structure off the clock: handing back a gigabyte takes a tenth of a second.
pub fn discard<T: Send + 'static>(value: T, bytes: usize) {
    if bytes > 32 << 20 {
        // If no thread can start, the closure and its value are dropped here.
        _ = Builder::new().spawn(move || drop(value));
    }
}

/// Threads that share many short rounds of work, too short to put a thread to sleep between.
///
/// `work(state, thread)` claims items from `state` until none is left. A helper may join a round
/// late or not at all, so a descheduled one holds nobody up.
pub struct Workers<'scope, 'env, S> {
    scope: &'scope Scope<'scope, 'env>,
    shared: &'env Shared<'env, S>,
    unstarted: std::ops::Range<usize>,
    formed: Instant,
}

struct Shared<'a, S> {
    state: RwLock<S>,
    work: &'a (dyn Fn(&S, usize) + Sync),
    round: AtomicUsize,
    dismissed: AtomicBool,
}

/// Lets `lead` direct a team of `threads`, itself included, and hands the state back.
pub fn with_workers<S: Send + Sync>(
    threads: usize,
    state: S,
    work: impl Fn(&S, usize) + Sync,
    lead: impl FnOnce(&mut Workers<S>),
) -> S {
    let shared =
        Shared { state: state.into(), work: &work, round: 0.into(), dismissed: false.into() };
    thread::scope(|scope| {
        lead(&mut Workers {
            scope,
            shared: &shared,
            unstarted: 1..threads,
            formed: Instant::now(),
        });
    });
    shared.state.into_inner().expect("a search thread panicked")
}

impl<'env, S: Send + Sync> Workers<'_, 'env, S> {
    /// Waits for the round to end, and opens the state for changes.
    pub fn state(&self, clock: &Clock) -> RwLockWriteGuard<'env, S> {
        let attempt = || match self.shared.state.try_write() {
            Err(TryLockError::WouldBlock) => None,
            other => Some(other.expect("a search thread panicked")),
        };
        wait_for(attempt, || _ = clock.expired())
    }

    /// Starts a round and takes part in it. `long` says that it is sure to be worth threads.
    pub fn work(&mut self, long: bool) {
        let shared = self.shared;
        shared.round.fetch_add(1, Release);
        if !self.unstarted.is_empty() && (long || self.formed.elapsed() > WORTH_THREADS) {
            for index in self.unstarted.by_ref() {
                // The others do the share of a thread that cannot start.
                _ = spawn(self.scope, Box::new(move || shared.help(index)));
            }
        }
        (shared.work)(&shared.state.read().expect("a search thread panicked"), 0);
    }
}

impl<S> Drop for Workers<'_, '_, S> {
    fn drop(&mut self) {
        self.shared.dismissed.store(true, Release);
    }
}

impl<S> Shared<'_, S> {
    fn help(&self, index: usize) {
        let mut joined = 0;
        loop {
            let next_round = || match self.round.load(Acquire) {
                _ if self.dismissed.load(Acquire) => Some(None),
                round if round == joined => None,
                round => self.state.try_read().ok().map(|state| Some((round, state))),
            };
            let Some((round, state)) = wait_for(next_round, || ()) else { return };
            joined = round;
            (self.work)(&state, index);
        }
    }
}
