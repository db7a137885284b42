//! The tuned rule's choice in a yard too wide to score every stack.

use super::score::{self, Group, LANES, Mover, Weights};
use crate::settings::GREEDY;
use crate::yard::{BitSet, Layout, NONE, Piles};

pub struct WideYard<'a, L: Layout> {
    pub piles: &'a Piles<L>,
    /// The stacks' features, a lane each.
    pub groups: &'a [Group],
    /// The σ of the stacks with room.
    pub open: &'a L::Set,
}

impl<L: Layout> WideYard<'_, L> {
    /// Scores one group of the stacks whose σ is nearest the mover, the good ones first. If those
    /// do not fill the group, it also scores a window of the others. A σ over `pivot` is good.
    #[inline(always)]
    pub fn choose(&self, weights: &Weights, mover: &Mover, pivot: usize) -> usize {
        let mut nearest = Group::CLOSED;
        let mut stacks = [0; LANES];
        let mut count = 0;
        let mut list = |step: fn(&L::Set, usize) -> usize, from: usize| {
            let mut sigma = step(self.open, from);
            while sigma != NONE && count < LANES {
                let stack = self.piles.stack_of(sigma);
                nearest.set(count, self.groups[stack / LANES].get(stack % LANES));
                stacks[count] = stack;
                count += 1;
                sigma = step(self.open, sigma);
            }
            count
        };
        let many_are_good = list(L::Set::above, pivot) == LANES;
        list(L::Set::below, pivot + 1);
        let near = score::lowest(weights, mover, &[nearest]);
        if !many_are_good {
            let length = self.groups.len().min(GREEDY.window_groups);
            // The window shifts with the mover, so that in time every stack is seen.
            let first = pivot % (self.groups.len() - length + 1);
            let far = score::lowest(weights, mover, &self.groups[first..][..length]);
            if far.score < near.score {
                return first * LANES + far.position;
            }
        }
        stacks[near.position]
    }
}
