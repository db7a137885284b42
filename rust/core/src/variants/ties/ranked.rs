//! Turns a plan for one order of the tied blocks into one in which each leaves as soon as it can.

use crate::error::{Error, MAX_RELOCATIONS};
use crate::variants::{Part, open_stacks::OpenStacks};
use crate::yard::{General, Lift, Rank, TiedYard, Yard};

/// Digs out the blocks in the order of `ranked`, except that equals leave whenever they surface.
///
/// Each block follows `plan`, a plan for `ranked`, for as long as that is possible. Otherwise it
/// goes by Min-Max, for which a stack with an equal σ is good.
pub fn play(part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Result<Vec<Lift>, Error> {
    let mut yard = TiedYard::<General>::new(ranked, &part.limits, &part.classes);
    let mut in_one_order = Yard::<General>::new(ranked, &part.limits);
    let mut plan = plan.iter().peekable();
    let mut lifts = Vec::new();
    // For each block, where `plan` sends it next.
    let mut wished = vec![None; part.classes.len()];
    yard.retrieve_all_due(|_, stack| lifts.push(Lift::new(stack, None)));
    let mut open = OpenStacks::new(&yard, |_| 0);
    for target in 1..=part.blocks() {
        while let Some(&to) = plan.next_if(|_| in_one_order.target() == target) {
            wished[in_one_order.mover()] = Some(to as usize);
            in_one_order.relocate(to as usize);
        }
        while yard.holds(target) {
            let source = yard.stack_of(target);
            let block = yard.stack(source).top;
            let wish = wished[block].take().filter(|&to| to != source && yard.stack(to).has_room());
            let to = wish.unwrap_or_else(|| open.min_max(&yard, source));
            lifts.push(Lift::new(source, Some(to)));
            if lifts.len() > MAX_RELOCATIONS + part.blocks() {
                return Err(Error::PlanTooLong);
            }
            yard.shift(source, to);
            open.refresh(&yard, source);
            open.refresh(&yard, to);
            yard.retrieve_due(source, |yard, stack| {
                lifts.push(Lift::new(stack, None));
                open.refresh(yard, stack);
            });
        }
    }
    Ok(lifts)
}
