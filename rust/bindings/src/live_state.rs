//! A live yard's boxes and experience as plain Python values. A saved yard holds them as they are
//! here, so a change needs a new version of that file.

use brp_core::{
    Bet, Container, Counts, Departure, Experience, Facts, LiveYard, Observation, ObservationKind,
    Refusal, SavedForecast, SavedGuard, SavedValue, Spell, Standings,
};
use pyo3::prelude::*;

/// A window, the departure's text, and its time.
pub type DepartureEntry = (Option<i64>, String, Option<f64>);
/// A box's name, its departure as above, and its labels.
pub type Entry = (String, Option<i64>, String, Option<f64>, Vec<String>);
/// On the yard's clock: when a box arrived, whether it was only found then, when it is due, and
/// since when. Then the rival and the chance of its bet, and its place in the order of arrival.
type FactsEntry = (f64, bool, Option<f64>, f64, Option<(String, f32)>, u64);

/// Saved yards hold these by their index, so new ones go at the end.
const KINDS: [ObservationKind; 4] = [
    ObservationKind::Arrival,
    ObservationKind::FirstArrival,
    ObservationKind::Pickup,
    ObservationKind::UnannouncedPickup,
];

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ExperienceEntry {
    /// Arrivals, pickups and relocations.
    counts: [u64; 3],
    /// Each observation's index in [`KINDS`], and its two ranks.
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

pub fn experience_entry(yard: &LiveYard) -> ExperienceEntry {
    let Experience { counts, traffic, crane_bays, time, forecast, guard } = yard.experience();
    let code = |kind| KINDS.iter().position(|&one| one == kind).expect("all are listed");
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
        traffic: traffic.iter().map(|seen| (code(seen.kind), seen.from, seen.to)).collect(),
        crane_bays,
        time,
        forecast,
        guard,
    }
}

/// The file keeps the boxes' facts with the forecast, and the core keeps them with the boxes.
fn hand_out_facts(entries: Vec<FactsEntry>, stacks: &mut [Vec<Container>]) -> Result<(), Refusal> {
    if entries.len() != stacks.iter().map(Vec::len).sum::<usize>() {
        return Err(Refusal::Damaged);
    }
    for (container, entry) in stacks.iter_mut().flatten().zip(entries) {
        let labels = std::mem::take(&mut container.facts.labels);
        container.facts = facts(entry, labels);
    }
    Ok(())
}

/// Also gives the boxes in `stacks` their saved facts.
pub fn experience(
    mut entry: ExperienceEntry,
    stacks: &mut [Vec<Container>],
) -> Result<Experience, Refusal> {
    if let Some(forecast) = &mut entry.forecast {
        hand_out_facts(std::mem::take(&mut forecast.boxes), stacks)?;
    }
    let spell =
        |(own, labels, until, is_pickup)| Spell { facts: facts(own, labels), until, is_pickup };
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
    let mut traffic = Vec::new();
    for (code, from, to) in entry.traffic {
        let &kind = KINDS.get(code).ok_or(Refusal::Damaged)?;
        traffic.push(Observation { kind, from, to });
    }
    Ok(Experience {
        counts: Counts { arrivals, pickups, relocations },
        traffic,
        crane_bays: entry.crane_bays,
        time: entry.time,
        forecast,
        guard,
    })
}
