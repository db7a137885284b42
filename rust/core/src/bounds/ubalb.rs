//! Algorithm 1 of Bacci, Mattia and Ventura (2019): capacity counts, order does not.
//!
//! A block that lands well stays until after the target has left, so it holds its slot throughout.
//! The stacks that suit a block also suit every smaller one, so placing the largest first is best.

use super::Candidate;

/// Gives the largest blocks the largest σ with room, and counts those that it does not fit.
///
/// The paper also parks those on the smallest σ. That slot is one no later block needs, so it is
/// not booked here.
#[inline(always)]
pub fn out_of_room(blocks: &mut [u32], mut candidates: impl Iterator<Item = Candidate>) -> usize {
    let mut stack = candidates.next();
    if stack.is_some_and(|first| first.free as usize >= blocks.len()) {
        return 0;
    }
    blocks.sort_unstable();
    let mut blocking = 0;
    for &block in blocks.iter().rev() {
        match &mut stack {
            Some(Candidate { sigma, free }) if *sigma >= block => {
                *free -= 1;
                if *free == 0 {
                    stack = candidates.next();
                }
            }
            _ => blocking += 1,
        }
    }
    blocking
}
