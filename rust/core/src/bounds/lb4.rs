//! LB4 of Tanaka and Takii (2016): order counts, capacity does not.
//!
//! The blocks that land well on one stack form a falling subsequence that starts under its σ. By
//! Greene's theorem (1974), Schensted's row insertion finds the largest union of such sequences,
//! given a row per stack that opens with that stack's σ repeated without end. So the bound takes
//! polynomial time, where the original branches.

use super::Candidate;

/// Insertions allowed per block. The rows not reached are taken to hold all that is left, which
/// keeps the bound valid. It is exact for up to 127 blocks above a target, or up to 64 stacks.
const WORK_PER_BLOCK: usize = 64;

/// The fewest of `blocks`, placed in this order, that land blocking.
#[inline(always)]
pub fn out_of_order(
    blocks: &[u32],
    mut candidates: impl Iterator<Item = Candidate>,
    scratch: &mut Vec<u32>,
) -> usize {
    if scratch.len() < 2 * blocks.len() {
        scratch.resize(2 * blocks.len(), 0);
    }
    let (waiting, row) = scratch.split_at_mut(blocks.len());
    waiting.iter_mut().zip(blocks).for_each(|(slot, &block)| *slot = block);
    let (mut count, mut blocking, mut work) = (blocks.len(), 0, WORK_PER_BLOCK * blocks.len());
    while count > 0 && work >= count {
        let Some(Candidate { sigma, .. }) = candidates.next() else { return blocking + count };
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
