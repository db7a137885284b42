//! What the last few hundred events have shown about a yard's traffic.
//!
//! Time enters only as a *rank*: the share of the yard's boxes that are announced for earlier. So
//! nothing here depends on whether windows are days, hours or mere priorities.

use crate::settings::{LIVE, RELIANCE};
use std::collections::VecDeque;

/// What happened at the gate, in an [`Observation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObservationKind {
    /// A box arrived, and joined others of its window.
    Arrival,
    /// A box arrived, and no other had its window.
    FirstArrival,
    /// A box with an announced departure left.
    Pickup,
    /// A box with no announced departure left.
    UnannouncedPickup,
}

/// One event at the gate, as a yard remembers it.
///
/// Its window is given by *ranks*: shares of the other boxes of its group. They are whole parts of
/// [`Observation::WHOLE`], so that running sums of them never drift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    /// What happened.
    pub kind: ObservationKind,
    /// The share of the other boxes that had an earlier window.
    pub from: u16,
    /// The share that had an earlier window or the same.
    pub to: u16,
}

impl Observation {
    /// The rank that stands for all boxes.
    pub const WHOLE: u16 = 10_000;

    /// Of `others` boxes, `earlier` had an earlier window and `equal` the same.
    pub(super) fn new(kind: ObservationKind, earlier: usize, equal: usize, others: usize) -> Self {
        let rank = |count: usize| (count * usize::from(Self::WHOLE)).div_ceil(others.max(1)) as u16;
        let kind = if kind == ObservationKind::Arrival && equal == 0 {
            ObservationKind::FirstArrival
        } else {
            kind
        };
        Self { kind, from: rank(earlier), to: rank(earlier + equal) }
    }

    pub(super) fn is_possible(&self) -> bool {
        self.from <= self.to && self.to <= Self::WHOLE
    }

    pub(super) fn is_arrival(&self) -> bool {
        matches!(self.kind, ObservationKind::Arrival | ObservationKind::FirstArrival)
    }
}

/// All that the rule knows of the traffic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// Whether boxes arrive at all.
    pub has_arrivals: bool,
    pub has_chosen_order: bool,
    /// Whether calls say when they happen.
    pub has_times: bool,
    /// The mean rank of a box when it is fetched: 0 if all keep their windows, and a half if the
    /// windows mean nothing.
    pub straying: f32,
    /// The mean rank of a box when it arrives.
    pub arrival_rank: f32,
    /// The share of arrivals among the very last events. It is high while a ship is unloaded.
    pub inflow: f32,
    /// 1 in a new yard, which may be roomy only because it has yet to fill up. It is 0 once half as
    /// many boxes have left as have come. A yard that began empty then has about 80% of its usual
    /// boxes, and one that began full gets there within a few events.
    pub filling: f32,
    /// The share of the yard's boxes that will leave unannounced.
    pub unannounced: f32,
    /// The share of the other boxes that the windows, or the forecast, put ahead of a box that is
    /// fetched. Ties count half, so each is 0 if it is perfect and a half if it says nothing.
    pub window_error: f32,
    pub forecast_error: f32,
    /// How much of the forecast's confidence has been borne out.
    pub calibration: f32,
    /// Whether boxes that come together leave together, and whether in reverse: see `company.rs`.
    pub togetherness: f32,
    pub reversal: f32,
    /// From 0 before the first pickup, toward 1.
    pub maturity: f32,
}

impl Habits {
    /// How far the rule goes by the announced windows. For the rest it goes by the forecast.
    pub fn reliance(&self) -> f32 {
        let forecast_gain = self.maturity * (self.window_error - self.forecast_error);
        let doubt = RELIANCE.per_straying * self.straying
            + RELIANCE.per_unannounced * self.unannounced
            + RELIANCE.per_forecast_gain * forecast_gain;
        // With real times, a forecast can tell the order even within windows that are all kept.
        let is_forecast_of_use = self.has_times && !self.has_chosen_order;
        let most = if is_forecast_of_use { RELIANCE.most_with_times } else { 1.0 };
        (1.0 + RELIANCE.margin - doubt).clamp(0.0, most)
    }
}

