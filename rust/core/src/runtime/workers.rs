//! Threads that share many short rounds of work, too short to put a thread to sleep between.

use super::Clock;
use super::threads::{Backoff, spawn};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{RwLock, RwLockWriteGuard, TryLockError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

/// A search that ends sooner than this starts no thread.
const WORTH_THREADS: Duration = Duration::from_micros(150);

/// The leading thread's hold on its team.
///
/// In a round, each thread reads the state and claims items from it until none is left. A helper
/// may join a round late or not at all, so a descheduled one holds nobody up.
pub struct Workers<'scope, 'env, S> {
    scope: &'scope Scope<'scope, 'env>,
    shared: &'env Shared<'env, S>,
    /// The numbers of the helpers that have not been started.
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
/// `work(state, thread)` is one thread's part in a round.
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
        let mut backoff = Backoff::default();
        loop {
            match self.shared.state.try_write() {
                Ok(state) => return state,
                Err(TryLockError::WouldBlock) => backoff.pause(Some(clock)),
                Err(TryLockError::Poisoned(_)) => panic!("a search thread panicked"),
            }
        }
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
    /// A helper's life: it joins each round that it notices, until it is dismissed.
    fn help(&self, index: usize) {
        let mut joined = 0;
        let mut backoff = Backoff::default();
        while !self.dismissed.load(Acquire) {
            let round = self.round.load(Acquire);
            if round != joined
                && let Ok(state) = self.state.try_read()
            {
                joined = round;
                (self.work)(&state, index);
                backoff = Backoff::default();
            } else {
                backoff.pause(None);
            }
        }
    }
}
