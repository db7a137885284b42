//! Trains the tuned rule and prints its `weights.rs`. Run it as `make weights`.
//!
//! With no arguments it trains every set from scratch. Given positions among the shapes, it trains
//! just those further.

fn main() {
    let position = |argument: String| argument.parse().expect("an argument is a shape's position");
    let chosen: Vec<usize> = std::env::args().skip(1).map(position).collect();
    print!("{}", brp_core::training::train(&chosen));
}
