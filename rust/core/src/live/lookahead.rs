//! Checks the rule's few best stacks by rollouts, each under the same sampled futures.
//!
//! Rollouts are noisy, so their mean alone would often be worse than the rule. The rule's score is
//! therefore kept as a prior, and counts for as many samples as the noise warrants. With no time the
//! rule decides, and each further sample can only sharpen the estimate.

use super::bay::{Bay, GateEvent, Mover};
use super::future::Futures;
use super::rule::{Rule, Scene, TRAINED};
use super::traffic::{Habits, Traffic};
use crate::runtime::{Budget, Clock, Random, in_parallel, lock, sort_by_score, work};
use crate::settings::LOOKAHEAD;
use std::sync::Mutex;

/// A stack of the bay that the mover may go to.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub stack: usize,
    /// The rule's score.
    pub score: f32,
    /// The cost of the crane's trip, in relocations. Rollouts do not change it.
    pub trip: f32,
}

/// A candidate that is still in the running.
#[derive(Clone, Copy)]
struct Contender {
    candidate: Candidate,
    /// The total cost of its rollouts.
    total: f32,
}

/// What the samples have shown so far. A *sample* is one future, played out for each contender.
#[derive(Clone)]
struct Tally {
    /// Best first.
    contenders: Vec<Contender>,
    samples: f32,
    /// The sum, over the samples, of the squared difference between the best two's rollouts.
    squares: f32,
}

impl Tally {
    /// `costs` has a sample's stacks, each with its cost. Another thread may have dropped some of
    /// them meanwhile.
    fn add(&mut self, costs: &[(usize, f32)]) {
        let cost_of = |one: Contender| {
            let own = costs.iter().find(|&&(stack, _)| stack == one.candidate.stack);
            own.expect("it was in the running").1
        };
        let [first, second, ..] = self.contenders[..] else { return };
        self.squares += (cost_of(first) - cost_of(second)).powi(2);
        self.samples += 1.0;
        // A few made-up samples keep the first lucky ones from passing for a lack of noise.
        let assumed = LOOKAHEAD.assumed_samples;
        let variance =
            (self.squares / 2.0 + assumed * LOOKAHEAD.assumed_variance) / (self.samples + assumed);
        let prior_samples = variance / LOOKAHEAD.score_error.powi(2);
        let all_samples = self.samples + prior_samples;
        let mut ranked = Vec::with_capacity(self.contenders.len());
        for &one in &self.contenders {
            let total = one.total + cost_of(one);
            let prior = prior_samples * LOOKAHEAD.score_scale * one.candidate.score;
            let estimate = (total + prior) / all_samples + one.candidate.trip;
            ranked.push((estimate, Contender { total, ..one }));
        }
        sort_by_score(&mut ranked);
        let (least, _) = ranked[0];
        let hopeless = least + LOOKAHEAD.standard_errors * (2.0 * variance / all_samples).sqrt();
        ranked.retain(|&(estimate, _)| estimate <= hopeless);
        self.contenders = ranked.into_iter().map(|(_, one)| one).collect();
    }
}

/// The first few of the `ranked`, if they are close to the best.
fn contenders(ranked: &[Candidate]) -> Vec<Contender> {
    let worst = ranked[0].score + ranked[0].trip + LOOKAHEAD.widest_gap;
    let close = ranked.iter().take_while(|one| one.score + one.trip <= worst);
    let mut contenders: Vec<_> =
        close.map(|&candidate| Contender { candidate, total: 0.0 }).collect();
    // Stacks with exactly the same score are most likely alike, so one stands for all of them.
    contenders.dedup_by_key(|one| (one.candidate.score, one.candidate.trip));
    contenders.truncate(LOOKAHEAD.most_candidates);
    contenders
}

pub struct Lookahead<'a> {
    pub bay: &'a Bay,
    pub mover: Mover,
    pub habits: Habits,
    pub traffic: &'a Traffic,
    pub budget: Budget,
    pub clock: &'a Clock<'a>,
}

impl Lookahead<'_> {
    /// `ranked` are the stacks by the rule, best first.
    pub fn best(&self, ranked: &[Candidate], threads: usize, random: &mut Random) -> usize {
        let contenders = contenders(ranked);
        let horizon =
            if self.habits.has_arrivals { LOOKAHEAD.horizon } else { LOOKAHEAD.emptying_horizon };
        let length = ((horizon * self.bay.boxes()) as usize).max(LOOKAHEAD.fewest_events);
        let sample_work =
            contenders.len() as u64 * work::live_rollout(self.bay.stacks.width(), length);
        let left = self.budget.work_left(self.clock);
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
        in_parallel(&mut random.seeds(threads), self.clock, |&mut seed| {
            self.sample(&tally, &futures, Random::new(seed));
        });
        lock(&tally).contenders[0].candidate.stack
    }

    /// Adds samples until one contender is left, there are enough samples, or time runs out.
    fn sample(&self, tally: &Mutex<Tally>, futures: &Futures, mut random: Random) {
        let mut bay = self.bay.clone();
        let mut rule = Rule::new(&TRAINED);
        loop {
            let Tally { contenders, samples, .. } = lock(tally).clone();
            if contenders.len() < 2 || samples >= LOOKAHEAD.most_samples {
                return;
            }
            let future = futures.draw(&mut random);
            let mut costs = Vec::new();
            for contender in contenders {
                let stack = contender.candidate.stack;
                bay.copy_from(self.bay);
                let Some(cost) = self.rollout(&mut bay, &mut rule, stack, &future) else { return };
                costs.push((stack, cost));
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
        future: &[GateEvent],
    ) -> Option<f32> {
        let mut risks = bay.risk(stack, bay.window_of(self.mover));
        let mut relocations = 0;
        let mut choose = |bay: &Bay, mover| {
            let stack = rule.choose(Scene { bay, habits: &self.habits, outlook: None }, mover);
            risks += bay.risk(stack, bay.window_of(mover));
            stack
        };
        bay.land(self.mover, stack);
        if let Mover::Over(target) = self.mover {
            relocations += bay.dig(target, &mut choose);
        }
        for (count, &event) in future.iter().enumerate() {
            if count % LOOKAHEAD.events_per_poll == 0 && self.budget.exhausted(self.clock) {
                return None;
            }
            relocations += bay.play(event, &mut choose);
        }
        // If trucks keep to their windows, the landings' risks have the same mean as the relocations
        // that they lead to, and vary less. Otherwise only the relocations themselves tell.
        if self.habits.straying == 0.0 {
            return Some(risks as f32);
        }
        Some((relocations as f64 + bay.expected_blocking()) as f32)
    }
}
