//! Checks the rule's few best stacks by rollouts, each under the same sampled futures.
//!
//! Rollouts are noisy, so their mean alone would often be worse than the rule. The rule's score is
//! therefore kept as a prior, and counts for as many samples as the noise warrants. With no time the
//! rule decides, and each further sample can only sharpen the estimate.

use super::bay::{Bay, Event, Mover};
use super::future::Futures;
use super::rule::{Rule, Scene, Scored, TRAINED};
use super::traffic::{Habits, Traffic};
use crate::runtime::{Budget, Clock, Random, in_parallel, lock, sort_by_score, work};
use crate::settings::LOOKAHEAD;
use std::sync::Mutex;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub stack: usize,
    /// The rule's score, and what the move costs for certain besides relocations.
    pub score: f32,
    pub trip: f32,
}

#[derive(Clone)]
struct Tally {
    /// Those still in the running, best first, each with the total cost of its rollouts.
    contenders: Vec<(Candidate, f32)>,
    samples: f32,
    /// The sum of squared differences between two rollouts of one sample.
    squares: f32,
}

impl Tally {
    /// `costs` are by stack. They may include stacks that have dropped out since.
    fn add(&mut self, costs: &[(usize, f32)]) {
        let cost_of =
            |stack| costs.iter().find(|cost| cost.0 == stack).expect("it was in the running").1;
        let [first, second, ..] = self.contenders[..] else { return };
        self.squares += (cost_of(first.0.stack) - cost_of(second.0.stack)).powi(2);
        self.samples += 1.0;
        // A few made-up samples keep the first lucky ones from passing for a lack of noise.
        let assumed = LOOKAHEAD.assumed_samples;
        let variance =
            (self.squares / 2.0 + assumed * LOOKAHEAD.assumed_variance) / (self.samples + assumed);
        let prior_samples = variance / LOOKAHEAD.score_error.powi(2);
        let all_samples = self.samples + prior_samples;
        let estimated = |&(one, total): &(Candidate, f32)| {
            let total = total + cost_of(one.stack);
            (
                (total + prior_samples * LOOKAHEAD.score_scale * one.score) / all_samples
                    + one.trip,
                (one, total),
            )
        };
        let mut ranked: Vec<_> = self.contenders.iter().map(estimated).collect();
        sort_by_score(&mut ranked);
        let hopeless =
            ranked[0].0 + LOOKAHEAD.standard_errors * (2.0 * variance / all_samples).sqrt();
        self.contenders = ranked.iter().filter(|one| one.0 <= hopeless).map(|one| one.1).collect();
    }
}

pub struct Lookahead<'a> {
    pub bay: &'a Bay,
    pub mover: Mover,
    pub habits: Habits,
    pub traffic: &'a Traffic,
}

impl Lookahead<'_> {
    /// `ranked` are the stacks by the rule, best first.
    pub fn best(
        &self,
        ranked: &[Candidate],
        threads: usize,
        random: &mut Random,
        budget: Budget,
        clock: &Clock,
    ) -> usize {
        let is_close = |one: &&Candidate| {
            one.score + one.trip <= ranked[0].score + ranked[0].trip + LOOKAHEAD.widest_gap
        };
        let mut contenders: Vec<_> =
            ranked.iter().take_while(is_close).map(|&one| (one, 0.0)).collect();
        // Stacks that score exactly alike look alike.
        contenders.dedup_by_key(|(one, _)| (one.score, one.trip));
        contenders.truncate(LOOKAHEAD.most_candidates);
        let horizon =
            if self.habits.has_arrivals { LOOKAHEAD.horizon } else { LOOKAHEAD.emptying_horizon };
        let length = ((horizon * self.bay.boxes()) as usize).max(LOOKAHEAD.fewest_events);
        let sample_work =
            contenders.len() as u64 * work::live_rollout(self.bay.stacks.width(), length);
        let left = budget.work_left(clock);
        if contenders.len() < 2
            || left.saturating_mul(threads as u64) / sample_work < LOOKAHEAD.fewest_samples
        {
            return ranked[0].stack;
        }
        let Some(futures) =
            Futures::new(self.bay, self.mover, self.traffic, self.habits.has_arrivals, length)
        else {
            return ranked[0].stack;
        };
        let tally = Mutex::new(Tally { contenders, samples: 0.0, squares: 0.0 });
        let threads = if left < LOOKAHEAD.least_work_for_threads { 1 } else { threads };
        in_parallel(&mut random.seeds(threads), clock, |&mut seed| {
            _ = self.sample(&tally, &futures, Random::new(seed), (budget, clock));
        });
        lock(&tally).contenders[0].0.stack
    }

    fn sample(
        &self,
        tally: &Mutex<Tally>,
        futures: &Futures,
        mut random: Random,
        limit: (Budget, &Clock),
    ) -> Option<()> {
        let (mut bay, mut rule) = (self.bay.clone(), Rule::new(&TRAINED));
        loop {
            let Tally { contenders, samples, .. } = lock(tally).clone();
            (contenders.len() > 1 && samples < LOOKAHEAD.most_samples).then_some(())?;
            let future = futures.draw(&mut random);
            let mut costs = Vec::new();
            for (Candidate { stack, .. }, _) in contenders {
                bay.copy_from(self.bay);
                costs.push((stack, self.rollout(&mut bay, &mut rule, stack, &future, limit)?));
            }
            lock(tally).add(&costs);
        }
    }

    /// The cost of landing on `stack`, up to a constant. `None` if time runs out.
    fn rollout(
        &self,
        bay: &mut Bay,
        rule: &mut Rule,
        stack: usize,
        future: &[Event],
        (budget, clock): (Budget, &Clock),
    ) -> Option<f32> {
        let (mut risks, mut relocations) = (bay.risk(stack, bay.identify(self.mover).1), 0);
        let mut choose = |bay: &Bay, mover| {
            let stack = rule.choose(Scene { bay, habits: &self.habits, outlook: None }, mover);
            risks += bay.risk(stack, bay.identify(mover).1);
            stack
        };
        bay.land(self.mover, stack);
        if let Mover::Over(target) = self.mover {
            relocations += bay.dig(target, &mut choose);
        }
        for (count, &event) in future.iter().enumerate() {
            if count % LOOKAHEAD.events_per_poll == 0 && budget.exhausted(clock) {
                return None;
            }
            relocations += bay.play(event, &mut choose);
        }
        // If trucks keep to their windows the two have the same mean, and the risks vary less.
        let counted = || relocations as f64 + bay.expected_blocking();
        Some(if self.habits.straying == 0.0 { risks } else { counted() } as f32)
    }
}

impl From<Scored> for Candidate {
    fn from(Scored { stack, score }: Scored) -> Self {
        Self { stack, score, trip: 0.0 }
    }
}
