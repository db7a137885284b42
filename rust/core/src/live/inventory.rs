//! The boxes of a live yard, by name and by stack, and the rules for where they may be.

use super::forecast::Facts;
use super::refusal::Refusal;
use crate::runtime::Random;
use crate::yard::has_room;
use std::collections::{BTreeMap, HashMap, VecDeque};

/// The σ of a stack that has no announced box.
pub const NEVER: i64 = i64::MAX;
/// The window of unannounced boxes, for as long as they seem to leave last.
pub const LAST: i64 = NEVER - 1;

/// When a box is announced to leave. The default announces nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Departure {
    /// The number of its window, such as a day. Lower ones leave first, and the boxes of one window
    /// leave in any order. `None` if no departure is announced.
    pub window: Option<i64>,
    /// In the unit of the calls' times, if it can be compared with those.
    pub time: Option<f64>,
    /// As the caller gave it. It is only handed back.
    pub text: String,
}

/// A box of a live yard.
#[derive(Clone, Debug, PartialEq)]
pub struct Container {
    /// No two boxes in a yard may share one.
    pub name: String,
    /// When it is announced to leave.
    pub departure: Departure,
    /// The caller gives the labels, and the yard fills in the rest.
    pub facts: Facts,
}

/// A stack without its boxes.
#[derive(Clone, Debug)]
pub struct Place {
    /// Its name in refusals.
    pub label: String,
    /// The most boxes that it may hold. 0 closes it.
    pub limit: u32,
    /// No box is relocated out of its group. Groups count from 0, and each number must be less than
    /// the number of stacks.
    pub group: u32,
}

/// Where a box is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// Its stack, from 0.
    pub stack: usize,
    /// Its place on that stack, from 0 at the bottom.
    pub index: usize,
}

/// All that a scan of the yard reads of a stack, so that it stays in the cache.
#[derive(Clone, Copy)]
pub struct Summary {
    /// Of the announced boxes.
    pub sigma: i64,
    pub has_unannounced: bool,
    pub free: u32,
}

/// The windows of some boxes, for telling ranks.
#[derive(Clone, Default)]
pub struct Windows {
    /// In rising order.
    pub announced: VecDeque<i64>,
    pub unannounced: usize,
}

#[derive(Clone, Default)]
pub struct Group {
    pub stacks: Vec<usize>,
    pub windows: Windows,
    pub free: u64,
    /// How many stacks of each height limit hold boxes.
    limits_in_use: BTreeMap<u32, usize>,
}

#[derive(Clone)]
pub struct Inventory {
    pub places: Vec<Place>,
    pub stacks: Vec<Vec<Container>>,
    pub summaries: Vec<Summary>,
    pub groups: Vec<Group>,
    pub windows: Windows,
    stack_of: HashMap<String, usize>,
}

impl Container {
    /// A box with no labels, whose departure is known only by its window, if at all.
    pub fn new(name: String, window: Option<i64>) -> Self {
        Self {
            name,
            departure: Departure { window, ..Default::default() },
            facts: Facts::default(),
        }
    }

    /// An unannounced box is taken to leave after all others.
    pub(super) fn window_or_last(&self) -> i64 {
        self.departure.window.unwrap_or(LAST)
    }
}

impl Summary {
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        has_room(self.free as usize)
    }
}

impl Windows {
    pub fn len(&self) -> usize {
        self.announced.len() + self.unannounced
    }

    fn add(&mut self, window: Option<i64>) {
        match window {
            Some(window) => {
                let index = self.announced.partition_point(|&other| other <= window);
                self.announced.insert(index, window);
            }
            None => self.unannounced += 1,
        }
    }

    fn remove(&mut self, window: Option<i64>) {
        match window {
            Some(window) => {
                let index = self.announced.partition_point(|&other| other < window);
                self.announced.remove(index);
            }
            None => self.unannounced -= 1,
        }
    }
}

