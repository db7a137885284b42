//! The shapes and the fresh random yards on which `weights.rs` is trained.

use super::weights::TRAINED;
use super::{Dig, TiedRule, TiedWeights};
use crate::error::Error;
use crate::heuristics::Terms;
use crate::heuristics::evolution::evolve;
use crate::heuristics::tuned::trained_for;
use crate::heuristics::weight_table::WeightTable;
use crate::runtime::{Clock, Random, Stop};
use crate::settings::TRAINING;
use crate::yard::{Arrangement, Class, General, Rank, TiedYard, generate};

/// Of the evolution strategy, for each shape.
const ROUNDS: usize = 500;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub blocks: usize,
    pub classes: usize,
}

const fn shape(width: usize, height: usize, blocks: usize, classes: usize) -> Shape {
    Shape { width, height, blocks, classes }
}

pub const SHAPES: [Shape; 5] = [
    shape(8, 6, 42, 14),
    shape(18, 8, 130, 12),
    shape(50, 10, 470, 30),
    shape(70, 5, 310, 12),
    shape(300, 7, 1950, 20),
];

/// Yards with 75% to 125% of the shape's width and 60% to 160% of its classes, so that the weights
/// hold up nearby.
fn sample(shape: Shape, random: &mut Random) -> Vec<TiedYard<General>> {
    let mut yards = Vec::new();
    for _ in 0..TRAINING.tied_blocks_per_round.div_ceil(shape.blocks) {
        let width = (shape.width * (75 + random.below(51))).div_ceil(100);
        let blocks = (shape.blocks * width / shape.width - random.below(width / 4 + 1))
            .min((width - 1) * shape.height);
        let stacks = generate(width, shape.height, blocks, Arrangement::Random, random.word());
        let count = shape.classes * (60 + random.below(101)) / 100;
        let mut priorities: Vec<_> = (0..blocks).map(|_| random.below(count)).collect();
        priorities.sort_unstable();
        let class =
            |priority| Class(1 + priorities.partition_point(|other| other < priority) as u32);
        let classes: Vec<_> = [Class(0)].into_iter().chain(priorities.iter().map(class)).collect();
        let mut yard = TiedYard::new(&Rank::of_all(&stacks), &vec![shape.height; width], &classes);
        yard.retrieve_all_due(|_, _| ());
        yards.push(yard);
    }
    yards
}

fn relocations(weights: &TiedWeights, yards: &[TiedYard<General>]) -> usize {
    let never = Stop::never();
    let count = |yard: &TiedYard<General>| {
        let mut rule = TiedRule::new(yard, *weights);
        rule.run(&mut yard.clone(), usize::MAX, &Clock::new(&never), |_, _| ()).unwrap_or(0)
    };
    yards.iter().map(count).sum()
}

/// Trains the weights of the tuned rule for equal priorities, and returns the text of this crate's
/// `heuristics/tuned/tied/weights.rs`. It is slow, and meant for `make weights`.
///
/// There is a set of weights for each of several shapes of yard. Those at the `chosen` positions
/// are trained further. With none chosen, all are trained from scratch.
///
/// # Errors
///
/// [`Error::Invalid`] if a position has no shape.
#[inline] // It is then compiled with its one caller, the `tune` example, and not in every build.
pub fn train(chosen: &[usize]) -> Result<String, Error> {
    // From scratch, late blocks that uncover late stacks are dug first, and the landings start from
    // the weights for distinct blocks.
    let dig = Dig { mean_block: -1.0, uncovered: -1.0, bad: 1.0, mean_root_gap: 2.0, ..Dig::ZERO };
    let start = TiedWeights { dig, ..TiedWeights::ZERO };
    let table = WeightTable { type_name: "TiedWeights", shapes: &SHAPES, trained: &TRAINED, start };
    table.train(chosen, |&shape, mut mean, mut random| {
        if chosen.is_empty() {
            mean.landing = *trained_for(&sample(shape, &mut random)[0])[0];
        }
        evolve(mean, ROUNDS, random, |random| sample(shape, random), relocations)
    })
}
