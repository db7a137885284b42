//! Hunts the Lagrangian bound over histories, and branch and bound on it.
//!
//! Each hunt is also run on the version without stand-ins, to show that it can find a rare fault.

use super::climb::{Ground, Verdict, hunt_briefly};
use super::oracle::{Stacks, optimum};
use crate::bounds::histories::{Ascent, Block, OMITS_STAND_INS, Periods, Tree, Workspace};
use crate::runtime::{Budget, Clock, Monitor, Random};
use crate::search::branching::{BranchAndBound, UNAIDED_NODES};
use crate::settings::HISTORIES;
use crate::variants::{self, Part};
use crate::*;

/// On every other yard, by a property that a climb changes, the first stack has a lower limit.
fn part_of(stacks: &Stacks, height: usize) -> Option<Part> {
    let mut limits = vec![height; stacks.len()];
    if stacks[0].len() < height && stacks[1].len() % 2 == 1 {
        limits[0] -= 1;
    }
    let priorities = |stack: &Vec<u8>| stack.iter().map(|&block| Priority(block.into())).collect();
    let stacks: Vec<_> = stacks.iter().map(priorities).collect();
    Part::new(&stacks, (0..stacks.len() as u32).collect(), &limits).ok()
}

/// Runs the prover by itself, from a plan one move too long. Its first nodes seek no plans, so one
/// that it wrongly closes may cost it the optimum.
fn judge_prover(part: &Part, optimum: usize) -> Option<Verdict> {
    UNAIDED_NODES.set(25);
    let never = Stop::never();
    let monitor: Monitor = Monitor::new(Clock::new(&never));
    monitor.offer(&vec![0; optimum + 1]);
    let mut prover = BranchAndBound::new(&part.ranked, &part.limits, u64::MAX)?;
    prover.raise_root_bound(Budget::UNLIMITED, &|| u64::MAX, &monitor, &|bound| {
        monitor.prove(bound);
        true
    });
    if optimum.is_multiple_of(3) {
        prover.go_depth_first();
    }
    prover.search(1 + optimum % 2, &monitor, Budget::UNLIMITED, &|plan| monitor.offer(plan));
    let found = monitor.finish();
    assert!(found.cost >= optimum && found.lower_bound >= found.cost);
    Some(Verdict {
        overshoot: (found.lower_bound - optimum) as isize,
        daring: found.nodes.min(40) as isize,
    })
}

fn judge_by_oracle(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let part = part_of(stacks, height)?;
    // The oracle knows one limit only. A block on the ground that leaves last stands for a lower one.
    let mut filled = stacks.clone();
    if part.limits[0] < part.limits[1] {
        filled[0].insert(0, u8::MAX);
    }
    judge_prover(&part, optimum(&filled, height))
}

/// For yards beyond the oracle. The deepening search shares no bound with this prover.
fn judge_by_deepening(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let part = part_of(stacks, height).filter(Part::is_plain)?;
    judge_prover(&part, variants::optimum_by_deepening(&part)?)
}

fn grounds<const N: usize>(shapes: [(usize, usize, usize); N]) -> [Ground; N] {
    shapes.map(|(width, height, blocks)| Ground { width, height, blocks, ties: 0 })
}

#[test]
fn the_prover_alone_agrees_with_the_oracle() {
    hunt_briefly(&grounds([(3, 7, 11), (3, 9, 12), (4, 4, 12), (2, 7, 8)]), 4, 10, judge_by_oracle);
}

fn hunt_on_narrow_and_tall_yards(climbs: usize) {
    hunt_briefly(
        &grounds([(4, 8, 25), (4, 9, 24), (3, 10, 20), (3, 18, 17)]),
        climbs,
        4,
        judge_by_deepening,
    );
}

#[test]
fn the_prover_alone_agrees_with_deepening() {
    hunt_on_narrow_and_tall_yards(4);
}

#[test]
#[ignore = "it takes hundreds of yards, so only `make hunt` runs it"]
#[should_panic(expected = "false on")]
fn the_prover_alone_is_caught_without_stand_ins() {
    OMITS_STAND_INS.set(true);
    hunt_on_narrow_and_tall_yards(400);
}

/// Plays a plan that is part Min-Max and part chance. The ranges of most of its moves are narrowed
/// around where they land, so the bound comes close to this plan, optimal or not. It must not pass it.
fn judge_pinned_plan(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let part = part_of(stacks, height)?;
    let periods = Periods::new(&part.ranked, &part.limits);
    let mut random = Random::new(
        stacks.concat().iter().fold(0, |seed: u64, &b| seed.wrapping_mul(31) ^ u64::from(b)),
    );
    let mut tree = Tree::new(&periods);
    let mut yard: Vec<_> = periods.stacks.iter().map(|start| start.blocks.clone()).collect();
    let mut next_moves = tree.first_moves();
    let mut relocations = 0.0;
    for target in 1..=periods.blocks {
        let source = yard.iter().position(|stack| stack.contains(&target))?;
        while let Some(block) = yard[source].pop().filter(|&block| block != target) {
            let sigma_of =
                |to: usize| yard[to].iter().copied().min().unwrap_or(periods.stacks[to].ground);
            let mut open: Vec<_> = (0..yard.len())
                .filter(|&to| to != source && yard[to].len() < part.limits[to])
                .collect();
            open.sort_by_key(|&to| (sigma_of(to) < block, sigma_of(to).abs_diff(block)));
            let to = open[if random.below(4) == 0 { random.below(open.len()) } else { 0 }];
            let sigma = sigma_of(to);
            if let Some(move_id) = next_moves[usize::from(block)].take() {
                tree.moves[move_id].lowest = sigma.saturating_sub(random.below(3) as Block);
                tree.moves[move_id].highest = sigma + random.below(3) as Block;
                if sigma < block && random.below(3) > 0 {
                    next_moves[usize::from(block)] = Some(tree.list_child(move_id, sigma, 1.0));
                }
            }
            yard[to].push(block);
            relocations += 1.0;
        }
    }
    tree.tidy();
    let mut ascent = Ascent::new(tree, HISTORIES.root_schedules[0]);
    let mut workspace = Workspace::new(&periods);
    let never = Stop::never();
    while !ascent.is_over() {
        workspace.iterate(&periods, &mut ascent, f64::INFINITY, &Clock::new(&never));
    }
    Some(Verdict {
        overshoot: (ascent.bound - relocations).ceil() as isize,
        daring: (ascent.bound - relocations).floor() as isize,
    })
}

fn hunt_pinned_plans() {
    hunt_briefly(
        &grounds([(4, 8, 24), (3, 10, 20), (6, 5, 26), (3, 20, 30)]),
        4,
        25,
        judge_pinned_plan,
    );
}

#[test]
fn no_node_bounds_above_a_plan_of_its_own() {
    hunt_pinned_plans();
}

#[test]
#[should_panic(expected = "false on")]
fn a_node_without_stand_ins_is_caught() {
    OMITS_STAND_INS.set(true);
    hunt_pinned_plans();
}
