//! The hunt for false bounds and false proofs. `make hunt` runs it for longer.
//!
//! [`search`] also checks that no bound reported on the way is above the one that is judged here.

mod climb;
mod expected;
mod histories;
pub mod oracle;
mod timed;
mod unrestricted;

use super::{problem, search};
use crate::*;
use climb::{Ground, Verdict, hunt};
use oracle::{Stacks, optimum};

/// Tall and narrow, roomy and full.
fn grounds(ties: usize) -> [Ground; 7] {
    [(3, 7, 10), (3, 8, 11), (3, 9, 12), (3, 4, 10), (4, 7, 12), (4, 3, 10), (2, 7, 8)]
        .map(|(width, height, blocks)| Ground { width, height, blocks, ties })
}

fn judge_bounds(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let problem = problem(stacks, height)?;
    let value = |bound| problem.lower_bound(bound) as isize;
    let claim = Bound::ALL.iter().map(|&(_, bound)| value(bound)).max()?;
    let overshoot = claim - optimum(stacks, height) as isize;
    let beyond_counting = (claim - value(Bound::Lb3)).min(2);
    Some(Verdict { overshoot, daring: 4 * beyond_counting + due_at_once(stacks).min(3) })
}

fn judge_lagrangian(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let problem = problem(stacks, height)?;
    let claim = problem.lagrangian_bound(Form::Histories, &Stop::never()) as isize;
    let beyond_others = claim - problem.lower_bound(Bound::Combined) as isize;
    let overshoot = claim - optimum(stacks, height) as isize;
    Some(Verdict { overshoot, daring: 4 * beyond_others.min(2) + due_at_once(stacks).min(3) })
}

fn due_at_once(stacks: &Stacks) -> isize {
    let least = stacks.iter().flatten().min();
    stacks.iter().flatten().filter(|&block| Some(block) == least).count() as isize
}

/// A cut that loses every optimum shows as a proven bound above it.
fn judge_proofs(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let problem = problem(stacks, height)?;
    let unbounded = BeamOptions {
        beta: 1 << 16,
        heuristic: Heuristic::MinMax,
        bound: Bound::Lb4,
        root_bound: None,
    };
    let search = |method| search(&problem, method, &Rules::Restricted, 1);
    let methods = [Method::Exact, Method::Beam(unbounded)];
    let claim = methods.map(|method| search(method).lower_bound as isize).into_iter().max()?;
    let overshoot = claim - optimum(stacks, height) as isize;
    assert!(overshoot >= 0, "exact left {stacks:?}, h={height} unproven");
    // A search that starts from an optimal plan has nothing to lose by a wrong cut.
    let start = search(Method::Greedy(Heuristic::Tuned));
    let beyond_bound = claim - problem.lower_bound(Bound::Combined) as isize;
    let beyond_plan = start.relocations() as isize - claim;
    Some(Verdict {
        overshoot,
        daring: beyond_bound.min(2) + 2 * beyond_plan.min(2) + due_at_once(stacks).min(3),
    })
}

/// `solve` shares its prover with `exact`, but reaches it by other rounds, and so reports other
/// bounds on the way.
fn judge_solve(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let problem = problem(stacks, height)?;
    let method = Method::Solve(SolveOptions::default());
    let claim = search(&problem, method, &Rules::Restricted, 1).lower_bound as isize;
    let daring = claim - problem.lower_bound(Bound::Combined) as isize;
    Some(Verdict { overshoot: claim - optimum(stacks, height) as isize, daring: daring.min(2) })
}

#[test]
fn solve_reports_no_false_bound() {
    hunt(&grounds(0), 7, judge_solve);
    hunt(&grounds(40), 7, judge_solve);
}

#[test]
fn no_bound_exceeds_the_optimum_of_distinct_blocks() {
    hunt(&grounds(0), 35, judge_bounds);
}

#[test]
fn no_bound_exceeds_the_optimum_with_ties() {
    hunt(&grounds(40), 280, judge_bounds);
}

#[test]
fn no_lagrangian_bound_exceeds_the_optimum() {
    hunt(&grounds(0), 7, judge_lagrangian);
    hunt(&grounds(40), 14, judge_lagrangian);
}

#[test]
fn no_proof_is_false_for_distinct_blocks() {
    hunt(&grounds(0), 14, judge_proofs);
}

#[test]
fn no_proof_is_false_with_ties() {
    hunt(&grounds(40), 140, judge_proofs);
}
