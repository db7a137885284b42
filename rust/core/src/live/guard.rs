//! The *guard* keeps a live yard from losing to a usual rule. No rule is the best on all traffic, so
//! the guard plays each policy in a [`Shadow`], and names the *leader*, which the real yard follows.

use super::LiveYard;
use super::inventory::{Container, Inventory};
use super::shadow::{Shadow, shadowed_stacks};
use super::usual::Policy;
use crate::runtime::Random;
use crate::settings::GUARD;

/// Policies go by their index in [`Policy::ALL`].
const POLICIES: usize = Policy::ALL.len();
const LEARNED: usize = 0;
const _: () = assert!(matches!(Policy::ALL[LEARNED].1, Policy::Learned));

#[derive(Clone)]
pub struct Guard {
    /// They all hold the same boxes.
    shadows: Vec<Shadow>,
    standings: Standings,
    /// For each group, the share of its slots that the shadows have.
    shares: Vec<f32>,
}

/// How the policies have done in the guard's shadows, which are in the order of [`Policy::ALL`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Standings {
    /// The index of the policy that the yard follows.
    pub leader: usize,
    /// Those of each shadow. Old ones count for less.
    pub relocations: [f64; POLICIES],
}

/// A yard's guard, as plain lists. The guard plays each policy in a *shadow* of the yard, and has
/// the yard follow a usual rule while that is clearly ahead.
#[derive(Clone, Debug)]
pub struct SavedGuard {
    /// How the policies have done.
    pub standings: Standings,
    /// The boxes, by shadow and by stack, from the bottom up.
    pub names: Vec<Vec<Vec<String>>>,
}

impl Standings {
    /// Counts the relocations of one pickup. `shadow` may be any, since all hold the same boxes.
    fn record(&mut self, relocations: [usize; POLICIES], shadow: &Inventory) {
        let boxes = shadow.windows.len();
        let memory = GUARD.remembered_pickups.max(GUARD.remembered_turnovers * boxes as f64);
        for (sum, new) in self.relocations.iter_mut().zip(relocations) {
            *sum = *sum * (1.0 - 1.0 / memory) + new as f64;
        }
        let by_cost = |&a: &usize, &b: &usize| self.relocations[a].total_cmp(&self.relocations[b]);
        let best = (0..POLICIES).min_by(by_cost).expect("there are policies");
        // A usual rule needs a clear lead to take over, and keeps it until ours has caught up. That
        // keeps the yard from changing its ways back and forth.
        if self.relocations[LEARNED] <= self.relocations[self.leader] {
            self.leader = LEARNED;
        }
        let of_best = self.relocations[best];
        let of_leader = self.relocations[self.leader];
        if of_leader - of_best > GUARD.clear_lead * luck(of_leader + of_best, shadow) {
            self.leader = best;
        }
        // Our rule may only have been slow to learn. Its arrears are capped, so that it can soon
        // lead again.
        let ours = self.relocations[LEARNED];
        let of_leader = self.relocations[self.leader];
        self.relocations[LEARNED] =
            ours.min(of_leader + GUARD.most_arrears * luck(ours + of_leader, shadow));
    }
}

/// About how far luck alone makes two counts with this sum differ.
fn luck(sum: f64, shadow: &Inventory) -> f64 {
    let boxes = shadow.windows.len() as f64;
    let assumed = GUARD.assumed_relocations + GUARD.assumed_per_box * boxes;
    // On taller stacks, relocations come in larger lumps.
    let lumpiness = (boxes / shadow.stacks.len() as f64).max(1.0).sqrt();
    ((sum + assumed) * lumpiness).sqrt()
}

fn names_on(stack: &[Container]) -> Vec<String> {
    stack.iter().map(|container| container.name.clone()).collect()
}

impl Guard {
    /// Each shadow starts as the real yard is.
    pub fn new(real: &Inventory) -> Self {
        let stacks = shadowed_stacks(real);
        let shadows = Policy::ALL.map(|(_, policy)| Shadow::new(policy, real, &stacks));
        Self::of(shadows.into(), Standings::default(), real)
    }

    /// `None` if no guard of this yard could have saved that.
    pub fn restored(SavedGuard { standings, names }: SavedGuard, real: &Inventory) -> Option<Self> {
        let are_counts = standings.relocations.iter().all(|count| (0.0..1e18).contains(count));
        if !are_counts || standings.leader >= POLICIES || names.len() != POLICIES {
            return None;
        }
        let stacks = shadowed_stacks(real);
        let mut shadows = Vec::new();
        for ((_, policy), own) in Policy::ALL.into_iter().zip(&names) {
            let shadow = Shadow::restored(policy, real, &stacks, own)?;
            let of_first = || names[0].iter().flatten();
            let has_same_boxes = of_first().count() == shadow.inventory.windows.len()
                && of_first().all(|name| shadow.inventory.holds(name));
            if !has_same_boxes {
                return None;
            }
            shadows.push(shadow);
        }
        Some(Self::of(shadows, standings, real))
    }

    fn of(shadows: Vec<Shadow>, standings: Standings, real: &Inventory) -> Self {
        let share = |group: usize| {
            let slots = |inventory: &Inventory| -> f32 {
                let stacks = inventory.groups[group].stacks.iter();
                stacks.map(|&stack| inventory.places[stack].limit as f32).sum()
            };
            slots(&shadows[0].inventory) / slots(real).max(1.0)
        };
        let shares = (0..real.groups.len()).map(share).collect();
        Self { shadows, standings, shares }
    }

    pub fn saved(&self) -> SavedGuard {
        let names =
            |shadow: &Shadow| shadow.inventory.stacks.iter().map(|one| names_on(one)).collect();
        SavedGuard { standings: self.standings, names: self.shadows.iter().map(names).collect() }
    }

    pub fn leader(&self) -> Policy {
        self.shadows[self.standings.leader].policy
    }

    /// A stack in each shadow for a box that has come to this group, or none if they leave it out.
    pub fn stacks_for(&self, yard: &LiveYard, container: &Container, group: usize) -> Vec<usize> {
        // The seed is inverted so that this draw differs from that of the box's rival in its bet.
        let is_drawn = Random::new(!yard.counts.arrivals).unit() <= self.shares[group];
        let can_store = |shadow: &Shadow| shadow.inventory.groups[group].can_store(false);
        if !is_drawn || !self.shadows.iter().all(can_store) {
            return Vec::new();
        }
        let mut container = container.clone();
        yard.fill_in_facts(&mut container, yard.now(None));
        self.shadows.iter().map(|shadow| shadow.stack_for(yard, &container, group)).collect()
    }

    pub fn store(&mut self, container: &Container, stacks: &[usize]) {
        for (shadow, &stack) in self.shadows.iter_mut().zip(stacks) {
            shadow.inventory.add(stack, container.clone());
        }
    }

    /// `chosen_by` is as for [`LiveYard::fetch`].
    pub fn fetch(&mut self, yard: &LiveYard, name: &str, chosen_by: Option<&[Option<String>]>) {
        if !self.shadows[0].inventory.holds(name) {
            return;
        }
        let mut relocations = [0; POLICIES];
        for (shadow, count) in self.shadows.iter_mut().zip(&mut relocations) {
            if let Some(labels) = chosen_by {
                shadow.choose_for_itself(name, labels);
            }
            *count = shadow.fetch(yard, name);
        }
        self.standings.record(relocations, &self.shadows[0].inventory);
    }

    pub fn update(&mut self, container: &Container) {
        for shadow in &mut self.shadows {
            shadow.update(container);
        }
    }
}
