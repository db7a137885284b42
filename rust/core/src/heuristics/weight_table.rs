//! Trains a set of weights for each shape of yard, and writes them out as a `weights.rs`.

use super::Terms;
use crate::error::Error;
use crate::runtime::Random;
use std::fmt::Debug;

const LINE_WIDTH: usize = 100;

pub struct WeightTable<'a, Shape, W> {
    /// The name of `W` in the source.
    pub type_name: &'a str,
    pub shapes: &'a [Shape],
    /// The present sets. A shape that was added since has none.
    pub trained: &'a [W],
    /// Where training from scratch starts.
    pub start: W,
}

impl<Shape: Debug, W: Terms> WeightTable<'_, Shape, W> {
    /// Trains the sets at the `chosen` positions further. With none chosen it trains all from
    /// scratch, each starting from the one before it. Returns the table's source file.
    pub fn train(
        &self,
        chosen: &[usize],
        train: impl Fn(&Shape, W, Random) -> W,
    ) -> Result<String, Error> {
        let count = self.shapes.len();
        if let Some(position) = chosen.iter().find(|&&position| position >= count) {
            let text = format!("there is no shape {position}: the rule has {count}, from 0");
            return Err(Error::Invalid(text));
        }
        let mut text = format!(
            "//! Written by `make weights`.\n\n\
             #![allow(clippy::approx_constant, clippy::needless_update)]\n\n\
             use super::*;\nuse crate::heuristics::Terms;\n\n\
             #[rustfmt::skip]\npub static TRAINED: [{}; {count}] = [\n",
            self.type_name
        );
        let mut weights = self.start;
        for (position, shape) in self.shapes.iter().enumerate() {
            if chosen.is_empty() {
                weights = train(shape, weights, Random::new(position as u64));
            } else {
                weights = self.trained.get(position).copied().unwrap_or(weights);
                if chosen.contains(&position) {
                    // A new seed, so that it does not meet the yards of its first training again.
                    weights = train(shape, weights, Random::new((count + position) as u64));
                }
            }
            text += &format!("    // {shape:?}\n   ");
            write_wrapped(&mut text, &(weights.source() + ", "));
        }
        Ok(text + "];\n")
    }
}

/// Appends `source`, breaking its lines after commas.
fn write_wrapped(text: &mut String, source: &str) {
    for piece in source.split_inclusive(", ") {
        let column = text.len() - text.rfind('\n').unwrap_or(0);
        *text += if column + piece.len() > LINE_WIDTH { "\n    " } else { " " };
        *text += piece.trim_end();
    }
    *text += "\n";
}

#[test]
fn only_the_chosen_sets_are_trained_and_they_must_exist() {
    let table =
        WeightTable { type_name: "f32", shapes: &['a', 'b'], trained: &[1.0, 2.0], start: 0.0f32 };
    let train = |chosen| table.train(chosen, |_, weight, _| weight + 0.5);
    assert!(train(&[]).unwrap().ends_with("'a'\n    0.500,\n    // 'b'\n    1.000,\n];\n"));
    assert!(train(&[1]).unwrap().ends_with("'a'\n    1.000,\n    // 'b'\n    2.500,\n];\n"));
    assert!(matches!(train(&[2]), Err(Error::Invalid(_))));
}
