//! The boxes of a live yard, by name and by stack, and the rules for where they may be.

use super::forecast::Facts;
use super::refusal::Refusal;
use super::view::LAST;
use crate::runtime::Random;
use std::collections::{BTreeMap, HashMap, VecDeque};

/// Stands for an empty stack's σ. The time before it is later than any that a caller may give.
pub const NEVER: i64 = i64::MAX;

#[derive(Clone, Debug, Default)]
pub struct Departure {
    /// The number of its window, in any units. `None` if none is announced.
    pub window: Option<i64>,
    /// In the unit of the calls' times, if it can be compared with those.
    pub time: Option<f64>,
    /// As the caller gave it. It is only handed back.
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Container {
    pub name: String,
    pub departure: Departure,
    /// The caller gives the labels, and the yard fills in the rest.
    pub facts: Facts,
}

/// A stack without its boxes. One that receives nothing has a limit of 0.
#[derive(Clone)]
pub struct Place {
    pub label: String,
    pub limit: u32,
    /// From 0, without gaps. No box is relocated out of its group.
    pub group: u32,
}

/// All that a scan of the yard reads of a stack, so that it stays in the cache.
#[derive(Clone, Copy)]
pub struct Summary {
    /// Of the announced boxes.
    pub sigma: i64,
    pub has_unannounced: bool,
    pub free: u32,
    pub height: u32,
}

/// The windows of some boxes, for telling ranks.
#[derive(Clone, Default)]
pub struct Windows {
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
    pub fn new(name: String, window: Option<i64>) -> Self {
        Self {
            name,
            departure: Departure { window, ..Default::default() },
            facts: Facts::default(),
        }
    }

    /// An unannounced box is taken to leave after all others.
    pub fn window_or_last(&self) -> i64 {
        self.departure.window.unwrap_or(LAST)
    }
}

impl Windows {
    pub fn len(&self) -> usize {
        self.announced.len() + self.unannounced
    }

    fn add(&mut self, window: Option<i64>) {
        let Some(window) = window else { return self.unannounced += 1 };
        self.announced.insert(self.announced.partition_point(|&other| other <= window), window);
    }

    fn remove(&mut self, window: Option<i64>) {
        let Some(window) = window else { return self.unannounced -= 1 };
        self.announced.remove(self.announced.partition_point(|&other| other < window));
    }
}

impl Group {
    /// The free slots that must remain for any box to be dug out. The bottom box of a stack needs a
    /// slot elsewhere for each box over it, and the stack's own free slots are no use to it.
    pub fn reserve(&self) -> u64 {
        self.limits_in_use.last_key_value().map_or(0, |(&limit, _)| u64::from(limit) - 1)
    }

    pub fn can_store(&self, may_use_reserve: bool) -> bool {
        self.free > if may_use_reserve { 0 } else { self.reserve() }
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
        let empty = |place: &Place| Summary {
            sigma: NEVER,
            has_unannounced: false,
            free: place.limit,
            height: 0,
        };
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
        // In order, each goes on the end.
        windows.sort_unstable();
        windows.into_iter().for_each(|(window, stack)| inventory.count(stack, window));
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
        group.stacks.iter().copied().filter(|&stack| self.summaries[stack].free > 0)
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

    /// Its stack, and its index there.
    pub fn find(&self, name: &str) -> Result<(usize, usize), Refusal> {
        let &stack = self.stack_of.get(name).ok_or_else(|| Refusal::Unknown(name.into()))?;
        let index = self.stacks[stack].iter().rposition(|container| container.name == name);
        Ok((stack, index.expect("it is on that stack")))
    }

    pub fn check_new(&self, name: &str) -> Result<(), Refusal> {
        let repeated =
            |&stack: &usize| Refusal::Repeated(name.into(), self.places[stack].label.clone());
        self.stack_of.get(name).map(repeated).map_or(Ok(()), Err)
    }

    pub fn check_room(&self, stack: usize) -> Result<(), Refusal> {
        let place = self.places.get(stack).ok_or(Refusal::NoSuchStack(stack))?;
        match self.summaries[stack].free {
            0 if place.limit == 0 => Err(Refusal::Closed(place.label.clone())),
            0 => Err(Refusal::FullStack(place.label.clone())),
            _ => Ok(()),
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
        destinations.iter().rev().for_each(|&stack| self.relocate(stack, source));
    }

    /// Moves the top box within its group.
    pub fn relocate(&mut self, source: usize, destination: usize) {
        let container = self.take(source, self.stacks[source].len() - 1);
        *self.stack_of.get_mut(&container.name).expect("it is in the yard") = destination;
        self.put(destination, container);
    }

    /// Two boxes of the yard change places.
    pub fn exchange(&mut self, name: &str, other: &str) {
        let places = [name, other].map(|name| self.find(name).expect("it is in the yard"));
        let [first, second] = places.map(|(stack, index)| self.stacks[stack][index].clone());
        self.overwrite(places[0], second);
        self.overwrite(places[1], first);
    }

    /// Puts a box of the yard in this stack and at this index, in place of the one that is there.
    pub fn overwrite(&mut self, (stack, index): (usize, usize), container: Container) {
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
        let (Place { limit, group, .. }, summary) =
            (&self.places[stack], &mut self.summaries[stack]);
        let group = &mut self.groups[*group as usize];
        if self.stacks[stack].is_empty() {
            *group.limits_in_use.entry(*limit).or_default() += 1;
        }
        group.free -= 1;
        summary.free -= 1;
        summary.height += 1;
        summary.sigma = summary.sigma.min(container.departure.window.unwrap_or(NEVER));
        summary.has_unannounced |= container.departure.window.is_none();
        self.stacks[stack].push(container);
    }

    fn take(&mut self, stack: usize, index: usize) -> Container {
        let (container, Place { limit, group, .. }) =
            (self.stacks[stack].remove(index), &self.places[stack]);
        let group = &mut self.groups[*group as usize];
        if self.stacks[stack].is_empty() {
            group.limits_in_use.entry(*limit).and_modify(|count| *count -= 1);
            group.limits_in_use.retain(|_, count| *count > 0);
        }
        group.free += 1;
        self.summaries[stack].free += 1;
        self.summaries[stack].height -= 1;
        self.summarise(stack);
        container
    }

    fn summarise(&mut self, stack: usize) {
        let windows = || self.stacks[stack].iter().map(|container| container.departure.window);
        self.summaries[stack].sigma = windows().flatten().min().unwrap_or(NEVER);
        self.summaries[stack].has_unannounced = windows().any(|window| window.is_none());
    }
}
