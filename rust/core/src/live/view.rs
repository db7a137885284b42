//! Turns the part of a live yard that one choice is about into a [`Bay`].

use super::bay::{Bay, Beyond, Mover};
use super::inventory::{Inventory, NEVER, Windows};
use super::stacks::{Position, Window};
use super::traffic::{Observation, Traffic, Visit};
use super::trips::Trips;
use crate::settings::LIVE;

/// The window of unannounced boxes for as long as they seem to leave last.
pub const LAST: i64 = NEVER - 1;

/// The box that needs a stack, in the yard's own terms.
#[derive(Clone, Copy)]
pub enum Need {
    Arrival(Option<i64>),
    /// The top box of the stack in which this position is being dug out.
    Dig(Position),
}

impl Need {
    pub fn source(self) -> Option<usize> {
        if let Self::Dig(target) = self { Some(target.stack) } else { None }
    }

    pub fn window(self, inventory: &Inventory) -> Option<i64> {
        match self {
            Self::Arrival(window) => window,
            Self::Dig(target) => inventory.stacks[target.stack].last().and_then(|top| top.window),
        }
    }
}

/// Counts boxes by window, with the unannounced ones put where the traffic suggests.
pub struct Ranks<'a> {
    windows: &'a Windows,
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

    fn of(&self, window: Option<i64>) -> i64 {
        window.unwrap_or(self.unannounced)
    }

    fn earlier(&self, window: i64) -> usize {
        let unannounced = if self.unannounced < window { self.windows.unannounced } else { 0 };
        self.windows.announced.partition_point(|&other| other < window) + unannounced
    }

    /// For a box that is not among those counted.
    pub fn observation(&self, visit: Visit, window: Option<i64>) -> Observation {
        let (earlier, through) = (self.earlier(self.of(window)), self.earlier(self.of(window) + 1));
        Observation::new(visit, earlier, through - earlier, self.windows.len())
    }
}

pub struct View {
    pub bay: Bay,
    pub mover: Mover,
    /// For each stack of the bay, its number in the yard.
    pub stacks: Vec<usize>,
    /// Whether the bay is a whole group, and so can be played out.
    pub is_whole: bool,
    /// The bay's window for unannounced boxes, if they are taken to leave last. Else the ground's.
    pub last: Window,
}

impl View {
    /// `open` are the stacks that the box may go to, in rising order. There must be one.
    pub fn new(
        inventory: &Inventory,
        traffic: &Traffic,
        need: Need,
        open: &[usize],
        trips: Option<&Trips>,
    ) -> Self {
        let group_number = |stack: usize| inventory.places[stack].group;
        let is_one_group = need.source().is_some()
            || open.iter().all(|&stack| group_number(stack) == group_number(open[0]));
        let group = inventory.group_of(open[0]);
        let ranks =
            Ranks::new(if is_one_group { &group.windows } else { &inventory.windows }, traffic);
        let is_whole = is_one_group && group.stacks.len() <= LIVE.widest_bay;
        let (stacks, beyond) = if is_whole {
            (group.stacks.clone(), Beyond::default())
        } else {
            let (mut stacks, good_stacks) = shortlist(inventory, &ranks, need, open, trips);
            stacks.extend(need.source());
            let groups = if is_one_group { std::slice::from_ref(group) } else { &inventory.groups };
            let width: usize = groups.iter().map(|group| group.stacks.len()).sum();
            let free: u64 = groups.iter().map(|group| group.free).sum();
            let listed: u64 =
                stacks.iter().map(|&stack| u64::from(inventory.summaries[stack].free)).sum();
            let beyond = Beyond {
                stacks: width - stacks.len(),
                free_slots: (free - listed) as f32,
                good_stacks,
            };
            (stacks, beyond)
        };
        let (mut bay, windows) = bay_of(inventory, &ranks, need, &stacks);
        bay.beyond = beyond;
        let number = |window: i64| windows.binary_search(&window).map(window_number);
        let mover = match need {
            Need::Arrival(window) => {
                let window = number(ranks.of(window)).expect("it was listed");
                bay.count(window, 1.0);
                Mover::Arriving { id: bay.stacks.boxes().count() as u32, window }
            }
            Need::Dig(Position { stack: source, tier }) => {
                let stack = stacks.iter().position(|&stack| stack == source).expect("it was added");
                Mover::Over(Position { stack, tier })
            }
        };
        Self { last: number(LAST).unwrap_or(bay.ground()), bay, mover, stacks, is_whole }
    }
}

/// The even numbers are left for the windows in between: those of other stacks, or yet to come.
fn window_number(index: usize) -> Window {
    2 * index as Window + 1
}

/// Also returns the yard's windows that the bay has, in order.
fn bay_of(inventory: &Inventory, ranks: &Ranks, need: Need, stacks: &[usize]) -> (Bay, Vec<i64>) {
    let containers = || {
        (0..).zip(stacks).flat_map(|(index, &stack)| {
            inventory.stacks[stack].iter().map(move |c| (index, ranks.of(c.window)))
        })
    };
    let mut windows: Vec<_> =
        containers().map(|(_, window)| window).chain([ranks.of(need.window(inventory))]).collect();
    windows.sort_unstable();
    windows.dedup();
    let mut earlier = vec![0.0];
    earlier.extend(
        windows
            .iter()
            .flat_map(|&window| [window, window + 1])
            .map(|window| ranks.earlier(window) as f32),
    );
    earlier.resize(earlier.len() + LIVE.later_windows + 2, ranks.windows.len() as f32);
    let mut bay =
        Bay::new(stacks.iter().map(|&stack| inventory.places[stack].limit).collect(), earlier);
    for (id, (stack, window)) in (0..).zip(containers()) {
        bay.put(stack, id, window_number(windows.partition_point(|&other| other < window)));
    }
    (bay, windows)
}

/// Of the good stacks, the tied and the blocking, a few each: the nearest for the crane, and then
/// those whose σ is nearest the mover. Also returns how many good ones that leaves out.
fn shortlist(
    inventory: &Inventory,
    ranks: &Ranks,
    need: Need,
    open: &[usize],
    trips: Option<&Trips>,
) -> (Vec<usize>, usize) {
    let (window, mut good) = (ranks.of(need.window(inventory)), 0);
    let (mut lists, mut worst) = ([const { Vec::new() }; 3], [u128::MAX; 3]);
    for &stack in open {
        let summary = inventory.summaries[stack];
        let sigma =
            summary.sigma.min(if summary.has_unannounced { ranks.unannounced } else { NEVER });
        let detour = trips.map_or(0, |trips| trips.between_bays(need.source(), stack));
        let distance = u128::from(sigma.abs_diff(window));
        let key = (detour.min(u32::MAX as usize) as u128) << 96
            | distance << 32
            | u128::from(summary.free);
        let fit = usize::from(sigma <= window) + usize::from(sigma < window);
        good += usize::from(sigma > window);
        if key < worst[fit] {
            let list = &mut lists[fit];
            list.insert(list.partition_point(|&(other, _)| other <= key), (key, stack));
            list.truncate(LIVE.shortlisted_per_fit);
            worst[fit] = list.get(LIVE.shortlisted_per_fit - 1).map_or(u128::MAX, |last| last.0);
        }
    }
    (lists.iter().flatten().map(|&(_, stack)| stack).collect(), good - lists[0].len())
}
