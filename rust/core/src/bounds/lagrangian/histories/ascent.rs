//! Subgradient ascent: raises the bound by changing the multipliers, and the tree with them.
//!
//! One *iteration*:
//!
//! 1. Fills the table, which gives a true bound, and shortlists its transitions.
//! 2. Takes a few subgradient steps on the shortlist alone, with their lengths scaled by Adam.
//! 3. Lists the moves that have come into use, and drops those that have gone out of it.

use super::flows::{Flows, Landing};
use super::periods::{Block, Periods};
use super::ratings::Ratings;
use super::rows::Costs;
use super::shortlist::Shortlist;
use super::table::{Keep, Table};
use super::tree::{HIGHEST_BASE_MULTIPLIER, NO_MOVE, Tree};
use crate::runtime::{Adam, Clock, Moments, sort_by_number, work};
use crate::settings::{BRANCHING, HISTORIES, StepSchedule};
use std::ops::Range;

/// With what their vectors hold in reserve.
const BYTES_PER_CLOSE_TRANSITION: usize = 60;
const BYTES_PER_DECISION: usize = 250;

/// A newly listed move reaches the table before any step has clamped its multiplier. The table is
/// only safe from overflow if that is within the limits all the same.
const fn keeps_within_limits(schedule: StepSchedule) -> bool {
    let rise = HISTORIES.listing_rise * schedule.first_step.max(schedule.last_step);
    rise >= 0.0 && HIGHEST_BASE_MULTIPLIER + rise <= HISTORIES.highest_multiplier
}

const _: () = {
    let [first, second] = HISTORIES.root_schedules;
    assert!(keeps_within_limits(first) && keeps_within_limits(second));
    assert!(keeps_within_limits(BRANCHING.node_schedule));
};

/// A run of iterations under one step schedule. It can be paused between any two.
pub struct Ascent {
    pub tree: Tree,
    /// The best so far, in relocations.
    pub bound: f64,
    schedule: StepSchedule,
    iterations_done: usize,
    /// For each of [`Tree::multipliers`].
    moments: Vec<Moments>,
    /// Those of the last few iterations.
    landings: Vec<Landing>,
}

impl Ascent {
    pub fn new(tree: Tree, schedule: StepSchedule) -> Self {
        let moments = vec![Moments::default(); tree.multipliers().count()];
        Self { tree, bound: 0.0, schedule, iterations_done: 0, moments, landings: Vec::new() }
    }

    pub fn is_over(&self) -> bool {
        self.iterations_done == self.schedule.iterations
    }

    /// The mean flow of each landing in the last iterations, sorted by move and σ.
    pub fn mean_landings(&mut self) -> Vec<Landing> {
        let key = |it: &Landing| u64::from(it.move_id) << Block::BITS | u64::from(it.sigma);
        sort_by_number(&mut self.landings, key);
        let mean = |same: &[Landing]| {
            let flow: f32 = same.iter().map(|landing| landing.flow).sum();
            Landing { flow: flow / HISTORIES.averaged_iterations as f32, ..same[0] }
        };
        self.landings.chunk_by(|a, b| key(a) == key(b)).map(mean).collect()
    }

    /// The numbers of the next iteration's steps. They count from 0, through all iterations.
    fn next_steps(&self) -> Range<usize> {
        let first = self.iterations_done * HISTORIES.steps_per_iteration;
        first..first + HISTORIES.steps_per_iteration
    }

    fn step_size(&self, step: usize) -> f32 {
        let StepSchedule { iterations, first_step, last_step, .. } = self.schedule;
        let progress = step as f32 / (iterations * HISTORIES.steps_per_iteration) as f32;
        first_step * (last_step / first_step).powf(progress.powf(HISTORIES.schedule_power))
    }

    /// Lists the moves that these landings force, and drops those that are no longer needed.
    fn edit_tree(&mut self, landings: impl Iterator<Item = Landing>, step_size: f32) {
        let tree = &mut self.tree;
        let old_moves = tree.moves.len();
        let most_moves =
            HISTORIES.most_moves.min(HISTORIES.most_rows / tree.base_multipliers.len());
        for Landing { move_id, sigma, flow } in landings {
            let block = tree.moves[move_id as usize].block;
            if sigma < block && flow > self.schedule.listing_flow && tree.moves.len() < most_moves {
                let base = tree.base_multipliers[usize::from(block)];
                tree.list_child(move_id as usize, sigma, base + HISTORIES.listing_rise * step_size);
            }
        }
        let new_index = tree.tidy();
        let mut moments = vec![Moments::default(); tree.moves.len()];
        for (&new, &old) in new_index.iter().zip(&self.moments[..old_moves]) {
            if new != NO_MOVE {
                moments[new as usize] = old;
            }
        }
        self.moments.splice(..old_moves, moments);
        for landing in &mut self.landings {
            landing.move_id = new_index[landing.move_id as usize];
        }
        self.landings.retain(|landing| landing.move_id != NO_MOVE);
    }
}

/// One thread's tables, in which it can advance any ascent on the yard.
pub struct Workspace {
    table: Table,
    shortlist: Shortlist,
    flows: Flows,
}

