//! Made-up yards and traffic for training: all that a yard can be, as far as we can think of it.
//! Times are in mean dwell times, roughly.

use super::behaviour::{Behaviour, Visit, WindowGrid};
use super::periods::Periods;
use crate::runtime::{Random, sort_by_score};
use crate::settings::{Stage, Subject};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The part of a flow that is played lasts for this many mean dwell times, up to this many events.
const TURNOVERS: f32 = 5.0;
const MOST_EVENTS: f32 = 2000.0;
/// The share of unsteady flows in the stage that has them. The rest keep the rule from forgetting.
const UNSTEADY_SHARE: f32 = 0.4;
/// The share of unsteady flows that get a wide yard.
const WIDE_SHARE: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Nothing arrives.
    Emptying,
    /// An empty yard is filled for one ship, which is then loaded class by class.
    Voyage,
    /// Boxes come and go.
    Flow,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub pattern: Pattern,
    pub width: usize,
    pub height: usize,
    pub fill: f32,
    /// Whether all boxes are announced, and leave in or near their windows.
    pub is_orderly: bool,
    pub has_chosen_order: bool,
    /// Whether the yard is told the time of each event.
    pub has_times: bool,
    /// Rollouts have no forecast, so the rule must also learn to do without one.
    pub has_forecast: bool,
    /// The events from which the yard learns before play begins.
    pub warm_up: usize,
    /// The fewest events that are played, in a flow.
    fewest_events: f32,
    pub periods: Periods,
}

pub struct Schedule {
    /// In order of arrival.
    pub visits: Vec<Visit>,
    pub windows: WindowGrid,
    /// No event after this is played.
    pub end: f32,
}

/// The arrival or the pickup of one box of a [`Schedule`].
#[derive(Clone, Copy)]
pub struct Appointment {
    pub time: f32,
    /// The index of the box's visit.
    pub visit: usize,
    pub is_arrival: bool,
}

impl Shape {
    pub fn draw(stage: &Stage, random: &mut Random) -> Self {
        loop {
            let shape = Self::draw_any(stage.fewest_events, random);
            let is_wanted = match stage.subject {
                Subject::WholeRule => true,
                Subject::Forecast | Subject::UnsteadyFlow => {
                    shape.pattern == Pattern::Flow && (shape.has_times || !shape.is_orderly)
                }
                Subject::ChosenOrder => shape.has_chosen_order,
            };
            if is_wanted {
                let is_unsteady =
                    stage.subject == Subject::UnsteadyFlow && random.chance(UNSTEADY_SHARE);
                return if is_unsteady { shape.unsteady(random) } else { shape };
            }
        }
    }

    /// Such a yard is built for its peaks, so it is often wide and roomy.
    fn unsteady(mut self, random: &mut Random) -> Self {
        self.periods = Periods::draw(random);
        self.fill = random.between(0.15, 0.8);
        self.warm_up = self.warm_up.max(300);
        if random.chance(WIDE_SHARE) {
            self.width = random.scale(24.0, 100.0) as usize;
            self.height = self.height.min(6);
        }
        self
    }

    fn draw_any(fewest_events: f32, random: &mut Random) -> Self {
        let pattern = match random.below(20) {
            0..7 => Pattern::Emptying,
            7..14 => Pattern::Voyage,
            _ => Pattern::Flow,
        };
        let is_flow = pattern == Pattern::Flow;
        let is_orderly = random.chance(if is_flow { 0.52 } else { 0.96 });
        let width = if random.chance(if is_flow && is_orderly { 0.35 } else { 0.13 }) {
            random.scale(16.0, 65.0)
        } else {
            random.scale(2.6, 17.0)
        };
        let lowest = if pattern == Pattern::Emptying { 3.5 } else { 2.3 };
        let height = match (width > 16.0, random.chance(0.3)) {
            (true, _) => random.between(lowest, 7.2),
            (false, true) => random.between(7.0, 13.0),
            (false, false) => random.between(lowest, if is_flow { 8.0 } else { 11.0 }),
        };
        let fill = if random.chance(if is_flow { 0.3 } else { 0.1 }) {
            random.between(0.05, 0.55)
        } else {
            random.between(0.5, 1.0)
        };
        let has_chosen_order = match pattern {
            Pattern::Emptying => is_orderly && random.chance(0.1),
            Pattern::Voyage => random.chance(0.85),
            Pattern::Flow => is_orderly && random.chance(0.15),
        };
        let has_times = random.chance(match (is_flow, is_orderly) {
            (true, true) => 0.22,
            (false, true) => 0.1,
            (_, false) => 0.85,
        });
        // A yard that starts empty is taken to be on its way to a usual fill.
        let has_past = fill < 0.5 || random.chance(if is_orderly { 0.3 } else { 0.75 });
        let warm_up = if is_flow && has_past { random.scale(300.0, 8000.0) } else { 0.0 };
        Self {
            pattern,
            width: width as usize,
            height: height as usize,
            fill,
            is_orderly,
            has_chosen_order,
            has_times,
            has_forecast: has_times || !is_orderly || random.chance(0.4),
            warm_up: warm_up as usize,
            fewest_events,
            periods: Periods::STEADY,
        }
    }

