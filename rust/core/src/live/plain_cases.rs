//! Choices that are plain without the rule. A network is only nearly always right, and in an easy
//! yard its rare slips would be the only relocations.

use super::LiveYard;
use super::stacks::Fit;
use super::view::View;

/// Says of a stack of the view's bay whether it is a plain choice. `member` is any stack of the yard
/// that the box may go to. With a crane no choice is plain, since the trip may cost more.
pub fn test<'a>(yard: &LiveYard, view: &'a View, member: usize) -> impl Fn(usize) -> bool + 'a {
    let (bay, has_crane) = (&view.bay, yard.trips.is_some());
    let (window, are_windows_kept) = (bay.identify(view.mover).1, view.habits.reliance() == 1.0);
    // A new yard that goes by its windows is likely to fill up, and to need its empty stacks.
    let may_fill_up = view.habits.reliance() > 0.5 && view.habits.experience < 0.5;
    let is_roomy = !may_fill_up && has_a_stack_for_each_box(yard, view, member);
    let is_tied = move |stack: usize| bay.stacks.top(stack).fit(window) == Fit::Tied;
    // In a chosen order, a box that joins its own window blocks nothing, and leaves every σ as it is.
    let can_join = bay.has_chosen_order
        && are_windows_kept
        && bay.stacks.destinations(view.mover.source()).any(is_tied);
    move |stack| {
        if has_crane {
            false
        } else if can_join {
            is_tied(stack)
        } else if is_roomy {
            bay.stacks.height(stack) == 0 || (are_windows_kept && bay.risk(stack, window) == 0.0)
        } else {
            false
        }
    }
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
