//! A set of stacks among which blocks may move: usually the whole yard.

use crate::error::Error;
use crate::runtime::sort_by_number;
use crate::yard::{Class, Layout, Priority, Rank, TiedYard};

pub struct Part {
    /// Its stacks' numbers in the whole yard.
    pub members: Vec<u32>,
    pub limits: Vec<usize>,
    /// The stacks with their blocks ranked `1..=n` in a feasible order.
    pub ranked: Vec<Vec<Rank>>,
    /// The priority of each rank; entry 0 is unused.
    pub priorities: Vec<Priority>,
    /// For each rank, the first rank of equal priority.
    pub classes: Vec<Class>,
}

impl Part {
    pub fn new(
        stacks: &[Vec<Priority>],
        members: Vec<u32>,
        limits: &[usize],
    ) -> Result<Self, Error> {
        let own = || members.iter().map(|&stack| &stacks[stack as usize]);
        let blocks: usize = own().map(Vec::len).sum();
        let limits: Vec<_> = members.iter().map(|&s| limits[s as usize].min(blocks + 2)).collect();
        let spare = limits.iter().sum::<usize>() - blocks;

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
        let slots_over = |slot: &(_, _, u32)| limits[slot.2 as usize] - tier(slot) - 1;
        let stuck = |earlier: usize, slot: &_| slots_over(slot) > spare + earlier;
        let (mut priorities, mut classes) = (vec![Priority(0)], vec![Class(0)]);
        for group in slots.chunk_by_mut(|a, b| a.0 == b.0) {
            let first = classes.len();
            if (first - 1..).zip(&*group).any(|(earlier, slot)| stuck(earlier, slot)) {
                sort_by_number(group, |slot| slots_over(slot) as u64);
            }
            for (rank, slot) in (first..).zip(&*group) {
                if stuck(rank - 1, slot) {
                    let stack = members[slot.2 as usize] as usize;
                    return Err(Error::Infeasible { stack, tier: tier(slot) });
                }
                ranked[slot.2 as usize][tier(slot)] = Rank(rank as u32);
                priorities.push(slot.0);
                classes.push(Class(first as u32));
            }
        }
        Ok(Self { members, limits, ranked, priorities, classes })
    }

    /// Whether it is the paper's kind of yard: no ties, and one height limit.
    pub fn is_plain(&self) -> bool {
        !self.has_ties() && self.limits.windows(2).all(|pair| pair[0] == pair[1])
    }

    pub fn has_ties(&self) -> bool {
        self.classes.windows(2).any(|pair| pair[0] == pair[1])
    }

    pub fn blocks(&self) -> usize {
        self.classes.len() - 1
    }

    pub fn tied_yard<L: Layout>(&self) -> TiedYard<L> {
        TiedYard::new(&self.ranked, &self.limits, &self.classes)
    }
}
