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
use crate::error::Error;
use crate::runtime::{Budget, Clock, Stop};
use crate::settings::EXPECTED;

#[derive(Clone, Copy, Debug, Default)]
pub struct Expectation {
    /// The optimum if it is proven. Otherwise the mean of the live yard's rule, over sampled orders,
    /// or NaN if there was no time for two.
    pub mean: f64,
    pub standard_error: f64,
    pub lower_bound: f64,
    pub is_optimal: bool,
}

/// One group of stacks. Its windows count from 0, and the last is that of the boxes that stay.
struct Part {
    stacks: Stacks,
    staying: Window,
}

impl Part {
    fn new(
        members: &[usize],
        windows: &[Vec<Option<i64>>],
        places: &[Place],
    ) -> Result<Self, Error> {
        let mut order: Vec<_> =
            members.iter().flat_map(|&stack| &windows[stack]).flatten().copied().collect();
        order.sort_unstable();
        order.dedup();
        let staying = order.len() as Window;
        let mut stacks =
            Stacks::new(members.iter().map(|&stack| places[stack].limit).collect(), staying + 1);
        for (index, &stack) in members.iter().enumerate() {
            for window in &windows[stack] {
                stacks.put(
                    index,
                    0,
                    window.map_or(staying, |own| {
                        order.partition_point(|&other| other < own) as Window
                    }),
                );
            }
        }
        match stacks.first_stuck(staying, None) {
            Some(Position { stack, tier }) => {
                Err(Error::Infeasible { stack: members[stack], tier: tier - 1 })
            }
            None => Ok(Self { stacks, staying }),
        }
    }

    /// A lower bound, and whether it is the optimum.
    fn solve(&self, budget: Budget, clock: &Clock) -> (f64, bool) {
        let at_start = self.stacks.expected_blocking(self.staying);
        let (to_come, is_exact) = if at_start == 0.0 {
            (0.0, true)
        } else if self.stacks.boxes().count() <= EXPECTED.most_boxes
            && self.stacks.width() <= EXPECTED.most_boxes
        {
            Search::new(&self.stacks, self.staying, None, (budget, clock)).solve()
        } else {
            (bound::Bounder::new(self.staying).bound(&self.stacks, None), false)
        };
        (at_start + to_come, is_exact)
    }
}

/// `windows` has each stack's boxes from the bottom up, with `None` for one that never leaves. The
/// error names a box that some order leaves no room to dig out.
pub fn expected_relocations(
    windows: &[Vec<Option<i64>>],
    places: &[Place],
    threads: usize,
    stop: &Stop,
) -> Result<Expectation, Error> {
    let mut members =
        vec![Vec::new(); places.iter().map(|place| place.group as usize + 1).max().unwrap_or(0)];
    places.iter().enumerate().for_each(|(stack, place)| members[place.group as usize].push(stack));
    let parts: Vec<_> = members
        .iter()
        .map(|members| Part::new(members, windows, places))
        .collect::<Result<_, _>>()?;

    let clock = Clock::new(stop);
    let for_estimates = clock.seconds_left().min(1e9) * EXPECTED.estimate_share;
    let share = |parts: usize, kept: f64| {
        let from = clock.seconds();
        Budget::Time { from, until: from + (clock.seconds_left() - kept).max(0.0) / parts as f64 }
    };
    let (mut total, mut open) = (Expectation::default(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let (bound, is_exact) = part.solve(share(parts.len() - index, for_estimates), &clock);
        total.lower_bound += bound;
        if is_exact { total.mean += bound } else { open.push((part, bound)) }
    }
    for (index, &(part, bound)) in open.iter().enumerate() {
        let found = estimate::estimate(part, threads, share(open.len() - index, 0.0), &clock);
        let (mean, error) =
            found.map_or((f64::NAN, f64::NAN), |(mean, error)| (mean.max(bound), error));
        total.mean += mean;
        total.standard_error = total.standard_error.hypot(error);
    }
    Ok(Expectation { is_optimal: open.is_empty(), ..total })
}

/// For the hunt: the risks where the boxes start, and the bound on the rest, without any search.
#[cfg(test)]
pub fn bound_alone(windows: &[Vec<Option<i64>>], places: &[Place]) -> (f64, f64) {
    let Part { stacks, staying } =
        Part::new(&Vec::from_iter(0..places.len()), windows, places).unwrap();
    (stacks.expected_blocking(staying), bound::Bounder::new(staying).bound(&stacks, None))
}
