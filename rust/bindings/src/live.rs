//! The live yard and expected relocations.

use crate::errors::{refused, to_python};
use crate::{cranes, named, within};
use brp_core::{
    Container, Counts, Experience, LiveSettings, Observation, Place, Policy, Stop, Visit,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::num::NonZeroUsize;

/// A box's name, window and departure.
type Entry = (String, Option<i64>, String);
/// A stack's label, height limit and group.
type PlaceEntry = (String, u32, u32);
type CraneEntry = ([usize; 4], Vec<(u32, u32)>, Vec<u32>);
/// Arrivals, pickups and relocations; the recent traffic; and each crane's bay.
type ExperienceEntry = ((u64, u64, u64), Vec<(usize, u16, u16)>, Vec<Option<u32>>);

/// Saved yards hold these by their index, so new ones go at the end.
const VISITS: [Visit; 4] =
    [Visit::Arrival, Visit::FirstArrival, Visit::Pickup, Visit::UnannouncedPickup];

fn container((name, window, departure): Entry) -> Container {
    Container { name, window, departure }
}

fn entry(container: &Container) -> Entry {
    (container.name.clone(), container.window, container.departure.clone())
}

fn places(entries: Vec<PlaceEntry>) -> Vec<Place> {
    entries.into_iter().map(|(label, limit, group)| Place { label, limit, group }).collect()
}

#[pyclass]
pub struct LiveYard(brp_core::LiveYard);

#[pymethods]
impl LiveYard {
    /// `settings` are whether boxes arrive, the policy, the threads and the seed.
    #[new]
    fn new(
        stack_places: Vec<PlaceEntry>,
        stacks: Vec<Vec<Entry>>,
        crane: Option<CraneEntry>,
        settings: (bool, String, NonZeroUsize, u64),
    ) -> PyResult<Self> {
        let (has_arrivals, policy, threads, seed) = settings;
        let (policy, threads) = (named(&Policy::ALL, &policy)?, threads.get());
        let stacks = stacks.into_iter().map(|s| s.into_iter().map(container).collect()).collect();
        let crane = crane.map(|(times, spots, zones)| cranes(times, spots, zones));
        let settings = LiveSettings { has_arrivals, policy, threads, seed };
        let yard = brp_core::LiveYard::new(places(stack_places), stacks, crane, settings);
        yard.map(Self).map_err(refused)
    }

    fn stacks(&self) -> Vec<Vec<Entry>> {
        self.0.stacks().iter().map(|stack| stack.iter().map(entry).collect()).collect()
    }

    fn boxes(&self) -> usize {
        self.0.boxes()
    }

    fn holds(&self, name: &str) -> bool {
        self.0.holds(name)
    }

    /// Its stack, its index there and its window.
    fn find(&self, name: &str) -> PyResult<(usize, usize, Option<i64>)> {
        let (stack, index) = self.0.find(name).map_err(refused)?;
        Ok((stack, index, self.0.stacks()[stack][index].window))
    }

    fn counts(&self) -> (u64, u64, u64) {
        let Counts { arrivals, pickups, relocations } = self.0.counts();
        (arrivals, pickups, relocations)
    }

    fn experience(&self) -> ExperienceEntry {
        let Experience { traffic, crane_bays, .. } = self.0.experience();
        let code = |visit| VISITS.iter().position(|&one| one == visit).expect("all are listed");
        let traffic = traffic.iter().map(|seen| (code(seen.visit), seen.from, seen.to)).collect();
        (self.counts(), traffic, crane_bays)
    }

    fn restore(&mut self, experience: ExperienceEntry) -> PyResult<()> {
        let ((arrivals, pickups, relocations), traffic, crane_bays) = experience;
        let observation = |(code, from, to): (usize, u16, u16)| match VISITS.get(code) {
            Some(&visit) if from <= to && to <= Observation::WHOLE => {
                Ok(Observation { visit, from, to })
            }
            _ => Err(PyValueError::new_err("an entry of the traffic is out of range")),
        };
        let traffic = traffic.into_iter().map(observation).collect::<PyResult<_>>()?;
        let counts = Counts { arrivals, pickups, relocations };
        self.0.restore(Experience { counts, traffic, crane_bays });
        Ok(())
    }

    fn stacks_for_arrival(
        &self,
        py: Python,
        arrival: (String, Option<i64>),
        allowed: Option<Vec<usize>>,
        force: bool,
        count: usize,
        seconds: f64,
    ) -> PyResult<Vec<usize>> {
        let (arrival, allowed) = ((&*arrival.0, arrival.1), allowed.as_deref());
        within(py, (seconds, 0.0), |stop| {
            self.0.stacks_for_arrival(arrival, allowed, force, count, stop)
        })?
        .map_err(refused)
    }

    fn stacks_for_relocation(
        &self,
        py: Python,
        name: &str,
        count: usize,
        seconds: f64,
    ) -> PyResult<Vec<usize>> {
        within(py, (seconds, 0.0), |stop| self.0.stacks_for_relocation(name, count, stop))?
            .map_err(refused)
    }

    fn plan_dig(&mut self, py: Python, name: &str, seconds: f64) -> PyResult<Vec<usize>> {
        within(py, (seconds, 0.0), |stop| self.0.plan_dig(name, stop))?.map_err(refused)
    }

    fn store(&mut self, arrival: Entry, stack: usize, force: bool) -> PyResult<()> {
        self.0.store(container(arrival), stack, force).map_err(refused)
    }

    fn fetch(&mut self, name: &str, destinations: Vec<usize>) -> PyResult<Vec<Entry>> {
        Ok(self.0.fetch(name, &destinations).map_err(refused)?.iter().map(entry).collect())
    }

    fn relocate(&mut self, name: &str, destination: usize, is_correction: bool) -> PyResult<()> {
        self.0.relocate(name, destination, is_correction).map_err(refused)
    }

    fn announce(&mut self, name: &str, window: Option<i64>, departure: String) -> PyResult<()> {
        self.0.announce(name, window, departure).map_err(refused)
    }
}

/// The mean, its standard error, the lower bound, and whether the mean is the optimum.
#[pyfunction]
pub fn expected_relocations(
    py: Python,
    windows: Vec<Vec<Option<i64>>>,
    stack_places: Vec<PlaceEntry>,
    threads: NonZeroUsize,
    seconds: f64,
) -> PyResult<(f64, f64, f64, bool)> {
    let places = places(stack_places);
    let work = |stop: &Stop| brp_core::expected_relocations(&windows, &places, threads.get(), stop);
    let found = within(py, (seconds, 0.0), work)?.map_err(to_python)?;
    Ok((found.mean, found.standard_error, found.lower_bound, found.is_optimal))
}