    /// As many boxes as leave room for any dig.
    pub fn capacity(&self) -> usize {
        self.width * self.height - (self.height - 1)
    }

    pub fn usual_boxes(&self) -> f32 {
        (self.fill * (self.width * self.height) as f32).clamp(2.0, self.capacity() as f32)
    }

    /// The most events that are played.
    pub fn most_events(&self) -> usize {
        (2.0 * TURNOVERS * self.usual_boxes()).max(self.fewest_events).min(MOST_EVENTS) as usize
    }

    pub fn schedule(&self, random: &mut Random) -> Schedule {
        let windows = WindowGrid::draw(self, random);
        match self.pattern {
            Pattern::Emptying => self.emptying(windows, random),
            Pattern::Voyage => self.voyage(random),
            Pattern::Flow => self.flow(windows, random),
        }
    }

    fn emptying(&self, windows: WindowGrid, random: &mut Random) -> Schedule {
        let behaviour = Behaviour::draw(self, windows, random);
        let visits = (0..self.usual_boxes() as usize)
            .map(|_| behaviour.visit(0.0, None, false, random))
            .collect();
        Schedule { visits, windows, end: f32::INFINITY }
    }

    fn voyage(&self, random: &mut Random) -> Schedule {
        let classes = random.scale(2.0, 80.0) as usize;
        let unevenness = random.between(0.0, 1.5);
        let shares: Vec<_> = (0..classes).map(|_| (unevenness * random.bell()).exp()).collect();
        let boxes = self.usual_boxes() as usize;
        let visit = |number: usize| {
            let class = 2.0 + random.by_shares(&shares) as f32;
            let leaves = class + if self.has_chosen_order { 0.0 } else { random.between(0.0, 0.9) };
            let arrives = number as f32 / boxes as f32;
            Visit { arrives, announced: Some(class), leaves, booked: leaves, kind: 0 }
        };
        let windows = WindowGrid { length: 1.0, hides_the_hour: true };
        Schedule { visits: (0..boxes).map(visit).collect(), windows, end: f32::INFINITY }
    }

    fn flow(&self, windows: WindowGrid, random: &mut Random) -> Schedule {
        let usual = self.usual_boxes();
        let start = self.warm_up as f32 / (2.0 * usual);
        let end = start + self.most_events() as f32 / (2.0 * usual);
        let mut change = if random.chance(0.15) { random.between(start - 3.0, end) } else { end };
        let mut behaviour = Behaviour::draw(self, windows, random);
        // Arrivals may make up for a yard that is emptier than usual, may come in seasons, and may
        // come in bursts, as from a ship.
        let steering = random.sometimes(0.4, 12.0);
        let swing = random.sometimes(0.3, 0.9);
        let season = random.scale(2.0, 20.0);
        let pause = random.sometimes(0.35, 0.9);
        let burst = random.scale(0.15, 1.5);

        let mut visits = Vec::new();
        // When each box in the yard leaves, the earliest first.
        let mut leaving = BinaryHeap::new();
        let mut now = 0.0;
        while now < end {
            if now > change {
                behaviour = Behaviour::draw(self, windows, random);
                change = end;
            }
            let shortage = 1.0 - leaving.len() as f32 / usual;
            let rate = usual / (1.0 - pause)
                * self.periods.at(now).surge
                * (steering * shortage).exp().clamp(0.2, 2.0)
                * (1.0 + swing * (std::f32::consts::TAU * now / season).sin());
            let is_booked = behaviour.draw_booked(random);
            now += behaviour.wait(is_booked, random) / rate;
            // Positive floats are in the order of their bits.
            while leaving.peek().is_some_and(|&Reverse(bits)| f32::from_bits(bits) < now) {
                leaving.pop();
            }
            if (now / burst).fract() >= pause && leaving.len() < self.capacity() {
                let visit = behaviour.visit(now, visits.last(), is_booked, random);
                leaving.push(Reverse(visit.leaves.to_bits()));
                visits.push(visit);
            }
        }
        Schedule { visits, windows, end }
    }
}

impl Schedule {
    /// In order of time.
    pub fn appointments(&self, has_arrivals: bool) -> Vec<Appointment> {
        let mut by_time = Vec::new();
        for (visit, &Visit { arrives, leaves, .. }) in self.visits.iter().enumerate() {
            if has_arrivals {
                by_time.push((arrives, Appointment { time: arrives, visit, is_arrival: true }));
            }
            by_time.push((leaves, Appointment { time: leaves, visit, is_arrival: false }));
        }
        by_time.retain(|&(time, _)| time < self.end);
        sort_by_score(&mut by_time);
        by_time.into_iter().map(|(_, appointment)| appointment).collect()
    }
}
