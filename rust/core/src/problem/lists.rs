//! A yard as plain lists, for replaying plans. It shares no code with the searches.

use super::{Problem, Rules};
use crate::error::{Error, Fault};
use crate::yard::{Lift, Priority, has_room};

/// A relocation. Stacks count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// That of the block which moves.
    pub priority: Priority,
    /// The stack that it is taken from.
    pub source: usize,
    /// The stack that it is put on.
    pub destination: usize,
}

/// One lift of the crane, with its block named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The block, counted through the starting yard from the bottom of its first stack.
    pub index: u32,
    /// The stack that it is taken from.
    pub source: u32,
    /// The stack that it is put on, or `None` if it leaves the yard.
    pub destination: Option<u32>,
}

impl Step {
    /// The same lift without its block, as [`Problem::follow`] and [`Problem::search`] take it.
    pub fn lift(self) -> Lift {
        Lift::new(self.source as usize, self.destination.map(|destination| destination as usize))
    }
}

pub struct Lists<'a> {
    problem: &'a Problem,
    rules: &'a Rules,
    priorities: Vec<Priority>,
    /// Block indices, bottom to top.
    pub stacks: Vec<Vec<u32>>,
    stack_of: Vec<u32>,
    pub steps: Vec<Step>,
}

impl<'a> Lists<'a> {
    pub fn new(problem: &'a Problem, rules: &'a Rules) -> Self {
        let priorities = problem.stacks.concat();
        let mut stacks = Vec::with_capacity(problem.stacks.len());
        let mut stack_of = Vec::with_capacity(priorities.len());
        for (stack, blocks) in (0..).zip(&problem.stacks) {
            let first = stack_of.len() as u32;
            stack_of.resize(stack_of.len() + blocks.len(), stack);
            stacks.push((first..stack_of.len() as u32).collect());
        }
        Self { problem, rules, priorities, stacks, stack_of, steps: Vec::new() }
    }

    pub fn priority(&self, block: u32) -> Priority {
        self.priorities[block as usize]
    }

    pub fn stack_of(&self, block: u32) -> usize {
        self.stack_of[block as usize] as usize
    }

    /// Retrieves the blocks of priority `due` from the top of a stack, but for the lowest `keep`.
    /// Returns how many left.
    pub fn retrieve_due(&mut self, stack: usize, due: Priority, keep: usize) -> usize {
        let ready = self.stacks[stack].iter().rev().take_while(|&&b| self.priority(b) == due);
        let leaving = ready.count().saturating_sub(keep);
        for _ in 0..leaving {
            self.retrieve(stack);
        }
        leaving
    }

    pub fn retrieve(&mut self, stack: usize) {
        let index = self.stacks[stack].pop().expect("the caller has seen it");
        self.steps.push(Step { index, source: stack as u32, destination: None });
    }

    /// The error for a plan that ends while some of these due blocks are still there.
    pub fn unfinished(&self, due_blocks: &[(Priority, u32)]) -> Error {
        let covered = |&(_, block): &(Priority, u32)| {
            let stack = self.stack_of(block);
            let tier = self.stacks[stack].iter().position(|&other| other == block)?;
            Some(Error::Unfinished { stack, tier })
        };
        due_blocks.iter().find_map(covered).expect("a due block is left")
    }

    /// The rules that hold whatever the state of the yard.
    pub fn check_stacks(&self, &Move { source, destination, .. }: &Move) -> Result<(), Fault> {
        let places = &self.problem.groups.places;
        if source >= places.len() || destination >= places.len() {
            Err(Fault::NoSuchStack)
        } else if source == destination {
            Err(Fault::SameStack)
        } else if places[source].part != places[destination].part {
            Err(Fault::OtherGroup)
        } else if !self.rules.crane_reaches(source, destination) {
            Err(Fault::OtherZone)
        } else {
            Ok(())
        }
    }

    /// Makes a move that has passed [`Self::check_stacks`]. The caller, which follows the digs,
    /// says whether the block lies over the one that is being dug out.
    pub fn relocate(&mut self, relocation: &Move, is_blocker: bool) -> Result<(), Fault> {
        let Move { priority, source, destination } = *relocation;
        let top = self.stacks[source].last().copied();
        let index = top.filter(|&top| self.priority(top) == priority).ok_or(Fault::NotOnTop)?;
        if self.rules.is_restricted() && !is_blocker {
            return Err(Fault::NotAboveTarget);
        }
        if !has_room(self.problem.limits[destination] - self.stacks[destination].len()) {
            return Err(Fault::Full);
        }
        self.stacks[source].pop();
        self.put(index, destination);
        self.steps.push(Step {
            index,
            source: source as u32,
            destination: Some(destination as u32),
        });
        Ok(())
    }

    /// Takes back all steps but the first `kept`.
    pub fn rewind(&mut self, kept: usize) {
        for step in self.steps.split_off(kept).into_iter().rev() {
            if let Some(destination) = step.destination {
                self.stacks[destination as usize].pop();
            }
            self.put(step.index, step.source as usize);
        }
    }

    fn put(&mut self, block: u32, stack: usize) {
        self.stacks[stack].push(block);
        self.stack_of[block as usize] = stack as u32;
    }
}
