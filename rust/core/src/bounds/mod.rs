//! Lower bounds.
//!
//! The [`lagrangian`] bounds have an argument of their own. Each [`Bound`] counts the blocking
//! blocks, which must move once, and adds an *excess*: how many of them must land blocking, and so
//! move twice. [`Walk`] takes the targets in order, and asks the bound about the blocks above each.
//!
//! Why they hold. Whatever the plan, a blocking block first moves when the smallest block under it
//! is the target. Take the starting yard, and delete each block that has left or moved by then:
//! that is the *shrinking yard*, and it does not depend on the plan. Each real stack is its
//! shrinking stack with perhaps some relocated blocks on top, so the real one has no more room and
//! no larger σ. A landing that is good in the plan is therefore good in the shrinking yard too, and
//! the plan has at least as many bad first landings as the shrinking yard forces. Each is of a
//! different block, so the counts for the targets add up.

mod lagrangian;
mod lb4;
mod profile;
mod tied_walk;
mod ubalb;
mod walk;

pub use lagrangian::{Form, first_moves, histories};
use lb4::SEVERAL_DIGS;
pub(crate) use profile::Profile;
pub(crate) use tied_walk::TiedWalk;
pub(crate) use walk::Walk;

/// A quick lower bound on the relocations, for restricted moves. `docs/bounds.md` has an example of
/// each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// One move for each blocking block (Kim and Hong, 2006).
    Lb1,
    /// One more for each that no stack is good for (Zhu et al., 2012).
    Lb3,
    /// One more for each that must land blocking, given the order of a dig (Tanaka and Takii, 2016).
    Lb4,
    /// One more for each that must land blocking, given the room on the good stacks (Bacci, Mattia
    /// and Ventura, 2019).
    Ubalb,
    /// The larger of `Lb4` and `Ubalb`, target by target.
    Combined,
}

/// A stack that blocks could be placed on.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub sigma: u32,
    pub free: u32,
}

impl Bound {
    /// Each bound with its name in Python and on the command line.
    pub const ALL: [(&str, Self); 5] = [
        ("lb1", Self::Lb1),
        ("lb3", Self::Lb3),
        ("lb4", Self::Lb4),
        ("ubalb", Self::Ubalb),
        ("combined", Self::Combined),
    ];

    /// With this many empty stacks, the bound finds no excess.
    #[inline(always)]
    pub(crate) fn empty_stacks_that_suffice(self, height: usize) -> usize {
        match self {
            Self::Lb1 => 0,
            Self::Lb3 | Self::Ubalb => 1,
            Self::Lb4 | Self::Combined => height.saturating_sub(1),
        }
    }

    /// How many of `blocks`, given top first, must land blocking although none is larger than the
    /// largest σ. `candidates` come by falling σ; a block lands well where σ is no smaller than it.
    /// `smallest_sigma` is the last candidate's, or [`SEVERAL_DIGS`].
    #[inline(always)]
    pub(crate) fn crowded_out(
        self,
        blocks: &mut [u32],
        candidates: impl Iterator<Item = Candidate> + Clone,
        smallest_sigma: u32,
        scratch: &mut Vec<u32>,
    ) -> usize {
        match self {
            Self::Lb1 | Self::Lb3 => 0,
            Self::Lb4 => lb4::out_of_order(blocks, candidates, smallest_sigma, scratch),
            Self::Ubalb => ubalb::out_of_room(blocks, candidates),
            Self::Combined => {
                lb4::out_of_order(blocks, candidates.clone(), smallest_sigma, scratch)
                    .max(ubalb::out_of_room(blocks, candidates))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;

    /// Tries every assignment of blocks to stacks, or to "lands blocking".
    fn brute_force(blocks: &[u32], stacks: &mut [Candidate], bound: Bound, one_dig: bool) -> usize {
        let Some((&block, rest)) = blocks.split_first() else { return 0 };
        let can_block = !one_dig || stacks.iter().any(|stack| stack.sigma < block);
        let mut fewest =
            if can_block { 1 + brute_force(rest, stacks, bound, one_dig) } else { usize::MAX };
        for index in 0..stacks.len() {
            let old = stacks[index];
            if old.sigma >= block && crate::yard::has_room(old.free as usize) {
                match bound {
                    Bound::Lb4 => stacks[index].sigma = block,
                    _ => stacks[index].free -= 1,
                }
                fewest = fewest.min(brute_force(rest, stacks, bound, one_dig));
                stacks[index] = old;
            }
        }
        fewest
    }

    #[test]
    fn algorithm_1_and_row_insertion_equal_a_brute_force_assignment() {
        let mut random = Random::new(1);
        for case in 0..6000 {
            // The narrow range brings ties.
            let range = [8, 1000][case % 2];
            let mut draw = |end| 1 + random.below(end) as u32;
            let mut stacks: Vec<_> =
                (0..draw(4)).map(|_| Candidate { sigma: draw(range), free: draw(3) }).collect();
            stacks.sort_by_key(|stack| std::cmp::Reverse(stack.sigma));
            let blocks: Vec<_> = (0..draw(8)).map(|_| draw(stacks[0].sigma as usize)).collect();
            for (bound, one_dig) in [(Bound::Lb4, true), (Bound::Lb4, false), (Bound::Ubalb, false)]
            {
                let smallest = if one_dig { stacks[stacks.len() - 1].sigma } else { SEVERAL_DIGS };
                let candidates = stacks.iter().copied();
                let fast =
                    bound.crowded_out(&mut blocks.clone(), candidates, smallest, &mut Vec::new());
                let slow = brute_force(&blocks, &mut stacks, bound, one_dig);
                assert_eq!(fast, slow, "{bound:?} {blocks:?}");
            }
        }
    }
}
