//! What a live yard takes from each event: its clock, the habits of its traffic, and its forecast.

use super::forecast::{Bet, Facts, Forecast, Mean, Record, SavedForecast, Spell};
use super::guard::{Guard, SavedGuard};
use super::inventory::{Container, Departure, Windows};
use super::traffic::{Habits, Observation, Visit};
use super::view::Ranks;
use super::{Counts, LiveYard, Policy, Refusal};
use crate::runtime::Random;
use crate::settings::LIVE;

/// All that a yard remembers, besides its boxes.
pub struct Experience {
    pub counts: Counts,
    pub traffic: Vec<Observation>,
    /// For each zone, the bay in which its crane last worked.
    pub crane_bays: Vec<Option<u32>>,
    pub time: Option<f64>,
    /// `None` for a yard that has yet to start learning. Its boxes then count as found in it.
    pub forecast: Option<SavedForecast>,
    /// If a yard that needs a guard is given none, its shadows start afresh.
    pub guard: Option<SavedGuard>,
}

/// What a yard has learned, for a person to read. Spans are on the yard's clock.
pub struct Lessons {
    pub record: Record,
    /// For each label, the dwell of the boxes with each value.
    pub dwell_by_label: Vec<Vec<(String, Mean)>>,
    /// Of the boxes announced for another window than one that was fetched, the share for a later.
    pub order_kept: Option<f64>,
    /// From 0 if the rule goes by the forecast alone, to 1 if by the announced windows alone.
    pub reliance_on_windows: f32,
    /// The one that it follows now.
    pub policy: Policy,
}

/// When a box is due on the yard's clock. A departure cannot be compared with a count of events, so
/// there it is due once the boxes ahead of it have had time to leave, and as many others to come.
fn due(departure: &Departure, windows: &Windows, now: f64, has_times: bool) -> Option<f64> {
    if has_times {
        return departure.time;
    }
    let window = departure.window?;
    let earlier = windows.announced.partition_point(|&other| other < window);
    let through = windows.announced.partition_point(|&other| other <= window);
    Some(now + (earlier + through + 1) as f64)
}

impl LiveYard {
    /// That of the last call that gave one.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// The yard's clock at a call. A first `at` only sets the clock once its event is made.
    pub fn now(&self, at: Option<f64>) -> f64 {
        match self.time {
            Some(time) => at.map_or(time, |at| at.max(time)),
            None => self.counts.arrivals as f64 + self.counts.pickups as f64,
        }
    }

    pub fn lessons(&self) -> Lessons {
        Lessons {
            record: *self.forecast.record(),
            dwell_by_label: self.forecast.dwell_by_label(),
            order_kept: self.traffic.order_kept(),
            reliance_on_windows: self.habits().reliance(),
            policy: self.policy(),
        }
    }

    /// How long after `at` a box has left with each of these rising chances, on the yard's clock.
    /// `None` while too few boxes have left to tell.
    pub fn waits<const N: usize>(
        &self,
        name: &str,
        at: Option<f64>,
        chances: [f32; N],
    ) -> Result<Option<[f64; N]>, Refusal> {
        let (stack, index) = self.inventory.find(name)?;
        if self.forecast.record().pickups < LIVE.fewest_pickups_to_tell {
            return Ok(None);
        }
        let facts = &self.inventory.stacks[stack][index].facts;
        Ok(Some(self.forecast.waits(facts, self.now(at), chances)))
    }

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

    /// For a new yard that was given the boxes of a saved one. `facts` are theirs, stack by stack;
    /// each box keeps its own labels. `None` if no yard could have saved all that.
    pub fn restored(mut self, experience: Experience, facts: Vec<Facts>) -> Option<Self> {
        // Larger counts would not be exact as times, and no caller may give a larger time.
        let Counts { arrivals, pickups, relocations } = experience.counts;
        let is_too_large = |number: f64| number.is_nan() || number.abs() > (1u64 << 62) as f64;
        if arrivals.max(pickups).max(relocations) > 1 << 50
            || experience.time.is_some_and(is_too_large)
        {
            return None;
        }
        (self.counts, self.time) = (experience.counts, experience.time);
        for observation in experience.traffic {
            if observation.from > observation.to || observation.to > Observation::WHOLE {
                return None;
            }
            self.traffic.observe(observation);
        }
        let own_bays = self.trips.iter_mut().flat_map(|trips| &mut trips.bays);
        own_bays.zip(experience.crane_bays).for_each(|(own, bay)| *own = bay);
        let Some(saved) = experience.forecast else {
            self.start_learning();
            return Some(self);
        };
        let now = self.now(None);
        self.forecast = Forecast::restored(saved, self.settings.labels, now)?;
        if facts.len() != self.boxes() || !facts.iter().all(|one| one.are_possible(now)) {
            return None;
        }
        let containers = self.inventory.stacks.iter_mut().flatten();
        for (container, facts) in containers.zip(facts) {
            container.facts =
                Facts { labels: std::mem::take(&mut container.facts.labels), ..facts };
        }
        if self.needs_guard() {
            self.guard = Some(match experience.guard {
                Some(saved) => Guard::restored(saved, &self.inventory)?,
                None => Guard::new(&self.inventory),
            });
        }
        Some(self)
    }