impl Group {
    /// The free slots that must remain for any box to be dug out. The bottom box of a stack needs a
    /// slot elsewhere for each box over it, and the stack's own free slots are no use to it.
    pub fn reserve(&self) -> u64 {
        self.limits_in_use.last_key_value().map_or(0, |(&limit, _)| u64::from(limit) - 1)
    }

    pub fn can_store(&self, may_use_reserve: bool) -> bool {
        let kept_free = if may_use_reserve { 0 } else { self.reserve() };
        self.free > kept_free
    }
}

impl Inventory {
    pub fn new(places: Vec<Place>, stacks: Vec<Vec<Container>>) -> Result<Self, Refusal> {
        let count = places.iter().map(|place| place.group as usize + 1).max().unwrap_or(0);
        let mut groups = vec![Group::default(); count];
        for (stack, place) in places.iter().enumerate() {
            groups[place.group as usize].stacks.push(stack);
            groups[place.group as usize].free += u64::from(place.limit);
        }
        let empty =
            |place: &Place| Summary { sigma: NEVER, has_unannounced: false, free: place.limit };
        let mut inventory = Self {
            summaries: places.iter().map(empty).collect(),
            stacks: vec![Vec::new(); places.len()],
            places,
            groups,
            windows: Windows::default(),
            stack_of: HashMap::new(),
        };
        let mut windows = Vec::new();
        for (stack, containers) in stacks.into_iter().enumerate() {
            for container in containers {
                inventory.check_new(&container.name)?;
                inventory.check_room(stack)?;
                inventory.stack_of.insert(container.name.clone(), stack);
                windows.push((container.departure.window, stack));
                inventory.put(stack, container);
            }
        }
        // Sorted, each window is added at the end of its lists, and no other has to shift.
        windows.sort_unstable();
        for (window, stack) in windows {
            inventory.count(stack, window);
        }
        Ok(inventory)
    }

    pub fn group_of(&self, stack: usize) -> &Group {
        &self.groups[self.places[stack].group as usize]
    }

    /// The free slots that this stack's boxes may be relocated to.
    pub fn room_around(&self, stack: usize) -> u64 {
        self.group_of(stack).free - u64::from(self.summaries[stack].free)
    }

    pub fn stacks_with_room(&self, group: &Group) -> impl Iterator<Item = usize> {
        group.stacks.iter().copied().filter(|&stack| self.summaries[stack].has_room())
    }

    /// The stacks that this one's top box may be relocated to.
    pub fn destinations(&self, source: usize) -> Vec<usize> {
        self.stacks_with_room(self.group_of(source)).filter(|&stack| stack != source).collect()
    }

    /// A box drawn at random, though not evenly.
    pub fn any_container(&self, random: &mut Random) -> Option<&Container> {
        let (before, after) = self.stacks.split_at(random.below(self.stacks.len()));
        let stack = after.iter().chain(before).find(|stack| !stack.is_empty())?;
        Some(&stack[random.below(stack.len())])
    }

    pub fn holds(&self, name: &str) -> bool {
        self.stack_of.contains_key(name)
    }

    pub fn find(&self, name: &str) -> Result<Location, Refusal> {
        let &stack = self.stack_of.get(name).ok_or_else(|| Refusal::Unknown(name.into()))?;
        let index = self.stacks[stack].iter().rposition(|container| container.name == name);
        Ok(Location { stack, index: index.expect("it is on that stack") })
    }

    pub fn check_new(&self, name: &str) -> Result<(), Refusal> {
        match self.stack_of.get(name) {
            Some(&stack) => Err(Refusal::Repeated(name.into(), self.places[stack].label.clone())),
            None => Ok(()),
        }
    }

    pub fn check_room(&self, stack: usize) -> Result<(), Refusal> {
        let place = self.places.get(stack).ok_or(Refusal::NoSuchStack(stack))?;
        if self.summaries[stack].has_room() {
            Ok(())
        } else if place.limit == 0 {
            Err(Refusal::Closed(place.label.clone()))
        } else {
            Err(Refusal::FullStack(place.label.clone()))
        }
    }

