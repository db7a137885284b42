//! Solvers for the Block Relocation Problem: blocks lie in stacks and must leave in a given order,
//! with as few relocations as possible of those that are in the way.
//!
//! This crate is the engine of the Python package brp-rs, and works without it. Bad input gives an
//! error, never a panic. The Rust API may still change between versions.
//!
//! # Solving a yard
//!
//! A [`Problem`] is a checked yard. Here block 1 must leave first, but lies under 5 and 4:
//!
//! ```
//! use brp_core::{Bound, Method, Problem, ProblemSpec, Rules, SolveOptions, Stop};
//!
//! // Three stacks, bottom to top, of at most three blocks each.
//! let problem = Problem::new(ProblemSpec::new(vec![vec![1, 5, 4], vec![3, 2], vec![6]], 3))?;
//!
//! let method = Method::Solve(SolveOptions::default());
//! let (initial, threads) = (None, 1);
//! let solution = problem.search(method, &Rules::Restricted, initial, threads, &Stop::after(1.0))?;
//! assert_eq!(solution.relocations(), 3);
//! assert!(solution.is_optimal());
//! assert!(problem.lower_bound(Bound::Ubalb) <= 3);
//!
//! for step in &solution.steps {
//!     match step.destination {
//!         Some(stack) => println!("relocate from stack {} to stack {stack}", step.source),
//!         None => println!("retrieve from stack {}", step.source),
//!     }
//! }
//! # Ok::<(), brp_core::Error>(())
//! ```
//!
//! The [`Method`] says how to search, and the [`Rules`] which moves are legal and what is
//! minimised. [`Problem::replay`] checks any plan under the same rules:
//!
//! ```
//! use brp_core::{Error, Fault, Move, Priority, Problem, ProblemSpec, Rules};
//!
//! let problem = Problem::new(ProblemSpec::new(vec![vec![1], vec![2, 3], vec![4]], 2))?;
//! let moves = [Move { priority: Priority(4), source: 2, destination: 0 }];
//! let fault = Fault::NotAboveTarget;
//! assert_eq!(problem.replay(&moves, &Rules::Restricted), Err(Error::IllegalMove { index: 0, fault }));
//! # Ok::<(), Error>(())
//! ```
//!
//! For a yard where boxes also arrive, and departures are uncertain, see [`LiveYard`].
//!
//! The feature `training` adds the functions that make the rules' weights anew.
//!
//! # Reading the source
//!
//! The folders are layers, each using only those after it: `live`, `problem`, `variants`, `search`,
//! `heuristics`, `bounds`, `yard`, `runtime`. The tuned numbers of the searches are in `settings`.
//! The repository's `docs/architecture.md` has the map, and `docs/glossary.md` the words.

#![warn(missing_docs, unnameable_types)]
// Without this feature the training code is unused, so these warnings are off. `make lint` turns the
// feature on, and so still finds dead code.
#![cfg_attr(not(feature = "training"), allow(dead_code, unused_imports))]

mod bounds;
mod error;
mod heuristics;
mod live;
mod problem;
mod runtime;
mod search;
mod settings;
#[cfg(test)]
mod tests;
mod variants;
mod yard;

pub use bounds::{Bound, Form};
pub use error::{Error, Fault};
pub use heuristics::Heuristic;
#[cfg(feature = "training")]
pub use heuristics::tuned::tied::training::train as train_tied_rule;
#[cfg(feature = "training")]
pub use heuristics::tuned::training::train as train_tuned_rule;
#[cfg(feature = "training")]
pub use live::train as train_live_rule;
pub use live::{
    Arrival, Bet, Company, Container, Counts, Departure, Expectation, Experience, Facts, Lessons,
    LiveSettings, LiveYard, Location, Mean, Observation, ObservationKind, Place, Policy, Record,
    Refusal, SavedForecast, SavedGuard, SavedRow, SavedValue, Spell, Standings, UsualRule, Wanted,
    expected_relocations,
};
pub use problem::{Cranes, Move, Problem, ProblemSpec, Rules, Solution, Step};
pub use runtime::{Listener, Progress, Stop, Stopped};
pub use variants::{BeamOptions, Method, SolveOptions, Spot, Times};
pub use yard::{Arrangement, Lift, Priority, checked_generate as generate};