/// The boxes that a yard has held over its recent events.
pub struct Occupancy {
    pub mean: f32,
    pub peak: usize,
}

#[derive(Clone, Default)]
pub struct Traffic {
    pub recent: VecDeque<Observation>,
    arrivals: i64,
    arrival_ranks: i64,
    pickup_ranks: i64,
    pickup_window_ends: i64,
    unannounced_pickups: i64,
}

impl Traffic {
    pub fn observe(&mut self, observation: Observation) {
        self.recent.push_back(observation);
        self.tally(observation, 1);
        if self.recent.len() > LIVE.remembered_events
            && let Some(oldest) = self.recent.pop_front()
        {
            self.tally(oldest, -1);
        }
    }

    /// Adds an observation to the sums (`times` is 1), or takes it out again (-1).
    fn tally(&mut self, observation: Observation, times: i64) {
        let (from, to) = (i64::from(observation.from), i64::from(observation.to));
        if observation.is_arrival() {
            self.arrivals += times;
            self.arrival_ranks += times * ((from + to) / 2);
        } else {
            self.pickup_ranks += times * from;
            self.pickup_window_ends += times * to;
            if observation.kind == ObservationKind::UnannouncedPickup {
                self.unannounced_pickups += times;
            }
        }
    }

    fn pickups(&self) -> i64 {
        self.recent.len() as i64 - self.arrivals
    }

    /// Those habits that the windows show. The rest are left at their defaults.
    pub fn habits(&self) -> Habits {
        // A few made-up events steady each mean while there are hardly any real ones.
        let mean = |sum: i64, count: i64, expected: f32| {
            let sum = sum as f32 / f32::from(Observation::WHOLE);
            (sum + LIVE.assumed_events * expected) / (count as f32 + LIVE.assumed_events)
        };
        let latest = self.recent.iter().rev().take(LIVE.inflow_events);
        let inflow = latest.filter(|event| event.is_arrival()).count();
        Habits {
            straying: mean(self.pickup_ranks, self.pickups(), 0.0),
            arrival_rank: mean(self.arrival_ranks, self.arrivals, LIVE.assumed_arrival_rank),
            inflow: inflow as f32 / LIVE.inflow_events as f32,
            window_error: mean(
                (self.pickup_ranks + self.pickup_window_ends) / 2,
                self.pickups(),
                0.0,
            ),
            ..Habits::default()
        }
    }

    /// Goes back through the recent events, from a yard that now holds so many `boxes`.
    pub fn occupancy(&self, boxes: usize) -> Occupancy {
        let mut held = boxes as i64;
        let mut sum = held;
        let mut peak = held;
        for seen in self.recent.iter().rev() {
            held += if seen.is_arrival() { -1 } else { 1 };
            sum += held;
            peak = peak.max(held);
        }
        Occupancy { mean: sum as f32 / (self.recent.len() + 1) as f32, peak: peak as usize }
    }

    pub fn has_unannounced_pickups(&self) -> bool {
        self.unannounced_pickups > 0
    }

    /// At each recent pickup, some boxes were waiting in earlier windows and some in later ones. This
    /// is the share of the later ones, or `None` if there were neither.
    pub fn order_kept(&self) -> Option<f64> {
        let (mut earlier, mut later) = (0.0, 0.0);
        for seen in self.recent.iter().filter(|seen| seen.kind == ObservationKind::Pickup) {
            earlier += f64::from(seen.from);
            later += f64::from(Observation::WHOLE - seen.to);
        }
        (earlier + later > 0.0).then(|| later / (earlier + later))
    }

    /// The rank that suits boxes with no announced departure, which are `share` of the yard. If
    /// they are fetched as often as the others, it is a half. If they hardly ever are, it is 1.
    pub fn unannounced_rank(&self, share: f32) -> f32 {
        let fetched = self.unannounced_pickups as f32 / self.pickups().max(1) as f32;
        if fetched == 0.0 { 1.0 } else { (0.5 * share / fetched).min(1.0) }
    }
}
