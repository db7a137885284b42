//! Which box to fetch, where the terminal chooses among those that are due together.

use super::LiveYard;
use super::inventory::{Container, Inventory};
use super::trips::Trips;

/// What a box must be.
pub struct Wanted {
    /// `None` stands for the earliest window that a box with the rest has. Unannounced ones are last,
    /// in the window [`LAST`](super::view::LAST).
    pub window: Option<i64>,
    /// The stacks that it may come from. `None` allows all.
    pub stacks: Option<Vec<usize>>,
    /// A value for each label that is learned from. `None` allows any.
    pub labels: Vec<Option<String>>,
}

impl Wanted {
    fn fits(&self, container: &Container) -> bool {
        let has_label = |(index, value): (usize, &Option<String>)| match value {
            Some(value) => container.facts.labels.get(index).map_or("", String::as_str) == value,
            None => true,
        };
        self.window.is_none_or(|window| container.window_or_last() == window)
            && self.labels.iter().enumerate().all(has_label)
    }
}

impl LiveYard {
    pub fn cheapest_due(&self, wanted: &Wanted) -> Option<&str> {
        cheapest_due(&self.inventory, self.trips.as_ref(), wanted)
    }
}

/// The name of the wanted box with the fewest blockers. Of those it takes the nearest for the crane,
/// and then one from the stack that is soonest rid of that window.
pub fn cheapest_due<'a>(
    inventory: &'a Inventory,
    trips: Option<&Trips>,
    wanted: &Wanted,
) -> Option<&'a str> {
    let best_of_stack = |stack: usize| {
        let containers = inventory.stacks.get(stack)?;
        let from_top = containers.iter().rev().enumerate();
        let fitting = from_top.filter(|(_, container)| wanted.fits(container));
        let (blockers, best) = fitting.min_by_key(|(_, container)| container.window_or_last())?;
        let window = best.window_or_last();
        let is_buried = blockers as u64 > inventory.room_around(stack);
        let trip = trips.map_or(0, |trips| trips.between_bays(None, stack));
        let alike = containers.iter().filter(|other| other.window_or_last() == window).count();
        Some(((window, is_buried, blockers, trip, alike, stack), best.name.as_str()))
    };
    let best = match &wanted.stacks {
        Some(stacks) => stacks.iter().copied().filter_map(best_of_stack).min(),
        None => (0..inventory.stacks.len()).filter_map(best_of_stack).min(),
    };
    best.map(|(_, name)| name)
}
