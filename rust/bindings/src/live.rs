//! The live yard and expected relocations.

use crate::errors::{refused, to_python};
use crate::live_state::{
    self, DepartureEntry, Entry, ExperienceEntry, container, departure, entry,
};
use crate::{cranes, named, names, within};
use brp_core::{
    Arrival, Error, LiveSettings, Location, Mean, Place, Policy, Refusal, Stop, Wanted,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A stack's label, height limit and group.
type PlaceEntry = (String, u32, u32);
/// The cranes' times, each stack's bay and row, and each stack's zone.
type CraneEntry = ([usize; 4], Vec<(u32, u32)>, Vec<u32>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SettingsEntry {
    arrivals: bool,
    chosen_order: bool,
    labels: usize,
    policy: String,
    threads: usize,
    seed: u64,
}

#[derive(IntoPyObject)]
struct MeanEntry {
    value: f64,
    weight: f64,
}

impl From<Mean> for MeanEntry {
    fn from(Mean { value, weight }: Mean) -> Self {
        Self { value, weight }
    }
}

/// Its keys are fields of Python's `Expectation`.
#[derive(IntoPyObject)]
pub struct ExpectationEntry {
    mean: f64,
    standard_error: f64,
    lower_bound: f64,
    optimal: bool,
}

#[derive(IntoPyObject)]
struct LessonsEntry {
    pickups: u64,
    dwell: MeanEntry,
    dwell_by_label: Vec<Vec<(String, MeanEntry)>>,
    lateness: MeanEntry,
    miss: MeanEntry,
    error: MeanEntry,
    order_kept: Option<f64>,
    reliance_on_windows: f32,
    policy: &'static str,
}

fn places(entries: Vec<PlaceEntry>) -> Vec<Place> {
    entries.into_iter().map(|(label, limit, group)| Place { label, limit, group }).collect()
}

/// Python reports a `ValueError` as damage to the file, as it does for a value of the wrong type.
fn not_made(refusal: Refusal) -> PyErr {
    match refusal {
        Refusal::Damaged => PyValueError::new_err(refusal.to_string()),
        _ => refused(refusal),
    }
}

#[pyclass]
pub struct LiveYard(brp_core::LiveYard);

#[pymethods]
impl LiveYard {
    #[classattr]
    const LARGEST_TIME: i64 = brp_core::LiveYard::LARGEST_TIME;
    #[classattr]
    const MOST_LABELS: usize = brp_core::LiveYard::MOST_LABELS;

    #[classattr]
    #[pyo3(name = "POLICIES")]
    fn policies() -> Vec<&'static str> {
        names(&Policy::ALL)
    }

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
            threads: settings.threads,
            seed: settings.seed,
        };
        let places = places(stack_places);
        let mut stacks: Vec<Vec<_>> =
            stacks.into_iter().map(|stack| stack.into_iter().map(container).collect()).collect();
        let crane = crane.map(|(times, spots, zones)| cranes(times, spots, zones));
        let yard = match experience.map(|entry| live_state::experience(entry, &mut stacks)) {
            None => brp_core::LiveYard::new(places, stacks, crane, settings),
            Some(Ok(experience)) => {
                brp_core::LiveYard::restored(places, stacks, crane, settings, experience)
            }
            Some(Err(damage)) => {
                // A fault in the boxes themselves is reported first, since it can be named.
                brp_core::LiveYard::new(places, stacks, crane, settings).map_err(refused)?;
                Err(damage)
            }
        };
        yard.map(Self).map_err(not_made)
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

    /// Its stack, and its index there.
    fn find(&self, name: &str) -> PyResult<(usize, usize)> {
        let Location { stack, index } = self.0.find(name).map_err(refused)?;
        Ok((stack, index))
    }

    fn window_of(&self, name: &str) -> PyResult<Option<i64>> {
        let (stack, index) = self.find(name)?;
        Ok(self.0.stacks()[stack][index].departure.window)
    }

    fn pickups(&self) -> u64 {
        self.0.counts().pickups
    }

    fn relocations(&self) -> u64 {
        self.0.counts().relocations
    }

    fn time(&self) -> Option<f64> {
        self.0.time()
    }

    fn experience(&self) -> ExperienceEntry {
        live_state::experience_entry(&self.0)
    }

    fn lessons(&self) -> LessonsEntry {
        let lessons = self.0.lessons();
        let of_label = |values: Vec<(String, Mean)>| {
            values.into_iter().map(|(value, dwell)| (value, dwell.into())).collect()
        };
        LessonsEntry {
            pickups: lessons.record.pickups,
            dwell: lessons.record.dwell.into(),
            dwell_by_label: lessons.dwell_by_label.into_iter().map(of_label).collect(),
            lateness: lessons.record.lateness.into(),
            miss: lessons.record.miss.into(),
            error: lessons.record.usual_error.into(),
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
    ) -> PyResult<Option<&str>> {
        self.0.cheapest_due(&Wanted { window, stacks, labels }).map_err(refused)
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
        py: Python,
        arrival: Entry,
        stack: usize,
        force: bool,
        at: Option<f64>,
    ) -> PyResult<()> {
        py.detach(|| self.0.store(container(arrival), stack, force, at)).map_err(refused)
    }

    /// The name and the window of each box that is lifted.
    fn fetch(
        &mut self,
        py: Python,
        name: &str,
        destinations: Vec<usize>,
        chosen_by: Option<Vec<Option<String>>>,
        at: Option<f64>,
    ) -> PyResult<Vec<(String, Option<i64>)>> {
        let lifted = py
            .detach(|| self.0.fetch(name, &destinations, chosen_by.as_deref(), at))
            .map_err(refused)?;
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

#[pyfunction]
pub fn expected_relocations(
    py: Python,
    windows: Vec<Vec<Option<i64>>>,
    stack_places: Vec<PlaceEntry>,
    threads: usize,
    seconds: f64,
) -> PyResult<ExpectationEntry> {
    let places = places(stack_places);
    let work = |stop: &Stop| brp_core::expected_relocations(&windows, &places, threads, stop);
    match within(py, (seconds, 0.0), work)? {
        Ok(found) => Ok(ExpectationEntry {
            mean: found.mean,
            standard_error: found.standard_error,
            lower_bound: found.lower_bound,
            optimal: found.is_optimal,
        }),
        Err(Refusal::Stuck { stack, index }) => {
            Err(to_python(Error::Infeasible { stack, tier: index }))
        }
        Err(refusal) => Err(refused(refusal)),
    }
}
