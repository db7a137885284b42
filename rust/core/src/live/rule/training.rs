//! Trains the rule by policy gradient (REINFORCE: Williams, 1992).
//!
//! Each stream is played several times, with stacks drawn at random and low scores more likely.
//! A choice is made likelier if its play went on to cost less than the other plays did from the
//! same event. Comparing on one stream cancels the luck of the traffic.

use super::network::{Network, Networks, Units};
use super::streams::{Shape, Stream};
use super::terms::{Choice, LANDING_TERMS, SCENE_TERMS};
use crate::live::bay::{Bay, Mover};
use crate::live::stacks::{Fit, Window};
use crate::live::traffic::Habits;
use crate::runtime::{Adam, Random, per_cpu};
use crate::settings::LIVE_TRAINING as TRAINING;
use std::fmt::Write;

/// A landing that had a real chance of being drawn.
struct Candidate {
    stack: usize,
    fit: Fit,
    terms: [f32; LANDING_TERMS],
    hidden: Units,
    score: f32,
    chance: f32,
}

struct Decision {
    event: usize,
    scene: [f32; SCENE_TERMS],
    candidates: std::ops::Range<usize>,
    drawn: usize,
}

#[derive(Default)]
struct Play {
    decisions: Vec<Decision>,
    candidates: Vec<Candidate>,
    /// For each event, the boxes that it landed blocking. Later, the same from that event on.
    costs: Vec<f32>,
    sigmas: Vec<Window>,
}

impl Play {
    #[inline(always)]
    fn draw(
        &mut self,
        networks: &Networks,
        (bay, mover, habits): (&Bay, Mover, &Habits),
        random: &mut Random,
    ) -> usize {
        let (choice, first) = (Choice::new(bay, mover, &mut self.sigmas), self.candidates.len());
        let (scene, [good, tied, blocking]) = (choice.scene(habits), networks);
        let prepared = [good.prepare(&scene), tied.prepare(&scene), blocking.prepare(&scene)];
        let (mut least, reach) = (f32::INFINITY, TRAINING.reach * TRAINING.temperature);
        for stack in bay.stacks.destinations(mover.source()) {
            let (fit, terms) = choice.landing(stack);
            let hidden = networks[fit as usize].hidden(&prepared[fit as usize], &terms);
            let score = choice.risk(stack) + networks[fit as usize].value(&hidden);
            least = least.min(score);
            if score < least + reach {
                self.candidates.push(Candidate { stack, fit, terms, hidden, score, chance: 0.0 });
            }
        }
        self.candidates.extract_if(first.., |one| one.score >= least + reach).count();
        let candidates = &mut self.candidates[first..];
        for one in &mut *candidates {
            one.chance = ((least - one.score) / TRAINING.temperature).exp();
        }
        let total: f32 = candidates.iter().map(|one| one.chance).sum();
        candidates.iter_mut().for_each(|one| one.chance /= total);
        let mut left = random.unit();
        let drawn = candidates.iter().position(|one| {
            left -= one.chance;
            left <= 0.0
        });
        let drawn = first + drawn.unwrap_or(0);
        let (event, candidates) = (self.costs.len(), first..self.candidates.len());
        if candidates.len() > 1 {
            self.decisions.push(Decision { event, scene, candidates, drawn });
        }
        self.candidates[drawn].stack
    }
}

per_cpu! {
    /// A relocation is charged at the landing that makes it necessary, which hindsight can tell.
    /// That brings it close to the choice that is to blame.
    fn run(play: &mut Play, networks: &Networks, stream: &Stream, random: &mut Random) -> () {
        play.decisions.clear();
        play.candidates.clear();
        play.costs.clear();
        let (mut bay, leaves_at) = (stream.start.clone(), |id: u32| stream.leaves_at[id as usize]);
        for (event, habits) in &stream.events {
            let mut cost = 0.0;
            bay.play(*event, #[inline(always)] |bay, mover| {
                let stack = play.draw(networks, (bay, mover, habits), random);
                let (under, time) = (&bay.stacks.slots(stack)[1..], leaves_at(bay.identify(mover).0));
                cost += f32::from(u8::from(under.iter().any(|slot| leaves_at(slot.id) < time)));
                stack
            });
            play.costs.push(cost);
        }
    }
}

