//! Replays a plan in which a tied block waits although it could leave, to be dug out or moved
//! later.
//!
//! Only the relocations are given, so the retrievals must be fitted in. The relocations split into
//! *periods*, one for each priority. Once a period's moves are known, looking ahead through them
//! tells which due blocks must wait, and all the others leave as soon as they can. What is not
//! known is where each period ends. That is searched for, trying the shortest period first.

use super::lists::{Lists, Move, Step};
use super::{Problem, Rules};
use crate::yard::Priority;
use std::collections::{HashMap, HashSet};

// The search gives up after handling this many times the blocks and moves, plus a constant.
const WORK_PER_LIFT: usize = 50;
const LEAST_WORK: usize = 2_000_000;

/// The blocks of one priority, as (priority, index).
type DueBlocks = [(Priority, u32)];

pub enum Failure {
    NoOrderFits,
    GaveUp,
}

/// The due blocks that must still be on top of a move's two stacks when it is made.
struct Waiting {
    on_source: usize,
    on_destination: usize,
}

/// Where a period that has been played began.
struct PeriodStart {
    first_move: usize,
    steps_before: usize,
}

pub fn replay(problem: &Problem, moves: &[Move], rules: &Rules) -> Result<Vec<Step>, Failure> {
    let mut work = WORK_PER_LIFT * (problem.order.len() + moves.len()) + LEAST_WORK;
    let mut yard = Lists::new(problem, rules);
    if moves.iter().any(|relocation| yard.check_stacks(relocation).is_err()) {
        return Err(Failure::NoOrderFits);
    }
    let periods: Vec<&DueBlocks> = problem.periods().collect();
    let mut played: Vec<PeriodStart> = Vec::new();
    // The yard between two periods depends only on the moves made, so no such point is tried twice.
    let mut tried = HashSet::new();
    let mut first_move = 0;
    let mut fewest_moves = 0;
    while played.len() < periods.len() || first_move < moves.len() {
        let next = periods.get(played.len()).and_then(|due_blocks| {
            look_ahead(&yard, due_blocks, &moves[first_move..], fewest_moves, &mut work)
        });
        let Some(waiting) = next else {
            if work == 0 {
                return Err(Failure::GaveUp);
            }
            // No length fits this period, so the one before it must be longer.
            let before = played.pop().ok_or(Failure::NoOrderFits)?;
            yard.rewind(before.steps_before);
            fewest_moves = first_move - before.first_move + 1;
            first_move = before.first_move;
            continue;
        };
        let steps_before = yard.steps.len();
        let end = first_move + waiting.len();
        let fits = play(&mut yard, periods[played.len()], &moves[first_move..end], &waiting);
        if fits && tried.insert((played.len(), end)) {
            played.push(PeriodStart { first_move, steps_before });
            first_move = end;
            fewest_moves = 0;
        } else {
            yard.rewind(steps_before);
            fewest_moves = waiting.len() + 1;
        }
    }
    Ok(yard.steps)
}

/// Plays one period. Returns whether its moves are legal and all of its blocks have left.
fn play(yard: &mut Lists, due_blocks: &DueBlocks, moves: &[Move], waiting: &[Waiting]) -> bool {
    let due = due_blocks[0].0;
    let mut left = due_blocks.len();
    let mut digging = None;
    for (relocation, waiting) in moves.iter().zip(waiting) {
        if let Some(dug) = digging
            && dug != relocation.source
        {
            yard.retrieve(dug);
            left -= 1;
        }
        digging = Some(relocation.source);
        left -= yard.retrieve_due(relocation.source, due, waiting.on_source);
        left -= yard.retrieve_due(relocation.destination, due, waiting.on_destination);
        if yard.relocate(relocation, true).is_err() {
            return false;
        }
    }
    for &(_, block) in due_blocks {
        left -= yard.retrieve_due(yard.stack_of(block), due, 0);
    }
    left == 0
}

/// A block of a stack, as far as looking ahead cares.
#[derive(Clone, Copy)]
enum Item {
    /// A due block that may still be there, with its place in `must_wait`.
    Due(usize),
    /// Whether it has covered a due block since the period began.
    Other { covers_due: bool },
}

/// The places in `must_wait` of the due blocks on top of a stack, top first.
fn due_on_top(stack: &[Item]) -> Vec<usize> {
    let place = |item: &Item| if let Item::Due(place) = *item { Some(place) } else { None };
    stack.iter().rev().map_while(place).collect()
}

/// Finds the shortest period of at least `fewest_moves` that uncovers all of `due_blocks`, and what
/// must wait at each of its moves. `None` if there is no such period, or the `work` runs out.
fn look_ahead(
    yard: &Lists,
    due_blocks: &DueBlocks,
    moves: &[Move],
    fewest_moves: usize,
    work: &mut usize,
) -> Option<Vec<Waiting>> {
    let due = due_blocks[0].0;
    let mut must_wait = Vec::new();
    let mut covering = 0;
    // Each stack that matters, from its lowest due block up.
    let mut stacks: HashMap<usize, Vec<Item>> = HashMap::new();
    for &(_, block) in due_blocks {
        let stack = yard.stack_of(block);
        if stacks.contains_key(&stack) {
            continue;
        }
        let priorities = yard.stacks[stack].iter().map(|&block| yard.priority(block));
        *work = work.saturating_sub(priorities.len());
        let mut items = Vec::new();
        for priority in priorities.skip_while(|&priority| priority != due) {
            if priority == due {
                items.push(Item::Due(must_wait.len()));
                must_wait.push(false);
            } else {
                items.push(Item::Other { covers_due: true });
                covering += 1;
            }
        }
        stacks.insert(stack, items);
    }

    // For each move made, the due blocks that were on top of its source and of its destination.
    let mut tops: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
    let mut digging = None;
    loop {
        let next = moves.get(tops.len());
        let mut is_complete = covering == 0 && tops.len() >= fewest_moves;
        if let Some(dug) = digging {
            // A dig ends with its target on top, which then leaves.
            let target = due_on_top(&stacks[&dug]).first().copied();
            is_complete &= target.is_some();
            if is_complete || next.is_none_or(|relocation| relocation.source != dug) {
                must_wait[target?] = true;
                stacks.get_mut(&dug)?.pop();
            }
        }
        if is_complete {
            let count = |places: &[usize]| places.iter().filter(|&&at| must_wait[at]).count();
            let waiting = tops.iter().map(|(source, destination)| Waiting {
                on_source: count(source),
                on_destination: count(destination),
            });
            return Some(waiting.collect());
        }
        if *work == 0 {
            return None;
        }

        let &Move { priority, source, destination } = next?;
        let stack = stacks.get_mut(&source)?;
        let on_source = due_on_top(stack);
        let landing = if priority == due {
            must_wait[*on_source.first()?] = true;
            stack.pop();
            must_wait.push(false);
            Item::Due(must_wait.len() - 1)
        } else {
            stack.truncate(stack.len() - on_source.len());
            let Item::Other { covers_due } = stack.pop()? else { return None };
            if covers_due {
                covering -= 1;
            }
            Item::Other { covers_due: false }
        };
        let stack = stacks.entry(destination).or_default();
        let on_destination = due_on_top(stack);
        stack.push(landing);
        *work = work.saturating_sub(1 + on_source.len() + on_destination.len());
        tops.push((on_source, on_destination));
        digging = Some(source);
    }
}
