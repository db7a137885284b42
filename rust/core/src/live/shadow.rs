//! A *shadow* is the yard as it would be if one policy had made all the choices. It is told the same
//! events as the real yard, wherever the crane really put the boxes.
//!
//! A shadow of a very wide group has only some of its stacks, and takes that share of its arrivals.
//! That keeps a call quick in the largest yards.

use super::LiveYard;
use super::due::{Wanted, cheapest_due};
use super::inventory::{Container, Inventory, Location};
use super::stacks::Position;
use super::usual::Policy;
use super::view::{Need, Question};
use crate::runtime::sort_by_number;
use crate::runtime::{Budget, Clock, Stop};
use crate::settings::GUARD;

#[derive(Clone)]
pub struct Shadow {
    pub policy: Policy,
    pub inventory: Inventory,
}

/// The real yard's stacks that a shadow has: of each group, an even spread of its height limits. Saved
/// yards depend on this choice.
pub fn shadowed_stacks(real: &Inventory) -> Vec<usize> {
    let mut stacks = Vec::new();
    for group in &real.groups {
        let mut by_limit = group.stacks.clone();
        sort_by_number(&mut by_limit, |&stack| real.places[stack].limit.into());
        let count = by_limit.len().min(GUARD.widest_shadow);
        // Closed stacks are taken only if there are too few open ones.
        let closed = by_limit.partition_point(|&stack| real.places[stack].limit == 0);
        let pool = &by_limit[closed.min(by_limit.len() - count)..];
        stacks.extend((0..count).map(|index| pool[index * pool.len() / count]));
    }
    stacks.sort_unstable();
    stacks
}

impl Shadow {
    /// With its boxes where the real yard has them. `shadowed` are the [`shadowed_stacks`].
    pub fn new(policy: Policy, real: &Inventory, shadowed: &[usize]) -> Self {
        let places = shadowed.iter().map(|&stack| real.places[stack].clone()).collect();
        let stacks = shadowed.iter().map(|&stack| real.stacks[stack].clone()).collect();
        Self { policy, inventory: Inventory::new(places, stacks).expect("they fit the real yard") }
    }

    /// `names` are those of the boxes on each shadowed stack. `None` if they cannot be there.
    pub fn restored(
        policy: Policy,
        real: &Inventory,
        shadowed: &[usize],
        names: &[Vec<String>],
    ) -> Option<Self> {
        if names.len() != shadowed.len() {
            return None;
        }
        let places = shadowed.iter().map(|&stack| real.places[stack].clone()).collect();
        let container = |name: &String| {
            let Location { stack, index } = real.find(name).ok()?;
            Some(real.stacks[stack][index].clone())
        };
        let stacks: Option<_> =
            names.iter().map(|stack| stack.iter().map(container).collect()).collect();
        Some(Self { policy, inventory: Inventory::new(places, stacks?).ok()? })
    }

    /// The group must have room. `yard` is the real one, whose experience the learned rule uses.
    pub fn stack_for(&self, yard: &LiveYard, container: &Container, group: usize) -> usize {
        let inventory = &self.inventory;
        let open: Vec<_> = inventory.stacks_with_room(&inventory.groups[group]).collect();
        let need = Need::Arrival(container);
        let question =
            Question { inventory, policy: self.policy, need, open: &open, now: yard.now(None) };
        yard.ranked(question, &mut None, Budget::work(0), &Clock::new(&Stop::never()))[0]
    }

    /// The real yard chose this box as its cheapest, but any box of the same window, group and
    /// `labels` would have done. The shadow must lose the same name, so this box changes places
    /// with the one that is cheapest here.
    pub fn choose_for_itself(&mut self, name: &str, labels: &[Option<String>]) {
        let Location { stack, index } = self.inventory.find(name).expect("it is in the shadow");
        let wanted = Wanted {
            window: Some(self.inventory.stacks[stack][index].window_or_last()),
            stacks: Some(self.inventory.group_of(stack).stacks.clone()),
            labels: labels.to_vec(),
        };
        if let Some(cheapest) = cheapest_due(&self.inventory, None, &wanted).map(String::from) {
            self.inventory.exchange(name, &cheapest);
        }
    }

    /// Returns the number of its blockers. Any that find no room stay, but count all the same.
    pub fn fetch(&mut self, yard: &LiveYard, name: &str) -> usize {
        let Location { stack: source, index } =
            self.inventory.find(name).expect("it is in the shadow");
        let blockers = self.inventory.stacks[source].len() - 1 - index;
        let need = Need::Dig(Position { stack: source, tier: index + 1 });
        let now = yard.now(None);
        let stop = Stop::never();
        let mut view = None;
        for _ in 0..self.inventory.room_around(source).min(blockers as u64) {
            let open = self.inventory.destinations(source);
            let question = Question {
                inventory: &self.inventory,
                policy: self.policy,
                need,
                open: &open,
                now,
            };
            let stack =
                yard.stack_for_blocker(question, &mut view, Budget::work(0), &Clock::new(&stop));
            self.inventory.relocate(source, stack);
        }
        self.inventory.remove(source, index);
        blockers
    }

    /// Takes over what the real yard now knows of a box.
    pub fn update(&mut self, container: &Container) {
        if let Ok(location) = self.inventory.find(&container.name) {
            self.inventory.overwrite(location, container.clone());
        }
    }
}
