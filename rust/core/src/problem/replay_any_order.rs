//! Replays a plan in which a tied block waits although it could leave, to be dug out or moved
//! later.
//!
//! Only the relocations are given, so the retrievals must be fitted in. The relocations split into
//! *phases*, one for each priority. Once a phase's moves are known, looking ahead through them
//! tells which due blocks must wait, and all the others leave as soon as they can. What is not
//! known is where each phase ends. That is searched for, trying the shortest phase first.

use super::Problem;
use super::lists::{Lists, Move, Step};
use crate::yard::Priority;
use std::collections::{HashMap, HashSet};

/// The search gives up after handling this many times the blocks and moves, plus a constant.
const PATIENCE: usize = 50;

type Group = [(Priority, u32)];

pub enum NoOrder {
    Exists,
    GaveUp,
}

pub fn replay(problem: &Problem, moves: &[Move]) -> Result<Vec<Step>, NoOrder> {
    let mut work = PATIENCE * (problem.order.len() + moves.len()) + 2_000_000;
    let found = search(problem, moves, &mut work);
    found.ok_or(if work == 0 { NoOrder::GaveUp } else { NoOrder::Exists })
}

fn search(problem: &Problem, moves: &[Move], work: &mut usize) -> Option<Vec<Step>> {
    let mut yard = Lists::new(problem);
    moves.iter().try_for_each(|relocation| yard.check_stacks(relocation)).ok()?;
    let groups: Vec<&Group> = problem.order.chunk_by(|a, b| a.0 == b.0).collect();
    // For each phase played: its first move, and the steps before it. The yard between two phases
    // depends only on the moves made, so no such point is tried twice.
    let (mut played, mut tried) = (Vec::<(usize, usize)>::new(), HashSet::new());
    let (mut first, mut shortest) = (0, 0);
    while played.len() < groups.len() || first < moves.len() {
        let steps = yard.steps.len();
        let group = groups.get(played.len());
        match group.and_then(|group| look_ahead(&yard, group, &moves[first..], shortest, work)) {
            Some(keeps) => {
                let (group, end) = (groups[played.len()], first + keeps.len());
                if play(&mut yard, group, &moves[first..end], &keeps).is_some()
                    && tried.insert((played.len(), end))
                {
                    played.push((first, steps));
                    (first, shortest) = (end, 0);
                } else {
                    yard.rewind(steps);
                    shortest = keeps.len() + 1;
                }
            }
            None => {
                let (start, steps) = played.pop().filter(|_| *work > 0)?;
                yard.rewind(steps);
                (first, shortest) = (start, first - start + 1);
            }
        }
    }
    Some(yard.steps)
}

fn play(yard: &mut Lists, group: &Group, moves: &[Move], keeps: &[[usize; 2]]) -> Option<()> {
    let (due, mut left) = (group[0].0, group.len());
    let mut digging = None;
    for (relocation, keep) in moves.iter().zip(keeps) {
        if let Some(dug) = digging.replace(relocation.source).filter(|&s| s != relocation.source) {
            yard.retrieve(dug);
            left -= 1;
        }
        left -= yard.retrieve_due(relocation.source, due, keep[0]);
        left -= yard.retrieve_due(relocation.destination, due, keep[1]);
        yard.relocate(relocation, true).ok()?;
    }
    for &(_, block) in group {
        left -= yard.retrieve_due(yard.stack_of(block), due, 0);
    }
    (left == 0).then_some(())
}

#[derive(Clone, Copy)]
enum Item {
    /// A due block that may still be there, with its place in `is_needed`.
    Due(usize),
    /// Whether it has covered a due block since the phase began.
    Other { covers_due: bool },
}

/// Finds the shortest phase of at least `shortest` moves that uncovers all of `group`. For each of
/// its moves, returns how many due blocks must still be on top of the source and of the
/// destination.
fn look_ahead(
    yard: &Lists,
    group: &Group,
    moves: &[Move],
    shortest: usize,
    work: &mut usize,
) -> Option<Vec<[usize; 2]>> {
    let (due, mut is_needed, mut covering) = (group[0].0, Vec::new(), 0);
    let mut stacks: HashMap<usize, Vec<Item>> = HashMap::new();
    for &(_, block) in group {
        stacks.entry(yard.stack_of(block)).or_insert_with_key(|&stack| {
            let priorities = yard.stacks[stack].iter().map(|&block| yard.priority(block));
            *work = work.saturating_sub(priorities.len());
            let item = |priority| {
                if priority == due {
                    is_needed.push(false);
                    return Item::Due(is_needed.len() - 1);
                }
                covering += 1;
                Item::Other { covers_due: true }
            };
            priorities.skip_while(|&priority| priority != due).map(item).collect()
        });
    }
    let due_on_top = |stack: &[Item]| -> Vec<usize> {
        let place = |item: &Item| if let Item::Due(place) = *item { Some(place) } else { None };
        stack.iter().rev().map_while(place).collect()
    };

    let (mut tops, mut digging) = (Vec::<[Vec<usize>; 2]>::new(), None);
    loop {
        // A dig ends with its target on top, which then leaves.
        let next = moves.get(tops.len());
        let target = digging.map(|stack| due_on_top(&stacks[&stack]).first().copied());
        let complete = covering == 0 && tops.len() >= shortest && target != Some(None);
        if let Some(stack) = digging.filter(|&s| complete || next.is_none_or(|m| m.source != s)) {
            is_needed[target.flatten()?] = true;
            stacks.get_mut(&stack)?.pop();
        }
        if complete {
            let needed = |places: &Vec<usize>| places.iter().filter(|&&at| is_needed[at]).count();
            return Some(tops.iter().map(|both| both.each_ref().map(needed)).collect());
        }

        let &Move { priority, source, destination } = next.filter(|_| *work > 0)?;
        let stack = stacks.get_mut(&source)?;
        let on_source = due_on_top(stack);
        let landing = if priority == due {
            is_needed[*on_source.first()?] = true;
            stack.pop();
            is_needed.push(false);
            Item::Due(is_needed.len() - 1)
        } else {
            stack.truncate(stack.len() - on_source.len());
            let Item::Other { covers_due } = stack.pop()? else { return None };
            covering -= usize::from(covers_due);
            Item::Other { covers_due: false }
        };
        let stack = stacks.entry(destination).or_default();
        let on_destination = due_on_top(stack);
        stack.push(landing);
        *work = work.saturating_sub(1 + on_source.len() + on_destination.len());
        tops.push([on_source, on_destination]);
        digging = Some(source);
    }
}
