//! What the rule sees of one choice when it goes by the forecast.
//!
//! A stack *welcomes* a box with the chance that the box leaves before all that the stack holds.
//! The *risk* of a landing is the chance that it does not. The *loss* is by how much the landing
//! makes the stack less welcoming to the next box.

use super::terms::{flag, followers, tiers, yard_terms};
use crate::live::bay::{Bay, Mover};
use crate::live::forecast::{Curve, Outlook, STEPS, Steps};
use crate::live::traffic::Habits;
use crate::live::vectors::{add_scaled, dot, drop_tiny, multiply};

pub const SCENE_TERMS: usize = 23;
pub const LANDING_TERMS: usize = 26;

/// One stack that the mover may go to. Boxes are taken to leave independently of each other.
pub struct Prospect {
    stack: usize,
    /// The chance that none of its boxes has left, by step.
    intact: Steps,
    pub risk: f32,
    /// How it welcomes a typical box of the yard. The later its first box leaves, the more it does.
    welcome: f32,
}

pub struct Choice<'a> {
    bay: &'a Bay,
    outlook: &'a Outlook,
    mover: Mover,
    curve: &'a Curve,
    /// The chance that the mover outlasts a typical box of the yard.
    rank: f32,
    /// How many of the blockers after the mover are expected to leave in each step.
    followers: Steps,
    pub prospects: &'a [Prospect],
}

#[inline(always)]
fn signed_root(number: f32) -> f32 {
    number.abs().sqrt().copysign(number)
}

impl<'a> Choice<'a> {
    /// `prospects` is scratch space.
    #[inline(always)]
    pub fn new(
        bay: &'a Bay,
        mover: Mover,
        outlook: &'a Outlook,
        prospects: &'a mut Vec<Prospect>,
    ) -> Self {
        let curve = &outlook.curves[bay.id_of(mover) as usize];
        prospects.clear();
        for stack in bay.stacks.destinations(mover.source()) {
            let mut intact = [1.0; STEPS];
            for slot in &bay.stacks.slots(stack)[1..] {
                multiply(&mut intact, &outlook.curves[slot.id as usize].survival);
                drop_tiny(&mut intact);
            }
            let risk = (1.0 - dot(&curve.leaving, &intact)).max(0.0);
            let welcome = dot(&outlook.resident.leaving, &intact);
            prospects.push(Prospect { stack, intact, risk, welcome });
        }
        let mut leaving = [0.0; STEPS];
        for slot in followers(bay, mover) {
            add_scaled(&mut leaving, 1.0, &outlook.curves[slot.id as usize].leaving);
        }
        let rank = dot(&outlook.resident.leaving, &curve.survival);
        Self { bay, outlook, mover, curve, rank, followers: leaving, prospects }
    }

    /// The terms that are the same for every stack.
    #[inline(always)]
    pub fn scene(&self, habits: &Habits, reliance: f32) -> [f32; SCENE_TERMS] {
        let mut least_risk = 1.0f32;
        let mut safe_stacks = 0.0;
        let mut welcome = 0.0;
        for prospect in self.prospects {
            least_risk = least_risk.min(prospect.risk);
            safe_stacks += (1.0 - prospect.risk).powi(2);
            welcome += prospect.welcome;
        }
        // The chance that a typical arrival outlasts a typical box of the yard. It is 1 in a queue.
        let mut arrival_rank = 0.0;
        let mut gone = 0.0;
        for (arrival, resident) in self.outlook.arrival.iter().zip(&self.outlook.resident.leaving) {
            arrival_rank += arrival * (gone + resident / 2.0);
            gone += resident;
        }
        let [narrowness, room, height, empty_stacks] = yard_terms(self.bay);
        let Curve { median, spread, survival, .. } = self.curve;
        let with_arrivals = flag(habits.has_arrivals);
        [
            1.0,
            // The mover: how late it is among the boxes here and those to come, and how uncertain.
            4.0 * self.rank - 2.0,
            4.0 * dot(&self.outlook.arrival, survival) - 2.0,
            3.0 * spread / (spread + median + 0.01) - 1.5,
            // The stacks that it may go to.
            2.0 * least_risk.sqrt() - 1.0,
            2.0 / (1.0 + safe_stacks) - 1.0,
            4.0 * welcome / self.prospects.len() as f32 - 1.5,
            // The dig.
            flag(matches!(self.mover, Mover::Arriving { .. })),
            tiers(followers(self.bay, self.mover).len() as f32),
            // The yard.
            narrowness,
            room,
            height,
            empty_stacks,
            // The traffic, and how good the forecast has been.
            1.0 - with_arrivals,
            with_arrivals * 4.0 * (arrival_rank - 0.6),
            with_arrivals * 2.0 * (habits.inflow - 0.5),
            2.0 * habits.filling.sqrt(),
            5.0 * (habits.forecast_error - 0.3),
            2.0 * (habits.calibration - 1.0),
            1.0 - habits.maturity,
            reliance,
            // Whether boxes that come together leave together, and in which order.
            3.0 * habits.togetherness,
            2.0 * habits.reversal,
        ]
    }

