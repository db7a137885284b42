//! A yard as plain lists, for replaying plans. It shares no code with the searches.

use super::Problem;
use crate::error::{Error, Fault};
use crate::yard::{Lift, Priority};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub priority: Priority,
    pub source: usize,
    pub destination: usize,
}

/// One lift of the crane: of the block with this index, out of the yard if there is no
/// `destination`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub index: u32,
    pub source: u32,
    pub destination: Option<u32>,
}

impl Step {
    pub fn lift(self) -> Lift {
        Lift::new(self.source as usize, self.destination.map(|destination| destination as usize))
    }
}

pub struct Lists<'a> {
    problem: &'a Problem,
    priorities: Vec<Priority>,
    /// Block indices, bottom to top.
    pub stacks: Vec<Vec<u32>>,
    stack_of: Vec<u32>,
    pub steps: Vec<Step>,
}

impl<'a> Lists<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut stack_of = Vec::with_capacity(problem.order.len());
        let number = |(stack, contents): (u32, &Vec<Priority>)| {
            let first = stack_of.len() as u32;
            stack_of.resize(stack_of.len() + contents.len(), stack);
            (first..stack_of.len() as u32).collect()
        };
        let stacks = (0..).zip(&problem.stacks).map(number).collect();
        Self { problem, priorities: problem.stacks.concat(), stacks, stack_of, steps: Vec::new() }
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
        (0..leaving).for_each(|_| self.retrieve(stack));
        leaving
    }

    pub fn retrieve(&mut self, stack: usize) {
        let index = self.stacks[stack].pop().expect("the caller has seen it");
        self.steps.push(Step { index, source: stack as u32, destination: None });
    }

    /// The error for a plan that ends while some of these due blocks are still there.
    pub fn unfinished(&self, group: &[(Priority, u32)]) -> Error {
        let covered = |&(_, block): &(Priority, u32)| {
            let stack = self.stack_of(block);
            let tier = self.stacks[stack].iter().position(|&other| other == block)?;
            Some(Error::Unfinished { stack, tier })
        };
        group.iter().find_map(covered).expect("a due block is left")
    }

    /// The rules that hold whatever the state of the yard.
    pub fn check_stacks(&self, &Move { source, destination, .. }: &Move) -> Result<(), Fault> {
        let places = &self.problem.groups.places;
        match places.get(source).zip(places.get(destination)) {
            None => Err(Fault::NoSuchStack),
            Some(_) if source == destination => Err(Fault::SameStack),
            Some((from, to)) if from.0 != to.0 => Err(Fault::OtherGroup),
            Some(_) => Ok(()),
        }
    }

    /// Makes a move between valid stacks. Whether it is above a target is the caller's to say.
    pub fn relocate(&mut self, relocation: &Move, above_target: bool) -> Result<(), Fault> {
        let Move { priority, source, destination } = *relocation;
        let top = self.stacks[source].last().copied();
        let index = top.filter(|&top| self.priority(top) == priority).ok_or(Fault::NotOnTop)?;
        if !above_target {
            return Err(Fault::NotAboveTarget);
        }
        if self.stacks[destination].len() == self.problem.limits[destination] {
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
