//! A live yard's boxes and experience as plain Python values. A saved yard holds them as they are
//! here, so a change needs a new version of that file.

use brp_core::{
    Bet, Container, Counts, Departure, Experience, Facts, LiveYard, Observation, SavedForecast,
    SavedGuard, SavedValue, Spell, Standings, Visit,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A window, the departure's text, and its time.
pub type DepartureEntry = (Option<i64>, String, Option<f64>);
/// A box's name, its departure as above, and its labels.
pub type Entry = (String, Option<i64>, String, Option<f64>, Vec<String>);
/// On the yard's clock: when a box arrived, whether it was only found then, when it is due, and
/// since when. Then the rival and the chance of its bet, and its place in the order of arrival.
type FactsEntry = (f64, bool, Option<f64>, f64, Option<(String, f32)>, u64);

/// Saved yards hold these by their index, so new ones go at the end.
const VISITS: [Visit; 4] =
    [Visit::Arrival, Visit::FirstArrival, Visit::Pickup, Visit::UnannouncedPickup];

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ExperienceEntry {
    /// Arrivals, pickups and relocations.
    counts: [u64; 3],
    traffic: Vec<(usize, u16, u16)>,
    crane_bays: Vec<Option<u32>>,
    time: Option<f64>,
    forecast: Option<ForecastEntry>,
    guard: Option<GuardEntry>,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct GuardEntry {
    leader: usize,
    relocations: [f64; 4],
    shadows: Vec<Vec<Vec<String>>>,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct ForecastEntry {
    /// Stack by stack, from the bottom up.
    boxes: Vec<FactsEntry>,
    unit: f64,
    rows: Vec<Vec<f32>>,
    labels: Vec<Vec<SavedValue>>,
    cohorts: Vec<(i64, Vec<f32>)>,
    untried: Vec<Vec<f32>>,
    pickups: u64,
    means: [(f64, f64); 10],
    typical_arrival: Vec<f32>,
    last_refit: f64,
    events_since_refit: u32,
    /// Each with its labels, its end, and whether that was a pickup.
    spells: Vec<(FactsEntry, Vec<String>, f64, bool)>,
}

pub fn departure((window, text, time): DepartureEntry) -> Departure {
    Departure { window, time, text }
}

pub fn container((name, window, text, time, labels): Entry) -> Container {
    let facts = Facts { labels, ..Facts::default() };
    Container { name, departure: Departure { window, time, text }, facts }
}

pub fn entry(container: &Container) -> Entry {
    let Container { name, departure, facts } = container.clone();
    (name, departure.window, departure.text, departure.time, facts.labels)
}

fn facts_entry(facts: &Facts) -> FactsEntry {
    let bet = facts.bet.clone().map(|bet| (bet.rival, bet.chance));
    (facts.arrived, facts.was_found, facts.due, facts.announced_at, bet, facts.turn)
}

fn facts(
    (arrived, was_found, due, announced_at, bet, turn): FactsEntry,
    labels: Vec<String>,
) -> Facts {
    let bet = bet.map(|(rival, chance)| Bet { rival, chance });
    Facts { arrived, turn, was_found, due, announced_at, labels, bet }
}

pub fn experience_of(yard: &LiveYard) -> ExperienceEntry {
    let Experience { counts, traffic, crane_bays, time, forecast, guard } = yard.experience();
    let code = |visit| VISITS.iter().position(|&one| one == visit).expect("all are listed");
    let spell = |one: Spell| (facts_entry(&one.facts), one.facts.labels, one.until, one.is_pickup);
    let forecast = forecast.map(|saved| ForecastEntry {
        boxes: yard.stacks().iter().flatten().map(|one| facts_entry(&one.facts)).collect(),
        unit: saved.unit,
        rows: saved.rows,
        labels: saved.labels,
        cohorts: saved.cohorts,
        untried: saved.untried,
        pickups: saved.pickups,
        means: saved.means,
        typical_arrival: saved.typical_arrival,
        last_refit: saved.last_refit,
        events_since_refit: saved.events_since_refit as u32,
        spells: saved.spells.into_iter().map(spell).collect(),
    });
    let guard = guard.map(|SavedGuard { standings, names }| GuardEntry {
        leader: standings.leader,
        relocations: standings.relocations,
        shadows: names,
    });
    ExperienceEntry {
        counts: [counts.arrivals, counts.pickups, counts.relocations],
        traffic: traffic.iter().map(|seen| (code(seen.visit), seen.from, seen.to)).collect(),
        crane_bays,
        time,
        forecast,
        guard,
    }
}

pub fn restored(yard: LiveYard, entry: ExperienceEntry) -> PyResult<LiveYard> {
    let damaged = || {
        PyValueError::new_err(
            "an entry of its counts, time, traffic, forecast or guard is out of range",
        )
    };
    let observation = |(code, from, to)| Some(Observation { visit: *VISITS.get(code)?, from, to });
    let spell =
        |(own, labels, until, is_pickup)| Spell { facts: facts(own, labels), until, is_pickup };
    let of_boxes = entry.forecast.iter().flat_map(|forecast| &forecast.boxes);
    let boxes = of_boxes.map(|own: &FactsEntry| facts(own.clone(), Vec::new())).collect();
    let forecast = entry.forecast.map(|saved| SavedForecast {
        unit: saved.unit,
        rows: saved.rows,
        labels: saved.labels,
        cohorts: saved.cohorts,
        untried: saved.untried,
        pickups: saved.pickups,
        means: saved.means,
        typical_arrival: saved.typical_arrival,
        last_refit: saved.last_refit,
        events_since_refit: saved.events_since_refit as usize,
        spells: saved.spells.into_iter().map(spell).collect(),
    });
    let guard = entry.guard.map(|GuardEntry { leader, relocations, shadows }| SavedGuard {
        standings: Standings { leader, relocations },
        names: shadows,
    });
    let [arrivals, pickups, relocations] = entry.counts;
    let traffic: Option<_> = entry.traffic.into_iter().map(observation).collect();
    let experience = Experience {
        counts: Counts { arrivals, pickups, relocations },
        traffic: traffic.ok_or_else(damaged)?,
        crane_bays: entry.crane_bays,
        time: entry.time,
        forecast,
        guard,
    };
    yard.restored(experience, boxes).ok_or_else(damaged)
}
