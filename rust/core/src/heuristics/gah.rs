//! The Group Assignment Heuristic (Wu and Ting, 2012).
//!
//! It plans all blocks above the target, then moves them. A first pass, from the largest block
//! down, plans those that can land well. A second, from the smallest up, plans the rest.
//!
//! Blocks are planned by size, but move from the top down. So a larger block that is planned for a
//! stack may arrive after a smaller one, and land on it. It is then a *cover* of the smaller one.

use super::min_max::MinMax;
use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Stack, Yard, has_room};

const UNPLANNED: u32 = u32::MAX;

/// Planning is quadratic in the blockers, so a very tall stack could outlast the time limit.
const STEPS_PER_POLL: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Blocker {
    block: u32,
    /// From 0 at the top of the source.
    depth: u32,
}

/// What is planned for one stack: how many blocks, and its σ with them.
#[derive(Clone, Copy, Default)]
struct Booking {
    count: u32,
    sigma: u32,
}

pub struct Gah<L: Layout> {
    /// While planning, it holds the σ that planned blocks have lowered.
    index: MinMax<L>,
    bookings: Vec<Booking>,
    /// The stack of each block above the target, by block.
    planned: Vec<u32>,
    /// For a block of the first pass, the blocker that was planned on its stack just before it.
    previous: Vec<Blocker>,
    /// Those above the target, by rising block.
    blockers: Vec<Blocker>,
    /// For each stack, the blocker that the first pass planned there last.
    latest: Vec<Blocker>,
    planned_target: usize,
}

impl<L: Layout> Gah<L> {
    /// The stack that has this σ, once the planned blocks have moved.
    #[inline(always)]
    fn stack_with(&self, yard: &Yard<L>, sigma: usize) -> usize {
        let stack = yard.stack_of(sigma);
        if stack == yard.source() { self.planned[sigma] as usize } else { stack }
    }

    #[inline(always)]
    fn assign(&mut self, yard: &Yard<L>, block: u32, stack: usize, sigma: usize) {
        let booking = &mut self.bookings[stack];
        booking.count += 1;
        booking.sigma = block.min(sigma as u32);
        self.planned[block as usize] = stack as u32;
        self.index.open.remove(sigma);
        let free = yard.stack(stack).free - booking.count as usize;
        self.index.open.insert_if(booking.sigma as usize, has_room(free));
    }

    /// The first pass: the good stack with the smallest σ and no cover, if there is one.
    #[inline(always)]
    fn plan_well_placed(&mut self, yard: &Yard<L>, Blocker { block, depth }: Blocker) {
        self.planned[block as usize] = UNPLANNED;
        let mut sigma = self.index.open.above(block as usize);
        while sigma != NONE {
            let stack = self.stack_with(yard, sigma);
            // Each block planned here lies deeper than the one before, so the last decides.
            if self.latest[stack].depth <= depth {
                self.previous[block as usize] = self.latest[stack];
                self.latest[stack] = Blocker { block, depth };
                self.assign(yard, block, stack, sigma);
                return;
            }
            sigma = self.index.open.above(sigma);
        }
    }

    /// The second pass. No uncovered good stack is left, so every score is negative, and the
    /// largest wins. A score is at most σ less the block, which ends the scan.
    #[inline(always)]
    fn plan_skipped(&mut self, yard: &Yard<L>, Blocker { block, depth }: Blocker) {
        let mut best_score = i64::MIN;
        let mut best_stack = 0;
        let mut best_sigma = NONE;
        let mut sigma = self.index.open.last();
        while sigma != NONE && sigma as i64 - i64::from(block) >= best_score {
            let stack = self.stack_with(yard, sigma);
            let mut score = sigma as i64 - i64::from(block);
            let mut other = self.latest[stack];
            let mut covers = 0;
            while other.depth > depth && covers < 2 {
                if other.block > block {
                    covers += 1;
                    score = score.min(i64::from(block) - i64::from(other.block));
                }
                other = self.previous[other.block as usize];
            }
            if covers == 2 {
                score = 1 - yard.blocks() as i64;
            }
            if score > best_score || (score == best_score && stack < best_stack) {
                best_score = score;
                best_stack = stack;
                best_sigma = sigma;
            }
            sigma = self.index.open.below(sigma);
        }
        self.assign(yard, block, best_stack, best_sigma);
    }

    #[inline(always)]
    fn plan(&mut self, yard: &Yard<L>, clock: &Clock) {
        self.blockers.clear();
        for (depth, block) in (0..).zip(yard.blockers()) {
            self.blockers.push(Blocker { block: block as u32, depth });
        }
        self.blockers.sort_unstable();
        let mut is_late = false;
        let count = self.blockers.len();
        for step in 0..2 * count {
            is_late = is_late || ((step + 1).is_multiple_of(STEPS_PER_POLL) && clock.expired());
            let is_first_pass = step < count;
            let blocker =
                self.blockers[if is_first_pass { count - 1 - step } else { step - count }];
            if !is_first_pass && self.planned[blocker.block as usize] != UNPLANNED {
                continue;
            }
            if is_late {
                // The largest σ takes no search.
                let sigma = self.index.open.last();
                self.assign(yard, blocker.block, self.stack_with(yard, sigma), sigma);
            } else if is_first_pass {
                self.plan_well_placed(yard, blocker);
            } else {
                self.plan_skipped(yard, blocker);
            }
        }
        // Put the index back as it was. The rollout updates it as the blocks really move.
        for blocker in &self.blockers {
            let stack = self.planned[blocker.block as usize] as usize;
            self.index.open.remove(self.bookings[stack].sigma as usize);
            self.index.open.insert(yard.stack(stack).sigma);
            self.bookings[stack] = Booking::default();
            self.latest[stack] = Blocker::default();
        }
    }
}

impl<L: Layout> Rule<L> for Gah<L> {
    const IS_HOT: bool = true;
    const MEMORYLESS: bool = false;
    const MOVES_PER_POLL: usize = 1024;

    fn new(yard: &Yard<L>) -> Self {
        Self {
            index: MinMax::new(yard),
            bookings: vec![Booking::default(); yard.width()],
            planned: vec![UNPLANNED; yard.blocks() + 1],
            previous: vec![Blocker::default(); yard.blocks() + 1],
            blockers: Vec::new(),
            latest: vec![Blocker::default(); yard.width()],
            planned_target: NONE,
        }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.index.clear();
        self.planned_target = NONE;
    }

    #[inline(always)]
    fn admit(&mut self, yard: &Yard<L>, index: usize, stack: Stack) {
        self.index.admit(yard, index, stack);
    }

    #[inline(always)]
    fn withdraw(&mut self, index: usize, stack: Stack) {
        self.index.withdraw(index, stack);
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, clock: &Clock) -> usize {
        if self.planned_target != yard.target() {
            self.planned_target = yard.target();
            self.plan(yard, clock);
        }
        self.planned[block] as usize
    }
}
