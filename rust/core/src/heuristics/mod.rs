//! Greedy rules. Each is a [`Rule`] in a file of its own, with an entry in the registry below.

mod chain;
mod chain_in_bay;
mod difference1;
mod enar;
mod evolution;
mod extended;
mod gah;
mod greedy1;
mod lowest_position;
mod memo;
mod min_max;
mod reshuffle_index;
mod rule;
mod terms;
pub mod tuned;
mod weight_table;

pub(crate) use memo::Memo;
pub(crate) use rule::{Ceiling, Rollout, Rule, first_plan};
pub use terms::Terms;
pub(crate) use terms::terms;

use crate::yard::{Layout, Yard};
use chain_in_bay::ChainInBay;
use extended::Extended;

macro_rules! registry {
    ($($(#[$doc:meta])* $name:literal => $variant:ident: $rule:ty,)*) => {
        /// A greedy rule, which picks a stack for each relocated block in turn and never goes back.
        ///
        /// A stack's σ is its smallest block, and a stack is *good* for a block that is no larger
        /// than that. `docs/algorithms.md` has the rules in full, with their sources.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Heuristic {
            $($(#[$doc])* $variant,)*
        }

        impl Heuristic {
            /// Every rule, with its name in Python and on the command line.
            pub const ALL: &[(&str, Self)] = &[$(($name, Self::$variant),)*];

            /// The rule, with working memory for `yard` and the yards that follow from it.
            pub(crate) fn rollout<L: Layout>(self, yard: &Yard<L>) -> Box<dyn Rollout<L>> {
                match self {
                    Self::ChainF if ChainInBay::holds(yard) => Box::new(ChainInBay::new(yard)),
                    $(Self::$variant => Box::new(<$rule as Rule<L>>::new(yard)),)*
                }
            }
        }
    };
}

registry! {
    /// The good stack with the smallest σ, or else the largest σ.
    "min_max" => MinMax: min_max::MinMax<L>,
    /// The largest σ.
    "pr2" => Pr2: min_max::Pr2<L>,
    /// As `MinMax`, but a bad stack's last slot is saved if the source holds a smaller block.
    "pr4" => Pr4: min_max::Pr4<L>,
    /// As `MinMax`, but a good stack is left for the next block if that is larger and fits it too.
    "chain" => Chain: chain::Chain<L, false>,
    /// As `Chain`, but a block that finds no good stack avoids taking a last slot.
    "chainf" => ChainF: chain::Chain<L, true>,
    /// The good stack with the smallest σ, or else the nearest smaller top, or else the smallest.
    "difference1" => Difference1: difference1::Difference1<L>,
    /// The Group Assignment Heuristic, which plans a whole dig, the largest blocks first.
    "gah" => Gah: gah::Gah<L>,
    /// Places a dig's blocks jointly, so that the fewest land on a smaller one.
    "greedy1" => Greedy1: greedy1::Greedy1<L>,
    /// The lowest stack.
    "lowest_position" => LowestPosition: lowest_position::LowestPosition,
    /// The stack with the fewest smaller blocks.
    "reshuffle_index" => ReshuffleIndex: reshuffle_index::ReshuffleIndex,
    /// As `ReshuffleIndex`, with ties to the taller stack.
    "eri" => Eri: reshuffle_index::Eri,
    /// The good stack with the smallest σ, or else as `ReshuffleIndex` with ties to the largest σ.
    "ril" => Ril: reshuffle_index::Ril<L>,
    /// The least Expected Number of Additional Relocations, were the stack filled at random.
    "enar" => Enar: enar::Enar,
    /// The stack from which `LowestPosition` finishes cheapest.
    "extended_lowest_position" => ExtendedLowest: Extended<L, lowest_position::LowestPosition>,
    /// The stack from which `ReshuffleIndex` finishes cheapest.
    "extended_reshuffle_index" => ExtendedIndex: Extended<L, reshuffle_index::ReshuffleIndex>,
    /// The stack from which `Enar` finishes cheapest.
    "extended_enar" => ExtendedEnar: Extended<L, enar::Enar>,
    /// The lowest score, by weights that were learned on yards of a like shape.
    "tuned" => Tuned: tuned::Tuned<L>,
}
