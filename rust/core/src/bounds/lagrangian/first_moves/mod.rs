//! The Lagrangian bound on first moves. It is weaker than the one over histories, but it holds with
//! ties, and fits very wide yards.
//!
//! # The relaxation
//!
//! Let `x[b,s]` be 1 if the first move of the blocking block `b` lands well on stack `s`. Let `y[b]`
//! be 1 if it lands blocking, so that `b` moves at least twice. No plan has fewer relocations than
//!
//! ```text
//! min  Σ_b (Σ_s x[b,s] + 2 y[b])
//! s.t. Σ_s x[b,s] + y[b] = 1    for each b    (multiplier λ[b])
//!      x[·,s] ∈ X[s]            for each s
//! ```
//!
//! where `X[s]` has the sets of first moves that can all land well on `s`, within its height limit.
//! Move the first constraint into the objective. As long as `λ[b] ≤ 2`, `y[b] = 0` is cheapest, and
//! what is left falls apart into a problem for each stack:
//!
//! ```text
//! L(λ) = Σ_b λ[b]  +  Σ_s  min over X[s] of  Σ_b (1 − λ[b]) x[b,s]
//! ```
//!
//! [`table`] solves those problems. [`flows`] finds the subgradient, `1 − Σ_s x[b,s]`.

mod flows;
mod stages;
mod table;

use crate::runtime::{Adam, Budget, Clock, Moments, work};
use crate::settings::FIRST_MOVES;
use crate::yard::{Layout, TiedYard};
use flows::Flows;
use stages::Stages;
use table::Table;

/// Below this no stack would gain by receiving the move, so a lower multiplier only lowers L.
const LOWEST_MULTIPLIER: f32 = 1.0;
/// A block that lands blocking is only sure to move twice, so a higher one would make L false.
const HIGHEST_MULTIPLIER: f32 = 2.0;

const _: () = assert!(
    LOWEST_MULTIPLIER <= FIRST_MOVES.first_multiplier
        && FIRST_MOVES.first_multiplier <= HIGHEST_MULTIPLIER,
    "the first bound is read before any step has clamped the multipliers"
);

/// One run of subgradient steps.
pub struct Ascent {
    stages: Stages,
    table: Table,
    flows: Flows,
    multipliers: Vec<f32>,
}

impl Ascent {
    /// `None` if the table would be too large, or a step would take more than `step_work`.
    pub fn new<L: Layout>(yard: &TiedYard<L>, step_work: u64) -> Option<Self> {
        let stages = Stages::new(yard, (step_work / work::FIRST_MOVES_ROW) as usize)?;
        Some(Self {
            table: Table::new(&stages),
            flows: Flows::new(&stages),
            multipliers: vec![FIRST_MOVES.first_multiplier; stages.blocking],
            stages,
        })
    }

    pub fn step_work(&self) -> u64 {
        self.stages.rows_per_step as u64 * work::FIRST_MOVES_ROW
    }

    /// Whether classes were merged to make the table fit, so that more work could give more.
    pub fn has_merged_classes(&self) -> bool {
        self.stages.has_merged_classes
    }

    /// Takes `steps` subgradient steps, or fewer if `budget` ends first. `on_bound` hears each
    /// bound, and returns whether to go on.
    pub fn run(
        mut self,
        steps: usize,
        mut budget: Budget,
        clock: &Clock,
        on_bound: &dyn Fn(usize) -> bool,
    ) {
        let mut moments = vec![Moments::default(); self.multipliers.len()];
        for step in 1..=steps {
            let Some(bound) = self.table.bound(&self.stages, &self.multipliers, clock) else {
                return;
            };
            budget.charge(self.step_work());
            let progress = (step as f32 / steps as f32).max(budget.used(clock) as f32);
            if !on_bound(bound.ceil() as usize) || progress >= 1.0 {
                return;
            }
            let size = step_size(progress);
            let spread = FIRST_MOVES.spread * size;
            let Some(slopes) = self.flows.subgradient(&self.stages, &self.table, spread, clock)
            else {
                return;
            };
            let adam = Adam::new(FIRST_MOVES.adam, step);
            for ((multiplier, moments), &slope) in
                self.multipliers.iter_mut().zip(&mut moments).zip(slopes)
            {
                let moved = *multiplier + size * adam.direction(moments, slope);
                *multiplier = moved.clamp(LOWEST_MULTIPLIER, HIGHEST_MULTIPLIER);
            }
        }
    }
}

/// The step schedule. `progress` goes from 0 to 1.
fn step_size(progress: f32) -> f32 {
    let fall = FIRST_MOVES.first_step - FIRST_MOVES.last_step;
    FIRST_MOVES.last_step + fall * (1.0 - progress).powf(1.5)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Random, Stop};
    use crate::yard::{Arrangement, Class, General, Rank, generate};

    const BLOCKS: usize = 50;

    fn yard(seed: u64) -> TiedYard<General> {
        let stacks = Rank::of_all(&generate(8, 7, BLOCKS, Arrangement::Random, seed));
        let classes = Vec::from_iter((0..=BLOCKS as u32).map(Class));
        let mut yard = TiedYard::new(&stacks, &[7; 8], &classes);
        yard.retrieve_all_due(|_, _| ());
        yard
    }

    fn in_classes_of(size: usize, yard: &TiedYard<General>) -> Stages {
        let mut class_of: Vec<_> = (0..=BLOCKS).map(|block| block.div_ceil(size)).collect();
        class_of.push(class_of[BLOCKS] + 1);
        Stages::with_classes(yard, &class_of)
    }

    #[test]
    fn merging_classes_never_raises_the_bound_at_any_multipliers() {
        let never = Stop::never();
        for seed in 0..200 {
            let yard = yard(seed);
            let whole = in_classes_of(1, &yard);
            let merged = in_classes_of(2 + seed as usize % 5, &yard);
            // A move that merging leaves out has the multiplier 1.
            let mut multipliers = vec![1.0; yard.blocking()];
            let mut random = Random::new(seed);
            for first_move in &merged.moves {
                multipliers[first_move.id] += random.unit();
            }
            let bound = |stages: &Stages| {
                Table::new(stages).bound(stages, &multipliers, &Clock::new(&never)).unwrap()
            };
            assert!(bound(&merged) <= bound(&whole), "seed {seed}");
        }
    }
}
