//! The learned rule. A landing's score is its risk of another move, plus a network's estimate of
//! the harm that it does to later boxes. The least score wins.
//!
//! A landing is scored twice: by the announced windows, and by the forecast. The two are mixed by
//! how well each has foretold the recent pickups.

mod forecast_terms;
mod network;
mod terms;
pub mod training;
mod weights;
mod window_terms;

use super::bay::{Bay, Mover};
use super::forecast::Outlook;
use super::stacks::{Fit, Window};
use super::traffic::Habits;
use crate::runtime::per_cpu;
use network::Network;

pub use weights::TRAINED;

type WindowNetwork = Network<{ window_terms::SCENE_TERMS }, { window_terms::LANDING_TERMS }, 24>;
type ForecastNetwork =
    Network<{ forecast_terms::SCENE_TERMS }, { forecast_terms::LANDING_TERMS }, 40>;

#[derive(Clone)]
pub struct Weights {
    /// For an order that is not chosen and for one that is: a network for each [`Fit`], in its order.
    by_window: [[WindowNetwork; 3]; 2],
    by_forecast: ForecastNetwork,
}

#[derive(Clone, Copy, Debug)]
pub struct Scored {
    pub stack: usize,
    pub score: f32,
}

pub fn least_score<'a>(scores: impl Iterator<Item = &'a Scored>) -> f32 {
    scores.map(|one| one.score).fold(f32::INFINITY, f32::min)
}

#[derive(Clone, Copy)]
struct WindowLanding {
    fit: Fit,
    terms: [f32; window_terms::LANDING_TERMS],
}

type ForecastLanding = [f32; forecast_terms::LANDING_TERMS];

/// How the last choice was scored, which training needs. A part that had no say has no landings.
#[derive(Default)]
struct Workings {
    reliance: f32,
    window_scene: [f32; window_terms::SCENE_TERMS],
    window_landings: Vec<WindowLanding>,
    forecast_scene: [f32; forecast_terms::SCENE_TERMS],
    forecast_landings: Vec<ForecastLanding>,
}

pub struct Rule<'a> {
    weights: &'a Weights,
    scores: Vec<Scored>,
    workings: Workings,
    /// Scratch space, which is kept so that a choice allocates nothing.
    sigmas: Vec<Window>,
    prospects: Vec<forecast_terms::Prospect>,
}

/// All that the rule is told, besides the box that needs a stack.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub bay: &'a Bay,
    pub habits: &'a Habits,
    /// Without one, the rule goes by the windows alone.
    pub outlook: Option<&'a Outlook>,
}

impl<'a> Rule<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self {
            weights,
            scores: Vec::new(),
            workings: Workings::default(),
            sigmas: Vec::new(),
            prospects: Vec::new(),
        }
    }

    /// The score of each stack that the mover may go to.
    pub fn scores(&mut self, scene: Scene, mover: Mover) -> &[Scored] {
        let reliance = scene.outlook.map_or(1.0, |_| scene.habits.reliance());
        self.scores.clear();
        let stacks = scene.bay.stacks.destinations(mover.source());
        self.scores.extend(stacks.map(|stack| Scored { stack, score: 0.0 }));
        self.workings.reliance = reliance;
        self.workings.window_landings.clear();
        self.workings.forecast_landings.clear();
        if reliance > 0.0 {
            score_by_window(self, scene, mover);
        }
        if let Some(outlook) = scene.outlook
            && reliance < 1.0
        {
            score_by_forecast(self, scene, outlook, mover);
        }
        &self.scores
    }

    pub fn choose(&mut self, scene: Scene, mover: Mover) -> usize {
        let best = self.scores(scene, mover).iter().min_by(|a, b| a.score.total_cmp(&b.score));
        best.expect("some stack has room").stack
    }
}

per_cpu! {
    fn score_by_window(rule: &mut Rule, scene: Scene, mover: Mover) -> () {
        let bay = scene.bay;
        let workings = &mut rule.workings;
        let choice = window_terms::Choice::new(bay, mover, &mut rule.sigmas);
        let terms = choice.scene(scene.habits, workings.reliance);
        let window = bay.window_of(mover);
        let networks = &rule.weights.by_window[usize::from(bay.has_chosen_order)];
        let [good, tied, blocking] = networks;
        let prepared = [good.prepare(&terms), tied.prepare(&terms), blocking.prepare(&terms)];
        workings.window_scene = terms;
        for scored in &mut rule.scores {
            let (fit, terms) = choice.landing(scored.stack);
            let harm = networks[fit as usize].value(&prepared[fit as usize], &terms);
            let score = bay.risk(scored.stack, window) as f32 + harm;
            scored.score += workings.reliance * score;
            workings.window_landings.push(WindowLanding { fit, terms });
        }
    }
}

per_cpu! {
    fn score_by_forecast(rule: &mut Rule, scene: Scene, outlook: &Outlook, mover: Mover) -> () {
        let network = &rule.weights.by_forecast;
        let workings = &mut rule.workings;
        let choice = forecast_terms::Choice::new(scene.bay, mover, outlook, &mut rule.prospects);
        workings.forecast_scene = choice.scene(scene.habits, workings.reliance);
        let prepared = network.prepare(&workings.forecast_scene);
        for (scored, prospect) in rule.scores.iter_mut().zip(choice.prospects) {
            let terms = choice.landing(prospect, scene.habits);
            let score = prospect.risk + network.value(&prepared, &terms);
            scored.score += (1.0 - workings.reliance) * score;
            workings.forecast_landings.push(terms);
        }
    }
}
