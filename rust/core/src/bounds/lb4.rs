//! LB4 of Tanaka and Takii (2016). It respects the order in which the blocks above a target move,
//! but lets each stack take any number.
//!
//! The blocks that land well on one stack arrive in decreasing order, and the first is smaller than
//! the stack's σ. So the task is to cover as many blocks as possible with one decreasing
//! subsequence per stack. By Greene's theorem (1974), Schensted's row insertion does that, if each
//! stack gets a row that opens with its σ repeated without end. The bound so takes polynomial time,
//! where the original branches.
//!
//! One stack is treated apart: the one with the smallest σ. Take a block that is smaller than every
//! σ when it moves. Wherever it lands, it lands well and becomes that stack's σ until the dig ends.
//! Lowering the smallest σ harms the later blocks least, so the block goes there. That stack so
//! receives each new minimum, is good for no other block, and needs no row.

use super::Candidate;
use crate::settings::PROOFS;

/// Stands for the smallest σ when equal targets split the blocks into several digs. No stack is
/// then treated apart, because a new minimum need not lower any σ for long: it can land on a due
/// block, and move on from there before the next dig.
pub const SEVERAL_DIGS: u32 = 0;

const _: () = assert!(SEVERAL_DIGS < 1, "it must be under every block, and ranks start at 1");

/// The fewest of `blocks`, placed in this order, that land blocking.
#[inline(always)]
pub fn out_of_order(
    blocks: &[u32],
    mut candidates: impl Iterator<Item = Candidate> + Clone,
    smallest_sigma: u32,
    scratch: &mut Vec<u32>,
) -> usize {
    if scratch.len() < 2 * blocks.len() {
        scratch.resize(2 * blocks.len(), 0);
    }
    let (waiting, row) = scratch.split_at_mut(blocks.len());
    // Each new minimum goes to the stack that is treated apart. The others wait for a row.
    let mut count = 0;
    let mut minimum = smallest_sigma;
    for &block in blocks {
        waiting[count] = block;
        count += usize::from(block > minimum);
        minimum = minimum.min(block);
    }
    let mut blocking = 0;
    // If the work runs out, the blocks still waiting count as landing well, which keeps it a bound.
    let mut work = PROOFS.lb4_work_per_block * blocks.len();
    while count > 0 && work >= count {
        let sigma = candidates.next().map_or(smallest_sigma, |stack| stack.sigma);
        if sigma == smallest_sigma && candidates.clone().next().is_none() {
            return blocking + count;
        }
        work -= count;
        // Inserts the waiting blocks into this stack's row. Those that they bump wait for the next.
        let mut bumped = 0;
        let mut length = 0;
        for index in 0..count {
            let block = waiting[index];
            if block > sigma {
                blocking += 1;
                continue;
            }
            let place = row[..length].partition_point(|&placed| placed >= block);
            waiting[bumped] = row[place];
            row[place] = block;
            bumped += usize::from(place < length);
            length += usize::from(place == length);
        }
        count = bumped;
    }
    blocking
}
