//! The seeded tuner of weights.

use super::Terms;
use crate::runtime::Random;
use crate::settings::TRAINING;
use std::fmt::{Debug, Write};

const LINE_WIDTH: usize = 100;

/// The exponential natural evolution strategy (Glasmachers et al., 2010), with mirrored draws.
/// It learns how the weights go together, which matters because many terms are nearly alike.
pub fn evolve<W: Terms, Yard>(
    start: W,
    rounds: usize,
    mut random: Random,
    sample: impl Fn(&mut Random) -> Vec<Yard>,
    cost: impl Fn(&W, &[Yard]) -> usize,
) -> W {
    let mut mean = start.to_vec();
    let zero = vec![0.0; mean.len()];
    // The candidates are the mean plus normal draws along these axes.
    let mut axes = vec![zero.clone(); mean.len()];
    axes.iter_mut().enumerate().for_each(|(term, axis)| axis[term] = TRAINING.first_spread);
    let candidates = TRAINING.candidates as f32;
    let merit = |rank: usize| (candidates / 2.0 / (rank as f32 + 0.5)).ln().max(0.0);
    let total_merit: f32 = (0..TRAINING.candidates).map(merit).sum();

    for round in 0..rounds {
        let (yards, mut scored) = (sample(&mut random), Vec::new());
        for _ in 0..TRAINING.candidates / 2 {
            let draw: Vec<f32> = zero.iter().map(|_| random.bell()).collect();
            let mut step = zero.clone();
            axes.iter().zip(&draw).for_each(|(axis, &length)| add(&mut step, axis, length));
            for sign in [1.0, -1.0] {
                let mut weights = mean.clone();
                add(&mut weights, &step, sign);
                let cost = cost(&W::from_slice(&weights), &yards);
                scored.push((cost, sign, draw.clone(), step.clone()));
            }
        }
        scored.sort_by_key(|candidate| candidate.0);
        // Shorter strides toward the end average out the noise of the samples.
        let stride = (2.5 * (1.0 - round as f32 / rounds as f32)).min(1.0);
        for (rank, (_, sign, draw, step)) in scored.iter().enumerate() {
            let utility = merit(rank) / total_merit - 1.0 / candidates;
            add(&mut mean, step, sign * stride * utility);
            for (axis, length) in axes.iter_mut().zip(draw) {
                add(axis, step, TRAINING.shape_rate * utility * length);
            }
        }
    }
    W::from_slice(&mean)
}

fn add(sum: &mut [f32], term: &[f32], factor: f32) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// A table of weights, with a set for each shape of yard.
pub struct Course<'a, Shape, W> {
    pub shapes: &'a [Shape],
    pub trained: &'a [W],
    pub start: W,
    pub rounds: usize,
}

impl<Shape: Debug, W: Terms> Course<'_, Shape, W> {
    /// Trains the sets at the `chosen` positions further, or with none chosen all from scratch,
    /// each starting from the one before it. Returns the table's source file; `kind` is `W`'s name.
    pub fn run(
        &self,
        kind: &str,
        chosen: &[usize],
        train: impl Fn(&Shape, W, usize, Random) -> W,
    ) -> String {
        let mut text = format!(
            "//! Written by `make weights`.\n\n\
             #![allow(clippy::approx_constant, clippy::needless_update)]\n\n\
             use super::*;\nuse crate::heuristics::Terms;\n\n\
             #[rustfmt::skip]\npub static TRAINED: [{kind}; {}] = [\n",
            self.shapes.len()
        );
        let mut weights = self.start;
        for (position, shape) in self.shapes.iter().enumerate() {
            if !chosen.is_empty() {
                weights = self.trained.get(position).copied().unwrap_or(weights);
            }
            if chosen.is_empty() || chosen.contains(&position) {
                let seed = position + if chosen.is_empty() { 0 } else { self.shapes.len() };
                weights = train(shape, weights, self.rounds, Random::new(seed as u64));
            }
            _ = write!(text, "    // {shape:?}\n   ");
            for piece in (weights.source() + ", ").split_inclusive(", ") {
                let column = text.len() - text.rfind('\n').unwrap_or(0);
                text += if column + piece.len() > LINE_WIDTH { "\n    " } else { " " };
                text += piece.trim_end();
            }
            text += "\n";
        }
        text + "];\n"
    }
}
