//! The Group Assignment Heuristic (Wu and Ting, 2012).
//!
//! It plans all blocks above the target, then moves them. A *cover* of a block on a stack is a
//! larger block, planned there, that lies under it in the source and so will land on it.

use super::min_max::MinMax;
use super::rule::Rule;
use crate::runtime::Clock;
use crate::yard::{BitSet, Layout, NONE, Stack, Yard};

const UNPLANNED: u32 = u32::MAX;

/// What is planned for one stack. Depths count from 0 at the top of the source.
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
    /// For a block of the first pass, the (block, depth) planned on its stack just before it.
    beneath: Vec<(u32, u32)>,
    /// (block, depth) of those above the target, by rising block.
    blockers: Vec<(u32, u32)>,
    /// For each stack, the (block, depth) that the first pass planned there last.
    latest: Vec<(u32, u32)>,
    planned_target: usize,
}

impl<L: Layout> Gah<L> {
    #[inline(always)]
    fn stack_with(&self, yard: &Yard<L>, sigma: usize) -> usize {
        match yard.stack_of(sigma) {
            stack if stack == yard.source() => self.planned[sigma] as usize,
            stack => stack,
        }
    }

    #[inline(always)]
    fn assign(&mut self, yard: &Yard<L>, block: u32, stack: usize, sigma: usize) {
        let booking = &mut self.bookings[stack];
        booking.count += 1;
        booking.sigma = block.min(sigma as u32);
        self.planned[block as usize] = stack as u32;
        self.index.open.remove(sigma);
        let has_room = (booking.count as usize) < yard.stack(stack).free;
        self.index.open.insert_if(booking.sigma as usize, has_room);
    }

    /// Largest first: the good stack with the smallest σ and no cover, if there is one.
    #[inline(always)]
    fn plan_well_placed(&mut self, yard: &Yard<L>, block: u32, depth: u32) {
        self.planned[block as usize] = UNPLANNED;
        let mut sigma = self.index.open.above(block as usize);
        while sigma != NONE {
            let stack = self.stack_with(yard, sigma);
            // Each block planned here lies deeper than the one before, so the last decides.
            if self.latest[stack].1 <= depth {
                self.beneath[block as usize] = self.latest[stack];
                self.latest[stack] = (block, depth);
                return self.assign(yard, block, stack, sigma);
            }
            sigma = self.index.open.above(sigma);
        }
    }

    /// The skipped ones, smallest first. No uncovered good stack is left, so every score is
    /// negative and the largest wins. A score is at most σ less the block, which ends the scan.
    #[inline(always)]
    fn plan_skipped(&mut self, yard: &Yard<L>, block: u32, depth: u32) {
        let (mut best, mut sigma) = ((i64::MIN, 0, NONE), self.index.open.last());
        while sigma != NONE && sigma as i64 - i64::from(block) >= best.0 {
            let stack = self.stack_with(yard, sigma);
            let mut score = sigma as i64 - i64::from(block);
            let (mut other, mut covers) = (self.latest[stack], 0);
            while other.1 > depth && covers < 2 {
                if other.0 > block {
                    covers += 1;
                    score = score.min(i64::from(block) - i64::from(other.0));
                }
                other = self.beneath[other.0 as usize];
            }
            if covers == 2 {
                score = 1 - yard.blocks() as i64;
            }
            if score > best.0 || (score == best.0 && stack < best.1) {
                best = (score, stack, sigma);
            }
            sigma = self.index.open.below(sigma);
        }
        self.assign(yard, block, best.1, best.2);
    }

    #[inline(always)]
    fn plan(&mut self, yard: &Yard<L>, clock: &Clock) {
        self.blockers.clear();
        self.blockers.extend(yard.blockers().map(|block| block as u32).zip(0..));
        self.blockers.sort_unstable();
        // Planning is quadratic, so a very tall stack can outlast the time limit.
        let mut hurried = false;
        let count = self.blockers.len();
        for step in 0..2 * count {
            hurried = hurried || (step % 256 == 255 && clock.expired());
            let position = if step < count { count - 1 - step } else { step - count };
            let (block, depth) = self.blockers[position];
            if hurried && (step < count || self.planned[block as usize] == UNPLANNED) {
                let sigma = self.index.open.last();
                self.assign(yard, block, self.stack_with(yard, sigma), sigma);
            } else if step < count {
                self.plan_well_placed(yard, block, depth);
            } else if self.planned[block as usize] == UNPLANNED {
                self.plan_skipped(yard, block, depth);
            }
        }
        for &(block, _) in &self.blockers {
            let stack = self.planned[block as usize] as usize;
            self.index.open.remove(std::mem::take(&mut self.bookings[stack]).sigma as usize);
            self.index.open.insert(yard.stack(stack).sigma);
            self.latest[stack] = (0, 0);
        }
    }
}

impl<L: Layout> Rule<L> for Gah<L> {
    const IS_HOT: bool = true;
    const MEMORYLESS: bool = false;
    const POLL_MASK: usize = 1023;

    fn new(yard: &Yard<L>) -> Self {
        Self {
            index: MinMax::new(yard),
            bookings: vec![Booking::default(); yard.width()],
            planned: vec![UNPLANNED; yard.blocks() + 1],
            beneath: vec![(0, 0); yard.blocks() + 1],
            blockers: Vec::new(),
            latest: vec![(0, 0); yard.width()],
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
