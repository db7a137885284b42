//! Trains a rule and prints its `weights.rs`. Run it as `make weights`.
//!
//! The first argument names the rule. With no others it trains every set from scratch.
//! Given positions among the shapes, it trains just those further.

fn main() {
    let mut arguments = std::env::args().skip(1);
    let train = match arguments.next().as_deref() {
        Some("tuned") => brp_core::train_tuned_rule,
        Some("tuned/tied") => brp_core::train_tied_rule,
        Some("live") => |_: &[usize]| brp_core::train_live_rule(),
        _ => panic!("the first argument is tuned, tuned/tied or live"),
    };
    let position = |argument: String| argument.parse().expect("an argument is a shape's position");
    print!("{}", train(&arguments.map(position).collect::<Vec<usize>>()));
}
