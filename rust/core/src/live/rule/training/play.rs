//! One play of a stream with stacks drawn at random, and what its choices add to the gradient.

use super::stream::{Stream, Turn};
use crate::live::rule::{ForecastLanding, Rule, Weights, WindowLanding, least_score};
use crate::live::rule::{forecast_terms, window_terms};
use crate::runtime::{Random, per_cpu};
use crate::settings::LIVE_TRAINING as TRAINING;
use std::ops::Range;

/// A landing that had a real chance of being drawn.
struct Alternative {
    stack: usize,
    by_window: Option<WindowLanding>,
    by_forecast: Option<ForecastLanding>,
    score: f32,
    chance: f32,
}

struct Decision {
    event: usize,
    has_chosen_order: bool,
    reliance: f32,
    window_scene: [f32; window_terms::SCENE_TERMS],
    forecast_scene: [f32; forecast_terms::SCENE_TERMS],
    alternatives: Range<usize>,
    drawn: usize,
}

#[derive(Default)]
pub struct Play {
    decisions: Vec<Decision>,
    alternatives: Vec<Alternative>,
    /// For each event, the boxes that it landed blocking. A relocation is thus charged at the landing
    /// that makes it necessary, which brings it close to the choice that is to blame.
    pub costs: Vec<f32>,
}

impl Play {
    pub fn run(
        &mut self,
        weights: &Weights,
        stream: &Stream,
        temperature: f32,
        random: &mut Random,
    ) {
        self.decisions.clear();
        self.alternatives.clear();
        self.costs.clear();
        self.costs.resize(stream.events(), 0.0);
        let mut rule = Rule::new(weights);
        stream.play(|turn| {
            let stack = self.draw(&mut rule, &turn, temperature, random);
            if turn.blocks_on(stack) {
                self.costs[turn.event] += 1.0;
            }
            stack
        });
    }

    /// Draws a stack, with low scores the more likely, and notes the decision if there was one.
    fn draw(
        &mut self,
        rule: &mut Rule,
        turn: &Turn,
        temperature: f32,
        random: &mut Random,
    ) -> usize {
        let least = least_score(rule.scores(turn.scene, turn.mover).iter());
        let workings = &rule.workings;
        let first = self.alternatives.len();
        let mut total = 0.0;
        // Empty stacks are one option. If each had its chance, training would make up for that with
        // a worse score, and the finished rule would leave them empty.
        let is_empty = |stack: usize| turn.scene.bay.stacks.height(stack) == 0;
        let first_empty = rule.scores.iter().position(|one| is_empty(one.stack));
        for (index, one) in rule.scores.iter().enumerate() {
            let excess = (one.score - least) / temperature;
            if excess < TRAINING.reach && (!is_empty(one.stack) || first_empty == Some(index)) {
                let chance = (-excess).exp();
                total += chance;
                self.alternatives.push(Alternative {
                    stack: one.stack,
                    by_window: workings.window_landings.get(index).copied(),
                    by_forecast: workings.forecast_landings.get(index).copied(),
                    score: one.score,
                    chance,
                });
            }
        }
        let mut left = random.unit();
        let mut drawn = 0;
        for (index, one) in self.alternatives[first..].iter_mut().enumerate() {
            one.chance /= total;
            if left > 0.0 {
                drawn = index;
            }
            left -= one.chance;
        }
        if self.alternatives.len() > first + 1 {
            self.decisions.push(Decision {
                event: turn.event,
                has_chosen_order: turn.scene.bay.has_chosen_order,
                reliance: workings.reliance,
                window_scene: workings.window_scene,
                forecast_scene: workings.forecast_scene,
                alternatives: first..self.alternatives.len(),
                drawn,
            });
        }
        self.alternatives[first + drawn].stack
    }

    /// `regrets` says, for each event, how much worse than the others this play went from there.
    pub fn learn(&self, regrets: &[f32], weight: f32, weights: &Weights, gradient: &mut Weights) {
        let mut slopes = Vec::new();
        for decision in &self.decisions {
            let alternatives = &self.alternatives[decision.alternatives.clone()];
            let mean_score: f32 = alternatives.iter().map(|one| one.chance * one.score).sum();
            slopes.clear();
            for (index, one) in alternatives.iter().enumerate() {
                let outcome = if index == decision.drawn { 1.0 } else { 0.0 };
                let surprise = outcome - one.chance;
                // The second part rewards entropy. It keeps the rule trying other stacks, and keeps
                // differences in score in proportion to differences in cost.
                let slope = -regrets[decision.event] * surprise
                    + TRAINING.entropy * one.chance * (one.score - mean_score);
                slopes.push(weight * slope);
            }
            add_gradient(decision, alternatives, &slopes, weights, gradient);
        }
    }
}

per_cpu! {
    /// `slopes` are those of the cost, by each alternative's score.
    fn add_gradient(
        decision: &Decision,
        alternatives: &[Alternative],
        slopes: &[f32],
        weights: &Weights,
        gradient: &mut Weights,
    ) -> () {
        let reliance = decision.reliance;
        let order = usize::from(decision.has_chosen_order);
        let sloped = || slopes.iter().zip(alternatives);
        for (fit, network) in weights.by_window[order].iter().enumerate() {
            let mut landings = sloped()
                .filter_map(|(slope, one)| Some((reliance * slope, one.by_window.as_ref()?)))
                .filter(|(_, landing)| landing.fit as usize == fit)
                .map(|(slope, landing)| (slope, &landing.terms))
                .peekable();
            if landings.peek().is_some() {
                let sum = &mut gradient.by_window[order][fit];
                network.add_gradient(sum, &decision.window_scene, landings);
            }
        }
        if reliance < 1.0 {
            let landings = sloped().filter_map(|(slope, one)| {
                Some(((1.0 - reliance) * slope, one.by_forecast.as_ref()?))
            });
            let sum = &mut gradient.by_forecast;
            weights.by_forecast.add_gradient(sum, &decision.forecast_scene, landings);
        }
    }
}
