//! What each step of a search counts against `work_limit`, in estimated nanoseconds. The counts do
//! not depend on the clock, so a budget of work is spent alike on every machine.
//!
//! `size` is the blocks left plus the stacks.

use crate::settings::EARLY_MOVES;

/// A beam's child with the paper's rollout, which has `moves_left`.
pub fn beam_child(moves_left: usize) -> u64 {
    30 + 8 * moves_left as u64
}

/// Such a child on average, over a search to `depth`.
pub fn mean_beam_child(depth: usize) -> u64 {
    beam_child(0) + (beam_child(depth) - beam_child(0)) / 2
}

/// How many times slower a beam is with the tuned rule.
pub const TUNED_BEAM_FACTOR: u64 = 5;

pub fn tuned_pass(width: usize, moves: usize) -> u64 {
    (200 + moves * (50 + width.min(200))) as u64
}

/// Loading a plan into the annealer.
pub fn anneal_setup(blocks: usize, relocations: usize) -> u64 {
    200 * (blocks + relocations) as u64
}

pub fn anneal_step(width: usize, relocations: usize) -> u64 {
    600 + 30 * (relocations / width) as u64
}

pub fn proof_node(size: usize) -> u64 {
    30 + 2 * size as u64
}

pub fn relaxation_node(size: usize) -> u64 {
    80 + 4 * size as u64
}

pub fn tied_pass(width: usize, moves: usize) -> u64 {
    2 * tuned_pass(width, moves) + 60 * moves as u64
}

pub fn tied_relaxation_node(size: usize) -> u64 {
    100 + 6 * size as u64
}

pub fn timed_pass(lifts: usize) -> u64 {
    200 + 150 * lifts as u64
}

pub fn timed_proof_node(size: usize) -> u64 {
    200 + 30 * size as u64
}

/// A row of the Lagrangian table for first moves, in both of a step's passes over it.
pub const FIRST_MOVES_ROW: u64 = 4;

/// A live yard's rule, over so many events.
pub fn live_rollout(width: usize, events: usize) -> u64 {
    (events * (300 + 110 * width)) as u64
}

/// Filling the table over histories, and picking its shortlist.
pub fn history_fill(transitions: u64, close_transitions: usize) -> u64 {
    5000 + 7 * transitions + 60 * close_transitions as u64
}

pub fn history_steps(steps: usize, decisions: usize, listed_moves: usize) -> u64 {
    (decisions * (60 + 22 * steps) + listed_moves * (80 + 6 * steps)) as u64
}

/// A guess at [`history_fill`] and [`history_steps`] together, before there is a table.
pub fn history_iteration(blocks: usize) -> u64 {
    (4000 * blocks + 30 * blocks * blocks) as u64
}

pub const GUIDED_CHILD: u64 = 80;

pub fn unrestricted_question(width: usize, peels: u64) -> u64 {
    60 + 6 * width as u64 + 15 * peels
}

/// A step reads more stacks in a wider yard, but a shorter stretch of each.
pub fn unrestricted_anneal_step(width: usize, relocations: usize) -> u64 {
    let stacks_read = (width.min(EARLY_MOVES.widest) as f64).sqrt();
    1000 + (400.0 * stacks_read * relocations as f64 / width as f64) as u64
}
