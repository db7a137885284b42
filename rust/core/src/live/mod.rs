//! A yard that is being worked: boxes arrive, and trucks ask for them in an order that is known only
//! by windows. `docs/live.md` has the model.
//!
//! Choosing is kept apart from doing. `advice.rs` names stacks and changes nothing. The calls here
//! take any stacks, advised or not, and either do all that they are told or refuse. `learning.rs`
//! then draws the lessons.

mod advice;
mod bay;
mod checks;
mod due;
mod expected;
mod experience;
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
#[cfg(test)]
mod tests;
mod traffic;
mod trips;
mod usual;
mod vectors;
mod view;

pub use advice::Arrival;
pub use due::Wanted;
pub use expected::{Expectation, expected_relocations};
pub use experience::Experience;
pub use forecast::{Bet, Company, Facts, Mean, Record, SavedForecast, SavedRow, SavedValue, Spell};
pub use guard::{SavedGuard, Standings};
pub use inventory::{Container, Departure, Location, Place};
pub use learning::Lessons;
pub use refusal::Refusal;
pub use rule::training::train;
pub use traffic::{Observation, ObservationKind};
pub use usual::{Policy, UsualRule};

#[cfg(test)]
pub use expected::bound_alone;

use crate::problem::Cranes;
use forecast::Forecast;
use guard::Guard;
use inventory::Inventory;
use traffic::Traffic;
use trips::Trips;

/// What stays the same throughout the life of a [`LiveYard`].
#[derive(Clone, Copy, Debug)]
pub struct LiveSettings {
    /// False says that the yard is only being emptied.
    pub has_arrivals: bool,
    /// Whether the terminal chooses among the boxes that are due together.
    pub has_chosen_order: bool,
    /// How many labels the forecast learns from, up to [`LiveYard::MOST_LABELS`].
    pub labels: usize,
    /// The rule that gives the advice.
    pub policy: Policy,
    /// For rollouts, from 1 to 1024.
    pub threads: usize,
    /// Seeds the futures that rollouts play out.
    pub seed: u64,
}

impl Default for LiveSettings {
    fn default() -> Self {
        Self {
            has_arrivals: true,
            has_chosen_order: false,
            labels: 0,
            policy: Policy::Learned,
            threads: 1,
            seed: 0,
        }
    }
}

/// What a yard has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The boxes that were stored.
    pub arrivals: u64,
    /// The boxes that were fetched.
    pub pickups: u64,
    /// The moves from one stack to another, other than corrections.
    pub relocations: u64,
}

/// A yard that is being worked. It says where an arriving box goes, and where the blockers of a
/// wanted one go, and it learns when boxes leave.
///
/// Advice changes nothing: [`stacks_for_arrival`](Self::stacks_for_arrival),
/// [`stacks_for_relocation`](Self::stacks_for_relocation) and [`plan_dig`](Self::plan_dig) only name
/// stacks. [`store`](Self::store), [`relocate`](Self::relocate) and [`fetch`](Self::fetch) then
/// record what the crane did, advised or not. Stacks count from 0.
///
/// A call's `at` is its time, in the unit of [`Departure::time`]. One that is before the last counts
/// as the last. Until a call gives one, the count of events is the clock.
///
/// ```
/// use brp_core::{Arrival, Container, LiveSettings, LiveYard, Place, Stop};
///
/// let place = |label: &str| Place { label: label.into(), limit: 3, group: 0 };
/// let places = vec![place("left"), place("middle"), place("right")];
/// let mut yard = LiveYard::new(places, vec![vec![]; 3], None, LiveSettings::default())?;
/// // With no time for rollouts, the learned rule decides at once.
/// let stop = Stop::new(0.0, 0.0, None);
///
/// // A is due on day 1. It goes where the yard advises.
/// let a = Container::new("A".into(), Some(1));
/// let arrival = Arrival { container: a.clone(), allowed: None, may_use_reserve: false };
/// let stack = yard.stacks_for_arrival(arrival, None, &stop)?[0];
/// yard.store(a, stack, false, None)?;
///
/// // The driver puts B, which is due later, on top of it. So B must move when A is fetched.
/// yard.store(Container::new("B".into(), Some(2)), stack, false, None)?;
/// let destinations = yard.plan_dig("A", None, &stop)?;
/// yard.fetch("A", &destinations, None, None)?;
/// assert_eq!(yard.counts().relocations, 1);
/// # Ok::<(), brp_core::Refusal>(())
/// ```
#[derive(Clone)]
pub struct LiveYard {
    inventory: Inventory,
    traffic: Traffic,
    forecast: Forecast,
    guard: Option<Guard>,
    /// The latest `at` that a call has given. Until then, events are the clock.
    time: Option<f64>,
    trips: Option<Trips>,
    counts: Counts,
    settings: LiveSettings,
}

impl LiveYard {
    /// Windows and times must lie within this of 0.
    pub const LARGEST_TIME: i64 = 1 << 62;
    /// The most labels that a forecast can learn from.
    pub const MOST_LABELS: usize = 16;

    /// `stacks` has the boxes of each place, from the bottom up. With `cranes`, the advice weighs
    /// their trips too. Each group must then lie within one zone.
    ///
    /// # Errors
    ///
    /// If the lists differ in length, a number is out of range, two boxes share a name, or a stack
    /// is over its limit.
    pub fn new(
        places: Vec<Place>,
        stacks: Vec<Vec<Container>>,
        cranes: Option<Cranes>,
        settings: LiveSettings,
    ) -> Result<Self, Refusal> {
        let mut yard = Self::without_experience(places, stacks, cranes, settings)?;
        yard.start_learning();
        Ok(yard)
    }

