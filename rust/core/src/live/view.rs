//! Turns the part of a live yard that one choice is about into a [`Bay`].

use super::LiveYard;
use super::bay::{Bay, Beyond, Mover};
use super::forecast::{Forecast, Outlook};
use super::inventory::{Container, Inventory, LAST, Windows};
use super::rule::Scene;
use super::shortlist;
use super::stacks::{Position, Window};
use super::traffic::{Habits, Observation, ObservationKind, Traffic};
use super::usual::Policy;
use crate::settings::LIVE;

/// The box that needs a stack, in the yard's own terms.
#[derive(Clone, Copy)]
pub enum Need<'a> {
    Arrival(&'a Container),
    /// The top box of the stack in which this position is being dug out.
    Dig(Position),
}

impl Need<'_> {
    pub fn source(self) -> Option<usize> {
        match self {
            Self::Arrival(_) => None,
            Self::Dig(target) => Some(target.stack),
        }
    }

    pub fn window(self, inventory: &Inventory) -> Option<i64> {
        match self {
            Self::Arrival(container) => container.departure.window,
            Self::Dig(target) => {
                inventory.stacks[target.stack].last().and_then(|top| top.departure.window)
            }
        }
    }
}

/// One box that needs a stack, in the yard itself or in a shadow of it.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub inventory: &'a Inventory,
    pub policy: Policy,
    pub need: Need<'a>,
    /// The stacks that it may go to, in rising order. There must be one.
    pub open: &'a [usize],
    pub now: f64,
}

/// Counts boxes by window, with the unannounced ones put where the traffic suggests.
pub struct Ranks<'a> {
    windows: &'a Windows,
    /// The window in which the unannounced boxes are taken to leave.
    pub unannounced: i64,
}

impl<'a> Ranks<'a> {
    pub fn new(windows: &'a Windows, traffic: &Traffic) -> Self {
        let share = (1 + windows.unannounced) as f32 / (1 + windows.len()) as f32;
        let index = traffic.unannounced_rank(share) * windows.announced.len() as f32;
        Self {
            windows,
            unannounced: windows.announced.get(index as usize).copied().unwrap_or(LAST),
        }
    }

    pub fn of(&self, window: Option<i64>) -> i64 {
        window.unwrap_or(self.unannounced)
    }

    pub fn earlier(&self, window: i64) -> usize {
        let unannounced = if self.unannounced < window { self.windows.unannounced } else { 0 };
        self.windows.announced.partition_point(|&other| other < window) + unannounced
    }

    /// For a box that is not among those counted.
    pub fn observation(&self, kind: ObservationKind, window: Option<i64>) -> Observation {
        let earlier = self.earlier(self.of(window));
        let through = self.earlier(self.of(window) + 1);
        Observation::new(kind, earlier, through - earlier, self.windows.len())
    }
}

/// Numbers some of a yard's windows for a bay: days 10, 12 and 30 become 1, 3 and 5. The even numbers
/// are left for the windows in between, which belong to other stacks or to boxes yet to come.
pub struct Numbering(Vec<i64>);

impl Numbering {
    pub fn new(windows: impl Iterator<Item = i64>) -> Self {
        let mut windows: Vec<_> = windows.collect();
        windows.sort_unstable();
        windows.dedup();
        Self(windows)
    }

    pub fn number(&self, window: i64) -> Window {
        2 * self.0.partition_point(|&other| other < window) as Window + 1
    }

    /// For [`Bay::new`], with numbers to spare for this many later windows.
    pub fn earlier(&self, ranks: &Ranks, later_windows: usize) -> Vec<f32> {
        let mut earlier = vec![0.0];
        for &window in &self.0 {
            earlier.extend([ranks.earlier(window) as f32, ranks.earlier(window + 1) as f32]);
        }
        earlier.resize(earlier.len() + later_windows + 2, ranks.windows.len() as f32);
        earlier
    }
}

