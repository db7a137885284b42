//! Trains the tuned rule and prints `heuristics/tuned/weights.rs`. Run it as `make weights`.
//!
//! With no arguments it trains every set from scratch, each starting from the one before it. Given
//! positions in `SHAPES`, it trains just those further, from their current values.

use brp_core::training::{SHAPES, Shape, TRAINED, starting_weights, train};

const ROUNDS: usize = 900;

fn main() {
    let position = |argument: String| argument.parse().expect("an argument is a shape's position");
    let chosen: Vec<usize> = std::env::args().skip(1).map(position).collect();
    println!("//! Written by `make weights`: one set for each of the tuner's shapes.\n");
    println!("#[rustfmt::skip]\n#[allow(clippy::approx_constant)]");
    println!("pub static TRAINED: [super::Weights; {}] = [", SHAPES.len());
    let mut weights = starting_weights();
    for (position, shape) in SHAPES.into_iter().enumerate() {
        if !chosen.is_empty() {
            weights = TRAINED.get(position).copied().unwrap_or(weights);
        }
        if chosen.is_empty() || chosen.contains(&position) {
            eprintln!("training {shape:?}");
            let seed = position + if chosen.is_empty() { 0 } else { SHAPES.len() };
            weights = train(shape, weights, ROUNDS, seed as u64);
        }
        let Shape { width, height, blocks, upside_down } = shape;
        let remark = if upside_down { ", upside down" } else { "" };
        println!("    // {width} stacks of {height}, {blocks} blocks{remark}\n    [");
        for row in weights.chunks(10) {
            let row: Vec<_> = row.iter().map(|weight| format!("{weight:.3},")).collect();
            println!("        {}", row.join(" "));
        }
        println!("    ],");
    }
    println!("];");
}
