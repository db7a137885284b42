//! Trains a rule and prints its `weights.rs`. Run it as `make weights`.
//!
//! The first argument names the rule. With no others it trains every set of weights from scratch.
//! Any others are positions in the rule's `SHAPES`, and only those sets are trained further.

use std::error::Error;
use std::process::ExitCode;

fn main() -> ExitCode {
    match train() {
        Ok(source) => {
            print!("{source}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn train() -> Result<String, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let rule = arguments.next().unwrap_or_default();
    let mut positions = Vec::new();
    for argument in arguments {
        let Ok(position) = argument.parse() else {
            return Err(format!("{argument:?} is not a shape's position").into());
        };
        positions.push(position);
    }
    match rule.as_str() {
        "tuned" => Ok(brp_core::train_tuned_rule(&positions)?),
        "tuned/tied" => Ok(brp_core::train_tied_rule(&positions)?),
        "live" => Ok(brp_core::train_live_rule()),
        _ => Err("the first argument is tuned, tuned/tied or live".into()),
    }
}
