//! The crane's bound and its proofs, against the least time of any sequence of lifts.

use super::climb::{Ground, Verdict, hunt};
use super::oracle::Stacks;
use crate::tests::{problem, search};
use crate::*;
use std::collections::HashMap;

/// Lifts are cheap and travel dear, so that carrying a block along pays.
const TIMES: Times = Times { per_bay: 5, per_row: 3, start: 11, handling: 2 };
const SPOTS: [(u32, u32); 4] = [(1, 4), (3, 1), (1, 1), (6, 2)];

/// The stacks, where the crane is, and the stack on which a dig has begun.
type Situation = (Stacks, Option<(u32, u32)>, Option<usize>);

fn trip(from: (u32, u32), to: (u32, u32)) -> usize {
    let (bays, rows) = (from.0.abs_diff(to.0) as usize, from.1.abs_diff(to.1) as usize);
    bays * TIMES.per_bay + bays.min(1) * TIMES.start + rows * TIMES.per_row
}

fn least(now: Situation, height: usize, known: &mut HashMap<Situation, usize>) -> usize {
    let (stacks, crane, digging) = &now;
    let Some(&due) = stacks.iter().flatten().min() else { return 0 };
    if let Some(&time) = known.get(&now) {
        return time;
    }
    let mut best = usize::MAX >> 1;
    for (source, &from) in SPOTS.iter().enumerate().take(stacks.len()) {
        let mut lifted = stacks.clone();
        let Some(block) = lifted[source].pop() else { continue };
        let time = |to| trip(crane.unwrap_or(from), from) + trip(from, to) + TIMES.handling;
        if block == due {
            let next = (lifted.clone(), Some((from.0, 0)), digging.filter(|&s| s != source));
            best = best.min(time((from.0, 0)) + least(next, height, known));
        }
        let may_dig = lifted[source].contains(&due) && digging.is_none_or(|s| s == source);
        for to in
            (0..stacks.len()).filter(|&to| may_dig && to != source && stacks[to].len() < height)
        {
            let mut next = lifted.clone();
            next[to].push(block);
            best = best
                .min(time(SPOTS[to]) + least((next, Some(SPOTS[to]), Some(source)), height, known));
        }
    }
    known.insert(now, best);
    best
}

fn judge(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let spots = SPOTS[..stacks.len()].iter().map(|&(bay, row)| Spot { bay, row }).collect();
    let rules = Rules::Timed(Cranes { times: TIMES, spots, zones: vec![0; stacks.len()] });
    let problem = problem(stacks, height)?;
    let search = |method| search(&problem, method, &rules, 1);
    let best = least((stacks.clone(), None, None), height, &mut HashMap::new());
    let start = search(Method::Greedy(Heuristic::MinMax));
    let solved = search(Method::Solve(SolveOptions::default()));
    assert_eq!((solved.cost, solved.cost_bound), (best, best), "{stacks:?}, h={height}");
    Some(Verdict {
        overshoot: (start.cost_bound as isize - best as isize).max(-8),
        daring: solved.relocations() as isize,
    })
}

#[test]
fn no_claim_about_time_is_false() {
    let ground = |(width, height, blocks, ties)| Ground { width, height, blocks, ties };
    hunt(&[(3, 3, 6, 0), (2, 4, 5, 40), (3, 3, 6, 40), (4, 2, 6, 40)].map(ground), 8, judge);
}
