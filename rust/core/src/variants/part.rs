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

/// Where a block starts. Slots sort by their fields, in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    priority: Priority,
    /// The blocks over it.
    depth: u32,
    stack: u32,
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

        let mut slots = Vec::with_capacity(blocks);
        for (stack, contents) in (0u32..).zip(own()) {
            for (depth, &priority) in (0u32..).zip(contents.iter().rev()) {
                slots.push(Slot { priority, depth, stack });
            }
        }
        // Among equals, the least buried block goes first.
        slots.sort_unstable();

        let tier = |slot: &Slot| {
            stacks[members[slot.stack as usize] as usize].len() - 1 - slot.depth as usize
        };
        let slots_over = |slot: &Slot| limits[slot.stack as usize] - tier(slot) - 1;
        // A block is dug out only if every slot over it is empty at once. Each block that has gone
        // before it adds an empty slot to the `spare` ones.
        let is_stuck = |slot: &Slot, gone: usize| slots_over(slot) > spare + gone;
        let mut ranked: Vec<Vec<Rank>> = own().map(|stack| vec![Rank(0); stack.len()]).collect();
        let mut priorities = vec![Priority(0)];
        let mut classes = vec![Class(0)];
        for equals in slots.chunk_by_mut(|a, b| a.priority == b.priority) {
            let first = classes.len();
            if (first - 1..).zip(&*equals).any(|(gone, slot)| is_stuck(slot, gone)) {
                // The part is so full that the highest must go first. If that order fails too,
                // every order does.
                sort_by_number(equals, |slot| slots_over(slot) as u64);
            }
            for (rank, slot) in (first..).zip(&*equals) {
                if is_stuck(slot, rank - 1) {
                    let stack = members[slot.stack as usize] as usize;
                    return Err(Error::Infeasible { stack, tier: tier(slot) });
                }
                ranked[slot.stack as usize][tier(slot)] = Rank(rank as u32);
                priorities.push(slot.priority);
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
