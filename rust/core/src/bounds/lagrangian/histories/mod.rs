//! The Lagrangian bound over *histories*, for distinct blocks.
//!
//! Here a *move* is one block's relocation after one history. It is the block's first move, or
//! `child(m, σ)`: the move that `m` forces by landing blocking on that σ. The history tells when the
//! move happens, and where it falls among all the others.
//!
//! # The relaxation
//!
//! Let `x[m,σ,s]` be 1 if move `m` lands on stack `s` while that shows σ, and let `x[m]` be its sum
//! over σ and `s`. The fewest relocations are
//!
//! ```text
//! min  Σ_m x[m]
//! s.t. x[m] = 1                        for each first move m    (multiplier λ[m])
//!      x[child(m,σ)] = Σ_s x[m,σ,s]    for each child           (multiplier λ[child(m,σ)])
//!      x[·,·,s] ∈ X[s]                 for each stack s
//! ```
//!
//! where `X[s]` has the sequences of landings that fit on `s`. Move the first two constraints into
//! the objective, and what is left falls apart into a problem for each stack:
//!
//! ```text
//! L(λ) = Σ λ[m] over first moves  +  Σ_s  min over X[s] of  Σ_{m,σ} cost(m,σ) x[m,σ,s]
//!
//! cost(m,σ) = 1 − λ[m]                    if m lands well on σ
//!             1 − λ[m] + λ[child(m,σ)]    if it lands blocking
//! ```
//!
//! # Listed moves, and stand-ins
//!
//! There are far too many moves, so only a few are *listed* with a multiplier of their own. All
//! others of a block `b` share its *base multiplier* `μ[b] ≤ 1`. Receiving one of those never pays,
//! so the table leaves them out. But one that lands well becomes its stack's σ, and a listed move
//! may then land on that. So the table lets any stack put a block that has moved before directly
//! under a listed move, as a *stand-in*. Without that the bound is false: `docs/prices.md` has an
//! example, and the proof that stand-ins are enough.
//!
//! [`tree`] lists the moves, and [`table`] computes L. [`shortlist`] and [`flows`] find the
//! subgradient, and [`ascent`] takes the steps.

mod ascent;
mod flows;
mod periods;
mod ratings;
mod rows;
mod shortlist;
mod table;
mod transitions;
mod tree;

pub use ascent::{Ascent, Workspace};
pub use flows::Landing;
pub use periods::{Block, Periods};
pub use ratings::Ratings;
pub use tree::{NO_MOVE, Tree};

#[cfg(test)]
thread_local! {
    /// Makes the bound false, so that the hunt can show that it notices.
    pub static OMITS_STAND_INS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
