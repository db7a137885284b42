//! Checks a plan that lists its retrievals too, and so needs no search.

use super::lists::{Lists, Move, Step};
use super::{Problem, Rules};
use crate::error::{Error, Fault};
use crate::yard::Lift;

/// A fault is reported by the number of the relocation at or after it.
pub fn follow(problem: &Problem, lifts: &[Lift], rules: &Rules) -> Result<Vec<Step>, Error> {
    let mut yard = Lists::new(problem, rules);
    let mut lifts = lifts.iter();
    let mut relocations = 0;
    let mut due_in_stack = vec![0usize; problem.stacks.len()];
    // Once a dig has begun, it goes on until a block leaves that stack.
    let mut digging = None;
    for due_blocks in problem.periods() {
        let due = due_blocks[0].0;
        let mut left = due_blocks.len();
        for &(_, block) in due_blocks {
            due_in_stack[yard.stack_of(block)] += 1;
        }
        while left > 0 {
            let Some(lift) = lifts.next() else { return Err(yard.unfinished(due_blocks)) };
            let illegal = |fault| Error::IllegalMove { index: relocations, fault };
            let source = lift.source();
            let stack = yard.stacks.get(source).ok_or(illegal(Fault::NoSuchStack))?;
            let priority = yard.priority(*stack.last().ok_or(illegal(Fault::NotOnTop))?);
            if priority == due {
                due_in_stack[source] -= 1;
            }
            if let Some(destination) = lift.destination() {
                let relocation = Move { priority, source, destination };
                yard.check_stacks(&relocation).map_err(illegal)?;
                let is_blocker = due_in_stack[source] > 0 && digging.is_none_or(|s| s == source);
                yard.relocate(&relocation, is_blocker).map_err(illegal)?;
                if priority == due {
                    due_in_stack[destination] += 1;
                }
                relocations += 1;
                digging = Some(source);
            } else if priority == due {
                yard.retrieve(source);
                left -= 1;
                if digging == Some(source) {
                    digging = None;
                }
            } else {
                return Err(illegal(Fault::OutOfTurn));
            }
        }
    }
    match lifts.next() {
        Some(_) => Err(Error::IllegalMove { index: relocations, fault: Fault::Spare }),
        None => Ok(yard.steps),
    }
}
