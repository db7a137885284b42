//! A set of stacks among which blocks may move: usually the whole yard.

use super::{tied_bound, tied_search};
use crate::bounds::{Bound, Walk};
use crate::error::Error;
use crate::layout::{Layout, with_yard};
use crate::search::Method;
use crate::stop::{Findings, Monitor};
use crate::yard::Yard;

/// A relocation within a bay, of a block of `priority`, to dig out one of priority `due`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hop {
    pub source: u32,
    pub target: u32,
    pub priority: i64,
    pub due: i64,
}

pub struct Bay {
    /// Its stacks' numbers in the whole yard.
    pub members: Vec<u32>,
    pub height: usize,
    /// The stacks with their blocks ranked `1..=n` in a feasible order.
    pub ranked: Vec<Vec<u32>>,
    /// The priority of each rank; entry 0 is unused.
    pub priorities: Vec<i64>,
    /// For each rank, the first rank of equal priority.
    pub levels: Vec<u32>,
}

impl Bay {
    pub fn new(stacks: &[Vec<i64>], members: Vec<u32>, height: usize) -> Result<Self, Error> {
        let own = || members.iter().map(|&stack| &stacks[stack as usize]);
        let blocks: usize = own().map(Vec::len).sum();
        let height = height.min(blocks + 2);
        let spare = members.len() * height - blocks;

        // Among equals the least buried goes first. But while the bay is so full that a low block
        // cannot be dug out, the highest does: if that order fails, every order does.
        let mut slots = Vec::with_capacity(blocks);
        for (stack, contents) in (0u32..).zip(own()) {
            let depths = (0..contents.len() as u32).rev();
            slots.extend(
                contents.iter().zip(depths).map(|(&priority, depth)| (priority, depth, stack)),
            );
        }
        slots.sort_unstable();
        let mut ranked: Vec<Vec<u32>> = own().map(|stack| vec![0; stack.len()]).collect();
        let tier = |&(_, depth, stack): &(i64, u32, u32)| {
            stacks[members[stack as usize] as usize].len() - 1 - depth as usize
        };
        let stuck = |earlier: usize, slot: &_| height - tier(slot) - 1 > spare + earlier;
        let (mut priorities, mut levels) = (vec![0], vec![0]);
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
                ranked[slot.2 as usize][tier(slot)] = rank as u32;
                priorities.push(slot.0);
                levels.push(first as u32);
            }
        }
        Ok(Self { members, height, ranked, priorities, levels })
    }

    fn has_ties(&self) -> bool {
        self.levels.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The stacks with equal numbers for blocks of equal priority.
    pub fn levelled(&self) -> Vec<Vec<u32>> {
        let level = |&rank: &u32| self.levels[rank as usize];
        self.ranked.iter().map(|stack| stack.iter().map(level).collect()).collect()
    }

    /// `block` and `due` are ranks or levels, which have the same priorities.
    pub fn hop(&self, source: usize, target: usize, block: u32, due: u32) -> Hop {
        let (priority, due) = (self.priorities[block as usize], self.priorities[due as usize]);
        Hop { source: source as u32, target: target as u32, priority, due }
    }

    pub fn lower_bound(&self, bound: Bound) -> usize {
        if self.has_ties() {
            return tied_bound::lower_bound(&self.levelled(), self.height, bound);
        }
        with_yard!(&self.ranked, self.height, |yard| Walk::new(bound, yard).lower_bound(yard))
    }

    pub fn search(
        &self,
        method: Method,
        initial: Option<&[Hop]>,
        threads: usize,
        monitor: Monitor<Hop>,
    ) -> Result<Findings<Hop>, Error> {
        if self.has_ties() {
            tied_search::search(self, method, initial, threads, &monitor)?;
        } else {
            let ranked = monitor.for_ranked(1.0, usize::MAX);
            with_yard!(&self.ranked, self.height, |yard| {
                if let Some(hops) = initial {
                    ranked.offer(&hops.iter().map(|hop| hop.target).collect::<Vec<_>>());
                }
                method.run(yard, threads, &ranked)?;
                let found = ranked.finish();
                monitor.absorb(&found);
                monitor.prove(found.lower_bound);
                monitor.offer(&self.hops(yard, &found.plan));
            });
        }
        Ok(monitor.finish())
    }

    fn hops<L: Layout>(&self, root: &Yard<L>, plan: &[u32]) -> Vec<Hop> {
        let mut yard = root.clone();
        let hop = |&to: &u32| {
            let hop =
                self.hop(yard.source(), to as usize, yard.mover() as u32, yard.target() as u32);
            yard.relocate(to as usize);
            hop
        };
        plan.iter().map(hop).collect()
    }
}
