//! What is known of each period before any plan is made.

use crate::yard::Rank;
use std::collections::BTreeSet;

/// A block's rank, which is also the number of the period in which it is the target. The ground
/// under a stack counts as a block after the last: one for each height limit.
pub type Block = u16;

#[derive(Default)]
pub struct Period {
    /// The blocks whose first move is in this period, top first.
    pub first_moves: Vec<Block>,
    /// Every σ that a stack other than the source can have, in rising order.
    pub sigmas: Vec<Block>,
    /// No stack has more free slots than this, now or earlier.
    pub most_free: usize,
    /// The σ and free slots of each stack that has just been dug down to a new σ of its own.
    pub exposed: Vec<(Block, usize)>,
}

/// A stack before the first move.
pub struct Start {
    pub blocks: Vec<Block>,
    pub ground: Block,
    pub limit: usize,
}

pub struct Periods {
    pub stacks: Vec<Start>,
    /// An entry for each σ, and an empty one for 0.
    pub list: Vec<Period>,
    /// For each σ, the period of its first move, or [`Block::MAX`] if it never moves.
    pub first_period: Vec<Block>,
    pub blocks: Block,
}

impl Periods {
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize]) -> Self {
        let blocks = stacks.iter().map(Vec::len).sum::<usize>();
        let different_limits = BTreeSet::from_iter(limits);
        let size = 1 + blocks + different_limits.len();
        let mut list: Vec<_> = (0..size).map(|_| Period::default()).collect();
        let (mut first_period, mut starts) = (vec![Block::MAX; size], Vec::new());
        // For each σ, the first period in which a stack can have it.
        let mut possible_from = vec![size; size];
        for (stack, &limit) in stacks.iter().zip(limits) {
            let ground = 1 + blocks + different_limits.range::<usize, _>(..limit).count();
            let blocks = stack.iter().map(|block| block.index() as Block).collect();
            starts.push(Start { blocks, ground: ground as Block, limit });
            let mut expose = |period: usize, sigma: usize, height: usize| {
                list[period].exposed.push((sigma as Block, limit - height));
                list[period].most_free = list[period].most_free.max(limit - height);
                possible_from[sigma] = possible_from[sigma].min(period);
            };
            let (mut sigma, mut blockers) = (ground, Vec::new());
            for (height, block) in stack.iter().map(|block| block.index()).enumerate() {
                if block < sigma {
                    expose(block + 1, sigma, height);
                    sigma = block;
                } else {
                    blockers.push((block, sigma));
                }
            }
            expose(1, sigma, stack.len());
            for (block, period) in blockers.into_iter().rev() {
                list[period].first_moves.push(block as Block);
                (first_period[block], possible_from[block]) = (period as Block, period);
            }
        }
        for period in 1..size {
            list[period].most_free = list[period].most_free.max(list[period - 1].most_free);
            let possible = (period + 1..size).filter(|&sigma| possible_from[sigma] <= period);
            list[period].sigmas = possible.map(|sigma| sigma as Block).collect();
        }
        Self { stacks: starts, list, first_period, blocks: blocks as Block }
    }
}
