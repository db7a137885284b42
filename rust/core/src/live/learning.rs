//! What a live yard takes from each event: its clock, the habits of its traffic, and its forecast.

use super::forecast::{Bet, Forecast, Mean, Record, Spell};
use super::guard::Guard;
use super::inventory::{Container, Departure, Location, Windows};
use super::traffic::{Habits, ObservationKind};
use super::view::Ranks;
use super::{Counts, LiveYard, Policy, Refusal, checks};
use crate::runtime::Random;
use crate::settings::LIVE;

/// What a yard has learned, for a person to read. Spans are on the yard's clock.
#[derive(Clone, Debug)]
pub struct Lessons {
    /// What the pickups have shown.
    pub record: Record,
    /// For each label, the dwell of the boxes with each value.
    pub dwell_by_label: Vec<Vec<(String, Mean)>>,
    /// How often a box that was fetched had been announced ahead of a box that was waiting in
    /// another window: 1 if departures are kept, and a half if they say nothing.
    pub order_kept: Option<f64>,
    /// From 0 if the rule goes by the forecast alone, to 1 if by the announced windows alone.
    pub reliance_on_windows: f32,
    /// The policy that the yard follows now, which the guard may have changed.
    pub policy: Policy,
}

/// When a box is due on the yard's clock. If events are the clock, its departure has to be turned into
/// events. Each box that is ahead of it takes two: its own pickup, and an arrival in its place. Half
/// of the boxes of its own window count as ahead.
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
    /// The latest `at` of the events so far. `None` while events are the clock.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// The yard's clock at a call. A first `at` only sets the clock once its event is made.
    pub(super) fn now(&self, at: Option<f64>) -> f64 {
        match self.time {
            Some(time) => at.map_or(time, |at| at.max(time)),
            None => self.counts.arrivals as f64 + self.counts.pickups as f64,
        }
    }

    /// What the yard has learned so far.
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
    /// For example, `[0.5]` asks for the median wait. `None` while too few boxes have left to tell.
    pub fn waits<const N: usize>(
        &self,
        name: &str,
        at: Option<f64>,
        chances: [f32; N],
    ) -> Result<Option<[f64; N]>, Refusal> {
        checks::time(at)?;
        checks::chances(&chances)?;
        let Location { stack, index } = self.inventory.find(name)?;
        if self.forecast.record().pickups < LIVE.fewest_pickups_to_tell {
            return Ok(None);
        }
        let facts = &self.inventory.stacks[stack][index].facts;
        Ok(Some(self.forecast.waits(facts, self.now(at), chances)))
    }

    pub(super) fn habits(&self) -> Habits {
        let settings = self.settings;
        let windows = &self.inventory.windows;
        let record = self.forecast.record();
        let shown = self.traffic.habits();
        // In a yard that is only emptied, unannounced boxes stay until one of them is asked for.
        let do_leave = settings.has_arrivals || self.traffic.has_unannounced_pickups();
        let unannounced =
            if do_leave { windows.unannounced as f32 / windows.len().max(1) as f32 } else { 0.0 };
        let Counts { arrivals, pickups, .. } = self.counts;
        let may_fill_up = settings.has_arrivals && !settings.has_chosen_order;
        let filling = 1.0 - 2.0 * pickups as f32 / (arrivals + 1) as f32;
        let [togetherness, reversal] = record.unexplained_company();
        // Ties cost nothing in a chosen order, so only strays and unannounced boxes are errors.
        let window_error = if settings.has_chosen_order {
            shown.straying.max(unannounced / 2.0)
        } else {
            shown.window_error
        };
        Habits {
            has_arrivals: settings.has_arrivals,
            has_chosen_order: settings.has_chosen_order,
            has_times: self.time.is_some(),
            filling: if may_fill_up { filling.max(0.0) } else { 0.0 },
            unannounced,
            window_error,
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
        let now = self.now(None);
        let inventory = &mut self.inventory;
        self.forecast = Forecast::new(self.settings.labels, now);
        for Container { departure, facts, .. } in inventory.stacks.iter_mut().flatten() {
            facts.arrived = now;
            facts.announced_at = now;
            facts.was_found = true;
            facts.bet = None;
            facts.due = due(departure, &inventory.windows, now, self.time.is_some());
        }
        self.guard = self.needs_guard().then(|| Guard::new(&self.inventory));
    }

    /// A yard that is only emptied would be empty by the time that a guard could tell. With a crane
    /// the usual rules are no yardstick, since they ignore its trips.
    pub(super) fn needs_guard(&self) -> bool {
        self.settings.policy == Policy::Learned
            && self.settings.has_arrivals
            && self.trips.is_none()
    }

    /// The first `at` makes the yard learn afresh, since dwells that were counted in events are of no
    /// use on a real clock.
    pub(super) fn set_time(&mut self, at: Option<f64>) {
        if at.is_none() {
            return;
        }
        if self.time.is_some() {
            self.time = Some(self.now(at));
        } else {
            self.time = at;
            self.start_learning();
        }
    }

    /// Fills in the facts of a box that is about to arrive.
    pub(super) fn fill_in_facts(&self, container: &mut Container, now: f64) {
        let Container { departure, facts, .. } = container;
        facts.arrived = now;
        facts.announced_at = now;
        facts.was_found = false;
        facts.turn = self.counts.arrivals;
        facts.due = due(departure, &self.inventory.windows, now, self.time.is_some());
    }

    /// Counts a box that is not yet in the inventory.
    pub(super) fn learn_arrival(&mut self, stack: usize, container: &mut Container) {
        // If events are the clock, this arrival moves it on by one, and the box's age counts
        // from there.
        let duration_of_event = if self.time.is_none() { 1.0 } else { 0.0 };
        self.fill_in_facts(container, self.now(None) + duration_of_event);
        self.counts.arrivals += 1;
        self.observe(ObservationKind::Arrival, stack, container.departure.window);
        let rival = self.inventory.any_container(&mut Random::new(self.counts.arrivals));
        let chance = self.forecast.note_arrival(&container.facts, rival.map(|rival| &rival.facts));
        container.facts.bet =
            rival.zip(chance).map(|(rival, chance)| Bet { rival: rival.name.clone(), chance });
    }

    /// For a box that is no longer in the inventory.
    pub(super) fn learn_pickup(&mut self, stack: usize, mut container: Container) {
        let window = container.departure.window;
        let kind = if window.is_some() {
            ObservationKind::Pickup
        } else {
            ObservationKind::UnannouncedPickup
        };
        self.observe(kind, stack, window);
        if let Some(bet) = container.facts.bet.take() {
            let has_outlasted = !self.holds(&bet.rival);
            self.forecast.settle(&bet, has_outlasted, self.boxes());
        }
        let until = self.now(None);
        self.forecast.note_end(Spell { facts: container.facts, until, is_pickup: true });
        self.refit_if_due();
    }

    /// For a box whose departure has just been changed.
    pub(super) fn learn_announcement(&mut self, stack: usize, index: usize) {
        let now = self.now(None);
        let inventory = &mut self.inventory;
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

    fn observe(&mut self, kind: ObservationKind, stack: usize, window: Option<i64>) {
        let ranks = Ranks::new(&self.inventory.group_of(stack).windows, &self.traffic);
        self.traffic.observe(ranks.observation(kind, window));
    }
}
