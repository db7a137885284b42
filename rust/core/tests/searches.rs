//! The searches against brute force. In a debug build the annealer also rechecks its own state.

use brp_core::*;
use std::collections::HashMap;

fn problem(stacks: &[Vec<u32>], height: usize) -> Problem {
    let priorities = stacks.iter().map(|stack| stack.iter().map(|&b| Priority(b.into())).collect());
    Problem::new(ProblemSpec {
        stacks: priorities.collect(),
        limits: vec![height; stacks.len()],
        ..ProblemSpec::default()
    })
    .unwrap()
}

fn search(problem: &Problem, method: Method, threads: usize) -> Solution {
    problem.search(method, &Rules::Restricted, None, threads, &Stop::never()).unwrap()
}

/// Tries every move.
fn optimum(
    mut stacks: Vec<Vec<u32>>,
    height: usize,
    known: &mut HashMap<Vec<Vec<u32>>, usize>,
) -> usize {
    let Some(&target) = stacks.iter().flatten().min() else { return 0 };
    stacks.sort();
    if let Some(&best) = known.get(&stacks) {
        return best;
    }
    let source = stacks.iter().position(|stack| stack.contains(&target)).unwrap();
    let mut lifted = stacks.clone();
    let block = lifted[source].pop().unwrap();
    if block == target {
        return optimum(lifted, height, known);
    }
    let open = (0..stacks.len()).filter(|&to| to != source && stacks[to].len() < height);
    let costs = open.map(|to| {
        let mut child = lifted.clone();
        child[to].push(block);
        1 + optimum(child, height, known)
    });
    let best = costs.min().unwrap();
    known.insert(stacks, best);
    best
}

#[test]
fn the_pruning_rules_together_never_cut_off_every_optimum() {
    for seed in 0..400 {
        let (width, height, blocks) = [(3, 6, 14), (3, 7, 15), (4, 4, 14), (4, 5, 15)][seed % 4];
        let stacks = generate(width, height, blocks, Arrangement::Random, seed as u64);
        let (problem, best) =
            (problem(&stacks, height), optimum(stacks, height, &mut HashMap::new()));
        let exact = search(&problem, Method::Exact, 1);
        assert_eq!((exact.relocations(), exact.lower_bound), (best, best), "seed {seed}");
        assert!(Bound::ALL.iter().all(|&(_, bound)| problem.lower_bound(bound) <= best));
        for &(_, heuristic) in Heuristic::ALL {
            assert!(search(&problem, Method::Greedy(heuristic), 1).relocations() >= best);
        }
    }
}

#[test]
fn annealing_keeps_its_state_right_on_every_shape() {
    let shapes =
        [(10, 10, 95), (3, 40, 80), (6, 30, 150), (40, 7, 276), (150, 8, 1195), (20, 900, 300)];
    for (seed, (width, height, blocks)) in (0..).zip(shapes) {
        let problem = problem(&generate(width, height, blocks, Arrangement::Random, seed), height);
        let options = SolveOptions { seed, work_limit: Some(60_000) };
        let solved = search(&problem, Method::Solve(options), 2);
        let start = search(&problem, Method::Greedy(Heuristic::Tuned), 1);
        assert!(solved.relocations() < start.relocations(), "{width} stacks of {height}");
    }
}