    /// Whether a box may be relocated from one to the other.
    pub fn check_move(&self, source: usize, destination: usize) -> Result<(), Refusal> {
        let label = |stack: usize| self.places[stack].label.clone();
        if source == destination {
            return Err(Refusal::SameStack(label(source)));
        }
        self.check_room(destination)?;
        if self.places[source].group != self.places[destination].group {
            return Err(Refusal::OtherGroup(label(source), label(destination)));
        }
        Ok(())
    }

    pub fn add(&mut self, stack: usize, container: Container) {
        self.stack_of.insert(container.name.clone(), stack);
        self.count(stack, container.departure.window);
        self.put(stack, container);
    }

    pub fn remove(&mut self, stack: usize, index: usize) -> Container {
        let container = self.take(stack, index);
        self.stack_of.remove(&container.name);
        self.discount(stack, container.departure.window);
        container
    }

    /// Takes back the moves from `source` to these destinations.
    pub fn undo_dig(&mut self, source: usize, destinations: &[usize]) {
        for &stack in destinations.iter().rev() {
            self.relocate(stack, source);
        }
    }

    /// Moves the top box within its group.
    pub fn relocate(&mut self, source: usize, destination: usize) {
        let container = self.take(source, self.stacks[source].len() - 1);
        *self.stack_of.get_mut(&container.name).expect("it is in the yard") = destination;
        self.put(destination, container);
    }

    /// Two boxes of the yard change places.
    pub fn exchange(&mut self, name: &str, other: &str) {
        let locations = [name, other].map(|name| self.find(name).expect("it is in the yard"));
        let [first, second] = locations.map(|at| self.stacks[at.stack][at.index].clone());
        self.overwrite(locations[0], second);
        self.overwrite(locations[1], first);
    }

    /// Puts a box of the yard at this location, in place of the one that is there.
    pub fn overwrite(&mut self, Location { stack, index }: Location, container: Container) {
        self.announce(stack, index, container.departure.clone());
        self.stack_of.insert(container.name.clone(), stack);
        self.stacks[stack][index] = container;
    }

    pub fn announce(&mut self, stack: usize, index: usize, departure: Departure) {
        self.discount(stack, self.stacks[stack][index].departure.window);
        self.count(stack, departure.window);
        self.stacks[stack][index].departure = departure;
        self.summarise(stack);
    }

    fn count(&mut self, stack: usize, window: Option<i64>) {
        self.windows.add(window);
        self.groups[self.places[stack].group as usize].windows.add(window);
    }

    fn discount(&mut self, stack: usize, window: Option<i64>) {
        self.windows.remove(window);
        self.groups[self.places[stack].group as usize].windows.remove(window);
    }

    fn put(&mut self, stack: usize, container: Container) {
        let Place { limit, group, .. } = &self.places[stack];
        let summary = &mut self.summaries[stack];
        let group = &mut self.groups[*group as usize];
        if self.stacks[stack].is_empty() {
            *group.limits_in_use.entry(*limit).or_default() += 1;
        }
        group.free -= 1;
        summary.free -= 1;
        summary.sigma = summary.sigma.min(container.departure.window.unwrap_or(NEVER));
        summary.has_unannounced |= container.departure.window.is_none();
        self.stacks[stack].push(container);
    }

    fn take(&mut self, stack: usize, index: usize) -> Container {
        let container = self.stacks[stack].remove(index);
        let Place { limit, group, .. } = &self.places[stack];
        let group = &mut self.groups[*group as usize];
        if self.stacks[stack].is_empty() {
            group.limits_in_use.entry(*limit).and_modify(|count| *count -= 1);
            group.limits_in_use.retain(|_, count| *count > 0);
        }
        group.free += 1;
        self.summaries[stack].free += 1;
        self.summarise(stack);
        container
    }

    fn summarise(&mut self, stack: usize) {
        let windows = || self.stacks[stack].iter().map(|container| container.departure.window);
        self.summaries[stack].sigma = windows().flatten().min().unwrap_or(NEVER);
        self.summaries[stack].has_unannounced = windows().any(|window| window.is_none());
    }
}
