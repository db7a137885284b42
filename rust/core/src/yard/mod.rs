//! Yards, as the searches hold them.

pub mod bitset;
mod distinct;
pub mod generate;
pub mod layout;
mod numbering;
mod piles;

pub use distinct::{Undo, Yard};
pub use numbering::{Level, Priority, Rank};
pub use piles::{Fingerprint, Piles, Stack, Stacks};