impl Workspace {
    pub fn new(periods: &Periods) -> Self {
        Self {
            table: Table::new(periods),
            shortlist: Shortlist::new(periods),
            flows: Flows::new(periods),
        }
    }

    /// The most that one can take, for a yard of so many blocks.
    pub fn most_bytes(blocks: usize) -> usize {
        let rows = HISTORIES.most_rows.min(HISTORIES.most_moves * blocks);
        let close_transitions = rows.min(HISTORIES.most_close_transitions);
        size_of::<Costs>() * (rows + blocks * blocks / 2)
            + BYTES_PER_CLOSE_TRANSITION * close_transitions
            + BYTES_PER_DECISION * HISTORIES.most_decisions
    }

    /// About what it takes now.
    pub fn bytes(&self) -> usize {
        self.table.bytes() + BYTES_PER_DECISION * self.flows.decisions()
    }

    /// Valid straight after the iteration that ended an ascent.
    pub fn ratings<'a>(&'a self, periods: &'a Periods) -> Ratings<'a> {
        Ratings::new(periods, &self.table)
    }

    /// Runs the next iteration, but takes no steps if the bound is over `cutoff` already. Returns
    /// the work, or `None` if time runs out.
    pub fn iterate(
        &mut self,
        periods: &Periods,
        ascent: &mut Ascent,
        cutoff: f64,
        clock: &Clock,
    ) -> Option<u64> {
        let step_size = ascent.step_size(ascent.next_steps().start);
        let reach = HISTORIES.least_reach + HISTORIES.reach_per_step * step_size;
        let mut work = self.fill(periods, ascent, Keep::CloseTransitions(reach), clock)?;
        if ascent.bound > cutoff {
            return Some(work);
        }
        self.shortlist.pick(periods, &ascent.tree, &self.table, reach);
        self.flows.link(periods, &ascent.tree, &self.shortlist.transitions);
        self.take_steps(ascent, clock)?;
        work += work::history_steps(
            HISTORIES.steps_per_iteration,
            self.flows.decisions(),
            ascent.tree.moves.len(),
        );
        let iterations_left = ascent.schedule.iterations - ascent.iterations_done - 1;
        if iterations_left < HISTORIES.averaged_iterations {
            ascent.landings.extend(self.flows.landings());
        }
        if iterations_left == 0 {
            // This fill gives the bound of the last steps. At the root no beam reads its snapshots,
            // but they make `bytes` tell what a node will need, by which the threads are limited.
            work += self.fill(periods, ascent, Keep::Snapshots, clock)?;
        } else {
            ascent.edit_tree(self.flows.landings(), step_size);
        }
        ascent.iterations_done += 1;
        Some(work)
    }

    /// Returns the work, or `None` if time runs out.
    fn fill(
        &mut self,
        periods: &Periods,
        ascent: &mut Ascent,
        keep: Keep,
        clock: &Clock,
    ) -> Option<u64> {
        ascent.bound = ascent.bound.max(self.table.bound(periods, &ascent.tree, keep, clock)?);
        Some(work::history_fill(self.table.tried, self.table.close.transitions().len()))
    }

    /// A multiplier's subgradient is how much more often its move is needed than received. A first
    /// move is needed once, and any other as often as it is forced. `None` if time runs out.
    fn take_steps(&mut self, ascent: &mut Ascent, clock: &Clock) -> Option<()> {
        let table = &self.table;
        let listed = ascent.tree.moves.len();
        let mut multipliers: Vec<_> = ascent.tree.multipliers().collect();
        let mut demands = vec![0.0; multipliers.len()];
        for (demand, listed_move) in demands.iter_mut().zip(&ascent.tree.moves) {
            let needed = if listed_move.is_first() { 1.0 } else { 0.0 };
            *demand = needed - HISTORIES.decay;
        }
        let mut in_units = vec![0; multipliers.len() + 1];
        let mut balances = vec![0; multipliers.len() + 1];
        for step in ascent.next_steps() {
            if clock.expired() {
                return None;
            }
            for (units, &multiplier) in in_units.iter_mut().zip(&multipliers) {
                *units = table.units(multiplier);
            }
            balances.fill(0);
            let size = ascent.step_size(step);
            let margin = table.units(HISTORIES.margin * size);
            let part = self.flows.send(&in_units, table.unit, margin, &mut balances);

            let adam = Adam::new(HISTORIES.adam, step + 1);
            let all = multipliers.len();
            let mut step_on = |range: Range<usize>, size: f32, highest: f32| {
                let slopes = demands[range.clone()].iter().zip(&balances[range.clone()]);
                let own = multipliers[range.clone()].iter_mut().zip(&mut ascent.moments[range]);
                for ((multiplier, moments), (demand, &balance)) in own.zip(slopes) {
                    let direction = adam.direction(moments, demand + part * balance as f32);
                    let moved = *multiplier + size * direction;
                    *multiplier = moved.clamp(HISTORIES.lowest_multiplier, highest);
                }
            };
            step_on(0..listed, size, HISTORIES.highest_multiplier);
            step_on(listed..all, HISTORIES.base_step * size, HIGHEST_BASE_MULTIPLIER);
        }
        ascent.tree.set_multipliers(&multipliers);
        Some(())
    }
}
