//! The annealer against plain replays, and its routing against a slow search.

use super::*;
use crate::heuristics::Heuristic;
use crate::runtime::{Clock, Monitor, Stop};
use crate::variants::{Method, PartRules};
use crate::yard::{Arrangement, Priority, generate};

/// A yard with ties or uneven limits for some seeds, and an annealer on its greedy plan.
fn example(seed: usize) -> (Part, Annealer) {
    let (width, height, blocks) = [(3, 8, 16), (5, 5, 20), (8, 4, 26)][seed % 3];
    let priority = |block: &u32| Priority((block / [1, 1, 2, 5][seed % 4]).into());
    let stacks = generate(width, height, blocks, Arrangement::Random, seed as u64);
    let stacks: Vec<Vec<_>> =
        stacks.iter().map(|stack| stack.iter().map(priority).collect()).collect();
    let limits: Vec<_> = (0..width).map(|stack| height + stack * seed % 2).collect();
    let part = Part::new(&stacks, (0..width as u32).collect(), &limits).unwrap();
    let never = Stop::never();
    let greedy = Method::Greedy(Heuristic::MinMax);
    let monitor = Monitor::new(Clock::new(&never));
    let task =
        crate::variants::Task { part: &part, bound: 0, method: greedy, initial: None, threads: 1 };
    let start = PartRules::Restricted.search(task, monitor).unwrap().plan;
    let annealer = Annealer::new(&part, &start, seed as u64);
    (part, annealer)
}

/// The relocations, once the lifts have emptied the part in order.
fn play(part: &Part, lifts: &[Lift]) -> usize {
    let mut stacks = part.ranked.clone();
    let mut left = Vec::new();
    for lift in lifts {
        let block = stacks[lift.source()].pop().unwrap();
        let Some(destination) = lift.destination() else {
            left.push(part.classes[block.index()]);
            continue;
        };
        assert!(
            destination != lift.source() && stacks[destination].len() < part.limits[destination]
        );
        stacks[destination].push(block);
    }
    assert_eq!(left, part.classes[1..]);
    lifts.len() - left.len()
}

#[test]
fn every_step_leaves_a_legal_plan_of_the_counted_length() {
    for seed in 0..60 {
        let (part, mut annealer) = example(seed);
        for _ in 0..1500 {
            annealer.step(0.6);
            assert_eq!(play(&part, &annealer.lifts()), annealer.cost(), "seed {seed}");
        }
    }
}

/// The fewest moves that fit `block` into the lifts of the others. It follows every slot that the
/// block could be in, as a stack and the number of blocks under it, from one lift to the next.
fn fewest_moves(part: &Part, lifts: &[Lift], block: u32) -> usize {
    let mut stacks = part.ranked.clone();
    let mut costs: Vec<_> = part.limits.iter().map(|&limit| vec![usize::MAX; limit + 1]).collect();
    for (stack, costs) in stacks.iter().zip(&mut costs) {
        if let Some(tier) = stack.iter().position(|own| own.0 == block) {
            costs[tier] = 0;
        }
    }
    for lift in lifts {
        let heights: Vec<_> =
            stacks.iter().map(|stack| stack.iter().filter(|own| own.0 != block).count()).collect();
        let on_top = (0..stacks.len()).map(|stack| costs[stack][heights[stack]]).min().unwrap();
        for (stack, &height) in heights.iter().enumerate() {
            costs[stack][height] = costs[stack][height].min(on_top.saturating_add(1));
            if height == part.limits[stack] {
                costs[stack].fill(usize::MAX);
            }
        }
        let lifted = stacks[lift.source()].pop().unwrap();
        match lift.destination() {
            None if lifted.0 == block => return on_top,
            None => {}
            Some(destination) => stacks[destination].push(lifted),
        }
        if lifted.0 != block {
            costs[lift.source()][heights[lift.source()]] = usize::MAX;
            if let Some(full) = lift.destination().filter(|&to| heights[to] + 1 == part.limits[to])
            {
                costs[full].fill(usize::MAX);
            }
        }
    }
    unreachable!("every block is retrieved")
}

#[test]
fn a_block_that_is_taken_out_gets_a_shortest_route() {
    let mut shortened = 0;
    for seed in 0..60 {
        let (part, mut annealer) = example(seed);
        for _ in 0..seed {
            annealer.step(2.0);
        }
        for block in 1..=part.blocks() as u32 {
            let fewest = fewest_moves(&part, &annealer.lifts(), block);
            let moves = |annealer: &Annealer| annealer.routes.route(block).placements.len() - 1;
            shortened += usize::from(fewest < moves(&annealer));
            annealer.unrouted = vec![Unrouted { block, start: annealer.routes.take_out(block) }];
            assert!(annealer.route_all(usize::MAX), "seed {seed}, block {block}");
            assert_eq!(moves(&annealer), fewest, "seed {seed}, block {block}");
            annealer.routes.commit();
        }
    }
    assert!(shortened > 10, "only {shortened} routes could be shortened");
}
