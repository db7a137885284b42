//! What the two sets of terms share. Each term is roughly between -1 and 1 on a yard of any size.
//! After any change to a term, train the rule again with `make weights RULE=live`.

use crate::live::bay::{Bay, Mover};
use crate::live::stacks::Slot;

/// Longer digs and taller stacks look like these, which is all that the rule was trained on.
const LONGEST_DIG: usize = 10;
const TALLEST: f32 = 12.0;

#[inline(always)]
pub fn flag(holds: bool) -> f32 {
    f32::from(u8::from(holds))
}

/// A count of boxes or slots on one stack, as a term.
#[inline(always)]
pub fn tiers(count: f32) -> f32 {
    count.min(TALLEST) / 4.0
}

/// The blockers that move after the mover, in the same dig.
#[inline(always)]
pub fn followers(bay: &Bay, mover: Mover) -> &[Slot] {
    match mover {
        Mover::Arriving { .. } => &[],
        Mover::Over(target) => {
            let top = bay.stacks.height(target.stack);
            let lowest = (target.tier + 1).max(top.saturating_sub(LONGEST_DIG));
            &bay.stacks.slots(target.stack)[lowest..top]
        }
    }
}

/// How narrow, how roomy and how high the yard is, and how many of its stacks are empty.
#[inline(always)]
pub fn yard_terms(bay: &Bay) -> [f32; 4] {
    let Bay { stacks, beyond, .. } = bay;
    let per_stack = 1.0 / (stacks.width() + beyond.stacks) as f32;
    let mut free = 0;
    let mut empty = beyond.empty_stacks;
    for stack in 0..stacks.width() {
        free += u64::from(stacks.free(stack));
        empty += usize::from((stacks.height(stack) == 0) & stacks.has_room(stack));
    }
    let room = (free as f32 + beyond.free_slots) * per_stack;
    let height = bay.boxes() * per_stack;
    let empty = empty as f32 * per_stack;
    let narrowness = 4.0 * per_stack.sqrt().max(0.125) - 1.0;
    [narrowness, room.min(TALLEST).sqrt() - 1.0, tiers(height) - 1.0, 2.0 * empty.sqrt()]
}
