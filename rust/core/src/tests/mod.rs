//! Tests of the whole crate. They are part of it, so that it is compiled for them only once.

mod bounds;
mod hunt;
mod layers;
mod searches;

use crate::*;

/// `None` if it cannot be emptied.
fn problem<B: Copy + Into<i64>>(stacks: &[Vec<B>], height: usize) -> Option<Problem> {
    let priorities = |stack: &Vec<B>| stack.iter().map(|&block| Priority(block.into())).collect();
    let limits = vec![height; stacks.len()];
    let stacks = stacks.iter().map(priorities).collect();
    Problem::new(ProblemSpec { stacks, limits, ..ProblemSpec::default() }).ok()
}

fn search(problem: &Problem, method: Method, rules: &Rules, threads: usize) -> Solution {
    let found = problem.search(method, rules, None, threads, &Stop::never()).unwrap();
    let reported = found.history.iter().map(|progress| progress.lower_bound).max();
    assert_eq!(reported, Some(found.lower_bound), "only the final bound is tested further");
    found
}
