//! The seeded tuner behind `weights.rs`: an evolution strategy on fresh random yards.

pub use super::weights::TRAINED;

use super::score::{BAD_TERMS, GOOD_TERMS};
use super::{Tuned, Weights};
use crate::generate::{Arrangement, generate};
use crate::heuristics::rule::{Rule, first_plan};
use crate::layout::General;
use crate::random::Random;
use crate::stop::{Monitor, Stop};
use crate::yard::Yard;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub blocks: usize,
    pub upside_down: bool,
}

const fn shape(width: usize, height: usize, blocks: usize) -> Shape {
    Shape { width, height, blocks, upside_down: false }
}

/// One set of weights is trained around each of these.
pub const SHAPES: [Shape; 19] = [
    shape(8, 6, 43),
    shape(9, 12, 94),
    shape(60, 5, 295),
    shape(70, 9, 622),
    shape(300, 10, 2990),
    shape(800, 10, 7990),
    shape(700, 6, 4190),
    shape(900, 7, 6290),
    shape(400, 24, 9500),
    shape(80, 18, 720),
    shape(12, 16, 96),
    shape(25, 28, 650),
    shape(90, 90, 7900),
    shape(5, 30, 110),
    shape(4, 150, 440),
    Shape { upside_down: true, ..shape(5, 80, 320) },
    Shape { upside_down: true, ..shape(7, 14, 84) },
    Shape { upside_down: true, ..shape(40, 18, 650) },
    Shape { upside_down: true, ..shape(50, 80, 3600) },
];

const CANDIDATES: usize = 48;
/// How fast the spread of the candidates adapts.
const SHAPE_RATE: f32 = 0.04;
/// Each candidate of a round is scored on about this many blocks, enough to see past the noise.
const BLOCKS_PER_ROUND: usize = 7000;

/// Close to Min-Max: the tightest good stack, else the largest σ.
pub fn starting_weights() -> Weights {
    let mut weights = [0.0; GOOD_TERMS + BAD_TERMS];
    weights[2] = 3.0;
    weights[GOOD_TERMS + 6] = 1.8;
    weights[GOOD_TERMS + 12] = -1.0;
    weights
}

/// Yards scattered around `shape`, a few upside down, so that the weights hold up nearby.
fn sample(shape: Shape, random: &mut Random) -> Vec<Yard<General>> {
    let draw = |_| {
        let width = (shape.width * (75 + random.below(51))).div_ceil(100);
        let slack = random.below(width.min(shape.height));
        let blocks = (shape.blocks * width / shape.width + shape.height / 2 - slack)
            .min(width * shape.height - 1);
        let arrangement = match random.below(12) {
            0 => Arrangement::UpsideDown,
            _ if shape.upside_down => Arrangement::UpsideDown,
            1..6 => Arrangement::Level,
            _ => Arrangement::Random,
        };
        Yard::new(&generate(width, shape.height, blocks, arrangement, random.word()), shape.height)
    };
    (0..BLOCKS_PER_ROUND.div_ceil(shape.blocks)).map(draw).collect()
}

fn relocations(weights: &Weights, yards: &[Yard<General>]) -> usize {
    let never = Stop::never();
    let count = |yard| {
        let mut rule = Tuned { weights: *weights, ..Tuned::new(yard) };
        first_plan(&mut rule, yard, &Monitor::new(&never)).map_or(usize::MAX >> 16, |p| p.len())
    };
    yards.iter().map(count).sum()
}

/// The exponential natural evolution strategy (Glasmachers et al., 2010), with mirrored draws.
/// It learns how the weights go together, which matters because many terms are nearly alike.
pub fn train(shape: Shape, mut mean: Weights, rounds: usize, seed: u64) -> Weights {
    let mut random = Random::new(seed);
    let zero: Weights = mean.map(|_| 0.0);
    // The candidates are the mean plus normal draws along these axes.
    let mut axes = vec![zero; mean.len()];
    axes.iter_mut().enumerate().for_each(|(term, axis)| axis[term] = 0.25);
    let merit = |rank: usize| (CANDIDATES as f32 / 2.0 / (rank as f32 + 0.5)).ln().max(0.0);
    let total_merit: f32 = (0..CANDIDATES).map(merit).sum();

    for round in 0..rounds {
        let yards = sample(shape, &mut random);
        let mut scored = Vec::new();
        for _ in 0..CANDIDATES / 2 {
            let draw = zero.map(|_| random.bell());
            let mut step = zero;
            axes.iter().zip(draw).for_each(|(axis, length)| add(&mut step, axis, length));
            for (draw, step) in [(draw, step), (draw.map(|x| -x), step.map(|x| -x))] {
                let mut weights = mean;
                add(&mut weights, &step, 1.0);
                scored.push((relocations(&weights, &yards), draw, step));
            }
        }
        scored.sort_by_key(|candidate| candidate.0);
        // Shorter strides toward the end average out the noise of the samples.
        let stride = (2.5 * (1.0 - round as f32 / rounds as f32)).min(1.0);
        for (rank, (_, draw, step)) in scored.iter().enumerate() {
            let utility = merit(rank) / total_merit - 1.0 / CANDIDATES as f32;
            add(&mut mean, step, stride * utility);
            for (axis, length) in axes.iter_mut().zip(draw) {
                add(axis, step, SHAPE_RATE * utility * length);
            }
        }
    }
    mean
}

fn add(sum: &mut Weights, term: &Weights, factor: f32) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}
