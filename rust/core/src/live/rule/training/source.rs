//! Writes trained weights as the source of `weights.rs`.

use crate::live::rule::Weights;
use crate::live::rule::network::Network;

fn number(weight: f32) -> String {
    format!("{weight:.3}")
}

pub fn as_written(weight: f32) -> f32 {
    number(weight).parse().expect("it is a number")
}

fn row(weights: &[f32]) -> String {
    let numbers: Vec<_> = weights.iter().copied().map(number).collect();
    format!("[{}]", numbers.join(","))
}

fn network<const S: usize, const L: usize, const H: usize>(network: &Network<S, L, H>) -> String {
    let rows = |rows: &[[f32; H]]| -> String {
        rows.iter().map(|weights| format!("        {},\n", row(weights))).collect()
    };
    let (scene, landing) = (rows(&network.scene), rows(&network.landing));
    let output = row(&network.output);
    format!(
        "Network {{ scene: [\n{scene}    ], landing: [\n{landing}    ], output:\n        {output},\n    }}"
    )
}

pub fn of(weights: &Weights) -> String {
    let [not_chosen, chosen] =
        weights.by_window.each_ref().map(|by_fit| by_fit.each_ref().map(network).join(", "));
    let by_forecast = network(&weights.by_forecast);
    format!(
        "//! Written by `make weights RULE=live`.\n\n\
         #![allow(clippy::approx_constant)]\n\n\
         use super::Weights;\nuse super::network::Network;\n\n\
         #[rustfmt::skip]\npub static TRAINED: Weights = Weights {{\n    \
         by_window: [[{not_chosen}], [{chosen}]],\n    \
         by_forecast: {by_forecast},\n}};\n"
    )
}
