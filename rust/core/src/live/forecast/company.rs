//! Whether boxes that come together also leave together, as those of one booking or train may. The
//! hazard cannot say so, since it takes each box to leave by itself. So the rule is told separately.

use super::{Facts, Mean, Spell};
use crate::runtime::Random;
use crate::settings::FORECAST;

/// Whether boxes that came together have lately left together. Both means are near 0 if boxes leave
/// independently, and at any age alike.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Company {
    /// How much closer in time a box arrived to one that leaves with it than to one that stays.
    pub togetherness: Mean,
    /// How close in time a box arrived to the next that leaves, with a sign. It is positive if those
    /// that came together leave in reverse, and negative if they leave in the same order.
    pub reversal: Mean,
}

/// When a box came into the yard, and in which turn.
#[derive(Clone, Copy)]
pub struct GateIn {
    /// In mean dwell times from now.
    time: f32,
    turn: u64,
}

impl GateIn {
    /// `None` for a box that was only found in the yard. `dwell` is the mean dwell time.
    pub fn of(facts: &Facts, now: f64, dwell: f64) -> Option<Self> {
        let time = ((facts.arrived - now) / dwell).clamp(-1e6, 1e6) as f32;
        (!facts.was_found).then_some(Self { time, turn: facts.turn })
    }

    /// 1 for two boxes that came at once, and toward 0 as they came further apart.
    #[inline(always)]
    pub fn closeness(self, other: Self) -> f32 {
        1.0 / (1.0 + (self.time - other.time).abs() / FORECAST.close_arrivals)
    }

    /// It is negative if this box came first.
    #[inline(always)]
    pub fn signed_closeness(self, other: Self) -> f32 {
        if self.turn < other.turn { -self.closeness(other) } else { self.closeness(other) }
    }
}

impl Company {
    /// `pickups` are those of a short time, in order, and `present` the boxes that outlasted them.
    pub(super) fn learn(&mut self, pickups: &[&Spell], present: &[&Facts], dwell: f64, span: f64) {
        if present.is_empty() || dwell <= FORECAST.shortest_dwell {
            return;
        }
        for (index, pickup) in pickups.iter().enumerate().skip(1) {
            let mut random = Random::new(pickup.until.to_bits() ^ index as u64);
            let gate_in = |facts| GateIn::of(facts, pickup.until, dwell);
            let own = gate_in(&pickup.facts);
            let before = gate_in(&pickups[index - 1].facts);
            let leaver = gate_in(&pickups[random.below(index)].facts);
            let stayer = gate_in(present[random.below(present.len())]);
            if let (Some(own), Some(before), Some(leaver), Some(stayer)) =
                (own, before, leaver, stayer)
            {
                let excess = own.closeness(leaver) - own.closeness(stayer);
                self.togetherness.add_within(excess.into(), span);
                self.reversal.add_within(before.signed_closeness(own).into(), span);
            }
        }
    }
}
