//! A set of stacks among which blocks may move: usually the whole yard.

use crate::error::Error;
use crate::runtime::Record;
use crate::yard::{Level, Priority, Rank};

/// A relocation within a part, of a block of `priority`, to dig out one of priority `due`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hop {
    pub source: u32,
    pub target: u32,
    pub priority: Priority,
    pub due: Priority,
}

impl Record for Hop {}

pub struct Part {
    /// Its stacks' numbers in the whole yard.
    pub members: Vec<u32>,
    pub height: usize,
    /// The stacks with their blocks ranked `1..=n` in a feasible order.
    pub ranked: Vec<Vec<Rank>>,
    /// The priority of each rank; entry 0 is unused.
    pub priorities: Vec<Priority>,
    /// For each rank, the first rank of equal priority.
    pub levels: Vec<Level>,
}

impl Part {
    pub fn new(stacks: &[Vec<Priority>], members: Vec<u32>, height: usize) -> Result<Self, Error> {
        let own = || members.iter().map(|&stack| &stacks[stack as usize]);
        let blocks: usize = own().map(Vec::len).sum();
        let height = height.min(blocks + 2);
        let spare = members.len() * height - blocks;

        // Among equals the least buried goes first. But while the part is so full that a low block
        // cannot be dug out, the highest does: if that order fails, every order does.
        let mut slots = Vec::with_capacity(blocks);
        for (stack, contents) in (0u32..).zip(own()) {
            let depths = (0..contents.len() as u32).rev();
            slots.extend(
                contents.iter().zip(depths).map(|(&priority, depth)| (priority, depth, stack)),
            );
        }
        slots.sort_unstable();
        let mut ranked: Vec<Vec<Rank>> = own().map(|stack| vec![Rank(0); stack.len()]).collect();
        let tier = |&(_, depth, stack): &(Priority, u32, u32)| {
            stacks[members[stack as usize] as usize].len() - 1 - depth as usize
        };
        let stuck = |earlier: usize, slot: &_| height - tier(slot) - 1 > spare + earlier;
        let (mut priorities, mut levels) = (vec![Priority(0)], vec![Level(0)]);
        for group in slots.chunk_by_mut(|a, b| a.0 == b.0) {
            let first = levels.len();
            if (first - 1..).zip(&*group).any(|(earlier, slot)| stuck(earlier, slot)) {
                group.sort_by_key(|slot| std::cmp::Reverse(tier(slot)));
            }
            for (rank, slot) in (first..).zip(&*group) {
                if stuck(rank - 1, slot) {
                    let stack = members[slot.2 as usize] as usize;
                    return Err(Error::Infeasible { stack, tier: tier(slot) });
                }
                ranked[slot.2 as usize][tier(slot)] = Rank(rank as u32);
                priorities.push(slot.0);
                levels.push(Level(first as u32));
            }
        }
        Ok(Self { members, height, ranked, priorities, levels })
    }

    pub fn has_ties(&self) -> bool {
        self.levels.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The stacks with equal numbers for blocks of equal priority.
    pub fn levelled(&self) -> Vec<Vec<u32>> {
        let level = |rank: &Rank| self.levels[rank.index()].0;
        self.ranked.iter().map(|stack| stack.iter().map(level).collect()).collect()
    }

    pub fn hop(&self, source: usize, target: usize, block: Rank, due: Rank) -> Hop {
        let (priority, due) = (self.priorities[block.index()], self.priorities[due.index()]);
        Hop { source: source as u32, target: target as u32, priority, due }
    }
}
