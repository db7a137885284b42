//! Choices that are plain without the rule. A network is only nearly always right, and in an easy
//! yard its rare slips would be the only relocations.

use super::LiveYard;
use super::stacks::Fit;
use super::view::{Need, View};

/// The stacks of the view's bay that are plainly the best, if there are any. `open` are the stacks of
/// the yard that the box may go to. With a crane no choice is plain, since the trip may cost more.
pub fn best_stacks(yard: &LiveYard, view: &View, need: Need, open: &[usize]) -> Vec<usize> {
    if yard.trips.is_some() {
        return Vec::new();
    }
    let (bay, habits) = (&view.bay, &view.habits);
    let (window, are_windows_kept) = (bay.identify(view.mover).1, habits.reliance() == 1.0);
    let those = |holds: &dyn Fn(usize) -> bool| -> Vec<usize> {
        let is_open = |stack: usize| open.binary_search(&view.stacks[stack]).is_ok();
        (0..bay.stacks.width()).filter(|&stack| holds(stack) && is_open(stack)).collect()
    };
    let is_empty = |stack: usize| bay.stacks.height(stack) == 0;

    // In a chosen order, a box that joins its own window is in nobody's way.
    if bay.has_chosen_order && need.window(&yard.inventory).is_some() {
        if !are_windows_kept {
            // Any window may be asked for next, as with empties, so each needs a box on top.
            let joined = those(&|stack| bay.stacks.top(stack).window == window);
            return if joined.is_empty() { those(&is_empty) } else { joined };
        }
        let joined = those(&|stack| bay.stacks.top(stack).fit(window) == Fit::Tied);
        if !joined.is_empty() {
            return joined;
        }
    }
    // A new yard that goes by its windows is likely to fill up, and to need its empty stacks.
    let may_fill_up = habits.reliance() > 0.5 && habits.experience < 0.5;
    if may_fill_up || !has_a_stack_for_each_box(yard, view, open[0]) {
        return Vec::new();
    }
    those(&|stack| is_empty(stack) || (are_windows_kept && bay.risk(stack, window) == 0.0))
}

/// Now, and at the yard's recent peak. No box then needs to risk a relocation.
fn has_a_stack_for_each_box(yard: &LiveYard, view: &View, member: usize) -> bool {
    let (inventory, group) = (&yard.inventory, yard.inventory.group_of(member));
    if group.windows.len() > group.stacks.len() {
        return false;
    }
    let boxes = group.windows.len() + usize::from(view.mover.source().is_none());
    let stacks = group.stacks.iter().filter(|&&stack| inventory.places[stack].limit > 0).count();
    boxes.max(group.windows.len() + yard.traffic.fall_since_peak()) <= stacks
}
