//! Greedy rules. Each is a [`Rule`] in a file of its own, with one line in the registry below.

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

pub(crate) use evolution::{Course, evolve};
pub(crate) use memo::Memo;
pub(crate) use rule::{Ceiling, Rollout, Rule, first_plan};
pub use terms::Terms;
pub(crate) use terms::terms;

use crate::yard::{Layout, Yard};
use chain_in_bay::ChainInBay;
use extended::Extended;

macro_rules! registry {
    ($($name:literal => $variant:ident: $rule:ty,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Heuristic {
            $($variant,)*
        }

        impl Heuristic {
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
    "min_max" => MinMax: min_max::MinMax<L>,
    "pr2" => Pr2: min_max::Pr2<L>,
    "pr4" => Pr4: min_max::Pr4<L>,
    "chain" => Chain: chain::Chain<L, false>,
    "chainf" => ChainF: chain::Chain<L, true>,
    "difference1" => Difference1: difference1::Difference1<L>,
    "gah" => Gah: gah::Gah<L>,
    "greedy1" => Greedy1: greedy1::Greedy1<L>,
    "lowest_position" => LowestPosition: lowest_position::LowestPosition,
    "reshuffle_index" => ReshuffleIndex: reshuffle_index::ReshuffleIndex,
    "eri" => Eri: reshuffle_index::Eri,
    "ril" => Ril: reshuffle_index::Ril<L>,
    "enar" => Enar: enar::Enar,
    "extended_lowest_position" => ExtendedLowest: Extended<L, lowest_position::LowestPosition>,
    "extended_reshuffle_index" => ExtendedIndex: Extended<L, reshuffle_index::ReshuffleIndex>,
    "extended_enar" => ExtendedEnar: Extended<L, enar::Enar>,
    "tuned" => Tuned: tuned::Tuned<L>,
}
