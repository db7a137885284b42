//! From a plan to routes and timelines, and back.

use super::routes::Placement;
use super::timeline::{Calendar, Moment, StackChange, Timeline};
use crate::yard::{Layout, Yard};

const STACKS_PER_POLL: usize = 1024;
const LIFTS_PER_POLL: usize = 4096;

/// The plan that sends each block along its route.
pub fn follow<'a, L: Layout>(
    root: &Yard<L>,
    route: impl Fn(usize) -> &'a Vec<Placement>,
) -> Vec<u32> {
    let mut yard = root.clone();
    // Which placement of its route each block is in.
    let mut indices = vec![0u32; root.blocks() + 1];
    let mut plan = Vec::new();
    while yard.blocking() > 0 {
        let block = yard.mover();
        indices[block] += 1;
        let to = route(block)[indices[block] as usize].stack;
        plan.push(to);
        yard.relocate(to as usize);
    }
    plan
}

/// Plays `plan` to the empty yard, and writes down every route and every timeline.
pub fn record<L: Layout>(
    root: &Yard<L>,
    plan: &[u32],
    stopped: impl Fn() -> bool,
) -> Option<(Vec<Vec<Placement>>, Vec<Timeline>)> {
    let mut yard = root.clone();
    let calendar = Calendar::new(root.blocks());
    let mut routes: Vec<Vec<Placement>> = vec![Vec::new(); root.blocks() + 1];
    let change = |yard: &Yard<L>, stack: usize, moment, block: usize, index: usize| StackChange {
        moment,
        sigma: yard.stack(stack).sigma.min(yard.blocks() + 1) as u32,
        height: yard.height(stack) as u32,
        block: block as u32,
        index: index as u32,
    };
    let tiers = (0..root.width()).map(|stack| root.height(stack)).max().unwrap_or(0);
    let mut timelines = Vec::with_capacity(root.width());
    for stack in 0..root.width() {
        if (stack + 1).is_multiple_of(STACKS_PER_POLL) && stopped() {
            return None;
        }
        let mut sigma = usize::MAX;
        let top_first: Vec<_> = root.contents(stack).collect();
        for (tier, block) in top_first.into_iter().rev().enumerate() {
            sigma = sigma.min(block);
            let until = calendar.departure(calendar.before_start(tier, tiers), sigma as u32);
            routes[block].push(Placement { stack: stack as u32, until });
        }
        timelines.push(Timeline(vec![change(root, stack, 0, 0, 0)]));
    }
    let mut destinations = plan.iter();
    for step in 1..=root.remaining() + plan.len() {
        if step.is_multiple_of(LIFTS_PER_POLL) && stopped() {
            return None;
        }
        let (block, source) = (yard.mover(), yard.source());
        let index = routes[block].len() - 1;
        let moment = routes[block][index].until;
        if block == yard.target() {
            yard.retrieve(source);
        } else {
            let to = *destinations.next().expect("the plan is complete") as usize;
            yard.shift(block, source, to);
            let until = calendar.departure(moment, yard.stack(to).sigma as u32);
            routes[block].push(Placement { stack: to as u32, until });
            timelines[to].0.push(change(&yard, to, moment, block, index + 1));
        }
        timelines[source].0.push(change(&yard, source, moment, block, index));
    }
    for (stack, timeline) in timelines.iter_mut().enumerate() {
        timeline.0.push(change(&yard, stack, Moment::MAX, 0, 0));
    }
    Some((routes, timelines))
}
