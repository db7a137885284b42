//! Picks the stacks that the rule scores, where a yard is too wide to score them all.

use super::LiveYard;
use super::bay::Beyond;
use super::inventory::{Group, NEVER, Summary};
use super::view::{Need, Question, Ranks};
use crate::runtime::mix;
use crate::settings::LIVE;

/// The stacks that [`by_window`] tells apart: the empty, the other good ones, the tied and the
/// blocking, in this order.
const KINDS: usize = 4;
const EMPTY: usize = 0;
const GOOD: usize = 1;

/// The likely stacks among the open ones of these groups, and the stack that is being dug, if any.
/// Also sums up the stacks that are left out.
pub fn of(
    yard: &LiveYard,
    question: Question,
    groups: &[Group],
    ranks: &Ranks,
    uses_forecast: bool,
) -> (Vec<usize>, Beyond) {
    let Question { inventory, need, .. } = question;
    let summaries = &inventory.summaries;
    let window = ranks.of(need.window(inventory));
    let (mut stacks, mut left_out) = by_window(yard, question, ranks);
    if uses_forecast {
        stacks.extend(sample(yard, question));
        stacks.sort_unstable();
        stacks.dedup();
    }
    for &stack in &stacks {
        left_out[kind(sigma(summaries[stack], ranks), window)] -= 1;
    }
    stacks.extend(need.source());

    let width: usize = groups.iter().map(|group| group.stacks.len()).sum();
    let free: u64 = groups.iter().map(|group| group.free).sum();
    let listed: u64 = stacks.iter().map(|&stack| u64::from(summaries[stack].free)).sum();
    let beyond = Beyond {
        stacks: width - stacks.len(),
        empty_stacks: left_out[EMPTY],
        free_slots: (free - listed) as f32,
        good_stacks: left_out[EMPTY] + left_out[GOOD],
    };
    (stacks, beyond)
}

/// With the unannounced boxes. It is [`NEVER`] only for an empty stack.
fn sigma(summary: Summary, ranks: &Ranks) -> i64 {
    summary.sigma.min(if summary.has_unannounced { ranks.unannounced } else { NEVER })
}

/// Which of the [`KINDS`] a stack is for a box of this window. A sum of comparisons spares the scan
/// of a wide yard a branch that cannot be predicted.
#[inline(always)]
fn kind(sigma: i64, window: i64) -> usize {
    usize::from(sigma < NEVER) + usize::from(sigma <= window) + usize::from(sigma < window)
}

/// The crane's time along the bays, cut to fit in a sorting key.
fn detour(yard: &LiveYard, need: Need, stack: usize) -> u32 {
    let time = yard.trips.as_ref().map_or(0, |trips| trips.between_bays(need.source(), stack));
    time.min(u32::MAX as usize) as u32
}

/// A few stacks of each kind: the nearest for the crane, then those whose σ is nearest the mover's
/// window, and then the fullest. Also counts the open stacks of each kind.
fn by_window(yard: &LiveYard, question: Question, ranks: &Ranks) -> (Vec<usize>, [usize; KINDS]) {
    let Question { inventory, need, open, .. } = question;
    let window = ranks.of(need.window(inventory));
    let mut lists = [const { Vec::new() }; KINDS];
    // The key that a stack must beat to get on its list.
    let mut worst = [u128::MAX; KINDS];
    let mut counts = [0; KINDS];
    for &stack in open {
        let summary = inventory.summaries[stack];
        let sigma = sigma(summary, ranks);
        let key = u128::from(detour(yard, need, stack)) << 96
            | u128::from(sigma.abs_diff(window)) << 32
            | u128::from(summary.free);
        let kind = kind(sigma, window);
        counts[kind] += 1;
        if key < worst[kind] {
            let list = &mut lists[kind];
            list.insert(list.partition_point(|&(other, _)| other <= key), (key, stack));
            list.truncate(LIVE.shortlisted_per_fit);
            worst[kind] = list.get(LIVE.shortlisted_per_fit - 1).map_or(u128::MAX, |last| last.0);
        }
    }
    (lists.iter().flatten().map(|&(_, stack)| stack).collect(), counts)
}

/// Stacks for the forecast to judge. No summary tells which suit it: that takes a curve for each of
/// their boxes. So this takes as many as there is time for. The nearest for the crane go first, and
/// the equally near are shuffled anew at each event.
fn sample(yard: &LiveYard, Question { inventory, need, open, .. }: Question) -> Vec<usize> {
    let shuffle = mix(yard.counts.arrivals.wrapping_add(yard.counts.pickups));
    let key = |&stack: &usize| {
        (u64::from(detour(yard, need, stack)) << 32 | mix(shuffle ^ stack as u64) >> 32, stack)
    };
    let mut keys: Vec<_> = open.iter().map(key).collect();
    let mut most_boxes = LIVE.most_sampled_boxes;
    if keys.len() > LIVE.most_sampled_stacks {
        most_boxes = LIVE.most_boxes_if_wider;
        keys.select_nth_unstable(LIVE.most_sampled_stacks);
        keys.truncate(LIVE.most_sampled_stacks);
    }
    keys.sort_unstable();
    let mut stacks = Vec::new();
    let mut boxes = 0;
    for (_, stack) in keys {
        if boxes >= most_boxes {
            break;
        }
        boxes += inventory.stacks[stack].len();
        stacks.push(stack);
    }
    stacks
}
