//! Draws what may happen next in a bay, by replaying a stretch of its recent traffic on the boxes
//! that it holds now.

use super::bay::{Bay, Event, Mover};
use super::stacks::Window;
use super::traffic::{Observation, Traffic, Visit};
use crate::runtime::Random;

const ON_TIME: Observation = Observation { visit: Visit::Pickup, from: 0, to: 0 };

pub struct Futures {
    /// The window and the number of each box, once the event in hand is over. In order.
    boxes: Vec<(Window, u32)>,
    traffic: Vec<Observation>,
    last_window: Window,
    next_id: u32,
    /// As many boxes as leave room for any dig.
    capacity: usize,
    /// The most events in one future.
    length: usize,
}

impl Futures {
    /// `None` if the bay is so full that some box could not be dug out.
    pub fn new(
        bay: &Bay,
        mover: Mover,
        traffic: &Traffic,
        has_arrivals: bool,
        length: usize,
    ) -> Option<Self> {
        let stacks = &bay.stacks;
        let limits =
            || (0..stacks.width()).map(|s| u64::from(stacks.free(s)) + stacks.height(s) as u64);
        let capacity =
            usize::try_from(limits().sum::<u64>() + 1 - limits().max()?).unwrap_or(usize::MAX);
        let mut boxes: Vec<_> = stacks.boxes().map(|slot| (slot.window, slot.id)).collect();
        let next_id = boxes.len() as u32 + 1;
        match mover {
            Mover::Arriving { id, window } => boxes.push((window, id)),
            Mover::Over(at) => boxes.retain(|&(_, id)| id != stacks.slots(at.stack)[at.tier].id),
        }
        boxes.sort_unstable();
        let recent = traffic.recent.iter().filter(|event| has_arrivals || !event.is_arrival());
        let traffic = recent.copied().chain([ON_TIME]).collect();
        let last_window = bay.ground() - 1;
        (boxes.len() <= capacity).then_some(Self {
            boxes,
            traffic,
            last_window,
            next_id,
            capacity,
            length,
        })
    }

    pub fn draw(&self, random: &mut Random) -> Vec<Event> {
        let (mut boxes, mut events) = (self.boxes.clone(), Vec::with_capacity(self.length));
        let stretch = self.traffic.iter().cycle().skip(random.below(self.traffic.len()));
        for (id, seen) in (self.next_id..).zip(stretch.take(self.length)) {
            let rank = usize::from(seen.from) + random.below(1 + usize::from(seen.to - seen.from));
            let index = boxes.len() * rank / usize::from(Observation::WHOLE);
            if boxes.is_empty() {
                break;
            } else if !seen.is_arrival() {
                let window = boxes[if seen.from == 0 { 0 } else { index.min(boxes.len() - 1) }].0;
                let first = boxes.partition_point(|other| other.0 < window);
                let equals = boxes[first..].partition_point(|other| other.0 == window);
                events.push(Event::Pickup { id: boxes.remove(first + random.below(equals)).1 });
            } else if boxes.len() < self.capacity {
                let window = self.arrival_window(&boxes, index, seen.visit);
                boxes.insert(boxes.partition_point(|other| other.0 <= window), (window, id));
                events.push(Event::Arrival { id, window });
            }
        }
        events
    }

    /// For a box that leaves after `index` of the others.
    fn arrival_window(&self, boxes: &[(Window, u32)], index: usize, visit: Visit) -> Window {
        let window = boxes[index.min(boxes.len() - 1)].0;
        match visit {
            Visit::FirstArrival if index == boxes.len() => (window + 2).min(self.last_window),
            Visit::FirstArrival => window.saturating_sub(1),
            _ => window,
        }
    }
}
