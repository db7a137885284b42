//! Checks of a caller's input. The rest of `live` takes what has passed them to be sound.

use super::inventory::{Container, Departure, Place};
use super::{LiveSettings, LiveYard, Refusal};
use crate::error::MAX_THREADS;
use crate::problem::Cranes;

/// No count of events in a saved yard may be larger. Counts serve as times, and an `f64` holds
/// whole numbers exactly only up to 2⁵³.
pub const LARGEST_COUNT: u64 = 1 << 50;

// The windows that stand for "unannounced" and "empty" must be later than any real one.
const _: () = assert!(LiveYard::LARGEST_TIME < super::inventory::LAST);

fn out_of_range(what: &'static str, allowed: &'static str) -> Refusal {
    Refusal::OutOfRange { what, allowed }
}

/// NaN is no time.
pub fn is_time(time: f64) -> bool {
    time.abs() <= LiveYard::LARGEST_TIME as f64
}

pub fn time(at: Option<f64>) -> Result<(), Refusal> {
    if !at.is_none_or(is_time) {
        return Err(out_of_range("at", "a number within ±2^62"));
    }
    Ok(())
}

pub fn length(what: &'static str, given: usize, needed: usize) -> Result<(), Refusal> {
    if given != needed {
        return Err(Refusal::WrongLength { what, given, needed });
    }
    Ok(())
}

pub fn threads(threads: usize) -> Result<(), Refusal> {
    if !(1..=MAX_THREADS).contains(&threads) {
        return Err(out_of_range("threads", "from 1 to 1024"));
    }
    Ok(())
}

pub fn settings(settings: &LiveSettings) -> Result<(), Refusal> {
    if settings.labels > LiveYard::MOST_LABELS {
        return Err(out_of_range("the number of labels", "at most 16"));
    }
    threads(settings.threads)
}

/// `stacks` is the number of stacks of boxes that were given with these places.
pub fn places(places: &[Place], stacks: usize) -> Result<(), Refusal> {
    length("stacks", stacks, places.len())?;
    if places.iter().any(|place| place.group as usize >= places.len()) {
        return Err(out_of_range("a group", "less than the number of stacks"));
    }
    Ok(())
}

/// The places must have passed their own check.
pub fn cranes(cranes: &Cranes, places: &[Place]) -> Result<(), Refusal> {
    cranes.check(places.len()).map_err(|error| Refusal::BadCranes(error.to_string()))?;
    let mut zone_of_group = vec![None; places.len()];
    for (place, &zone) in places.iter().zip(&cranes.zones) {
        if *zone_of_group[place.group as usize].get_or_insert(zone) != zone {
            return Err(out_of_range("a stack's zone", "that of the other stacks of its group"));
        }
    }
    Ok(())
}

/// `name` is that of the box.
pub fn departure(name: &str, departure: &Departure) -> Result<(), Refusal> {
    let is_window = |window: i64| window.unsigned_abs() <= LiveYard::LARGEST_TIME as u64;
    if !departure.window.is_none_or(is_window) || !departure.time.is_none_or(is_time) {
        return Err(Refusal::DepartureOutOfRange(name.into()));
    }
    Ok(())
}

/// A list of labels is either empty, or has an entry for each of the yard's labels.
pub fn labels<T>(given: &[T], settings: &LiveSettings) -> Result<(), Refusal> {
    if given.is_empty() { Ok(()) } else { length("labels", given.len(), settings.labels) }
}

pub fn container(container: &Container, settings: &LiveSettings) -> Result<(), Refusal> {
    departure(&container.name, &container.departure)?;
    labels(&container.facts.labels, settings)
}

/// `width` is the number of stacks in the yard.
pub fn stacks_exist(stacks: &[usize], width: usize) -> Result<(), Refusal> {
    match stacks.iter().find(|&&stack| stack >= width) {
        Some(&stack) => Err(Refusal::NoSuchStack(stack)),
        None => Ok(()),
    }
}

pub fn chances(chances: &[f32]) -> Result<(), Refusal> {
    if !chances.is_sorted() || !chances.iter().all(|chance| (0.0..1.0).contains(chance)) {
        return Err(out_of_range("the chances", "in rising order, at least 0 and under 1"));
    }
    Ok(())
}
