//! Choices that are plain without the rule. A network is only nearly always right, and in an easy
//! yard its rare slips would be the only relocations.

use super::LiveYard;
use super::stacks::Fit;
use super::traffic::Occupancy;
use super::view::{Question, View};
use crate::settings::LIVE;

/// The stacks of the view's bay that are plainly the best, if there are any. With a crane no choice
/// is plain, since the trip may cost more.
pub fn best_stacks(yard: &LiveYard, view: &View, question: Question) -> Vec<usize> {
    if yard.trips.is_some() {
        return Vec::new();
    }
    let Question { inventory, need, open, .. } = question;
    let View { bay, habits, .. } = view;
    let window = bay.window_of(view.mover);
    let are_windows_kept = habits.reliance() == 1.0;
    let stacks_where = |holds: &dyn Fn(usize) -> bool| -> Vec<usize> {
        let is_open = |stack: usize| open.binary_search(&view.stacks[stack]).is_ok();
        (0..bay.stacks.width()).filter(|&stack| holds(stack) && is_open(stack)).collect()
    };
    let is_empty = |stack: usize| bay.stacks.height(stack) == 0;
    let goes_by_windows = habits.reliance() > 0.5;
    // A new yard that goes by its windows is likely to fill up, and then to need its empty stacks.
    let is_new = if bay.has_chosen_order { habits.maturity < 0.5 } else { habits.filling > 0.0 };
    let how_often = if goes_by_windows && is_new {
        HowOften::Seldom
    } else {
        stack_for_each_box(yard, view, question)
    };

    // In a chosen order, a box that joins its own window is in nobody's way.
    if bay.has_chosen_order && need.window(inventory).is_some() {
        // It would be in the way if a box under it were fetched by name. So where stacks are to
        // spare, each box gets its own.
        if how_often == HowOften::Always {
            return stacks_where(&is_empty);
        }
        if !are_windows_kept {
            // Any window may be asked for next, as with empties, so each needs a box on top.
            let joined = stacks_where(&|stack| bay.stacks.top(stack).window == window);
            return if joined.is_empty() { stacks_where(&is_empty) } else { joined };
        }
        let joined = stacks_where(&|stack| bay.stacks.top(stack).fit(window) == Fit::Tied);
        if !joined.is_empty() {
            return joined;
        }
    }
    // Where empty stacks never run out, only a sure landing is as good. Where they may, a landing
    // that is likely to be safe saves one for a box that has no other.
    let trusts_windows = match how_often {
        HowOften::Always => are_windows_kept,
        HowOften::Mostly => goes_by_windows,
        HowOften::Seldom => return Vec::new(),
    };
    stacks_where(&|stack| is_empty(stack) || (trusts_windows && bay.risk(stack, window) == 0.0))
}

/// How often a group has a stack for each of its boxes.
#[derive(Clone, Copy, PartialEq)]
enum HowOften {
    /// Now, and at the yard's recent peak. No box then needs to risk a relocation.
    Always,
    /// On average, or nearly. An empty stack is then seldom missed, and is not worth a risk.
    Mostly,
    Seldom,
}

/// How often the mover's group has lately had a stack for each box.
fn stack_for_each_box(yard: &LiveYard, view: &View, question: Question) -> HowOften {
    let inventory = question.inventory;
    let group = inventory.group_of(question.open[0]);
    let boxes = group.windows.len();
    let all_boxes = yard.boxes();
    let Occupancy { mean, peak } = yard.traffic.occupancy(all_boxes);
    // Only the whole yard's past is known. The group is taken to have had today's share of it.
    let usual_boxes = mean * (boxes + 1) as f32 / (all_boxes + 1) as f32;
    // This spares a large and crowded yard the count of its stacks.
    if usual_boxes.min(boxes as f32) > LIVE.few_boxes_per_stack * group.stacks.len() as f32 {
        return HowOften::Seldom;
    }
    let stacks = group.stacks.iter().filter(|&&stack| inventory.places[stack].limit > 0).count();
    let arriving = if view.mover.source().is_none() { 1 } else { 0 };
    if boxes + arriving.max(peak - all_boxes) <= stacks {
        HowOften::Always
    } else if view.habits.has_arrivals && usual_boxes <= LIVE.few_boxes_per_stack * stacks as f32 {
        HowOften::Mostly
    } else {
        HowOften::Seldom
    }
}
