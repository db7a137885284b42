//! Which box to fetch, where the terminal chooses among those that are due together.

use super::inventory::{Container, Inventory};
use super::trips::Trips;
use super::{LiveYard, Refusal, checks};

/// Which boxes will do for [`LiveYard::cheapest_due`].
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// `None` stands for the earliest window among the boxes that fit the other fields. Unannounced
    /// boxes come after all others.
    pub window: Option<i64>,
    /// The stacks that it may come from. `None` allows all.
    pub stacks: Option<Vec<usize>>,
    /// A value for each label that is learned from. `None` allows any, and so does an empty list.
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
    /// The name of the wanted box that has the fewest blockers, or `None` if no box fits.
    pub fn cheapest_due(&self, wanted: &Wanted) -> Result<Option<&str>, Refusal> {
        checks::labels(&wanted.labels, &self.settings)?;
        checks::stacks_exist(wanted.stacks.as_deref().unwrap_or_default(), self.stacks().len())?;
        Ok(cheapest_due(&self.inventory, self.trips.as_ref(), wanted))
    }
}

/// Of the boxes with equally few blockers it takes the nearest for the crane. Then it takes one from
/// the stack that has the fewest boxes of that window, which is soonest rid of them.
pub fn cheapest_due<'a>(
    inventory: &'a Inventory,
    trips: Option<&Trips>,
    wanted: &Wanted,
) -> Option<&'a str> {
    let best_of_stack = |stack: usize| {
        let containers = &inventory.stacks[stack];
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
