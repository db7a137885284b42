//! Checks a plan that lists its retrievals too, and so needs no search.

use super::Problem;
use super::lists::{Lists, Move, Step};
use crate::error::{Error, Fault};
use crate::yard::Lift;

/// A fault is reported by the number of the relocation at or after it.
pub fn follow(problem: &Problem, lifts: &[Lift], is_restricted: bool) -> Result<Vec<Step>, Error> {
    let (mut yard, mut index, mut digging) = (Lists::new(problem), 0, None);
    let (mut lifts, mut due_in_stack) = (lifts.iter(), vec![0usize; problem.stacks.len()]);
    for group in problem.order.chunk_by(|a, b| a.0 == b.0) {
        let (due, mut left) = (group[0].0, group.len());
        group.iter().for_each(|&(_, block)| due_in_stack[yard.stack_of(block)] += 1);
        while left > 0 {
            let Some(lift) = lifts.next() else { return Err(yard.unfinished(group)) };
            let (illegal, source) = (|fault| Error::IllegalMove { index, fault }, lift.source());
            let stack = yard.stacks.get(source).ok_or(illegal(Fault::NoSuchStack))?;
            let priority = yard.priority(*stack.last().ok_or(illegal(Fault::NotOnTop))?);
            due_in_stack[source] -= usize::from(priority == due);
            if let Some(destination) = lift.destination() {
                let relocation = Move { priority, source, destination };
                yard.check_stacks(&relocation).map_err(illegal)?;
                let above_target = due_in_stack[source] > 0 && digging.is_none_or(|s| s == source);
                yard.relocate(&relocation, above_target || !is_restricted).map_err(illegal)?;
                due_in_stack[destination] += usize::from(priority == due);
                (index, digging) = (index + 1, Some(source));
            } else if priority == due {
                yard.retrieve(source);
                (left, digging) = (left - 1, digging.filter(|&dug| dug != source));
            } else {
                return Err(illegal(Fault::OutOfTurn));
            }
        }
    }
    match lifts.next() {
        Some(_) => Err(Error::IllegalMove { index, fault: Fault::Spare }),
        None => Ok(yard.steps),
    }
}
