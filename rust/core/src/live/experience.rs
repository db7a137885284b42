//! Saves all that a live yard remembers, and makes a yard that goes on from there.

use super::checks::{self, LARGEST_COUNT};
use super::forecast::{Forecast, SavedForecast};
use super::guard::{Guard, SavedGuard};
use super::inventory::{Container, Place};
use super::traffic::Observation;
use super::{Counts, LiveSettings, LiveYard, Refusal};
use crate::problem::Cranes;

/// All that a yard remembers, besides its boxes. See [`LiveYard::restored`].
#[derive(Clone, Debug)]
pub struct Experience {
    /// The events so far.
    pub counts: Counts,
    /// The last few hundred events, oldest first.
    pub traffic: Vec<Observation>,
    /// For each zone, the bay in which its crane last worked. Entries may be missing or to spare,
    /// since a yard may be restored with other cranes than it had.
    pub crane_bays: Vec<Option<u32>>,
    /// As [`LiveYard::time`] gives it.
    pub time: Option<f64>,
    /// `None` makes the yard learn afresh. Its boxes then count as found in it.
    pub forecast: Option<SavedForecast>,
    /// If a yard that needs a guard is given none, its shadows start afresh.
    pub guard: Option<SavedGuard>,
}

impl LiveYard {
    /// With [`Self::stacks`], this is all that has changed since the yard was made.
    pub fn experience(&self) -> Experience {
        Experience {
            counts: self.counts,
            traffic: self.traffic.recent.clone().into(),
            crane_bays: self.trips.as_ref().map_or(Vec::new(), |trips| trips.bays.clone()),
            time: self.time,
            forecast: Some(self.forecast.saved()),
            guard: self.guard.as_ref().map(Guard::saved),
        }
    }

    /// A yard that goes on where another left off. `stacks` are that yard's [`Self::stacks`], with
    /// all their facts.
    ///
    /// # Errors
    ///
    /// Those of [`Self::new`], and [`Refusal::Damaged`] if no yard could have saved all this.
    pub fn restored(
        places: Vec<Place>,
        stacks: Vec<Vec<Container>>,
        cranes: Option<Cranes>,
        settings: LiveSettings,
        experience: Experience,
    ) -> Result<Self, Refusal> {
        let mut yard = Self::without_experience(places, stacks, cranes, settings)?;
        yard.restore_clock(experience.counts, experience.time)?;
        for observation in experience.traffic {
            if !observation.is_possible() {
                return Err(Refusal::Damaged);
            }
            yard.traffic.observe(observation);
        }
        if let Some(trips) = &mut yard.trips {
            for (own, saved) in trips.bays.iter_mut().zip(experience.crane_bays) {
                *own = saved;
            }
        }
        match experience.forecast {
            Some(forecast) => {
                yard.restore_forecast(forecast)?;
                yard.restore_guard(experience.guard)?;
            }
            None => yard.start_learning(),
        }
        Ok(yard)
    }

    fn restore_clock(&mut self, counts: Counts, time: Option<f64>) -> Result<(), Refusal> {
        let largest = counts.arrivals.max(counts.pickups).max(counts.relocations);
        if largest > LARGEST_COUNT || !time.is_none_or(checks::is_time) {
            return Err(Refusal::Damaged);
        }
        self.counts = counts;
        self.time = time;
        Ok(())
    }

    fn restore_forecast(&mut self, saved: SavedForecast) -> Result<(), Refusal> {
        let now = self.now(None);
        if !self.stacks().iter().flatten().all(|container| container.facts.are_possible(now)) {
            return Err(Refusal::Damaged);
        }
        self.forecast =
            Forecast::restored(saved, self.settings.labels, now).ok_or(Refusal::Damaged)?;
        Ok(())
    }

    fn restore_guard(&mut self, saved: Option<SavedGuard>) -> Result<(), Refusal> {
        if self.needs_guard() {
            self.guard = Some(match saved {
                Some(saved) => Guard::restored(saved, &self.inventory).ok_or(Refusal::Damaged)?,
                None => Guard::new(&self.inventory),
            });
        }
        Ok(())
    }
}
