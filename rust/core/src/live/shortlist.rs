//! Picks the stacks that the rule scores, where a yard is too wide to score them all.

use super::LiveYard;
use super::bay::Beyond;
use super::inventory::{Group, NEVER, Summary};
use super::view::{Need, Question, Ranks};
use crate::runtime::mix;
use crate::settings::LIVE;

/// Of the open stacks of these groups, the likely ones, and any that is being dug. Also sums up
/// what that leaves out.
pub fn of(
    yard: &LiveYard,
    question: Question,
    groups: &[Group],
    ranks: &Ranks,
    uses_forecast: bool,
) -> (Vec<usize>, Beyond) {
    let Question { inventory, need, open, .. } = question;
    let (summaries, window) = (&inventory.summaries, ranks.of(need.window(inventory)));
    let mut stacks = by_window(yard, question, ranks);
    if uses_forecast {
        stacks.extend(sample(yard, question));
        stacks.sort_unstable();
        stacks.dedup();
    }
    let count_good = |stacks: &[usize]| {
        stacks.iter().filter(|&&stack| sigma(summaries[stack], ranks) > window).count()
    };
    let count_empty =
        |stacks: &[usize]| stacks.iter().filter(|&&stack| summaries[stack].height == 0).count();
    let good_stacks = count_good(open) - count_good(&stacks);
    let empty_stacks = count_empty(open) - count_empty(&stacks);
    stacks.extend(need.source());

    let width: usize = groups.iter().map(|group| group.stacks.len()).sum();
    let free: u64 = groups.iter().map(|group| group.free).sum();
    let listed: u64 = stacks.iter().map(|&stack| u64::from(summaries[stack].free)).sum();
    let free_slots = (free - listed) as f32;
    let beyond = Beyond { stacks: width - stacks.len(), empty_stacks, free_slots, good_stacks };
    (stacks, beyond)
}

fn sigma(summary: Summary, ranks: &Ranks) -> i64 {
    summary.sigma.min(if summary.has_unannounced { ranks.unannounced } else { NEVER })
}

fn detour(yard: &LiveYard, need: Need, stack: usize) -> u32 {
    let time = yard.trips.as_ref().map_or(0, |trips| trips.between_bays(need.source(), stack));
    time.min(u32::MAX as usize) as u32
}

/// Of the empty stacks, the good, the tied and the blocking, a few each: the nearest for the crane,
/// and then those whose σ is nearest the mover.
fn by_window(yard: &LiveYard, question: Question, ranks: &Ranks) -> Vec<usize> {
    let Question { inventory, need, open, .. } = question;
    let window = ranks.of(need.window(inventory));
    let (mut lists, mut worst) = ([const { Vec::new() }; 4], [u128::MAX; 4]);
    for &stack in open {
        let summary = inventory.summaries[stack];
        let sigma = sigma(summary, ranks);
        let key = u128::from(detour(yard, need, stack)) << 96
            | u128::from(sigma.abs_diff(window)) << 32
            | u128::from(summary.free);
        let kind =
            usize::from(sigma < NEVER) + usize::from(sigma <= window) + usize::from(sigma < window);
        if key < worst[kind] {
            let list = &mut lists[kind];
            list.insert(list.partition_point(|&(other, _)| other <= key), (key, stack));
            list.truncate(LIVE.shortlisted_per_fit);
            worst[kind] = list.get(LIVE.shortlisted_per_fit - 1).map_or(u128::MAX, |last| last.0);
        }
    }
    lists.iter().flatten().map(|&(_, stack)| stack).collect()
}

/// Only a stack's curves tell how it suits the forecast, and those take time. So this takes as many
/// as there is time for: the nearest for the crane, and else others at each event.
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
    let (mut stacks, mut boxes) = (Vec::new(), 0);
    for (_, stack) in keys {
        if boxes >= most_boxes {
            break;
        }
        boxes += inventory.summaries[stack].height as usize;
        stacks.push(stack);
    }
    stacks
}
