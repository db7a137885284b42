#![allow(dead_code, unused)]
mod bitset;
mod bounds;
mod cpu;
mod error;
mod generate;
mod heuristics;
mod layout;
mod random;
mod stop;
mod threads;
mod yard;
pub use heuristics::tuned::training;
mod problem;
mod search;
pub use bounds::Bound;
pub use generate::*;
pub use heuristics::Heuristic;
pub use problem::*;
pub use search::*;
pub use stop::*;
pub fn lab(stacks: &[Vec<u32>], h: usize, method: Method, threads: usize, t: f64) -> Findings<u32> {
    let stop = Stop::new(t, 0., None);
    let m = Monitor::new(&stop);
    layout::with_yard!(stacks, h, |yard| method.run(yard, threads, &m).unwrap());
    m.finish()
}
pub use error::Error;
