//! Yards, as the searches hold them.

pub mod bitset;
mod distinct;
pub mod generate;
pub mod layout;
mod lift;
mod numbering;
mod piles;
mod tied;

pub use distinct::{Undo, Yard};
pub use lift::Lift;
pub use numbering::{Class, Priority, Rank};
pub use piles::{Fingerprint, Piles, Stack, Stacks};
pub use tied::TiedYard;
