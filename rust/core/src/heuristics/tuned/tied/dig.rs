//! The score of a dig. The lowest goes first.

use super::value;
use crate::heuristics::terms;
use crate::heuristics::tuned::score::root;
use crate::settings::GREEDY;
use crate::yard::{BitSet, Layout, NONE, TiedYard};

terms! {
    /// `uncovered` is the σ left when the stack has no due block, and `room` its free slots then.
    Dig {
        blockers, single, mean_block, largest_block, uncovered, root_uncovered, uncovered_by_room,
        room, takes_several_digs,
        bad, any_bad, bad_by_block, equal_fit, mean_root_gap, root_gap, last_slot, beats_best_sigma,
    }
}

/// Maps the due class to 0 and an empty stack's σ to 1.
#[derive(Clone, Copy)]
pub struct Scale {
    due: f32,
    per_block: f32,
    per_tier: f32,
}

impl Scale {
    #[inline(always)]
    pub fn of<L: Layout>(yard: &TiedYard<L>, height: f32) -> Self {
        let due = value(yard, yard.due().start);
        Self { due, per_block: 1.0 / ((yard.blocks() + 1) as f32 - due), per_tier: 1.0 / height }
    }

    #[inline(always)]
    fn at<L: Layout>(self, yard: &TiedYard<L>, block: usize) -> f32 {
        (value(yard, block) - self.due) * self.per_block
    }
}

/// The σ under a stack's due blocks, and the blocks that must go to show it.
#[inline(always)]
fn uncovered<L: Layout>(yard: &TiedYard<L>, stack: usize) -> (usize, usize) {
    let mut block = yard.stack(stack).top;
    let mut depth = 1;
    while yard.is_due(yard.sigma_under(block)) && depth < GREEDY.deepest_dig {
        block = yard.under(block);
        depth += 1;
    }
    (yard.sigma_under(block), depth)
}

/// The terms that depend on this stack alone.
#[inline(always)]
pub fn by_contents<L: Layout>(w: &Dig, yard: &TiedYard<L>, stack: usize, scale: Scale) -> f32 {
    let mut count = 0;
    let mut sum = 0.0;
    let mut largest = 0.0f32;
    for block in yard.blockers(stack).take(GREEDY.deepest_dig).map(|block| scale.at(yard, block)) {
        count += 1;
        sum += block;
        largest = largest.max(block);
    }
    let (sigma, depth) = uncovered(yard, stack);
    let sigma = scale.at(yard, sigma);
    let room = ((yard.stack(stack).free + depth) as f32 * scale.per_tier).min(1.0);
    count as f32 * scale.per_tier * w.blockers
        + f32::from(count == 1) * w.single
        + sum / count as f32 * w.mean_block
        + largest * w.largest_block
        + sigma * (w.uncovered + room * w.uncovered_by_room)
        + root(sigma) * w.root_uncovered
        + room * w.room
        + f32::from(depth > count + 1) * w.takes_several_digs
}

/// The terms for where its blockers could land now, each on its tightest good stack.
#[inline(always)]
pub fn by_landings<L: Layout>(
    w: &Dig,
    yard: &TiedYard<L>,
    stack: usize,
    open: &L::Set,
    scale: Scale,
) -> f32 {
    let mut score = 0.0;
    let mut count = 0.0;
    let mut bad = 0.0;
    let mut gaps = 0.0;
    for block in yard.blockers(stack).take(GREEDY.deepest_dig) {
        let sigma = open.above(yard.class(block) - 1);
        let at = scale.at(yard, block);
        count += 1.0;
        if sigma == NONE {
            bad += 1.0;
            score += at * w.bad_by_block;
        } else {
            let gap = scale.at(yard, sigma) - at;
            gaps += root(gap);
            score += f32::from(gap == 0.0) * w.equal_fit;
            score += f32::from(yard.stack(yard.stack_of(sigma)).free == 1) * w.last_slot;
        }
    }
    let gain = scale.at(yard, uncovered(yard, stack).0) - scale.at(yard, open.last());
    score
        + bad * w.bad
        + f32::from(bad > 0.0) * w.any_bad
        + gaps * (w.root_gap + w.mean_root_gap / count)
        + gain.clamp(0.0, 1.0) * w.beats_best_sigma
}
