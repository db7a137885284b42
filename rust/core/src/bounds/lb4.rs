//! LB4 of Tanaka and Takii (2016): order counts, capacity does not.
//!
//! The blocks that land well on one stack form a falling subsequence that starts under its σ. By
//! Greene's theorem (1974), Schensted's row insertion finds the largest union of such sequences,
//! given a row per stack that opens with that stack's σ repeated without end. So the bound takes
//! polynomial time, where the original branches.
//!
//! Within one dig, one stack is special. Wherever a block lands, well or not, that stack's real σ is
//! no larger than the block until the dig ends. So a block under every σ must lower one, and best
//! the smallest. That stack so takes each new minimum and nothing else, and gets no row.

use super::Candidate;
use crate::settings::PROOFS;

/// Stands for the smallest σ when equal targets split the blocks into several digs. No stack is then
/// special: a block may wait on a due one, and be gone from there before the next dig.
pub const SEVERAL_DIGS: u32 = 0;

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
    let (mut count, mut minimum) = (0, smallest_sigma);
    for &block in blocks {
        waiting[count] = block;
        count += usize::from(block > minimum);
        minimum = minimum.min(block);
    }
    let (mut blocking, mut work) = (0, PROOFS.lb4_work_per_block * blocks.len());
    while count > 0 && work >= count {
        let sigma = candidates.next().map_or(smallest_sigma, |stack| stack.sigma);
        if sigma == smallest_sigma && candidates.clone().next().is_none() {
            return blocking + count;
        }
        work -= count;
        let (mut bumped, mut length) = (0, 0);
        for index in 0..count {
            let block = waiting[index];
            if block > sigma {
                blocking += 1;
                continue;
            }
            let place = row[..length].partition_point(|&placed| placed >= block);
            waiting[bumped] = std::mem::replace(&mut row[place], block);
            bumped += usize::from(place < length);
            length += usize::from(place == length);
        }
        count = bumped;
    }
    blocking
}
