//! The expected relocations of emptying a yard, when the boxes of each window are asked for in a
//! random order and only the next one is revealed (Ku and Arthanari, 2016).
//!
//! Each relocation ends one placement of a box. So the expected relocations are the risks of the
//! boxes where they start, plus the expected risks of all landings. Only the second part can be
//! chosen, and it is what the search and its bound deal in.

mod bound;
mod estimate;
mod search;
mod walker;

pub use search::Search;

use super::inventory::Place;
use super::stacks::{Position, Stacks, Window};
use super::{Refusal, checks};
use crate::runtime::{Budget, Clock, Stop};
use crate::settings::EXPECTED;

/// The relocations that emptying a yard can be expected to take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expectation {
    /// The optimum if it is proven. Otherwise the mean of the live yard's rule, over sampled orders,
    /// or NaN if there was no time for two.
    pub mean: f64,
    /// That of a sampled mean. It is 0 if nothing was sampled.
    pub standard_error: f64,
    /// No policy can expect fewer.
    pub lower_bound: f64,
    /// Whether the mean is proven to be the least that any policy can expect.
    pub is_optimal: bool,
}

/// One group of stacks. Its windows count from 0, and the last is that of the boxes that stay.
struct Part {
    stacks: Stacks,
    staying: Window,
}

/// A lower bound on an expected cost.
#[derive(Clone, Copy)]
pub struct Bounded {
    bound: f64,
    /// Whether the bound is that cost itself.
    is_exact: bool,
}

impl Part {
    fn new(
        members: &[usize],
        windows: &[Vec<Option<i64>>],
        places: &[Place],
    ) -> Result<Self, Refusal> {
        let mut order: Vec<_> =
            members.iter().flat_map(|&stack| &windows[stack]).flatten().copied().collect();
        order.sort_unstable();
        order.dedup();
        let staying = order.len() as Window;
        let mut stacks =
            Stacks::new(members.iter().map(|&stack| places[stack].limit).collect(), staying + 1);
        for (index, &stack) in members.iter().enumerate() {
            for window in &windows[stack] {
                if !stacks.has_room(index) {
                    return Err(Refusal::FullStack(places[stack].label.clone()));
                }
                let number = match window {
                    Some(own) => order.partition_point(|other| other < own) as Window,
                    None => staying,
                };
                stacks.put(index, 0, number);
            }
        }
        match stacks.first_stuck(staying, None) {
            Some(Position { stack, tier }) => {
                Err(Refusal::Stuck { stack: members[stack], index: tier - 1 })
            }
            None => Ok(Self { stacks, staying }),
        }
    }

    /// The part's least expected relocations, or a bound on them.
    fn solve(&self, budget: Budget, clock: &Clock) -> Bounded {
        let at_start = self.stacks.expected_blocking(self.staying);
        let is_small = self.stacks.boxes().count().max(self.stacks.width()) <= EXPECTED.most_boxes;
        let to_come = if at_start == 0.0 {
            Bounded { bound: 0.0, is_exact: true }
        } else if is_small {
            Search::new(&self.stacks, self.staying, None, budget, clock).solve()
        } else {
            let bound = bound::Bounder::new(self.staying).bound(&self.stacks, None);
            Bounded { bound, is_exact: false }
        };
        Bounded { bound: at_start + to_come.bound, ..to_come }
    }
}

/// A part for each group.
fn parts(windows: &[Vec<Option<i64>>], places: &[Place]) -> Result<Vec<Part>, Refusal> {
    let groups = places.iter().map(|place| place.group as usize + 1).max().unwrap_or(0);
    let mut members = vec![Vec::new(); groups];
    for (stack, place) in places.iter().enumerate() {
        members[place.group as usize].push(stack);
    }
    members.iter().map(|members| Part::new(members, windows, places)).collect()
}

/// For the first of so many `parts`, an equal share of the time that is left, less `kept` seconds.
fn share_of_time(parts: usize, kept: f64, clock: &Clock) -> Budget {
    let from = clock.seconds();
    Budget::Time { from, until: from + (clock.seconds_left() - kept).max(0.0) / parts as f64 }
}

/// The expected relocations of emptying a yard, if the boxes of each window are asked for in a random
/// order, only the next one is known, and nothing arrives.
///
/// `windows` has the boxes of each place from the bottom up, with `None` for one that never leaves.
/// `threads` is from 1 to 1024.
///
/// # Errors
///
/// [`Refusal::Stuck`] names a box that some order leaves no room to dig out. The call is also refused
/// if the lists differ in length, a number is out of range, or a stack is over its limit.
pub fn expected_relocations(
    windows: &[Vec<Option<i64>>],
    places: &[Place],
    threads: usize,
    stop: &Stop,
) -> Result<Expectation, Refusal> {
    checks::threads(threads)?;
    checks::places(places, windows.len())?;
    let parts = parts(windows, places)?;

    let clock = Clock::new(stop);
    // The cap keeps an infinite limit from leaving the searches ∞ − ∞ seconds.
    let for_estimates = clock.seconds_left().min(1e9) * EXPECTED.estimate_share;
    let mut total = Expectation::default();
    let mut unsolved = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let budget = share_of_time(parts.len() - index, for_estimates, &clock);
        let Bounded { bound, is_exact } = part.solve(budget, &clock);
        total.lower_bound += bound;
        if is_exact {
            total.mean += bound;
        } else {
            unsolved.push((part, bound));
        }
    }
    for (index, &(part, bound)) in unsolved.iter().enumerate() {
        let budget = share_of_time(unsolved.len() - index, 0.0, &clock);
        match estimate::estimate(part, threads, budget, &clock) {
            Some(found) => {
                total.mean += found.mean.max(bound);
                total.standard_error = total.standard_error.hypot(found.standard_error);
            }
            None => {
                total.mean = f64::NAN;
                total.standard_error = f64::NAN;
            }
        }
    }
    Ok(Expectation { is_optimal: unsolved.is_empty(), ..total })
}

/// For the hunt: the risks where the boxes start, and the bound on the rest, without any search.
#[cfg(test)]
pub fn bound_alone(windows: &[Vec<Option<i64>>], places: &[Place]) -> (f64, f64) {
    let Part { stacks, staying } =
        Part::new(&Vec::from_iter(0..places.len()), windows, places).unwrap();
    (stacks.expected_blocking(staying), bound::Bounder::new(staying).bound(&stacks, None))
}
