//! Threads that live no longer than one search, so that a forked child inherits no dead pool.

use crate::runtime::Clock;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, Builder, Scope, ScopedJoinHandle};
use std::time::Duration;

/// Freeing less than this takes under a few milliseconds, which is not worth a thread.
const LARGEST_FREED_IN_PLACE: usize = 32 << 20;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("a search thread panicked")
}

/// A wait for another thread. It spins at first, since most waits are microseconds. Then it yields,
/// and at last sleeps, since the other thread may need this core.
#[derive(Default)]
pub(super) struct Backoff {
    attempts: u32,
}

impl Backoff {
    const FIRST_YIELD: u32 = 500;
    const FIRST_SLEEP: u32 = 3000;
    const SLEEP: Duration = Duration::from_micros(100);

    /// The calling thread passes its `clock`, since only it can report and hear an interrupt.
    #[inline]
    pub fn pause(&mut self, clock: Option<&Clock>) {
        self.attempts = self.attempts.saturating_add(1);
        if self.attempts < Self::FIRST_YIELD {
            std::hint::spin_loop();
        } else if self.attempts < Self::FIRST_SLEEP {
            thread::yield_now();
        } else {
            if let Some(clock) = clock {
                clock.expired();
            }
            thread::sleep(Self::SLEEP);
        }
    }
}

/// Starts a thread, on another core if there is one.
pub(super) fn spawn<'scope>(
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
            if sched_setaffinity(None, &others).is_ok() {
                _ = sched_setaffinity(None, &allowed);
            }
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
            let Ok(helper) = helper else {
                // The thread could not start, so its job is done here.
                run(index);
                continue;
            };
            let mut backoff = Backoff::default();
            while !helper.is_finished() {
                backoff.pause(Some(clock));
            }
        }
    });
}

/// Frees a large structure off the clock: handing back a gigabyte takes a tenth of a second.
pub fn discard<T: Send + 'static>(value: T, bytes: usize) {
    if bytes > LARGEST_FREED_IN_PLACE {
        // If no thread can start, the closure and its value are dropped here.
        _ = Builder::new().spawn(move || drop(value));
    }
}
