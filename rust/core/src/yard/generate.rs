//! Random feasible yards. The output for a seed is a promise: do not change the draws.

use super::has_room;
use crate::error::{Error, MAX_BLOCKS, MAX_STACKS};
use crate::runtime::Random;

/// How a generated yard's blocks are spread over its stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// Each block goes to a random stack with room.
    Random,
    /// Heights differ by one at most.
    Level,
    /// As `Random`, but smaller blocks lie lower, as far as the yard stays feasible.
    UpsideDown,
}

impl Arrangement {
    /// Every arrangement, with its name in Python and on the command line.
    pub const ALL: [(&str, Self); 3] =
        [("random", Self::Random), ("level", Self::Level), ("upside_down", Self::UpsideDown)];
}

/// A random yard that can be emptied: blocks `1..=blocks` on `width` stacks of at most `height`.
/// Each stack is listed from the bottom up. A seed gives the same yard in every release.
///
/// # Errors
///
/// [`Error::Invalid`] if the blocks do not fit, or there are over a million stacks or over five
/// million blocks.
pub fn checked_generate(
    width: usize,
    height: usize,
    blocks: usize,
    arrangement: Arrangement,
    seed: u64,
) -> Result<Vec<Vec<u32>>, Error> {
    for (count, limit, what) in [(width, MAX_STACKS, "stacks"), (blocks, MAX_BLOCKS, "blocks")] {
        if count > limit {
            return Err(Error::Invalid(format!("{count} {what} is over the limit of {limit}")));
        }
    }
    if blocks > width.saturating_mul(height) {
        let text = format!("{blocks} blocks do not fit in {width} stacks of {height}");
        return Err(Error::Invalid(text));
    }
    // Every limit that no stack can reach gives the same yard, so a huge one need not overflow.
    Ok(generate(width, height.min(blocks + 1), blocks, arrangement, seed))
}

/// [`checked_generate`] for sizes that are known to fit.
///
/// The paper redraws a yard until it is feasible, which takes about `h^h / h!` draws when it is
/// nearly full. Here each block goes straight to a uniformly drawn slot from which it can be dug
/// out. Those slots only gain in number from block to block, so for given stack heights every
/// feasible yard is equally likely, as it is with redrawing.
pub fn generate(
    width: usize,
    height: usize,
    blocks: usize,
    arrangement: Arrangement,
    seed: u64,
) -> Vec<Vec<u32>> {
    // First choose which slots are filled.
    let mut random = Random::new(seed);
    let mut stacks = vec![Vec::new(); width];
    let mut open: Vec<usize> = (0..width).collect();
    let mut slots = Vec::with_capacity(blocks);
    for placed in 0..blocks {
        let pick = random.below(open.len());
        let stack = if arrangement == Arrangement::Level { placed % width } else { open[pick] };
        slots.push((stacks[stack].len(), stack));
        stacks[stack].push(0);
        if !has_room(height - stacks[stack].len()) {
            open.swap_remove(pick);
        }
    }
    slots.sort_unstable();

    // A block can be dug out if the slots over it are no more than the yard's free slots when it is
    // due: the spare ones, and one for each earlier block.
    let spare = width.saturating_mul(height) - blocks;
    let mut reachable = Vec::with_capacity(blocks);
    for earlier in 0..blocks {
        while let Some(slot) = slots.pop_if(|(tier, _)| height - *tier - 1 <= spare + earlier) {
            reachable.push(slot);
        }
        let (tier, stack) = reachable.swap_remove(random.below(reachable.len()));
        stacks[stack][tier] = earlier as u32 + 1;
    }
    if arrangement == Arrangement::UpsideDown {
        for stack in &mut stacks {
            sort_from(stack, height.saturating_sub(spare));
        }
    }
    stacks
}

/// Sorts the blocks from `first` on, which can be dug out of any slot. The others stay in place.
fn sort_from(stack: &mut [u32], first: usize) {
    let may_move = |block: u32| block as usize >= first;
    let mut sorted: Vec<u32> = stack.iter().copied().filter(|&block| may_move(block)).collect();
    sorted.sort_unstable();
    for (slot, block) in stack.iter_mut().filter(|block| may_move(**block)).zip(sorted) {
        *slot = block;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_size_gives_a_yard_or_an_error() {
        let sizes = [0, 1, 2, 3, 4, 6, 9, usize::MAX - 1, usize::MAX];
        for (_, arrangement) in Arrangement::ALL {
            for width in sizes {
                for height in sizes {
                    for blocks in sizes {
                        let found = checked_generate(width, height, blocks, arrangement, 1);
                        if width > 9 || blocks > 9 || blocks > width * height.min(99) {
                            assert!(matches!(found, Err(Error::Invalid(_))));
                        } else {
                            let expected = generate(width, height.min(99), blocks, arrangement, 1);
                            assert_eq!(found, Ok(expected));
                        }
                    }
                }
            }
        }
    }
}
