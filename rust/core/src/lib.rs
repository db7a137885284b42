//! Solvers for the Block Relocation Problem. This crate is the engine of the Python package
//! brp-rs, and makes no promise of a stable Rust API.
//!
//! [`Problem`] is the way in for a plan, and [`LiveYard`] for a yard that is being worked. The
//! folders are layers, each using only those after it: `live`, `problem`, `variants`, `search`,
//! `heuristics`, `bounds`, `yard`, `runtime`. All of them take their numbers from `settings`.
//! `docs/glossary.md` explains the words.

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
pub use heuristics::tuned::tied::training::train as train_tied_rule;
pub use heuristics::tuned::training::train as train_tuned_rule;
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
pub use yard::{Arrangement, Lift, Priority, generate};
