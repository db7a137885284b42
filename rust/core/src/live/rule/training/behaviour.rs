//! How the boxes of a made-up yard behave: how long they dwell, and what they announce.

use super::periods::Periods;
use super::shape::{Pattern, Shape};
use crate::runtime::Random;

/// One box's time in the yard.
#[derive(Clone, Copy)]
pub struct Visit {
    pub arrives: f32,
    pub announced: Option<f32>,
    pub leaves: f32,
    /// When its booking is meant to leave.
    pub booked: f32,
    /// The label that the yard is told.
    pub kind: usize,
}

#[derive(Clone, Copy)]
pub struct WindowGrid {
    pub length: f32,
    /// Whether only the start of a box's window is announced.
    pub hides_the_hour: bool,
}

/// How a planned dwell is drawn. Each has a mean of 1.
#[derive(Clone, Copy)]
enum Dwell {
    /// The sum of this many exponential phases, so more make it more regular.
    Phases(usize),
    /// With no spread, the yard is a queue.
    Lognormal(f32),
    Uniform,
}

#[derive(Clone, Copy)]
enum Announcement {
    Missing,
    Plan,
    /// The plan, from which the true dwell differs by a factor of this spread.
    Guess(f32),
    /// The same time after arrival for all boxes, such as the end of their free time.
    Deadline(f32),
    Unrelated,
    /// The longer the dwell, the shorter the one announced.
    Reversed,
}

#[derive(Clone, Copy)]
struct Kind {
    mean: f32,
    dwell: Dwell,
    announcement: Announcement,
}

pub struct Behaviour {
    windows: WindowGrid,
    periods: Periods,
    has_chosen_order: bool,
    kinds: Vec<Kind>,
    shares: Vec<f32>,
    shows_kind: bool,
    unannounced: f32,
    /// No box leaves in the window of its arrival.
    is_overnight: bool,
    /// The share of boxes that are fetched off their plan, and by how much at most.
    strays: f32,
    stray_reach: f32,
    /// The share of boxes that leave with a whole shipload, the time between two ships, and the most
    /// by which one is late.
    shiploads: f32,
    ships_apart: f32,
    ship_delay: f32,
    /// The share of boxes that are booked with the one before, and the spread of their dwells.
    bookings: f32,
    booking_spread: f32,
    /// How long after the one before it a box of a booking is meant to leave. At 0 they go in
    /// any order.
    booking_step: f32,
    /// Whether the boxes of a booking come all at once, as on a train.
    come_at_once: bool,
    /// The share of boxes that leave before the one that came before them.
    nested: f32,
    /// Whether the label tells the booking, and not the kind.
    shows_booking: bool,
    /// The length of a day, and the part of it in which no box leaves.
    day: f32,
    night: f32,
}

impl WindowGrid {
    pub fn draw(shape: &Shape, random: &mut Random) -> Self {
        let per_dwell =
            if random.chance(0.75) { random.scale(2.5, 12.0) } else { random.scale(1.0, 200.0) };
        Self {
            length: 1.0 / per_dwell,
            hides_the_hour: shape.has_chosen_order || random.chance(0.5),
        }
    }

    pub fn number(self, time: f32) -> i64 {
        // The margin keeps the very start of a window from being rounded into the one before.
        (f64::from(time) / f64::from(self.length) + 0.02).floor() as i64
    }

    pub fn start(self, time: f32) -> f32 {
        (time / self.length).floor() * self.length
    }
}

impl Dwell {
    fn draw(random: &mut Random) -> Self {
        match random.below(12) {
            0..5 => Self::Phases(1 + random.below(4)),
            5..9 => Self::Lognormal(random.between(0.3, 1.4)),
            9 => Self::Lognormal(random.between(0.0, 0.3)),
            10 => Self::Lognormal(0.0),
            _ => Self::Uniform,
        }
    }

    fn length(self, random: &mut Random) -> f32 {
        match self {
            Self::Phases(phases) => {
                (0..phases).map(|_| -random.unit().ln()).sum::<f32>() / phases as f32
            }
            Self::Lognormal(spread) => random.lognormal(spread),
            Self::Uniform => random.between(0.0, 2.0),
        }
    }
}

impl Announcement {
    fn draw(random: &mut Random) -> Self {
        match random.below(20) {
            0..7 => Self::Missing,
            7..11 => Self::Plan,
            11..15 => Self::Guess(random.between(0.1, 0.9)),
            15..18 => Self::Deadline(random.scale(0.3, 2.0)),
            18 => Self::Unrelated,
            _ => Self::Reversed,
        }
    }
}

