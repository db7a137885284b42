//! A box's forecast in the form that the rule reads: its chances over a few steps of time.

use super::bins::{Moment, Piece};
use super::company::GateIn;
use super::hazard::Rates;
use std::f32::consts::LN_2;

pub const STEPS: usize = 24;

/// A number for each step.
pub type Steps = [f32; STEPS];

/// When each step ends, in mean dwell times from now. They grow from 0.03 to 7; the last has no end.
pub const STEP_ENDS: Steps = {
    let mut ends = [f32::INFINITY; STEPS];
    let mut step = 0;
    let mut power = 1.0;
    while step < STEPS - 1 {
        power *= 1.18;
        ends[step] = 0.16 * (power - 1.0);
        step += 1;
    }
    ends
};

/// Past this summed hazard, under one box in a thousand is left.
const AS_GOOD_AS_GONE: f32 = 7.0;

#[derive(Clone, Copy, Default)]
pub struct Curve {
    /// The chance that the box leaves in each step.
    pub leaving: Steps,
    /// The chance that it is still there halfway through each.
    pub survival: Steps,
    /// When it has an even chance to have left, and the span between its quartiles. They are in mean
    /// dwell times, and tell apart boxes that leave in one step.
    pub median: f32,
    pub spread: f32,
    pub gate_in: Option<GateIn>,
}

/// When the box's hazard sums to each of these rising amounts. It is still there at the amount x
/// with the chance e⁻ˣ.
pub fn times_at<const N: usize>(amounts: [f32; N], rates: &Rates, moment: Moment) -> [f32; N] {
    let mut times = [0.0; N];
    let mut found = 0;
    let mut sum = 0.0;
    for Piece { start, end, bins } in moment.pieces() {
        let rate = rates.at(bins);
        let sum_at_end = sum + rate * (end - start);
        while found < N && amounts[found] <= sum_at_end {
            times[found] = start + (amounts[found] - sum) / rate;
            found += 1;
        }
        if found == N {
            break;
        }
        sum = sum_at_end;
    }
    times
}

impl Curve {
    /// `dwell` is the mean dwell time, and `moment` lies `delay` from now, in the hazard's unit.
    pub fn new(rates: &Rates, moment: Moment, delay: f32, dwell: f32) -> Self {
        // The chance that the box is still there at the end of each step.
        let mut left_at_end = [0.0; STEPS];
        let mut step = 0;
        let mut sum = 0.0;
        for Piece { start, end, bins } in moment.pieces() {
            let rate = rates.at(bins);
            while step < STEPS - 1 && STEP_ENDS[step] * dwell - delay <= end {
                let spent = (STEP_ENDS[step] * dwell - delay - start).max(0.0);
                left_at_end[step] = (-(sum + rate * spent).min(AS_GOOD_AS_GONE)).exp();
                step += 1;
            }
            sum += rate * (end - start);
            if step == STEPS - 1 || sum > AS_GOOD_AS_GONE {
                break;
            }
        }
        let mut leaving = [0.0; STEPS];
        let mut survival = [0.0; STEPS];
        let mut left = 1.0;
        for (step, later) in left_at_end.into_iter().enumerate() {
            leaving[step] = left - later;
            survival[step] = (left + later) / 2.0;
            left = later;
        }
        let quartiles = times_at([(4f32 / 3.0).ln(), LN_2, 2.0 * LN_2], rates, moment);
        Self {
            leaving,
            survival,
            median: (quartiles[1] + delay) / dwell,
            spread: (quartiles[2] - quartiles[0]) / dwell,
            gate_in: None,
        }
    }
}

/// What the rule knows of when the boxes of a bay leave.
pub struct Outlook {
    /// By the box's number.
    pub curves: Vec<Curve>,
    /// The chances of leaving in each step, for a typical arrival.
    pub arrival: Steps,
    /// A typical box in the yard.
    pub resident: Curve,
    /// The share of each forecast that is kept. For the rest, the box is taken to be a typical one.
    /// With no belief all boxes look alike, and the rule does much as levelling would.
    belief: f32,
}

fn mixed(own: f32, typical: f32, belief: f32) -> f32 {
    belief * own + (1.0 - belief) * typical
}

fn mix_steps(own: &mut Steps, typical: &Steps, belief: f32) {
    for (own, &typical) in own.iter_mut().zip(typical) {
        *own = mixed(*own, typical, belief);
    }
}

/// The curve of a typical box in the yard, from that of a typical arrival. In a steady flow, the share
/// of the yard that leaves in a step is in proportion to the step's length, and to the share of
/// arrivals that last until then.
fn resident(arrival: &Steps) -> Curve {
    // The median and the spread are those of a dwell with no memory, and a mean of 1.
    let mut curve = Curve { median: LN_2, spread: 3f32.ln(), ..Curve::default() };
    let mut left = 1.0;
    let mut start = 0.0;
    for step in 0..STEPS {
        let end = if step < STEPS - 1 { STEP_ENDS[step] } else { 2.0 * start };
        curve.leaving[step] = (left - arrival[step] / 2.0).max(0.0) * (end - start);
        left -= arrival[step];
        start = end;
    }
    let total: f32 = curve.leaving.iter().sum();
    let mut left = 1.0;
    for (leaving, survival) in curve.leaving.iter_mut().zip(&mut curve.survival) {
        *leaving /= total;
        *survival = f32::max(left - *leaving / 2.0, 0.0);
        left -= *leaving;
    }
    curve
}

impl Outlook {
    pub fn new(mut arrival: Steps, belief: f32) -> Self {
        let resident = resident(&arrival);
        mix_steps(&mut arrival, &resident.leaving, belief);
        Self { curves: Vec::new(), arrival, resident, belief }
    }

    /// Takes the curve of the box with this number.
    pub fn set(&mut self, id: usize, mut curve: Curve) {
        let typical = &self.resident;
        let belief = self.belief;
        mix_steps(&mut curve.leaving, &typical.leaving, belief);
        mix_steps(&mut curve.survival, &typical.survival, belief);
        curve.median = mixed(curve.median, typical.median, belief);
        curve.spread = mixed(curve.spread, typical.spread, belief);
        if self.curves.len() <= id {
            self.curves.resize(id + 1, Curve::default());
        }
        self.curves[id] = curve;
    }
}
