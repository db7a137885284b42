//! The live yard and expected relocations.

use crate::errors::{refused, to_python};
use crate::live_state::{
    self, DepartureEntry, Entry, ExperienceEntry, container, departure, entry,
};
use crate::{cranes, named, within};
use brp_core::{Arrival, Counts, LiveSettings, Mean, Place, Policy, Stop, Wanted};
use pyo3::prelude::*;
use std::num::NonZeroUsize;

/// A stack's label, height limit and group.
type PlaceEntry = (String, u32, u32);
type CraneEntry = ([usize; 4], Vec<(u32, u32)>, Vec<u32>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SettingsEntry {
    arrivals: bool,
    chosen_order: bool,
    labels: usize,
    policy: String,
    threads: NonZeroUsize,
    seed: u64,
}

/// Each mean is given with its weight.
#[derive(IntoPyObject)]
struct LessonsEntry {
    pickups: u64,
    dwell: (f64, f64),
    dwell_by_label: Vec<Vec<(String, (f64, f64))>>,
    lateness: (f64, f64),
    miss: (f64, f64),
    error: (f64, f64),
    order_kept: Option<f64>,
    reliance_on_windows: f32,
    policy: &'static str,
}

fn places(entries: Vec<PlaceEntry>) -> Vec<Place> {
    entries.into_iter().map(|(label, limit, group)| Place { label, limit, group }).collect()
}

#[pyclass]
pub struct LiveYard(brp_core::LiveYard);

#[pymethods]
impl LiveYard {
    #[new]
    fn new(
        stack_places: Vec<PlaceEntry>,
        stacks: Vec<Vec<Entry>>,
        crane: Option<CraneEntry>,
        settings: SettingsEntry,
        experience: Option<ExperienceEntry>,
    ) -> PyResult<Self> {
        let settings = LiveSettings {
            has_arrivals: settings.arrivals,
            has_chosen_order: settings.chosen_order,
            labels: settings.labels,
            policy: named(&Policy::ALL, &settings.policy)?,
            threads: settings.threads.get(),
            seed: settings.seed,
        };
        let stacks = stacks.into_iter().map(|s| s.into_iter().map(container).collect()).collect();
        let crane = crane.map(|(times, spots, zones)| cranes(times, spots, zones));
        let yard = brp_core::LiveYard::new(places(stack_places), stacks, crane, settings);
        match experience {
            Some(experience) => live_state::restored(yard.map_err(refused)?, experience).map(Self),
            None => yard.map(Self).map_err(refused),
        }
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
        Ok((stack, index, self.0.stacks()[stack][index].departure.window))
    }

    fn counts(&self) -> (u64, u64, u64) {
        let Counts { arrivals, pickups, relocations } = self.0.counts();
        (arrivals, pickups, relocations)
    }

    fn time(&self) -> Option<f64> {
        self.0.time()
    }

    fn experience(&self) -> ExperienceEntry {
        live_state::experience_of(&self.0)
    }

    fn lessons(&self) -> LessonsEntry {
        let (lessons, pair) = (self.0.lessons(), |mean: Mean| (mean.value, mean.weight));
        let of_label = |values: Vec<(String, Mean)>| {
            values.into_iter().map(|(value, dwell)| (value, pair(dwell))).collect()
        };
        LessonsEntry {
            pickups: lessons.record.pickups,
            dwell: pair(lessons.record.dwell),
            dwell_by_label: lessons.dwell_by_label.into_iter().map(of_label).collect(),
            lateness: pair(lessons.record.lateness),
            miss: pair(lessons.record.miss),
            error: pair(lessons.record.usual_error),
            order_kept: lessons.order_kept,
            reliance_on_windows: lessons.reliance_on_windows,
            policy: lessons.policy.name(),
        }
    }

    /// How long from now it takes until the box has left with each of these rising chances.
    fn waits(&self, name: &str, at: Option<f64>, chances: [f32; 3]) -> PyResult<Option<[f64; 3]>> {
        self.0.waits(name, at, chances).map_err(refused)
    }

    fn cheapest_due(
        &self,
        window: Option<i64>,
        stacks: Option<Vec<usize>>,
        labels: Vec<Option<String>>,
    ) -> Option<&str> {
        self.0.cheapest_due(&Wanted { window, stacks, labels })
    }

    fn stacks_for_arrival(
        &self,
        py: Python,
        arrival: Entry,
        allowed: Option<Vec<usize>>,
        force: bool,
        at: Option<f64>,
        seconds: f64,
    ) -> PyResult<Vec<usize>> {
        let arrival = Arrival { container: container(arrival), allowed, may_use_reserve: force };
        within(py, (seconds, 0.0), |stop| self.0.stacks_for_arrival(arrival, at, stop))?
            .map_err(refused)
    }

    fn stacks_for_relocation(
        &self,
        py: Python,
        name: &str,
        at: Option<f64>,
        seconds: f64,
    ) -> PyResult<Vec<usize>> {
        within(py, (seconds, 0.0), |stop| self.0.stacks_for_relocation(name, at, stop))?
            .map_err(refused)
    }

    fn plan_dig(
        &mut self,
        py: Python,
        name: &str,
        at: Option<f64>,
        seconds: f64,
    ) -> PyResult<Vec<usize>> {
        within(py, (seconds, 0.0), |stop| self.0.plan_dig(name, at, stop))?.map_err(refused)
    }

    fn store(
        &mut self,
        arrival: Entry,
        stack: usize,
        force: bool,
        at: Option<f64>,
    ) -> PyResult<()> {
        self.0.store(container(arrival), stack, force, at).map_err(refused)
    }

    /// The name and the window of each box that is lifted.
    fn fetch(
        &mut self,
        name: &str,
        destinations: Vec<usize>,
        chosen_by: Option<Vec<Option<String>>>,
        at: Option<f64>,
    ) -> PyResult<Vec<(String, Option<i64>)>> {
        let lifted =
            self.0.fetch(name, &destinations, chosen_by.as_deref(), at).map_err(refused)?;
        Ok(lifted.into_iter().map(|one| (one.name, one.departure.window)).collect())
    }

    fn relocate(
        &mut self,
        name: &str,
        destination: usize,
        is_correction: bool,
        at: Option<f64>,
    ) -> PyResult<()> {
        self.0.relocate(name, destination, is_correction, at).map_err(refused)
    }

    fn announce(&mut self, name: &str, announced: DepartureEntry, at: Option<f64>) -> PyResult<()> {
        self.0.announce(name, departure(announced), at).map_err(refused)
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
