//! The price bound over *histories*, for distinct blocks. `docs/prices.md` has the whole argument.
//!
//! An *event* is one block's move after one history: its first move, or the move that an earlier
//! event forces by landing blocking on a given σ. That history tells when the event happens, and
//! where it falls among all the others. Each event has a price. A stack that receives an event pays
//! 1 less its price, and if the block lands blocking, the price of the event that this forces.
//!
//! In a real plan the price of each later move is paid once and refunded once. So its relocations
//! equal what its stacks pay, plus the prices of all first moves. Let each stack make its cheapest
//! choice by itself, and the sum is a lower bound, whatever the prices are.
//!
//! Only a few events are *listed*. All others of a block share its *base price*, which is at most 1,
//! so receiving one never pays, and the table leaves them out. But one that lands well becomes its
//! stack's σ, and a listed event may then land on that. So the table lets any stack put a block that
//! has moved before directly under a listed event, as a *stand-in*. Without that the bound is false.

mod ascent;
mod flows;
mod lanes;
mod periods;
mod ratings;
mod shortlist;
mod table;
mod tree;

pub use ascent::{Climb, Climber};
pub use flows::Landing;
pub use periods::{Block, Periods};
pub use ratings::Ratings;
pub use tree::{NONE, Tree};

#[cfg(test)]
thread_local! {
    /// Makes the bound false, so that the hunt can show that it notices.
    pub static OMITS_STAND_INS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