    /// The caller must then start the forecast and the guard, or restore them.
    fn without_experience(
        places: Vec<Place>,
        stacks: Vec<Vec<Container>>,
        cranes: Option<Cranes>,
        settings: LiveSettings,
    ) -> Result<Self, Refusal> {
        checks::settings(&settings)?;
        checks::places(&places, stacks.len())?;
        if let Some(cranes) = &cranes {
            checks::cranes(cranes, &places)?;
        }
        for container in stacks.iter().flatten() {
            checks::container(container, &settings)?;
        }
        let inventory = Inventory::new(places, stacks)?;
        let trips = cranes.map(|cranes| Trips::new(cranes, &inventory));
        Ok(Self {
            inventory,
            traffic: Traffic::default(),
            forecast: Forecast::new(settings.labels, 0.0),
            guard: None,
            time: None,
            trips,
            counts: Counts::default(),
            settings,
        })
    }

    /// Each stack's boxes, from the bottom up.
    pub fn stacks(&self) -> &[Vec<Container>] {
        &self.inventory.stacks
    }

    /// The number of boxes in the yard.
    pub fn boxes(&self) -> usize {
        self.inventory.windows.len()
    }

    /// Whether a box of this name is in the yard.
    pub fn holds(&self, name: &str) -> bool {
        self.inventory.holds(name)
    }

    /// Where the box of this name is.
    pub fn find(&self, name: &str) -> Result<Location, Refusal> {
        self.inventory.find(name)
    }

    /// The events since the yard was made.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Records that a box has arrived on `stack`. For `may_use_reserve`, see [`Arrival`].
    pub fn store(
        &mut self,
        mut container: Container,
        stack: usize,
        may_use_reserve: bool,
        at: Option<f64>,
    ) -> Result<(), Refusal> {
        checks::time(at)?;
        self.check_arrival(&container)?;
        self.inventory.check_room(stack)?;
        if !self.inventory.group_of(stack).can_store(may_use_reserve) {
            return Err(Refusal::Reserved(container.name));
        }
        self.set_time(at);
        // The shadows choose before the yard learns from this arrival, as the advice did.
        let group = self.inventory.places[stack].group as usize;
        let in_shadows = self.guard.as_ref().map(|guard| guard.stacks_for(self, &container, group));
        self.learn_arrival(stack, &mut container);
        if let (Some(guard), Some(stacks)) = (&mut self.guard, in_shadows) {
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
    /// `chosen_by` is `None` if the box was asked for by name. If [`Self::cheapest_due`] chose it, it
    /// has the [`Wanted::labels`] of that call.
    pub fn fetch(
        &mut self,
        name: &str,
        destinations: &[usize],
        chosen_by: Option<&[Option<String>]>,
        at: Option<f64>,
    ) -> Result<Vec<Container>, Refusal> {
        checks::time(at)?;
        checks::labels(chosen_by.unwrap_or_default(), &self.settings)?;
        let Location { stack: source, index } = self.inventory.find(name)?;
        let lifted: Vec<_> = self.inventory.stacks[source][index..].iter().rev().cloned().collect();
        let blockers = lifted.len() - 1;
        if destinations.len() != blockers {
            let given = destinations.len();
            return Err(Refusal::WrongCount { name: name.into(), blockers, given });
        }
        for (done, &destination) in destinations.iter().enumerate() {
            if let Err(refusal) = self.inventory.check_move(source, destination) {
                self.inventory.undo_dig(source, &destinations[..done]);
                return Err(refusal);
            }
            self.inventory.relocate(source, destination);
        }
        self.set_time(at);
        // The guard is taken out for the moment, since its shadows read the rest of the yard.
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
        checks::time(at)?;
        let Location { stack: source, index } = self.inventory.find(name)?;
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
        if !is_correction {
            self.counts.relocations += 1;
        }
        Ok(())
    }

    /// Changes the departure of a box in the yard.
    pub fn announce(
        &mut self,
        name: &str,
        departure: Departure,
        at: Option<f64>,
    ) -> Result<(), Refusal> {
        checks::time(at)?;
        checks::departure(name, &departure)?;
        let Location { stack, index } = self.inventory.find(name)?;
        self.set_time(at);
        self.inventory.announce(stack, index, departure);
        self.learn_announcement(stack, index);
        if let Some(guard) = &mut self.guard {
            guard.update(&self.inventory.stacks[stack][index]);
        }
        Ok(())
    }

    fn check_arrival(&self, container: &Container) -> Result<(), Refusal> {
        if !self.settings.has_arrivals {
            return Err(Refusal::NoArrivals);
        }
        checks::container(container, &self.settings)?;
        self.inventory.check_new(&container.name)
    }

    fn check_on_top(&self, name: &str, stack: usize, index: usize) -> Result<(), Refusal> {
        if index + 1 < self.inventory.stacks[stack].len() {
            return Err(Refusal::Covered(name.into(), self.inventory.places[stack].label.clone()));
        }
        Ok(())
    }

    /// Notes that the crane of this stack's zone now stands at its bay.
    fn work_at(&mut self, stack: usize) {
        if let Some(trips) = &mut self.trips {
            trips.work_at(stack);
        }
    }
}
