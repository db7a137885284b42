//! The shapes and the fresh random yards on which `weights.rs` is trained.

use super::weights::TRAINED;
use super::{Bad, Good, Tuned, Weights};
use crate::error::Error;
use crate::heuristics::Terms;
use crate::heuristics::evolution::evolve;
use crate::heuristics::rule::first_plan;
use crate::heuristics::weight_table::WeightTable;
use crate::runtime::{Clock, Random, Stop};
use crate::settings::TRAINING;
use crate::yard::{Arrangement, General, Rank, Yard, generate};

/// Of the evolution strategy, for each shape.
const ROUNDS: usize = 900;

/// The cost of a plan that is too long to finish. It is above any other, and many can be summed.
const UNFINISHED: usize = usize::MAX >> 16;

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

/// Close to Min-Max: the tightest good stack, else the largest σ.
fn starting_weights() -> Weights {
    let good = Good { root_gap: 3.0, ..Good::ZERO };
    Weights { good, bad: Bad { base: 1.8, root_sigma: -1.0, ..Bad::ZERO } }
}

/// Yards scattered around `shape`, a few upside down, so that the weights hold up nearby.
fn sample(shape: Shape, random: &mut Random) -> Vec<Yard<General>> {
    let mut yards = Vec::new();
    for _ in 0..TRAINING.blocks_per_round.div_ceil(shape.blocks) {
        // From 75% to 125% of the shape's width.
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
        let stacks = generate(width, shape.height, blocks, arrangement, random.word());
        yards.push(Yard::new(&Rank::of_all(&stacks), &vec![shape.height; width]));
    }
    yards
}

fn relocations(weights: &Weights, yards: &[Yard<General>]) -> usize {
    let never = Stop::never();
    let count = |yard| {
        let mut rule = Tuned::with_weights(yard, *weights);
        first_plan(&mut rule, yard, &Clock::new(&never)).map_or(UNFINISHED, |plan| plan.len())
    };
    yards.iter().map(count).sum()
}

/// Trains the weights of [`Heuristic::Tuned`](crate::Heuristic::Tuned), and returns the text of
/// this crate's `heuristics/tuned/weights.rs`. It is slow, and meant for `make weights`.
///
/// There is a set of weights for each of several shapes of yard. Those at the `chosen` positions
/// are trained further. With none chosen, all are trained from scratch.
///
/// # Errors
///
/// [`Error::Invalid`] if a position has no shape.
#[inline] // It is then compiled with its one caller, the `tune` example, and not in every build.
pub fn train(chosen: &[usize]) -> Result<String, Error> {
    let start = starting_weights();
    let table = WeightTable { type_name: "Weights", shapes: &SHAPES, trained: &TRAINED, start };
    table.train(chosen, |&shape, mean, random| {
        evolve(mean, ROUNDS, random, |random| sample(shape, random), relocations)
    })
}
