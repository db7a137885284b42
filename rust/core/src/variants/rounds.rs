//! The schedules that all variants share: ever longer rounds, so that an easy yard ends early.

use crate::runtime::{Budget, Monitor, Record, Stopped};

/// The work of `solve`'s first round, which settles an easy bay, and of one that has no such hope.
pub const FIRST_ROUND: u64 = 400_000;
pub const LONG_ROUND: u64 = 250_000_000;
const ROUND_GROWTH: u64 = 4;
/// A round takes all that is left once that is less than this many times its size, since one long
/// run of annealing or of the beam beats several short ones.
const LAST_ROUND_FACTOR: u64 = 16;
/// The work of `exact`'s first spell of proving.
const FIRST_SPELL: u64 = 100_000;
const SPELL_GROWTH: u64 = 3;
/// Shorter rounds and spells run on one thread.
const WORTH_THREADS: u64 = 2_000_000;

/// Calls `round` with its work, its budget and its threads, until the monitor is done.
pub fn in_rounds<M: Record>(
    mut size: u64,
    mut budget: Budget,
    threads: usize,
    monitor: &Monitor<M>,
    mut round: impl FnMut(u64, Budget, usize),
) {
    while !monitor.done() {
        let left = budget.work_left(monitor);
        let is_last = left < size.saturating_mul(LAST_ROUND_FACTOR);
        let work = if is_last { left } else { size };
        round(work, budget.take(work, monitor), if work < WORTH_THREADS { 1 } else { threads });
        if is_last && budget.is_repeatable() {
            return monitor.note(Stopped::WorkLimit);
        }
        size = size.saturating_mul(ROUND_GROWTH);
    }
}

/// `exact` gives its search for plans one part in this many of the work that it gives to proving.
pub const PROOF_PER_SEARCH: u64 = 4;

/// Calls `spell` with its work and its threads, until the monitor is done.
pub fn in_spells<M: Record>(
    threads: usize,
    monitor: &Monitor<M>,
    mut spell: impl FnMut(u64, usize),
) {
    let mut work = FIRST_SPELL;
    while !monitor.done() {
        spell(work, if work < WORTH_THREADS { 1 } else { threads });
        work = work.saturating_mul(SPELL_GROWTH);
    }
}

/// The percent of a round that is worth spending on a proof. Each unit of `gap` multiplies its length.
pub fn proof_share(gap: usize) -> u64 {
    match gap {
        ..=2 => 35,
        3..=4 => 15,
        5..=8 => 4,
        _ => 1,
    }
}
