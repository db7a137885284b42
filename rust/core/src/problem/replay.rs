//! Checks a plan by playing it.

use super::Problem;
use super::lists::{Lists, Move, Step};
use super::replay_any_order::{self, NoOrder};
use crate::error::{Error, Fault};

/// A plan lists only relocations, so with ties it does not say when each block leaves. Nearly all
/// plans, and all of ours, mean "as soon as it can". A fault is reported under that reading.
/// Every restricted plan is an unrestricted one too.
pub fn replay(problem: &Problem, moves: &[Move], is_restricted: bool) -> Result<Vec<Step>, Error> {
    leaving_at_once(problem, moves, is_restricted).or_else(|error| {
        match problem.has_ties().then(|| replay_any_order::replay(problem, moves)) {
            Some(Ok(steps)) => Ok(steps),
            Some(Err(NoOrder::GaveUp)) if is_restricted => Err(Error::Undecided(error.into())),
            Some(Err(_)) | None => Err(error),
        }
    })
}

fn leaving_at_once(
    problem: &Problem,
    moves: &[Move],
    is_restricted: bool,
) -> Result<Vec<Step>, Error> {
    let mut yard = Lists::new(problem);
    let mut moves = moves.iter().enumerate();
    let mut due_in_stack = vec![0; problem.stacks.len()];
    for group in problem.order.chunk_by(|a, b| a.0 == b.0) {
        let (due, mut left) = (group[0].0, group.len());
        group.iter().for_each(|&(_, block)| due_in_stack[yard.stack_of(block)] += 1);
        for &(_, block) in group {
            let stack = yard.stack_of(block);
            let gone = yard.retrieve_due(stack, due, 0);
            (due_in_stack[stack], left) = (due_in_stack[stack] - gone, left - gone);
        }
        // Once a dig has begun, it goes on until a block leaves that stack.
        let mut digging = None;
        while left > 0 {
            let Some((index, relocation)) = moves.next() else {
                return Err(yard.unfinished(group));
            };
            let (illegal, source) =
                (|fault| Error::IllegalMove { index, fault }, relocation.source);
            yard.check_stacks(relocation).map_err(illegal)?;
            let above_target = due_in_stack[source] > 0 && digging.is_none_or(|s| s == source);
            yard.relocate(relocation, above_target || !is_restricted).map_err(illegal)?;
            let gone = yard.retrieve_due(source, due, 0);
            (due_in_stack[source], left) = (due_in_stack[source] - gone, left - gone);
            digging = (gone == 0).then_some(source);
        }
    }
    match moves.next() {
        Some((index, _)) => Err(Error::IllegalMove { index, fault: Fault::Spare }),
        None => Ok(yard.steps),
    }
}
