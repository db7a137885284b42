//! Trains the rule by policy gradient (REINFORCE: Williams, 1992).
//!
//! Each stream is played several times, with stacks drawn at random and low scores more likely.
//! A choice is made likelier if its play went on to cost less than the other plays did from the
//! same event. Comparing on one stream cancels the luck of the traffic.

mod behaviour;
mod draws;
mod periods;
mod play;
mod shape;
mod source;
mod stream;
#[cfg(test)]
mod tests;

use super::Weights;
use super::network::Network;
use crate::runtime::{Adam, Clock, Random, Stop, in_parallel};
use crate::settings::{LIVE_TRAINING as TRAINING, Stage, Subject};
use play::Play;
use shape::Shape;
use stream::Stream;

impl Weights {
    const ZERO: Self =
        Self { by_window: [const { [Network::ZERO; 3] }; 2], by_forecast: Network::ZERO };

    fn each(&mut self) -> impl Iterator<Item = &mut f32> {
        let by_window = self.by_window.iter_mut().flatten().flat_map(Network::rows_mut).flatten();
        by_window.chain(self.by_forecast.rows_mut().flatten())
    }

    fn untrained(random: &mut Random) -> Self {
        let mut weights = Self::ZERO;
        for weight in weights.each() {
            *weight = TRAINING.first_spread * random.bell();
        }
        let by_window = weights.by_window.iter_mut().flatten().flat_map(|one| &mut one.output);
        for weight in by_window.chain(&mut weights.by_forecast.output) {
            *weight /= 4.0;
        }
        weights
    }
}

/// One thread's part of each round.
struct Learner {
    random: Random,
    plays: Vec<Play>,
    gradient: Weights,
}

impl Learner {
    fn new(seed: u64) -> Self {
        let plays = (0..TRAINING.plays_per_stream).map(|_| Play::default()).collect();
        Self { random: Random::new(seed), plays, gradient: Weights::ZERO }
    }

    fn round(&mut self, weights: &Weights, stage: &Stage, events: usize, temperature: f32) {
        self.gradient = Weights::ZERO;
        let mut played = 0;
        while played < events {
            let stream = Stream::new(Shape::draw(stage, &mut self.random), &mut self.random);
            self.study(weights, &stream, temperature);
            played += self.plays.len() * stream.events();
        }
        // The other networks play their part, but stay as they are.
        match stage.subject {
            Subject::WholeRule => {}
            Subject::Forecast | Subject::UnsteadyFlow => {
                self.gradient.by_window = Weights::ZERO.by_window
            }
            Subject::ChosenOrder => self.gradient.by_forecast = Network::ZERO,
        }
    }

    /// Adds one stream's part to the gradient.
    fn study(&mut self, weights: &Weights, stream: &Stream, temperature: f32) {
        let boxes = stream.shape.usual_boxes();
        let horizon =
            if stream.shape.is_orderly { TRAINING.horizon } else { TRAINING.loose_horizon };
        let fading = 1.0 - 1.0 / (horizon * boxes);
        let share = 1.0 / self.plays.len() as f32;
        let mut mean = vec![0.0; stream.events()];
        for play in &mut self.plays {
            play.run(weights, stream, temperature, &mut self.random);
            // Each event's cost becomes that of all events from there on, the later ones faded.
            let mut to_come = 0.0;
            for (cost, mean) in play.costs.iter_mut().zip(&mut mean).rev() {
                to_come = *cost + fading * to_come;
                *cost = to_come;
                *mean += share * to_come;
            }
        }
        let regrets_of = |play: &Play| -> Vec<f32> {
            play.costs.iter().zip(&mean).map(|(own, mean)| own - mean).collect()
        };
        // A choice in a large or a costly yard answers for much that it did not cause. Such streams
        // count for less, or their noise would drown the others.
        let typical_cost = mean.iter().sum::<f32>() / mean.len().max(1) as f32;
        let weight = 1.0 / (TRAINING.least_noise + typical_cost).sqrt();
        for play in &self.plays {
            play.learn(&regrets_of(play), weight, weights, &mut self.gradient);
        }
    }
}

/// The result depends on the arguments and the settings, and not on the machine's cores.
fn trained(
    mut weights: Weights,
    stage: &Stage,
    events_per_learner: usize,
    random: &mut Random,
) -> Weights {
    let mut moments = vec![Default::default(); weights.each().count()];
    let mut learners: Vec<_> =
        random.seeds(TRAINING.learners).into_iter().map(Learner::new).collect();
    let stop = Stop::never();
    for round in 0..stage.rounds {
        let left = 1.0 - round as f32 / stage.rounds as f32;
        let temperature = left * stage.first_temperature + (1.0 - left) * stage.last_temperature;
        in_parallel(&mut learners, &Clock::new(&stop), |one| {
            one.round(&weights, stage, events_per_learner, temperature)
        });
        let mut gradient = vec![0.0; moments.len()];
        for learner in &mut learners {
            for (sum, slope) in gradient.iter_mut().zip(learner.gradient.each()) {
                *sum += *slope;
            }
        }
        let step = stage.first_step * left;
        let adam = Adam::new(TRAINING.adam, round + 1);
        for ((weight, slope), moments) in weights.each().zip(gradient).zip(&mut moments) {
            *weight -= step * adam.direction(moments, slope);
        }
    }
    weights
}

/// Trains the live yard's rule from scratch, and returns the source of its `weights.rs`. That takes
/// over an hour.
pub fn train() -> String {
    let mut random = Random::new(0);
    let mut weights = Weights::untrained(&mut random);
    for (next_seed, stage) in (1..).zip(&TRAINING.stages) {
        weights = trained(weights, stage, TRAINING.events_per_learner, &mut random);
        // The next stage starts from the weights as they would be written, with a seed of its own.
        // So an experiment can stop after a stage, and go on from its `weights.rs`.
        for weight in weights.each() {
            *weight = source::as_written(*weight);
        }
        random = Random::new(next_seed);
    }
    source::of(&weights)
}
