//! Yards, as the searches hold them.

mod bitset;
mod distinct;
mod generate;
mod layout;
mod lift;
mod numbering;
mod piles;
mod tied;

pub use bitset::{BitSet, BitTree, Bits128, NONE};
pub use distinct::{Undo, Yard};
pub use generate::{Arrangement, checked_generate, generate};
pub(crate) use layout::with_layout;
pub use layout::{Compact, General, Layout, Table};
pub use lift::Lift;
pub use numbering::{Class, Priority, Rank};
pub use piles::{Fingerprint, Piles, Stack, Stacks, has_room};
pub use tied::TiedYard;
