//! Algorithm 1 of Bacci, Mattia and Ventura (2019). It respects each stack's room, but lets the
//! blocks above a target move in any order.
//!
//! A block that lands well stays until after the target has left, so it holds its slot for the
//! whole dig. A stack that is good for one block is good for every smaller block too, so placing
//! the largest block first loses nothing.

use super::Candidate;
use crate::yard::has_room;

/// Gives the largest blocks the largest σ with room, and counts the blocks that land blocking.
///
/// The paper also puts each of those on the stack with the smallest σ. No later block needs that
/// slot, so it is not taken off here.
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
                if !has_room(*free as usize) {
                    stack = candidates.next();
                }
            }
            _ => blocking += 1,
        }
    }
    blocking
}