    pub(super) fn habits(&self) -> Habits {
        let (settings, windows) = (self.settings, &self.inventory.windows);
        let (record, shown) = (self.forecast.record(), self.traffic.habits());
        // In a yard that is only emptied, unannounced boxes stay until one of them is asked for.
        let do_leave = settings.has_arrivals || self.traffic.has_unannounced_pickups();
        let unannounced =
            if do_leave { windows.unannounced as f32 / windows.len().max(1) as f32 } else { 0.0 };
        let Counts { arrivals, pickups, .. } = self.counts;
        let may_fill_up = settings.has_arrivals && !settings.has_chosen_order;
        let filling = 1.0 - 2.0 * pickups as f32 / (arrivals + 1) as f32;
        let [togetherness, reversal] = record.unexplained_company();
        Habits {
            has_arrivals: settings.has_arrivals,
            has_chosen_order: settings.has_chosen_order,
            has_times: self.time.is_some(),
            filling: if may_fill_up { filling.max(0.0) } else { 0.0 },
            unannounced,
            // Ties cost nothing in a chosen order.
            window_error: match settings.has_chosen_order {
                true => shown.straying.max(unannounced / 2.0),
                false => shown.window_error,
            },
            forecast_error: record.error(),
            calibration: record.calibration(),
            togetherness,
            reversal,
            maturity: record.pickups as f32 / (record.pickups as f32 + LIVE.pickups_for_maturity),
            ..shown
        }
    }

    /// Starts the forecast and the guard afresh. The boxes that are there count as found.
    pub(super) fn start_learning(&mut self) {
        let (now, inventory) = (self.now(None), &mut self.inventory);
        self.forecast = Forecast::new(self.settings.labels, now);
        for Container { departure, facts, .. } in inventory.stacks.iter_mut().flatten() {
            (facts.arrived, facts.announced_at, facts.was_found) = (now, now, true);
            facts.bet = None;
            facts.due = due(departure, &inventory.windows, now, self.time.is_some());
        }
        self.guard = self.needs_guard().then(|| Guard::new(&self.inventory));
    }

    /// A yard that is only emptied would be empty by the time that a guard could tell. With a crane
    /// the usual rules are no yardstick, since they ignore its trips.
    fn needs_guard(&self) -> bool {
        self.settings.policy == Policy::Learned
            && self.settings.has_arrivals
            && self.trips.is_none()
    }

    /// What was learned by the count of events is of no use on a real clock.
    pub(super) fn set_time(&mut self, at: Option<f64>) {
        match (self.time, at) {
            (_, None) => {}
            (Some(_), Some(_)) => self.time = Some(self.now(at)),
            (None, Some(_)) => {
                self.time = at;
                self.start_learning();
            }
        }
    }

    /// Fills in the facts of a box that is about to arrive.
    pub(super) fn fill_in_facts(&self, container: &mut Container, now: f64) {
        let Container { departure, facts, .. } = container;
        (facts.arrived, facts.announced_at, facts.was_found) = (now, now, false);
        facts.turn = self.counts.arrivals;
        facts.due = due(departure, &self.inventory.windows, now, self.time.is_some());
    }

    /// Counts a box that is not yet in the inventory.
    pub(super) fn learn_arrival(&mut self, stack: usize, container: &mut Container) {
        // If events are the clock, the box's time begins after the tick of its own arrival.
        let tick = if self.time.is_none() { 1.0 } else { 0.0 };
        self.fill_in_facts(container, self.now(None) + tick);
        self.counts.arrivals += 1;
        self.observe(Visit::Arrival, stack, container.departure.window);
        let rival = self.inventory.any_container(&mut Random::new(self.counts.arrivals));
        let chance = self.forecast.note_arrival(&container.facts, rival.map(|rival| &rival.facts));
        container.facts.bet =
            rival.zip(chance).map(|(rival, chance)| Bet { rival: rival.name.clone(), chance });
    }

    /// For a box that is no longer in the inventory.
    pub(super) fn learn_pickup(&mut self, stack: usize, mut container: Container) {
        let window = container.departure.window;
        let visit = if window.is_some() { Visit::Pickup } else { Visit::UnannouncedPickup };
        self.observe(visit, stack, window);
        if let Some(bet) = container.facts.bet.take() {
            self.forecast.settle(&bet, !self.holds(&bet.rival), self.boxes());
        }
        let until = self.now(None);
        self.forecast.note_end(Spell { facts: container.facts, until, is_pickup: true });
        self.refit_if_due();
    }

    /// For a box whose departure has just been changed.
    pub(super) fn learn_announcement(&mut self, stack: usize, index: usize) {
        let (now, inventory) = (self.now(None), &mut self.inventory);
        let Container { departure, facts, .. } = &mut inventory.stacks[stack][index];
        self.forecast.note_end(Spell { facts: facts.clone(), until: now, is_pickup: false });
        facts.due = due(departure, &inventory.windows, now, self.time.is_some());
        facts.announced_at = now;
        self.refit_if_due();
    }

    pub(super) fn refit_if_due(&mut self) {
        if self.forecast.is_refit_due(self.boxes()) {
            let containers = self.inventory.stacks.iter().flatten();
            let present: Vec<_> = containers.map(|container| &container.facts).collect();
            self.forecast.refit(&present, self.now(None));
        }
    }

    fn observe(&mut self, visit: Visit, stack: usize, window: Option<i64>) {
        let ranks = Ranks::new(&self.inventory.group_of(stack).windows, &self.traffic);
        self.traffic.observe(ranks.observation(visit, window));
    }
}