per_cpu! {
    /// `regrets` says, for each event, how much worse than the others this play went from there.
    fn learn(play: &Play, regrets: &[f32], networks: &Networks, gradient: &mut Networks) -> () {
        for Decision { event, scene, candidates, drawn } in &play.decisions {
            let all = &play.candidates[candidates.clone()];
            let mean_score: f32 = all.iter().map(|one| one.chance * one.score).sum();
            for (index, one) in candidates.clone().zip(all) {
                let surprise = f32::from(u8::from(index == *drawn)) - one.chance;
                // The second part rewards entropy. It keeps the rule trying other stacks, and keeps
                // differences in score close to differences in cost.
                let slope = -regrets[*event] * surprise
                    + TRAINING.entropy * one.chance * (one.score - mean_score);
                let sum = &mut gradient[one.fit as usize];
                networks[one.fit as usize].add_gradient(sum, slope, (scene, &one.terms), &one.hidden);
            }
        }
    }
}

/// Adds one stream's part to the gradient, and returns the number of events played.
fn study(
    networks: &Networks,
    plays: &mut [Play],
    gradient: &mut Networks,
    random: &mut Random,
) -> usize {
    let shape = Shape::draw(random);
    let stream = shape.stream(random);
    let horizon = TRAINING.horizon * shape.fill * (shape.width * shape.height) as f32;
    let mut mean = vec![0.0; stream.events.len()];
    let share = 1.0 / plays.len() as f32;
    for play in &mut *plays {
        run(play, networks, &stream, random);
        let mut to_come = 0.0;
        for (cost, mean) in play.costs.iter_mut().zip(&mut mean).rev() {
            to_come = *cost + (1.0 - 1.0 / horizon) * to_come;
            (*cost, *mean) = (to_come, *mean + share * to_come);
        }
    }
    for play in &*plays {
        let regrets: Vec<_> = play.costs.iter().zip(&mean).map(|(own, mean)| own - mean).collect();
        learn(play, &regrets, networks, gradient);
    }
    plays.len() * stream.events.len()
}

fn weights_of(networks: &mut Networks) -> impl Iterator<Item = &mut f32> {
    networks.iter_mut().flat_map(Network::rows_mut).flatten()
}

pub fn trained(rounds: usize, seed: u64) -> Networks {
    let mut random = Random::new(seed);
    let mut networks = [Network::ZERO; 3];
    weights_of(&mut networks).for_each(|weight| *weight = TRAINING.first_spread * random.bell());
    networks.iter_mut().for_each(|network| network.output = network.output.map(|w| w / 4.0));
    let mut moments = vec![Default::default(); weights_of(&mut networks).count()];
    let mut plays: Vec<_> = (0..TRAINING.plays_per_stream).map(|_| Play::default()).collect();
    for round in 0..rounds {
        let (mut gradient, mut events) = ([Network::ZERO; 3], 0);
        while events < TRAINING.events_per_round {
            events += study(&networks, &mut plays, &mut gradient, &mut random);
        }
        let step = TRAINING.first_step * (1.0 - round as f32 / rounds as f32);
        let adam = Adam::new(TRAINING.adam, round + 1);
        let slopes = weights_of(&mut gradient).zip(&mut moments);
        for (weight, (slope, moments)) in weights_of(&mut networks).zip(slopes) {
            *weight -= step * adam.direction(moments, *slope);
        }
    }
    networks
}

/// Trains the rule from scratch, and returns the source of `weights.rs`.
pub fn train() -> String {
    source(&trained(TRAINING.rounds, 0))
}

fn source(networks: &Networks) -> String {
    let row = |units: &Units| format!("[{}]", units.map(|weight| format!("{weight:.3}")).join(","));
    let rows = |rows: &[Units]| -> String {
        rows.iter().map(|units| format!("        {},\n", row(units))).collect()
    };
    let mut text = String::from(
        "//! Written by `make weights RULE=live`. A row holds one term's weight in each hidden unit.\n\n\
         #![allow(clippy::approx_constant)]\n\n\
         use super::network::{Network, Networks};\n\n\
         #[rustfmt::skip]\npub static TRAINED: Networks = [\n",
    );
    for Network { scene, landing, output } in networks {
        let (scene, landing, output) = (rows(scene), rows(landing), row(output));
        _ = writeln!(
            text,
            "    Network {{ scene: [\n{scene}    ], landing: [\n{landing}    ], output:\n        {output},\n    }},"
        );
    }
    text + "];\n"
}
