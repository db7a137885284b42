//! The hunt without the restriction, against an oracle that tries every move of every top block.

use super::climb::{Ground, Verdict, hunt};
use super::due_at_once;
use super::oracle::{Stacks, blocking};
use crate::tests::{problem, search};
use crate::*;
use std::collections::HashMap;

/// A due block on top may leave or wait. `refuted` holds numbers of relocations that are too few.
fn empties(
    stacks: &mut Stacks,
    height: usize,
    left: usize,
    refuted: &mut HashMap<Stacks, usize>,
) -> bool {
    let Some(&due) = stacks.iter().flatten().min() else { return true };
    let mut key = stacks.clone();
    key.sort();
    if blocking(stacks) > left || refuted.get(&key).is_some_and(|&too_few| too_few >= left) {
        return false;
    }
    for source in 0..stacks.len() {
        let Some(block) = stacks[source].pop() else { continue };
        let mut found = block == due && empties(stacks, height, left, refuted);
        for to in 0..stacks.len() {
            if !found && left > 0 && to != source && stacks[to].len() < height {
                stacks[to].push(block);
                found = empties(stacks, height, left - 1, refuted);
                stacks[to].pop();
            }
        }
        stacks[source].push(block);
        if found {
            return true;
        }
    }
    refuted.insert(key, left);
    false
}

fn optimum(stacks: &Stacks, height: usize) -> isize {
    let mut stacks = stacks.clone();
    let mut refuted = HashMap::new();
    (0..).take_while(|&limit| !empties(&mut stacks, height, limit, &mut refuted)).count() as isize
}

fn grounds(ties: usize) -> [Ground; 7] {
    [(3, 7, 9), (3, 5, 10), (3, 4, 9), (4, 5, 10), (4, 3, 10), (5, 3, 10), (2, 7, 8)]
        .map(|(width, height, blocks)| Ground { width, height, blocks, ties })
}

fn judge_bound(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let claim = problem(stacks, height)?.peeling_bound() as isize;
    let beyond_counting = (claim - blocking(stacks) as isize).min(3);
    Some(Verdict {
        overshoot: claim - optimum(stacks, height),
        daring: 4 * beyond_counting + due_at_once(stacks).min(3),
    })
}

/// The search starts from a restricted plan, so a wrong cut shows where that is not the best.
fn judge_proof(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let problem = problem(stacks, height)?;
    let bound = |rules| search(&problem, Method::Exact, &rules, 1).lower_bound as isize;
    let [claim, restricted] = [Rules::Unrestricted, Rules::Restricted].map(bound);
    let overshoot = claim - optimum(stacks, height);
    assert!(overshoot >= 0, "exact left {stacks:?}, h={height} unproven");
    let beyond_bound = claim - problem.peeling_bound() as isize;
    Some(Verdict {
        overshoot,
        daring: 4 * (restricted - claim).min(2) + beyond_bound.min(2) + due_at_once(stacks).min(2),
    })
}

#[test]
fn no_bound_exceeds_the_optimum() {
    hunt(&grounds(0), 14, judge_bound);
    hunt(&grounds(40), 28, judge_bound);
}

#[test]
fn no_proof_is_false() {
    hunt(&grounds(0), 14, judge_proof);
    hunt(&grounds(40), 14, judge_proof);
}
