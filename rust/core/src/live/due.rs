//! Which box to fetch, where the terminal chooses among those that are due together.

use super::LiveYard;
use super::inventory::Container;
use super::view::LAST;

/// What a box must be.
pub struct Wanted {
    /// `None` stands for the earliest window that a box with the rest has. Unannounced ones are last.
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
        self.window.is_none_or(|window| container.departure.window == Some(window))
            && self.labels.iter().enumerate().all(has_label)
    }
}

impl LiveYard {
    /// The name of the wanted box with the fewest blockers. Of those it takes the nearest for the
    /// crane, and then one from the stack that is soonest rid of that window.
    pub fn cheapest_due(&self, wanted: &Wanted) -> Option<&str> {
        let window = |container: &Container| container.departure.window.unwrap_or(LAST);
        let best_of_stack = |stack: usize| {
            let containers = self.inventory.stacks.get(stack)?;
            let from_top = containers.iter().rev().enumerate();
            let fitting = from_top.filter(|(_, container)| wanted.fits(container));
            let (blockers, best) = fitting.min_by_key(|(_, container)| window(container))?;
            let is_buried = blockers as u64 > self.inventory.room_around(stack);
            let trip = self.trips.as_ref().map_or(0, |trips| trips.between_bays(None, stack));
            let alike = containers.iter().filter(|other| window(other) == window(best)).count();
            Some(((window(best), is_buried, blockers, trip, alike, stack), best.name.as_str()))
        };
        let best = match &wanted.stacks {
            Some(stacks) => stacks.iter().copied().filter_map(best_of_stack).min(),
            None => (0..self.inventory.stacks.len()).filter_map(best_of_stack).min(),
        };
        best.map(|(_, name)| name)
    }
}
