//! An index that gives Min-Max's choice in a yard with ties, however wide the yard is.

use crate::yard::{General, TiedYard};
use std::collections::BTreeSet;

/// The stacks with room, as (group, the class of σ, stack).
#[derive(Clone)]
pub struct OpenStacks {
    open: BTreeSet<(u32, u32, u32)>,
    /// Each stack's group, and the class under which it is listed, if it is.
    entries: Vec<(u32, Option<u32>)>,
}

impl OpenStacks {
    pub fn new(yard: &TiedYard<General>, group_of: impl Fn(usize) -> u32) -> Self {
        let entries = (0..yard.width()).map(|stack| (group_of(stack), None)).collect();
        let mut stacks = Self { open: BTreeSet::new(), entries };
        (0..yard.width()).for_each(|stack| stacks.refresh(yard, stack));
        stacks
    }

    /// Due after each change to a stack.
    pub fn refresh(&mut self, yard: &TiedYard<General>, index: usize) {
        let (stack, (group, listed)) = (yard.stack(index), &mut self.entries[index]);
        let class = (stack.free > 0).then(|| yard.class(stack.sigma) as u32);
        if *listed != class {
            listed.map(|old| self.open.remove(&(*group, old, index as u32)));
            self.open.extend(class.map(|class| (*group, class, index as u32)));
            *listed = class;
        }
    }

    /// For the top block of `source`: the tightest good stack of its group, or else the latest σ.
    pub fn min_max(&self, yard: &TiedYard<General>, source: usize) -> usize {
        let (group, class) = (self.entries[source].0, yard.class(yard.stack(source).top) as u32);
        let from = |class| self.open.range((group, class, 0)..(group + 1, 0, 0));
        let latest = || from(0).rfind(|entry| entry.2 as usize != source);
        from(class).next().or_else(latest).expect("a feasible dig has room").2 as usize
    }
}
