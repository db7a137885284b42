//! Checks a plan that lists only its relocations, by playing it.

use super::lists::{Lists, Move, Step};
use super::replay_any_order::{self, Failure};
use super::{Problem, Rules};
use crate::error::{Error, Fault};

/// With ties, the relocations do not say when each block leaves. Nearly all plans, and all of ours,
/// mean "as soon as it can", so that is tried first, and a fault is reported under that reading.
pub fn replay(problem: &Problem, moves: &[Move], rules: &Rules) -> Result<Vec<Step>, Error> {
    let error = match leaving_at_once(problem, moves, rules) {
        Ok(steps) => return Ok(steps),
        Err(error) => error,
    };
    if !problem.has_ties() {
        return Err(error);
    }
    // This finds restricted plans only, but each of those is an unrestricted plan too.
    match replay_any_order::replay(problem, moves, rules) {
        Ok(steps) => Ok(steps),
        Err(Failure::GaveUp) if rules.is_restricted() => Err(Error::Undecided(error.into())),
        Err(_) => Err(error),
    }
}

fn leaving_at_once(problem: &Problem, moves: &[Move], rules: &Rules) -> Result<Vec<Step>, Error> {
    let mut yard = Lists::new(problem, rules);
    let mut moves = moves.iter().enumerate();
    let mut due_in_stack = vec![0; problem.stacks.len()];
    for due_blocks in problem.periods() {
        let due = due_blocks[0].0;
        let mut left = due_blocks.len();
        for &(_, block) in due_blocks {
            due_in_stack[yard.stack_of(block)] += 1;
        }
        for &(_, block) in due_blocks {
            let stack = yard.stack_of(block);
            let gone = yard.retrieve_due(stack, due, 0);
            due_in_stack[stack] -= gone;
            left -= gone;
        }
        // Once a dig has begun, it goes on until a block leaves that stack.
        let mut digging = None;
        while left > 0 {
            let Some((index, relocation)) = moves.next() else {
                return Err(yard.unfinished(due_blocks));
            };
            let illegal = |fault| Error::IllegalMove { index, fault };
            let source = relocation.source;
            yard.check_stacks(relocation).map_err(illegal)?;
            let is_blocker = due_in_stack[source] > 0 && digging.is_none_or(|s| s == source);
            yard.relocate(relocation, is_blocker).map_err(illegal)?;
            let gone = yard.retrieve_due(source, due, 0);
            due_in_stack[source] -= gone;
            left -= gone;
            digging = if gone == 0 { Some(source) } else { None };
        }
    }
    match moves.next() {
        Some((index, _)) => Err(Error::IllegalMove { index, fault: Fault::Spare }),
        None => Ok(yard.steps),
    }
}
