//! The Lagrangian bounds. `docs/prices.md` has their arguments, with examples.
//!
//! What ties the stacks of a plan together is that each move is received by exactly one of them.
//! Both bounds drop that constraint, and put a *multiplier* λ on it instead: a stack that receives
//! the move is refunded λ. Each stack can then choose its moves by itself, by dynamic programming,
//! and the total L(λ) is a lower bound for any λ. Subgradient steps look for λ that make it high.
//!
//! - [`first_moves`] has a multiplier for each block's first move.
//! - [`histories`] has multipliers for the later moves too, and is the stronger.
//!
//! In both, only `table.rs` computes a bound, and it does so in whole numbers. The code that moves
//! the multipliers uses floats and shortcuts. Those can make the bound weaker but never false, as
//! long as no multiplier passes its highest value, which each table checks in a debug build.
//!
//! An *exposure* is a stack of the starting yard at a moment when it shows a new σ: at the start,
//! and after each retrieval from it. The stack's choices until that σ leaves are one term of L.

pub mod first_moves;
pub mod histories;
mod lanes;

/// The two forms of the Lagrangian bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A multiplier for each block's first move. It holds with ties, and fits very wide yards.
    FirstMoves,
    /// Multipliers for later moves too, told apart by the block's earlier moves. A yard that has
    /// ties, or is too large, gets [`Self::FirstMoves`] instead.
    Histories,
}

impl Form {
    /// Each form with its name in Python and on the command line, where a multiplier is a *price*.
    pub const ALL: [(&str, Self); 2] =
        [("first_prices", Self::FirstMoves), ("prices", Self::Histories)];
}
