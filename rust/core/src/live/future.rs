//! Draws what may happen next in a bay, by replaying a stretch of its recent traffic on the boxes
//! that it holds now.

use super::bay::{Bay, GateEvent, Mover};
use super::stacks::Window;
use super::traffic::{Observation, ObservationKind, Traffic};
use crate::runtime::Random;

/// It is added to the recent traffic, so that even a new yard has an event to replay.
const ON_TIME: Observation = Observation { kind: ObservationKind::Pickup, from: 0, to: 0 };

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
        let limits = || (0..stacks.width()).map(|stack| u64::from(stacks.limit(stack)));
        // The bottom box of the tallest stack needs a slot elsewhere for each box over it.
        let capacity = limits().sum::<u64>() + 1 - limits().max()?;
        let capacity = usize::try_from(capacity).unwrap_or(usize::MAX);
        let mut boxes: Vec<_> = stacks.boxes().map(|slot| (slot.window, slot.id)).collect();
        let next_id = boxes.len() as u32 + 1;
        match mover {
            Mover::Arriving { id, window } => boxes.push((window, id)),
            Mover::Over(at) => boxes.retain(|&(_, id)| id != stacks.slots(at.stack)[at.tier].id),
        }
        if boxes.len() > capacity {
            return None;
        }
        boxes.sort_unstable();
        let recent = traffic.recent.iter().filter(|event| has_arrivals || !event.is_arrival());
        let traffic = recent.copied().chain([ON_TIME]).collect();
        let last_window = bay.ground() - 1;
        Some(Self { boxes, traffic, last_window, next_id, capacity, length })
    }

    pub fn draw(&self, random: &mut Random) -> Vec<GateEvent> {
        let mut boxes = self.boxes.clone();
        let mut events = Vec::with_capacity(self.length);
        let stretch = self.traffic.iter().cycle().skip(random.below(self.traffic.len()));
        for (id, seen) in (self.next_id..).zip(stretch.take(self.length)) {
            let rank = usize::from(seen.from) + random.below(1 + usize::from(seen.to - seen.from));
            let index = boxes.len() * rank / usize::from(Observation::WHOLE);
            if boxes.is_empty() {
                break;
            }
            if !seen.is_arrival() {
                // A pickup that was on time takes a box of the earliest window.
                let index = if seen.from == 0 { 0 } else { index.min(boxes.len() - 1) };
                let (window, _) = boxes[index];
                let first = boxes.partition_point(|other| other.0 < window);
                let equals = boxes[first..].partition_point(|other| other.0 == window);
                let (_, id) = boxes.remove(first + random.below(equals));
                events.push(GateEvent::Pickup { id });
            } else if boxes.len() < self.capacity {
                let window = self.arrival_window(&boxes, index, seen.kind);
                boxes.insert(boxes.partition_point(|other| other.0 <= window), (window, id));
                events.push(GateEvent::Arrival { id, window });
            }
        }
        events
    }

    /// For a box that leaves after `index` of the others. If it was the first of its window, it gets
    /// a number that lies between those in use, or after them.
    fn arrival_window(
        &self,
        boxes: &[(Window, u32)],
        index: usize,
        kind: ObservationKind,
    ) -> Window {
        let window = boxes[index.min(boxes.len() - 1)].0;
        match kind {
            ObservationKind::FirstArrival if index == boxes.len() => {
                (window + 2).min(self.last_window)
            }
            ObservationKind::FirstArrival => window.saturating_sub(1),
            _ => window,
        }
    }
}