/// One [`Question`], in the form that the rule and the rollouts read.
pub struct View {
    pub bay: Bay,
    pub mover: Mover,
    pub habits: Habits,
    outlook: Option<Outlook>,
    /// For each stack of the bay, its number in the yard.
    pub stacks: Vec<usize>,
    /// Whether the bay is a whole group, and so can be played out.
    pub is_whole: bool,
    /// The bay's window for unannounced boxes, if they are taken to leave last. Else the ground's.
    pub last: Window,
}

impl View {
    pub fn new(yard: &LiveYard, question: Question) -> Self {
        let Question { inventory, need, open, .. } = question;
        let habits = yard.habits();
        let uses_forecast = habits.reliance() < 1.0;
        let group_number = |stack: usize| inventory.places[stack].group;
        let is_one_group = need.source().is_some()
            || open.iter().all(|&stack| group_number(stack) == group_number(open[0]));
        let group = inventory.group_of(open[0]);
        let windows = if is_one_group { &group.windows } else { &inventory.windows };
        let ranks = Ranks::new(windows, &yard.traffic);
        let is_whole = is_one_group && group.stacks.len() <= LIVE.widest_bay;
        let (stacks, beyond) = if is_whole {
            (group.stacks.clone(), Beyond::default())
        } else {
            let groups = if is_one_group { std::slice::from_ref(group) } else { &inventory.groups };
            shortlist::of(yard, question, groups, &ranks, uses_forecast)
        };

        let containers = || {
            let of_stack = |(index, &stack): (usize, &usize)| {
                inventory.stacks[stack].iter().map(move |container| (index, container))
            };
            stacks.iter().enumerate().flat_map(of_stack)
        };
        let window_of = |container: &Container| ranks.of(container.departure.window);
        let own_window = ranks.of(need.window(inventory));
        let numbering =
            Numbering::new(containers().map(|(_, one)| window_of(one)).chain([own_window]));
        let limits = stacks.iter().map(|&stack| inventory.places[stack].limit).collect();
        let earlier = numbering.earlier(&ranks, LIVE.later_windows);
        let mut bay = Bay::new(limits, earlier, habits.has_chosen_order);
        bay.beyond = beyond;
        for (id, (stack, container)) in (0..).zip(containers()) {
            bay.put(stack, id, numbering.number(window_of(container)));
        }
        let mover = match need {
            Need::Arrival(_) => {
                let window = numbering.number(own_window);
                bay.count(window, 1.0);
                Mover::Arriving { id: bay.stacks.boxes().count() as u32, window }
            }
            Need::Dig(Position { stack: source, tier }) => {
                let stack = stacks.iter().position(|&stack| stack == source).expect("it was added");
                Mover::Over(Position { stack, tier })
            }
        };
        let outlook = uses_forecast.then(|| outlook(&yard.forecast, question, &stacks));
        let last = if numbering.0.contains(&LAST) { numbering.number(LAST) } else { bay.ground() };
        Self { bay, mover, habits, outlook, stacks, is_whole, last }
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene { bay: &self.bay, habits: &self.habits, outlook: self.outlook.as_ref() }
    }

    /// Follows a blocker to this stack of the yard, so that the view serves for the next.
    pub fn relocate(&mut self, destination: usize) {
        let stack = self.stacks.iter().position(|&stack| stack == destination);
        self.bay.land(self.mover, stack.expect("it is one of the bay's"));
    }
}

/// The curves of the boxes on these stacks, which are numbered as in the bay. A full stack takes no
/// box, so the time for its curves is saved, unless it is the one being dug.
fn outlook(forecast: &Forecast, question: Question, stacks: &[usize]) -> Outlook {
    let Question { inventory, need, now, .. } = question;
    let mut outlook = forecast.outlook();
    let mut first_id = 0;
    for &stack in stacks {
        let containers = &inventory.stacks[stack];
        if inventory.summaries[stack].has_room() || need.source() == Some(stack) {
            for (id, container) in (first_id..).zip(containers) {
                outlook.set(id, forecast.curve(&container.facts, now));
            }
        }
        first_id += containers.len();
    }
    if let Need::Arrival(container) = need {
        outlook.set(first_id, forecast.curve(&container.facts, now));
    }
    outlook
}
