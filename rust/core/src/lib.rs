//! Solvers for the restricted Block Relocation Problem. This crate is the engine of the Python
//! package brp-rs, and makes no promise of a stable Rust API.
//!
//! [`Problem`] is the way in. Beneath it, `search` builds on `heuristics` and `bounds`, which work
//! on the `yard`; all of them stop and report through `stop`.

mod bitset;
mod bounds;
mod cpu;
mod error;
mod generate;
mod heuristics;
mod layout;
mod memory;
mod problem;
mod random;
mod search;
mod stop;
mod threads;
mod yard;

pub use bounds::Bound;
pub use error::{Error, Fault};
pub use generate::{Arrangement, generate};
pub use heuristics::Heuristic;
pub use heuristics::tuned::training;
pub use problem::{Move, Problem, Solution, Step};
pub use search::{BeamOptions, Method, SolveOptions};
pub use stop::{Listener, Progress, Stop, Stopped};
