//! The seeded tuner of weights.

use super::Terms;
use crate::runtime::Random;
use crate::settings::TRAINING;

/// The mean moves at full stride until one over this of the rounds is left. The stride then falls
/// to 0, which averages out the noise of the samples.
const STRIDE_FALL: f32 = 2.5;

/// One set of weights that a round has tried: the mean, plus `sign` times `step`.
struct Candidate {
    cost: usize,
    sign: f32,
    /// How far `step` goes along each axis.
    draw: Vec<f32>,
    step: Vec<f32>,
}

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
    let terms = mean.len();
    // The candidates are the mean plus normal draws along these axes.
    let mut axes = vec![vec![0.0; terms]; terms];
    for (term, axis) in axes.iter_mut().enumerate() {
        axis[term] = TRAINING.first_spread;
    }
    let count = TRAINING.candidates as f32;
    let merit = |rank: usize| (count / 2.0 / (rank as f32 + 0.5)).ln().max(0.0);
    let total_merit: f32 = (0..TRAINING.candidates).map(merit).sum();

    for round in 0..rounds {
        let yards = sample(&mut random);
        let mut candidates = Vec::new();
        for _ in 0..TRAINING.candidates / 2 {
            let draw: Vec<f32> = (0..terms).map(|_| random.bell()).collect();
            let mut step = vec![0.0; terms];
            for (axis, &length) in axes.iter().zip(&draw) {
                add(&mut step, axis, length);
            }
            for sign in [1.0, -1.0] {
                let mut weights = mean.clone();
                add(&mut weights, &step, sign);
                let cost = cost(&W::from_slice(&weights), &yards);
                candidates.push(Candidate { cost, sign, draw: draw.clone(), step: step.clone() });
            }
        }
        candidates.sort_by_key(|candidate| candidate.cost);
        let stride = (STRIDE_FALL * (1.0 - round as f32 / rounds as f32)).min(1.0);
        for (rank, Candidate { sign, draw, step, .. }) in candidates.iter().enumerate() {
            let utility = merit(rank) / total_merit - 1.0 / count;
            add(&mut mean, step, sign * stride * utility);
            for (axis, length) in axes.iter_mut().zip(draw) {
                add(axis, step, TRAINING.shape_rate * utility * length);
            }
        }
    }
    W::from_slice(&mean)
}

fn add(sums: &mut [f32], terms: &[f32], factor: f32) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
