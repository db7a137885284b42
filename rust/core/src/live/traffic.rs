//! What the last few hundred events have shown about a yard's traffic.
//!
//! Time enters only as a *rank*: the share of the yard's boxes that are announced for earlier. So
//! nothing here depends on whether windows are days, hours or mere priorities.

use crate::settings::LIVE;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// The box joined others of its window.
    Arrival,
    /// No other box had its window.
    FirstArrival,
    Pickup,
    /// The box had no announced departure.
    UnannouncedPickup,
}

/// One event. Ranks are in parts of [`Observation::WHOLE`], so that sums of them never drift.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub visit: Visit,
    /// The ranks at which the box's window began and ended, among the other boxes.
    pub from: u16,
    pub to: u16,
}

impl Observation {
    pub const WHOLE: u16 = 10_000;

    /// Of `others` boxes, `earlier` had an earlier window and `equal` the same.
    pub fn new(visit: Visit, earlier: usize, equal: usize, others: usize) -> Self {
        let rank = |count: usize| (count * usize::from(Self::WHOLE)).div_ceil(others.max(1)) as u16;
        let visit = if visit == Visit::Arrival && equal == 0 { Visit::FirstArrival } else { visit };
        Self { visit, from: rank(earlier), to: rank(earlier + equal) }
    }

    pub fn is_arrival(&self) -> bool {
        matches!(self.visit, Visit::Arrival | Visit::FirstArrival)
    }
}

/// All that the rule knows of the traffic.
#[derive(Clone, Copy, Debug)]
pub struct Habits {
    /// Whether boxes arrive at all.
    pub has_arrivals: bool,
    /// The mean rank of a box when it is fetched: 0 if all keep their windows, and a half if the
    /// windows mean nothing.
    pub straying: f32,
    /// The mean rank of a box when it arrives.
    pub arrival_rank: f32,
    /// The share of arrivals among the very last events. It is high while a ship is unloaded.
    pub inflow: f32,
}

#[derive(Clone, Default)]
pub struct Traffic {
    pub recent: VecDeque<Observation>,
    arrivals: i64,
    arrival_ranks: i64,
    pickup_ranks: i64,
    unannounced_pickups: i64,
}

impl Traffic {
    pub fn observe(&mut self, observation: Observation) {
        self.recent.push_back(observation);
        self.tally(observation, 1);
        if self.recent.len() > LIVE.remembered_events {
            self.recent.pop_front().inspect(|&oldest| self.tally(oldest, -1));
        }
    }

    fn tally(&mut self, observation: Observation, times: i64) {
        let (from, to) = (i64::from(observation.from), i64::from(observation.to));
        if observation.is_arrival() {
            self.arrivals += times;
            self.arrival_ranks += times * ((from + to) / 2);
        } else {
            self.pickup_ranks += times * from;
            self.unannounced_pickups +=
                times * i64::from(observation.visit == Visit::UnannouncedPickup);
        }
    }

    fn pickups(&self) -> i64 {
        self.recent.len() as i64 - self.arrivals
    }

    pub fn habits(&self, has_arrivals: bool) -> Habits {
        // A few made-up events steady each mean while there are hardly any real ones.
        let mean = |sum: i64, count: i64, expected: f32| {
            let sum = sum as f32 / f32::from(Observation::WHOLE);
            (sum + LIVE.assumed_events * expected) / (count as f32 + LIVE.assumed_events)
        };
        let latest = self.recent.iter().rev().take(LIVE.inflow_events);
        let inflow = latest.filter(|event| event.is_arrival()).count();
        Habits {
            has_arrivals,
            straying: mean(self.pickup_ranks, self.pickups(), 0.0),
            arrival_rank: mean(self.arrival_ranks, self.arrivals, LIVE.assumed_arrival_rank),
            inflow: inflow as f32 / LIVE.inflow_events as f32,
        }
    }

    /// The rank that suits boxes with no announced departure, which are `share` of the yard. If
    /// they are fetched as often as the others, it is a half. If they hardly ever are, it is 1.
    pub fn unannounced_rank(&self, share: f32) -> f32 {
        let fetched = self.unannounced_pickups as f32 / self.pickups().max(1) as f32;
        if fetched == 0.0 { 1.0 } else { (0.5 * share / fetched).min(1.0) }
    }
}
