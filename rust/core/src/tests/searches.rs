//! The searches against brute force. In a debug build the annealer also rechecks its own state.

use super::hunt::oracle::optimum;
use super::problem;
use crate::yard::generate;
use crate::*;

fn search(problem: &Problem, method: Method, threads: usize) -> Solution {
    super::search(problem, method, &Rules::Restricted, threads)
}

#[test]
fn the_pruning_rules_together_never_cut_off_every_optimum() {
    for seed in 0..400 {
        let (width, height, blocks) = [(3, 6, 14), (3, 7, 15), (4, 4, 14), (4, 5, 15)][seed % 4];
        let stacks = generate(width, height, blocks, Arrangement::Random, seed as u64);
        let small: Vec<_> = stacks.iter().map(|s| s.iter().map(|&b| b as u8).collect()).collect();
        let problem = problem(&small, height).unwrap();
        let best = optimum(&small, height);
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
        let stacks = generate(width, height, blocks, Arrangement::Random, seed);
        let problem = problem(&stacks, height).unwrap();
        let options = SolveOptions { seed, work_limit: Some(60_000) };
        let solved = search(&problem, Method::Solve(options), 2);
        let start = search(&problem, Method::Greedy(Heuristic::Tuned), 1);
        assert!(solved.relocations() < start.relocations(), "{width} stacks of {height}");
    }
}
