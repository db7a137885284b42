//! A yard that is being worked: boxes arrive, and trucks ask for them in an order that is known only
//! by windows. `docs/live.md` has the model.
//!
//! Choosing is kept apart from doing. `advice.rs` names stacks and changes nothing. The calls here
//! take any stacks, advised or not, and either do all that they are told or refuse.

mod advice;
mod bay;
mod expected;
mod future;
mod inventory;
mod lookahead;
mod refusal;
mod rule;
mod stacks;
mod traffic;
mod trips;
mod usual;
mod view;

pub use expected::{Expectation, expected_relocations};
pub use inventory::{Container, Place};
pub use refusal::Refusal;
pub use rule::training::train;
pub use traffic::{Observation, Visit};
pub use usual::Policy;

#[cfg(test)]
pub use {
    bay::{Bay, Mover},
    expected::bound_alone,
    rule::{Rule, streams::Shape, training::trained},
};

use crate::problem::Cranes;
use inventory::Inventory;
use traffic::{Habits, Traffic};
use trips::Trips;
use view::Ranks;

#[derive(Clone, Copy)]
pub struct LiveSettings {
    pub has_arrivals: bool,
    pub policy: Policy,
    pub threads: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub arrivals: u64,
    pub pickups: u64,
    pub relocations: u64,
}

/// All that a yard remembers, besides where its boxes are.
#[derive(Default)]
pub struct Experience {
    pub counts: Counts,
    pub traffic: Vec<Observation>,
    /// For each zone, the bay in which its crane last worked.
    pub crane_bays: Vec<Option<u32>>,
}

#[derive(Clone)]
pub struct LiveYard {
    inventory: Inventory,
    traffic: Traffic,
    trips: Option<Trips>,
    counts: Counts,
    settings: LiveSettings,
}

impl LiveYard {
    /// Windows must lie within ±2⁶². With cranes, each group lies within one zone.
    pub fn new(
        places: Vec<Place>,
        stacks: Vec<Vec<Container>>,
        cranes: Option<Cranes>,
        settings: LiveSettings,
    ) -> Result<Self, Refusal> {
        let inventory = Inventory::new(places, stacks)?;
        let trips = cranes.map(|cranes| Trips::new(cranes, &inventory));
        Ok(Self {
            inventory,
            traffic: Traffic::default(),
            trips,
            counts: Counts::default(),
            settings,
        })
    }

    pub fn stacks(&self) -> &[Vec<Container>] {
        &self.inventory.stacks
    }

    pub fn boxes(&self) -> usize {
        self.inventory.windows.len()
    }

    pub fn holds(&self, name: &str) -> bool {
        self.inventory.holds(name)
    }

    /// Its stack, and its index there.
    pub fn find(&self, name: &str) -> Result<(usize, usize), Refusal> {
        self.inventory.find(name)
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    pub fn experience(&self) -> Experience {
        let crane_bays = self.trips.as_ref().map_or(Vec::new(), |trips| trips.bays.clone());
        Experience { counts: self.counts, traffic: self.traffic.recent.clone().into(), crane_bays }
    }

    pub fn restore(&mut self, Experience { counts, traffic, crane_bays }: Experience) {
        (self.counts, self.traffic) = (counts, Traffic::default());
        traffic.into_iter().for_each(|observation| self.traffic.observe(observation));
        let own_bays = self.trips.iter_mut().flat_map(|trips| &mut trips.bays);
        own_bays.zip(crane_bays).for_each(|(own, bay)| *own = bay);
    }

    pub fn store(
        &mut self,
        container: Container,
        stack: usize,
        may_use_reserve: bool,
    ) -> Result<(), Refusal> {
        self.check_arrival(&container.name)?;
        self.inventory.check_room(stack)?;
        if !self.inventory.group_of(stack).can_store(may_use_reserve) {
            return Err(Refusal::Reserved(container.name));
        }
        self.note(Visit::Arrival, stack, container.window);
        self.inventory.add(stack, container);
        self.counts.arrivals += 1;
        Ok(())
    }

    /// Moves the boxes over this one to `destinations`, top first, and takes it out. Returns them
    /// all in that order.
    pub fn fetch(&mut self, name: &str, destinations: &[usize]) -> Result<Vec<Container>, Refusal> {
        let (source, index) = self.inventory.find(name)?;
        let lifted: Vec<_> = self.inventory.stacks[source][index..].iter().rev().cloned().collect();
        if destinations.len() != lifted.len() - 1 {
            let (name, blockers, given) = (name.into(), lifted.len() - 1, destinations.len());
            return Err(Refusal::WrongCount { name, blockers, given });
        }
        for (done, &destination) in destinations.iter().enumerate() {
            if let Err(refusal) = self.inventory.check_move(source, destination) {
                self.inventory.undo_dig(source, &destinations[..done]);
                return Err(refusal);
            }
            self.inventory.relocate(source, destination);
        }
        let window = self.inventory.remove(source, index).window;
        self.note(
            if window.is_some() { Visit::Pickup } else { Visit::UnannouncedPickup },
            source,
            window,
        );
        self.counts.pickups += 1;
        self.counts.relocations += destinations.len() as u64;
        Ok(lifted)
    }

    /// Records a relocation. A correction only puts our picture of the yard right: it is not
    /// counted, and the box may come from any tier, and from any group.
    pub fn relocate(
        &mut self,
        name: &str,
        destination: usize,
        is_correction: bool,
    ) -> Result<(), Refusal> {
        let (source, index) = self.inventory.find(name)?;
        if !is_correction {
            self.check_on_top(name, source, index)?;
            self.inventory.check_move(source, destination)?;
        } else if destination != source {
            self.inventory.check_room(destination)?;
        }
        let container = self.inventory.remove(source, index);
        self.inventory.add(destination, container);
        self.trips.iter_mut().for_each(|trips| trips.work_at(destination));
        self.counts.relocations += u64::from(!is_correction);
        Ok(())
    }

    pub fn announce(
        &mut self,
        name: &str,
        window: Option<i64>,
        departure: String,
    ) -> Result<(), Refusal> {
        self.inventory.announce(self.inventory.find(name)?, window, departure);
        Ok(())
    }

    fn habits(&self) -> Habits {
        self.traffic.habits(self.settings.has_arrivals)
    }

    fn check_arrival(&self, name: &str) -> Result<(), Refusal> {
        if self.settings.has_arrivals {
            self.inventory.check_new(name)
        } else {
            Err(Refusal::NoArrivals)
        }
    }

    fn check_on_top(&self, name: &str, stack: usize, index: usize) -> Result<(), Refusal> {
        let covered = || Refusal::Covered(name.into(), self.inventory.places[stack].label.clone());
        if index + 1 == self.inventory.stacks[stack].len() { Ok(()) } else { Err(covered()) }
    }

    /// For a box that is not in the inventory at this moment.
    fn note(&mut self, visit: Visit, stack: usize, window: Option<i64>) {
        let ranks = Ranks::new(&self.inventory.group_of(stack).windows, &self.traffic);
        self.traffic.observe(ranks.observation(visit, window));
        self.trips.iter_mut().for_each(|trips| trips.work_at(stack));
    }
}
