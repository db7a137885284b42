//! What every search runs on, whatever it searches.

mod budget;
mod clock;
pub mod cpu;
mod incumbent;
pub mod memory;
mod monitor;
pub mod random;
mod report;
pub mod threads;
pub mod work;

pub use budget::Budget;
pub use clock::{Clock, Stop, Stopped};
pub use incumbent::Record;
pub use monitor::{Findings, Monitor};
pub use report::{Context, Listener, Progress};
