//! What is known of each period before any plan is made.

use crate::settings::HISTORIES;
use crate::yard::Rank;
use std::collections::BTreeSet;

/// A block's rank, which is also the number of the period in which it is the target. The ground
/// under a stack counts as a block after the last: one for each height limit.
pub type Block = u16;

// `most_blocks` limits the stacks too, and so the grounds.
const _: () = assert!(
    2 * HISTORIES.most_blocks < Block::MAX as usize,
    "every block and ground needs a number under `Block::MAX`, which stands for none"
);

/// A stack that has just been dug down to a σ that it started with, or that is just starting.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub sigma: Block,
    pub free: usize,
}

#[derive(Default)]
pub struct Period {
    /// The blocks whose first move is in this period, top first.
    pub first_moves: Vec<Block>,
    /// Every σ that a stack other than the source can have, in rising order.
    pub sigmas: Vec<Block>,
    /// No stack has more free slots than this, now or earlier.
    pub most_free: usize,
    pub exposures: Vec<Exposure>,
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
    /// There may be at most `HISTORIES.most_blocks` blocks, and as many stacks.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize]) -> Self {
        let blocks = stacks.iter().map(Vec::len).sum::<usize>();
        let different_limits = BTreeSet::from_iter(limits);
        let size = 1 + blocks + different_limits.len();
        let mut periods = Self {
            stacks: Vec::new(),
            list: (0..size).map(|_| Period::default()).collect(),
            first_period: vec![Block::MAX; size],
            blocks: blocks as Block,
        };
        for (stack, &limit) in stacks.iter().zip(limits) {
            let ground = 1 + blocks + different_limits.range::<usize, _>(..limit).count();
            let blocks = stack.iter().map(|block| block.index() as Block).collect();
            periods.add_stack(Start { blocks, ground: ground as Block, limit });
        }
        periods.find_what_stacks_can_show();
        periods
    }

    fn add_stack(&mut self, stack: Start) {
        let mut sigma = stack.ground;
        for (height, &block) in stack.blocks.iter().enumerate() {
            if block < sigma {
                let exposure = Exposure { sigma, free: stack.limit - height };
                self.list[usize::from(block) + 1].exposures.push(exposure);
                sigma = block;
            } else {
                self.first_period[usize::from(block)] = sigma;
            }
        }
        self.list[1].exposures.push(Exposure { sigma, free: stack.limit - stack.blocks.len() });
        for &block in stack.blocks.iter().rev() {
            let period = self.first_period[usize::from(block)];
            if period < Block::MAX {
                self.list[usize::from(period)].first_moves.push(block);
            }
        }
        self.stacks.push(stack);
    }

    /// Sets each period's `sigmas` and `most_free`. A block can be a σ from the period in which it
    /// is exposed, or in which it first moves.
    fn find_what_stacks_can_show(&mut self) {
        let size = self.list.len();
        let mut possible_from = self.first_period.clone();
        let mut most_free = 0;
        for (now, period) in (0..).zip(&mut self.list) {
            for &Exposure { sigma, free } in &period.exposures {
                most_free = most_free.max(free);
                possible_from[usize::from(sigma)] = possible_from[usize::from(sigma)].min(now);
            }
            period.most_free = most_free;
            let later = now + 1..size as Block;
            period.sigmas =
                later.filter(|&sigma| possible_from[usize::from(sigma)] <= now).collect();
        }
    }
}
