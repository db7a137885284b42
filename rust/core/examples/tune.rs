//! Trains the tuned rule and prints `heuristics/tuned/weights.rs`. Run it as `make weights`.

use brp_core::training::{SHAPES, starting_weights, train};

const ROUNDS: usize = 900;

fn main() {
    println!("//! Written by `make weights`: one set for each of the tuner's shapes.\n");
    println!("#[rustfmt::skip]\n#[allow(clippy::approx_constant)]");
    println!("pub static TRAINED: [super::Weights; {}] = [", SHAPES.len());
    let mut weights = starting_weights();
    for (seed, shape) in (0..).zip(SHAPES) {
        eprintln!("training {shape:?}");
        println!(
            "    // {} stacks of {}, {} blocks{}\n    [",
            shape.width,
            shape.height,
            shape.blocks,
            if shape.upside_down { ", upside down" } else { "" }
        );
        weights = train(shape, weights, ROUNDS, seed);
        for row in weights.chunks(10) {
            let row: Vec<_> = row.iter().map(|weight| format!("{weight:.3},")).collect();
            println!("        {}", row.join(" "));
        }
        println!("    ],");
    }
    println!("];");
}
