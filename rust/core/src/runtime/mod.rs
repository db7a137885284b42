//! What every search runs on, whatever it searches.

mod adam;
mod budget;
mod clock;
mod cpu;
pub mod memory;
mod monitor;
mod random;
mod report;
mod sorting;
mod threads;
pub mod work;
mod workers;

pub use adam::{Adam, AdamRates, Moments};
pub use budget::Budget;
pub use clock::{Clock, Stop, Stopped};
pub use cpu::IS_PORTABLE;
pub(crate) use cpu::per_cpu;
pub use monitor::{Findings, Monitor, Record};
pub use random::{Random, mix};
pub use report::{Context, Listener, Progress};
pub use sorting::{sort_by_number, sort_by_score};
pub use threads::{discard, in_parallel, lock};
pub use workers::with_workers;
