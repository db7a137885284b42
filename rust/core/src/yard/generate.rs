//! Random feasible yards. The output for a seed is a promise: do not change the draws.

use crate::runtime::Random;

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
    pub const ALL: [(&str, Self); 3] =
        [("random", Self::Random), ("level", Self::Level), ("upside_down", Self::UpsideDown)];
}

/// Blocks `1..=blocks` on `width` stacks, bottom to top. Needs `blocks <= width * height`.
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
    let mut random = Random::new(seed);
    let mut stacks = vec![Vec::new(); width];
    let mut open: Vec<usize> = (0..width).collect();
    let mut slots = Vec::with_capacity(blocks);
    for placed in 0..blocks {
        let pick = random.below(open.len());
        let stack = if arrangement == Arrangement::Level { placed % width } else { open[pick] };
        slots.push((stacks[stack].len(), stack));
        stacks[stack].push(0);
        if stacks[stack].len() == height {
            open.swap_remove(pick);
        }
    }
    slots.sort_unstable();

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
        let safe_anywhere = |block: u32| block as usize + spare >= height;
        for stack in &mut stacks {
            let mut sorted: Vec<u32> =
                stack.iter().copied().filter(|&b| safe_anywhere(b)).collect();
            sorted.sort_unstable();
            let slots = stack.iter_mut().filter(|block| safe_anywhere(**block));
            slots.zip(sorted).for_each(|(slot, block)| *slot = block);
        }
    }
    stacks
}
