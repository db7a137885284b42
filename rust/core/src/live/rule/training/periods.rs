//! Traffic that is never steady, as in a real depot: a ship brings a surge, one week's boxes stay
//! longer than the next week's, and a closed gate fills the yard until all leave in a rush.

use crate::runtime::{Random, mix};

/// Time is cut into periods of one length, and each draws its own ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Periods {
    seed: u64,
    length: f32,
    /// The spreads of the factors on a period's arrivals, and on their dwell times.
    surge_spread: f32,
    dwell_spread: f32,
    /// The share of periods in which no box plans to leave, and the time in which the backlog then
    /// does. A box that strays from its plan, or goes with others, may still leave in one.
    closed_share: f32,
    rush: f32,
}

/// What one period has drawn.
pub struct Period {
    pub surge: f32,
    pub dwell_factor: f32,
    is_closed: bool,
}

impl Periods {
    /// All periods are alike.
    pub const STEADY: Self = Self {
        seed: 0,
        length: 1.0,
        surge_spread: 0.0,
        dwell_spread: 0.0,
        closed_share: 0.0,
        rush: 0.0,
    };

    pub fn draw(random: &mut Random) -> Self {
        let length = random.scale(0.15, 2.5);
        Self {
            seed: random.below(1 << 30) as u64,
            length,
            surge_spread: random.sometimes(0.8, 1.5),
            dwell_spread: random.sometimes(0.6, 0.8),
            closed_share: random.sometimes(0.5, 0.6),
            rush: length * random.between(0.1, 1.0),
        }
    }

    fn numbered(&self, number: u64) -> Period {
        let mut random = Random::new(mix(self.seed) ^ number);
        Period {
            surge: random.lognormal(self.surge_spread),
            dwell_factor: random.lognormal(self.dwell_spread),
            is_closed: random.chance(self.closed_share),
        }
    }

    pub fn at(&self, time: f32) -> Period {
        self.numbered((time / self.length) as u64)
    }

    /// When a box leaves that would leave at this time if the gate were open.
    pub fn through_gate(&self, time: f32, random: &mut Random) -> f32 {
        if !self.at(time).is_closed {
            return time;
        }
        let mut number = (time / self.length) as u64;
        while self.numbered(number).is_closed {
            number += 1;
        }
        number as f32 * self.length + self.rush * random.unit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steady_periods_change_nothing_and_use_no_draw() {
        let mut random = Random::new(0);
        for time in (0..1000).map(|step| step as f32 / 7.0) {
            let Period { surge, dwell_factor, .. } = Periods::STEADY.at(time);
            assert_eq!((surge, dwell_factor), (1.0, 1.0));
            assert_eq!(Periods::STEADY.through_gate(time, &mut random), time);
        }
        assert_eq!(random.unit(), Random::new(0).unit());
    }

    #[test]
    fn a_box_waits_for_an_open_gate_and_no_longer() {
        let mut random = Random::new(0);
        let mut waited = 0;
        for _ in 0..5000 {
            let periods = Periods::draw(&mut random);
            let time = random.between(0.0, 30.0);
            let leaves = periods.through_gate(time, &mut random);
            let number = |time: f32| (time / periods.length) as u64;
            let first_open = (number(time)..).find(|&one| !periods.numbered(one).is_closed);
            assert_eq!(Some(number(leaves)), first_open, "{periods:?} at {time}");
            assert!(leaves >= time);
            if leaves > time {
                waited += 1;
            }
        }
        assert!(waited > 300, "{waited}");
    }
}