impl Behaviour {
    pub fn draw(shape: &Shape, windows: WindowGrid, random: &mut Random) -> Self {
        let is_emptying = shape.pattern == Pattern::Emptying;
        let count = if is_emptying || random.chance(0.55) { 1 } else { 2 + random.below(5) };
        let unevenness = random.between(0.2, 1.2);
        let are_alike = random.chance(0.7);
        let mut kinds = Vec::<Kind>::new();
        let mut shares = Vec::new();
        for _ in 0..count {
            let mut kind = match kinds.first() {
                Some(&first) if are_alike => first,
                _ => Kind {
                    mean: 1.0,
                    dwell: if is_emptying { Dwell::Uniform } else { Dwell::draw(random) },
                    announcement: Announcement::draw(random),
                },
            };
            kind.mean = random.lognormal(unevenness);
            if shape.is_orderly {
                kind.announcement = Announcement::Plan;
            }
            kinds.push(kind);
            shares.push(random.lognormal(0.6));
        }
        let weighted: f32 = kinds.iter().zip(&shares).map(|(kind, share)| kind.mean * share).sum();
        let mean = weighted / shares.iter().sum::<f32>();
        for kind in &mut kinds {
            kind.mean /= mean;
        }

        let may_stray =
            !shape.has_chosen_order && random.chance(if is_emptying { 0.12 } else { 0.45 });
        let shiploads = random.sometimes(if is_emptying { 0.1 } else { 0.25 }, 1.6);
        let booking_chance = match (is_emptying, shape.is_orderly) {
            (true, _) => 0.0,
            (false, true) => 0.1,
            (false, false) => 0.35,
        };
        let is_half_known =
            !shape.is_orderly && matches!(kinds[0].announcement, Announcement::Plan);
        Self {
            windows,
            periods: shape.periods,
            has_chosen_order: shape.has_chosen_order,
            kinds,
            shares,
            shows_kind: random.chance(0.75),
            unannounced: if shape.is_orderly {
                0.0
            } else {
                random.sometimes(if is_half_known { 1.0 } else { 0.15 }, 0.9)
            },
            is_overnight: shape.is_orderly && !is_emptying && random.chance(0.6),
            strays: if may_stray { random.between(0.0, 1.1).powi(2) } else { 0.0 },
            stray_reach: random.scale(0.08, 1.5),
            shiploads,
            ships_apart: (random.scale(0.3, 2.0) / windows.length).ceil() * windows.length,
            ship_delay: random.sometimes(0.3, 1.0),
            bookings: if random.chance(booking_chance) {
                1.0 - random.scale(0.03, 0.9)
            } else {
                0.0
            },
            booking_spread: random.sometimes(0.45, 0.8),
            booking_step: [-0.002, 0.0, 0.0, 0.002][random.below(4)],
            come_at_once: random.chance(0.5),
            nested: random.sometimes(if is_emptying { 0.0 } else { 0.04 }, 1.0).sqrt(),
            shows_booking: random.chance(0.3),
            day: random.scale(0.1, 1.5),
            night: random.sometimes(if shape.is_orderly { 0.0 } else { 0.2 }, 0.9),
        }
    }

    /// How late a ship is. It is drawn from the ship's number, so all its boxes get the same.
    fn delay(&self, ship: i64) -> f32 {
        self.ship_delay * Random::new(ship as u64).unit().powi(3)
    }

    /// Whether the next box is booked with the one before.
    pub fn draw_booked(&self, random: &mut Random) -> bool {
        random.chance(self.bookings)
    }

    /// The time until the next box comes, in mean times between two arrivals.
    pub fn wait(&self, is_booked: bool, random: &mut Random) -> f32 {
        let mean = match (self.come_at_once, is_booked) {
            (false, _) => 1.0,
            (true, true) => 0.02,
            (true, false) => 1.0 / (1.0 - self.bookings),
        };
        -mean * random.unit().ln()
    }

    /// `last` is the box that came before.
    pub fn visit(
        &self,
        now: f32,
        last: Option<&Visit>,
        is_booked: bool,
        random: &mut Random,
    ) -> Visit {
        let index = random.by_shares(&self.shares);
        let Kind { mean, dwell, announcement } = self.kinds[index];
        let length = mean * dwell.length(random) * self.periods.at(now).dwell_factor;
        let mut planned = self.periods.through_gate(now + length, random);
        let window = self.windows.length;
        let mut delay = 0.0;
        if self.is_overnight && self.windows.start(planned) <= now {
            planned += window;
        }
        if random.chance(self.shiploads) {
            let ship = (planned / self.ships_apart).floor() + 1.0;
            planned = ship * self.ships_apart + window * random.between(0.05, 0.95);
            delay = self.delay(ship as i64);
        }

        let booked_with = last.filter(|last| last.booked > now && is_booked);
        let booked = booked_with.map_or(planned, |last| last.booked + self.booking_step);
        if booked_with.is_some() {
            let dwell = (booked - now) * random.lognormal(self.booking_spread);
            let shuffle = if self.booking_step == 0.0 { random.between(-0.01, 0.01) } else { 0.0 };
            planned = now + (dwell + shuffle).max(0.0);
        } else if let Some(last) = last
            && last.leaves > now
            && random.chance(self.nested)
        {
            planned = now + (last.leaves - now) * random.unit().powf(0.3);
        }

        let mut leaves = planned + delay;
        let mut announced = match announcement {
            Announcement::Missing => None,
            Announcement::Plan => Some(planned),
            Announcement::Guess(spread) => {
                leaves = now + (leaves - now) * random.lognormal(spread);
                Some(planned)
            }
            Announcement::Deadline(length) => Some(now + length),
            Announcement::Unrelated => Some(now + dwell.length(random)),
            Announcement::Reversed => Some(now + (2.0 - (planned - now)).max(0.0)),
        };
        if random.chance(self.strays) {
            leaves += random.between(-self.stray_reach, self.stray_reach);
        }
        leaves += self.night * (self.day - leaves.rem_euclid(self.day));
        if self.has_chosen_order {
            // Boxes that are due together leave at one moment, so none leaves before another.
            let due = self.windows.start(planned);
            leaves = due + window + self.delay(self.windows.number(due));
        }
        if leaves <= now {
            leaves = now + 0.001 + 0.2 * random.unit();
        }
        if announced.is_some() && random.chance(self.unannounced) {
            announced = None;
        }
        let shown =
            |time| if self.windows.hides_the_hour { self.windows.start(time) } else { time };
        let kind = if let Some(last) = booked_with {
            last.kind
        } else if self.shows_booking && self.bookings > 0.0 {
            random.below(1 << 30)
        } else if self.shows_kind {
            index
        } else {
            0
        };
        Visit { arrives: now, announced: announced.map(shown), leaves, booked, kind }
    }
}
