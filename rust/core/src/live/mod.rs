//! A yard that is being worked: boxes arrive, and trucks ask for them in an order that is known only
//! by windows. `docs/live.md` has the model.
//!
//! Choosing is kept apart from doing. `advice.rs` names stacks and changes nothing. The calls here
//! take any stacks, advised or not, and either do all that they are told or refuse. `learning.rs`
//! then draws the lessons.
//!
//! A call's `at` is its time, in the unit of the departures. One before the last counts as the last.

mod advice;
mod bay;
mod due;
mod expected;
mod forecast;
mod future;
mod guard;
mod inventory;
mod learning;
mod lookahead;
mod plain_cases;
mod refusal;
mod rule;
mod shadow;
mod shortlist;
mod stacks;
mod traffic;
mod trips;
mod usual;
mod vectors;
mod view;

pub use advice::Arrival;
pub use due::Wanted;
pub use expected::{Expectation, expected_relocations};
pub use forecast::{Bet, Facts, Mean, Record, SavedForecast, SavedValue, Spell};
pub use guard::{SavedGuard, Standings};
pub use inventory::{Container, Departure, Place};
pub use learning::{Experience, Lessons};
pub use refusal::Refusal;
pub use rule::training::train;
pub use traffic::{Observation, Visit};
pub use usual::Policy;

#[cfg(test)]
pub use expected::bound_alone;

use crate::problem::Cranes;
use forecast::Forecast;
use guard::Guard;
use inventory::Inventory;
use traffic::Traffic;
use trips::Trips;

#[derive(Clone, Copy)]
pub struct LiveSettings {
    pub has_arrivals: bool,
    /// Whether the terminal chooses among the boxes that are due together.
    pub has_chosen_order: bool,
    /// How many labels the forecast learns from.
    pub labels: usize,
    pub policy: Policy,
    pub threads: usize,
    pub seed: u64,
}

impl Default for LiveSettings {
    fn default() -> Self {
        let policy = Policy::Learned;
        Self { has_arrivals: true, has_chosen_order: false, labels: 0, policy, threads: 1, seed: 0 }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub arrivals: u64,
    pub pickups: u64,
    pub relocations: u64,
}

#[derive(Clone)]
pub struct LiveYard {
    inventory: Inventory,
    traffic: Traffic,
    forecast: Forecast,
    guard: Option<Guard>,
    /// That of the last call that gave one. Until then, events are the clock.
    time: Option<f64>,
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
        let mut yard = Self {
            inventory,
            traffic: Traffic::default(),
            forecast: Forecast::new(settings.labels, 0.0),
            guard: None,
            time: None,
            trips,
            counts: Counts::default(),
            settings,
        };
        yard.start_learning();
        Ok(yard)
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

    pub fn store(
        &mut self,
        mut container: Container,
        stack: usize,
        may_use_reserve: bool,
        at: Option<f64>,
    ) -> Result<(), Refusal> {
        self.check_arrival(&container.name)?;
        self.inventory.check_room(stack)?;
        if !self.inventory.group_of(stack).can_store(may_use_reserve) {
            return Err(Refusal::Reserved(container.name));
        }
        self.set_time(at);
        // The shadows choose before the yard learns from this arrival, as the advice did.
        let group = self.inventory.places[stack].group as usize;
        let in_shadows = self.guard.as_ref().map(|guard| guard.stacks_for(self, &container, group));
        self.learn_arrival(stack, &mut container);
        if let Some((guard, stacks)) = self.guard.as_mut().zip(in_shadows) {
            guard.store(&container, &stacks);
        }
        self.inventory.add(stack, container);
        self.refit_if_due();
        self.work_at(stack);
        Ok(())
    }

    /// Moves the boxes over this one to `destinations`, top first, and takes it out. Returns them
    /// all in that order.
    ///
    /// `chosen_by` has the [`Wanted::labels`] if the box was not asked for by name, but was chosen among
    /// those that are due together.
    pub fn fetch(
        &mut self,
        name: &str,
        destinations: &[usize],
        chosen_by: Option<&[Option<String>]>,
        at: Option<f64>,
    ) -> Result<Vec<Container>, Refusal> {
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
        self.set_time(at);
        if let Some(mut guard) = self.guard.take() {
            guard.fetch(self, name, chosen_by);
            self.guard = Some(guard);
        }
        let container = self.inventory.remove(source, index);
        self.counts.pickups += 1;
        self.learn_pickup(source, container);
        self.work_at(source);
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
        at: Option<f64>,
    ) -> Result<(), Refusal> {
        let (source, index) = self.inventory.find(name)?;
        if !is_correction {
            self.check_on_top(name, source, index)?;
            self.inventory.check_move(source, destination)?;
        } else if destination != source {
            self.inventory.check_room(destination)?;
        }
        self.set_time(at);
        let container = self.inventory.remove(source, index);
        self.inventory.add(destination, container);
        self.work_at(destination);
        self.counts.relocations += u64::from(!is_correction);
        Ok(())
    }

    pub fn announce(
        &mut self,
        name: &str,
        departure: Departure,
        at: Option<f64>,
    ) -> Result<(), Refusal> {
        let (stack, index) = self.inventory.find(name)?;
        self.set_time(at);
        self.inventory.announce(stack, index, departure);
        self.learn_announcement(stack, index);
        if let Some(guard) = &mut self.guard {
            guard.update(&self.inventory.stacks[stack][index]);
        }
        Ok(())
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

    fn work_at(&mut self, stack: usize) {
        if let Some(trips) = &mut self.trips {
            trips.work_at(stack);
        }
    }
}
