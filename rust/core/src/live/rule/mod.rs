//! The learned rule. A landing's score is its risk of another move, plus a network's estimate of
//! the harm that it does to later boxes. Scores are roughly in relocations, and the least wins.

mod network;
pub mod streams;
mod terms;
pub mod training;
mod weights;

use super::bay::{Bay, Mover};
use super::stacks::Window;
use super::traffic::Habits;
use crate::runtime::per_cpu;
use terms::Choice;

#[derive(Clone, Copy, Debug)]
pub struct Scored {
    pub stack: usize,
    pub score: f32,
}

pub struct Rule {
    habits: Habits,
    sigmas: Vec<Window>,
    scores: Vec<Scored>,
}

impl Rule {
    pub fn new(habits: Habits) -> Self {
        Self { habits, sigmas: Vec::new(), scores: Vec::new() }
    }

    /// Every stack that the mover may go to.
    pub fn scores(&mut self, bay: &Bay, mover: Mover) -> &[Scored] {
        score_all(self, bay, mover);
        &self.scores
    }

    pub fn choose(&mut self, bay: &Bay, mover: Mover) -> usize {
        let best = self.scores(bay, mover).iter().min_by(|a, b| a.score.total_cmp(&b.score));
        best.expect("some stack has room").stack
    }
}

per_cpu! {
    fn score_all(rule: &mut Rule, bay: &Bay, mover: Mover) -> () {
        let choice = Choice::new(bay, mover, &mut rule.sigmas);
        let (scene, [good, tied, blocking]) = (choice.scene(&rule.habits), &weights::TRAINED);
        let prepared = [good.prepare(&scene), tied.prepare(&scene), blocking.prepare(&scene)];
        rule.scores.clear();
        for stack in bay.stacks.destinations(mover.source()) {
            let (fit, terms) = choice.landing(stack);
            let network = &weights::TRAINED[fit as usize];
            let harm = network.value(&network.hidden(&prepared[fit as usize], &terms));
            rule.scores.push(Scored { stack, score: choice.risk(stack) + harm });
        }
    }
}
