//! Made-up traffic for training, over a wide range of yards and habits.

use crate::live::bay::{Bay, Event};
use crate::live::stacks::Window;
use crate::live::traffic::{Habits, Observation, Traffic, Visit};
use crate::runtime::{Random, sort_by_score};

/// A stream with arrivals lasts for this many mean dwell times.
const TURNOVERS: f32 = 6.0;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub fill: f32,
    /// The mean stay, in windows.
    pub dwell: f32,
    /// A stay is the sum of this many exponential phases, so more make it more regular.
    pub phases: usize,
    /// The share of boxes that are fetched off their window, and by how many mean stays at most.
    pub strays: f32,
    pub stray_reach: f32,
    /// The share of boxes that leave with a whole shipload.
    pub shiploads: f32,
    /// The chance that boxes arrive in a window. Where it is low, they come in bursts.
    pub arrival_chance: f32,
    pub has_arrivals: bool,
}

pub struct Stream {
    pub start: Bay,
    /// Each with the habits that the events before it have shown.
    pub events: Vec<(Event, Habits)>,
    /// When each box truly leaves, which no rule is told.
    pub leaves_at: Vec<f32>,
}

impl Random {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Uniform in the logarithm.
    fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn sometimes(&mut self, chance: f32, most: f32) -> f32 {
        if self.unit() < chance { self.between(0.0, most) } else { 0.0 }
    }
}

impl Shape {
    pub fn draw(random: &mut Random) -> Self {
        let has_arrivals = random.unit() < 0.35;
        let widest = if random.unit() < 0.25 { 65.0 } else { 17.0 };
        let width = random.scale(widest / 4.0, widest) as usize;
        let tallest = if width > 16 { 7.0 } else { 11.0 };
        Self {
            width,
            height: random.between(if has_arrivals { 3.5 } else { 4.5 }, tallest) as usize,
            fill: random.between(if has_arrivals { 0.55 } else { 0.45 }, 0.92),
            dwell: if random.unit() < 0.8 {
                random.scale(2.5, 12.0)
            } else {
                random.scale(1.0, 50.0)
            },
            phases: 1 + random.below(4),
            strays: random.sometimes(if has_arrivals { 0.4 } else { 0.15 }, 1.0).powi(2),
            stray_reach: random.scale(0.2, 1.5),
            shiploads: random.sometimes(0.3, 1.0),
            arrival_chance: 1.0 - random.sometimes(0.3, 0.8),
            has_arrivals,
        }
    }

    /// As many boxes as leave room for any dig.
    fn capacity(&self) -> usize {
        self.width * self.height - (self.height - 1)
    }

    fn true_time(&self, announced: Window, now: f32, random: &mut Random) -> f32 {
        let reach = (self.stray_reach * self.dwell).max(1.0);
        let error = if random.unit() < self.strays { random.between(-reach, reach) } else { 0.0 };
        (announced as f32 + error).round().max(now.floor() + 1.0) + random.between(0.0, 0.99)
    }

    fn announce(&self, today: Window, random: &mut Random) -> Window {
        let phases = (0..self.phases).map(|_| -random.unit().ln()).sum::<f32>();
        let stay = (self.dwell * (phases / self.phases as f32).min(4.0)).round().max(1.0);
        let ships_apart = (self.dwell * 0.7).ceil() as Window;
        let step = if random.unit() < self.shiploads { ships_apart } else { 1 };
        (today + stay as Window).next_multiple_of(step)
    }

    /// The announced window of each box, and its times of arriving and of leaving.
    fn boxes(&self, random: &mut Random) -> Vec<(Window, f32, f32)> {
        let usual = self.fill * (self.width * self.height) as f32;
        let mut boxes = Vec::new();
        if !self.has_arrivals {
            for _ in 0..(usual as usize).min(self.capacity()) {
                let window = 1 + random.below((2.0 * self.dwell) as usize) as Window;
                boxes.push((window, 0.0, self.true_time(window, 0.0, random)));
            }
            return boxes;
        }
        let held_at = |boxes: &[(Window, f32, f32)], time: f32| {
            boxes.iter().filter(|&&(_, _, leaves)| leaves > time).count()
        };
        for today in 0..self.end() as Window {
            let room = usual - held_at(&boxes, today as f32 + 1.0) as f32;
            let most = 2.0 * usual / self.dwell / self.arrival_chance;
            let count = room.min(most) * random.between(0.6, 1.4) + random.unit();
            let count = if random.unit() < self.arrival_chance { count as usize } else { 0 };
            let mut times: Vec<_> =
                (0..count).map(|_| (today as f32 + random.between(0.0, 0.99), ())).collect();
            sort_by_score(&mut times);
            for (time, ()) in times {
                // The margin covers boxes that leave at the very same time.
                if held_at(&boxes, time - 1e-3) < self.capacity() {
                    let window = self.announce(today, random);
                    boxes.push((window, time, self.true_time(window, time, random)));
                }
            }
        }
        boxes
    }

    fn end(&self) -> f32 {
        if self.has_arrivals { TURNOVERS * self.dwell } else { f32::INFINITY }
    }

    pub fn stream(&self, random: &mut Random) -> Stream {
        let boxes = self.boxes(random);
        let windows = boxes.iter().map(|&(window, ..)| window as usize + 1).max().unwrap_or(0);
        let mut start = Bay::new(vec![self.height as u32; self.width], vec![0.0; windows + 2]);
        let mut timed = Vec::new();
        for (id, &(window, arrives, leaves)) in (0..).zip(&boxes) {
            if self.has_arrivals {
                timed.push((arrives, (Event::Arrival { id, window }, window)));
            } else {
                let open: Vec<_> = start.stacks.destinations(None).collect();
                start.put(open[random.below(open.len())], id, window);
                start.count(window, 1.0);
            }
            if leaves < self.end() {
                timed.push((leaves, (Event::Pickup { id }, window)));
            }
        }
        sort_by_score(&mut timed);

        let (mut counts, mut traffic, mut events) = (start.clone(), Traffic::default(), Vec::new());
        for (_, (event, window)) in timed {
            events.push((event, traffic.habits(self.has_arrivals)));
            let is_arrival = matches!(event, Event::Arrival { .. });
            counts.count(window, if is_arrival { 0.0 } else { -1.0 });
            let [earlier, through, others] =
                [counts.earlier(window), counts.earlier(window + 1), counts.boxes()]
                    .map(|count| count as usize);
            let visit = if is_arrival { Visit::Arrival } else { Visit::Pickup };
            traffic.observe(Observation::new(visit, earlier, through - earlier, others));
            counts.count(window, if is_arrival { 1.0 } else { 0.0 });
        }
        Stream { start, events, leaves_at: boxes.iter().map(|&(_, _, leaves)| leaves).collect() }
    }
}
