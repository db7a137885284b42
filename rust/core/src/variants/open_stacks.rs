//! An index that gives Min-Max's choice in a yard with ties, however wide the yard is.

use crate::yard::{General, TiedYard};
use std::collections::BTreeSet;

/// A stack with room. In this order, a group's good stacks for a block are a range.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    group: u32,
    /// That of the stack's σ.
    class: u32,
    stack: u32,
}

#[derive(Clone)]
pub struct OpenStacks {
    open: BTreeSet<Entry>,
    groups: Vec<u32>,
    /// The class under which each stack is listed, if it is.
    listed: Vec<Option<u32>>,
}

impl OpenStacks {
    pub fn new(yard: &TiedYard<General>, group_of: impl Fn(usize) -> u32) -> Self {
        let groups = (0..yard.width()).map(group_of).collect();
        let mut stacks = Self { open: BTreeSet::new(), groups, listed: vec![None; yard.width()] };
        for stack in 0..yard.width() {
            stacks.refresh(yard, stack);
        }
        stacks
    }

    /// Call this after each change to a stack.
    pub fn refresh(&mut self, yard: &TiedYard<General>, index: usize) {
        let stack = yard.stack(index);
        let class = if stack.has_room() { Some(yard.class(stack.sigma) as u32) } else { None };
        if self.listed[index] == class {
            return;
        }
        let entry = |class| Entry { group: self.groups[index], class, stack: index as u32 };
        if let Some(old) = self.listed[index] {
            self.open.remove(&entry(old));
        }
        if let Some(new) = class {
            self.open.insert(entry(new));
        }
        self.listed[index] = class;
    }

    /// For the top block of `source`: the tightest good stack of its group, or else the latest σ.
    pub fn min_max(&self, yard: &TiedYard<General>, source: usize) -> usize {
        let group = self.groups[source];
        let end = Entry { group: group + 1, class: 0, stack: 0 };
        let from = |class| self.open.range(Entry { group, class, stack: 0 }..end);
        if let Some(good) = from(yard.class(yard.stack(source).top) as u32).next() {
            return good.stack as usize;
        }
        let latest = from(0).rfind(|entry| entry.stack as usize != source);
        latest.expect("a feasible dig has room").stack as usize
    }
}