    #[inline(always)]
    pub fn landing(&self, prospect: &Prospect, habits: &Habits) -> [f32; LANDING_TERMS] {
        let &Prospect { stack, ref intact, risk, welcome } = prospect;
        let stacks = &self.bay.stacks;
        let outlook = self.outlook;
        let mover = self.curve;

        // By step: how many of the stack's boxes have left, the chance that all have, and the chance
        // that the top one has.
        let mut gone = [0.0; STEPS];
        let mut cleared = [1.0; STEPS];
        let mut top_gone = [0.0; STEPS];
        // Of the box that is expected to leave first.
        let mut first_median = 1e6;
        let mut first_spread = 0.0;
        // How close in time to the mover the boxes arrived: in sum, the furthest, and the top one.
        let mut all_close = 0.0;
        let mut least_close = 1.0f32;
        let mut top_close = 0.0;
        // The same as `top_close`, but negative if the mover came first.
        let mut after_top = 0.0;
        for slot in &stacks.slots(stack)[1..] {
            let curve = &outlook.curves[slot.id as usize];
            top_gone = [1.0; STEPS];
            add_scaled(&mut top_gone, -1.0, &curve.survival);
            add_scaled(&mut gone, 1.0, &top_gone);
            multiply(&mut cleared, &top_gone);
            drop_tiny(&mut cleared);
            if curve.median < first_median {
                first_median = curve.median;
                first_spread = curve.spread;
            }
            after_top = match (mover.gate_in, curve.gate_in) {
                (Some(own), Some(other)) => own.signed_closeness(other),
                _ => 0.0,
            };
            top_close = f32::abs(after_top);
            all_close += top_close;
            least_close = least_close.min(top_close);
        }
        let lead = first_median - mover.median;
        let mut intact_after = *intact;
        multiply(&mut intact_after, &mover.survival);
        let arrival_welcome = dot(&outlook.arrival, intact);
        let welcome_after = dot(&outlook.resident.leaving, &intact_after);
        let arrival_welcome_after = dot(&outlook.arrival, &intact_after);
        let followers_welcome = dot(&self.followers, &intact_after);
        let followers_loss = (dot(&self.followers, intact) - followers_welcome).max(0.0);
        let as_welcoming: u32 =
            self.prospects.iter().map(|other| u32::from(other.welcome >= welcome)).sum();

        let free = stacks.free(stack) as f32;
        let height = stacks.height(stack) as f32;
        let is_last_slot = flag(free == 1.0);
        [
            // The mover against the stack's first box, against all its boxes and against the top.
            4.0 * risk - 2.0,
            2.0 * risk.sqrt() - 1.0,
            lead / (lead.abs() + (first_spread + mover.spread) / 2.0 + 1e-3),
            signed_root(welcome - self.rank),
            tiers(2.0 * dot(&mover.leaving, &gone)),
            2.0 * dot(&mover.leaving, &top_gone) - 1.0,
            // The stack: how welcoming, how few are as good, and how soon it will be empty.
            4.0 * welcome - 1.5,
            4.0 * arrival_welcome - 1.5,
            4.0 / (1.0 + as_welcoming as f32) - 1.0,
            2.0 * dot(&outlook.resident.leaving, &cleared) - 1.0,
            // The loss, and the welcome that is left.
            4.0 * (welcome - welcome_after),
            4.0 * (arrival_welcome - arrival_welcome_after),
            4.0 * (welcome - welcome_after) * tiers(free - 1.0).sqrt(),
            4.0 * welcome_after * (1.0 - is_last_slot),
            4.0 * arrival_welcome_after * (1.0 - is_last_slot),
            // The room and the height.
            tiers(free) - 0.5,
            2.0 / free - 1.0,
            is_last_slot,
            tiers(height) - 0.5,
            flag(height == 0.0),
            // The rest of the dig.
            followers_loss.sqrt(),
            followers_welcome.sqrt() * (1.0 - 2.0 * is_last_slot),
            // The mover's company, as far as that matters in this traffic.
            4.0 * habits.togetherness * top_close,
            4.0 * habits.togetherness * least_close,
            4.0 * habits.togetherness * tiers(height - all_close),
            3.0 * habits.reversal * after_top,
        ]
    }
}
