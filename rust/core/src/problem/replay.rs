//! Plays a plan by the rules, on plain lists, sharing no code with the searches.
//!
//! A plan lists only relocations, so with ties it does not say when each block leaves. The replay
//! lets a block go as soon as it can. If a later move then makes no sense, the plan may have meant
//! the block to wait, and the replay starts again with it held back.

use super::Problem;
use crate::error::{Error, Fault};
use std::collections::BTreeSet;

/// Blocks and moves that all restarts together may play.
const RESTART_ALLOWANCE: usize = 30_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub priority: i64,
    pub source: usize,
    pub target: usize,
}

/// One lift of the crane: of the block with this index, out of the yard if there is no `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub index: u32,
    pub source: u32,
    pub target: Option<u32>,
}

pub fn replay(problem: &Problem, moves: &[Move]) -> Result<Vec<Step>, Error> {
    let priorities = problem.stacks.concat();
    let mut holds = Holds { until: vec![0; priorities.len()], releases: BTreeSet::new() };
    let (mut allowance, mut first_error) = (RESTART_ALLOWANCE, None);
    loop {
        let mut crane = Crane::new(problem, &priorities, &holds);
        let Err(error) = crane.play(moves) else { return Ok(crane.steps) };
        let culprit = match error {
            Error::IllegalMove { index, fault: Fault::NotOnTop | Fault::NotAboveTarget } => {
                let left_source = |step: &&Step| {
                    step.target.is_none()
                        && step.source as usize == moves[index].source
                        && holds.until[step.index as usize] <= index
                };
                crane.steps.iter().rev().find(left_source).map(|step| (index + 1, step.index))
            }
            _ => None,
        };
        let error = first_error.take().unwrap_or(error);
        allowance = allowance.saturating_sub(priorities.len() + moves.len());
        let tied = || problem.order.windows(2).any(|pair| pair[0].0 == pair[1].0);
        let Some((until, block)) = culprit.filter(|_| allowance > 0 && tied()) else {
            return Err(error);
        };
        holds.until[block as usize] = until;
        holds.releases.insert((until, block));
        first_error = Some(error);
    }
}

struct Holds {
    /// For each block, the number of moves before which it leaves only if it is in the way.
    until: Vec<usize>,
    releases: BTreeSet<(usize, u32)>,
}

struct Crane<'a> {
    problem: &'a Problem,
    priorities: &'a [i64],
    holds: &'a Holds,
    stacks: Vec<Vec<u32>>,
    stack_of: Vec<u32>,
    /// The blocks of the earliest priority are *due*. These come after them.
    later: &'a [(i64, u32)],
    due: &'a [(i64, u32)],
    due_left: usize,
    due_in_stack: Vec<u32>,
    /// A stack from which a block has been relocated, but none retrieved since.
    digging: Option<usize>,
    moves_made: usize,
    steps: Vec<Step>,
}

impl<'a> Crane<'a> {
    fn new(problem: &'a Problem, priorities: &'a [i64], holds: &'a Holds) -> Self {
        let mut stack_of = Vec::with_capacity(priorities.len());
        let number = |(stack, contents): (u32, &Vec<i64>)| {
            let first = stack_of.len() as u32;
            stack_of.resize(stack_of.len() + contents.len(), stack);
            (first..stack_of.len() as u32).collect()
        };
        Self {
            problem,
            priorities,
            holds,
            stacks: (0..).zip(&problem.stacks).map(number).collect(),
            stack_of,
            later: &problem.order,
            due: &[],
            due_left: 0,
            due_in_stack: vec![0; problem.stacks.len()],
            digging: None,
            moves_made: 0,
            steps: Vec::new(),
        }
    }

    fn play(&mut self, moves: &[Move]) -> Result<(), Error> {
        self.advance();
        for (index, relocation) in moves.iter().enumerate() {
            self.relocate(relocation).map_err(|fault| Error::IllegalMove { index, fault })?;
            self.moves_made += 1;
            self.let_go(relocation.source);
            self.let_go(relocation.target);
            for &(_, block) in self.holds.releases.range((index + 1, 0)..(index + 2, 0)) {
                self.let_go(self.stack_of[block as usize] as usize);
            }
            self.advance();
        }
        for &(_, block) in self.due {
            let stack = self.stack_of[block as usize] as usize;
            if let Some(tier) = self.stacks[stack].iter().position(|&other| other == block) {
                return Err(Error::Unfinished { stack, tier });
            }
        }
        Ok(())
    }

    fn top_priority(&self, stack: usize) -> Option<i64> {
        self.stacks[stack].last().map(|&block| self.priorities[block as usize])
    }

    fn top_is_due(&self, stack: usize) -> bool {
        self.due_in_stack[stack] > 0 && self.top_priority(stack) == Some(self.due[0].0)
    }

    fn retrieve(&mut self, stack: usize) {
        let index = self.stacks[stack].pop().expect("a due block is on top");
        self.steps.push(Step { index, source: stack as u32, target: None });
        self.due_in_stack[stack] -= 1;
        self.due_left -= 1;
        self.digging.take_if(|digging| *digging == stack);
    }

    /// Retrieves the due blocks on top of a stack, down to one that is held.
    fn let_go(&mut self, stack: usize) {
        let is_free = |crane: &Self| {
            let top = crane.stacks[stack].last();
            top.is_some_and(|&block| crane.holds.until[block as usize] <= crane.moves_made)
        };
        while self.top_is_due(stack) && is_free(self) {
            self.retrieve(stack);
        }
    }

    /// Moves on to the next priority for as long as the current one is all gone.
    fn advance(&mut self) {
        while self.due_left == 0 && !self.later.is_empty() {
            self.due_left = self.later.iter().take_while(|next| next.0 == self.later[0].0).count();
            (self.due, self.later) = self.later.split_at(self.due_left);
            for &(_, block) in self.due {
                self.due_in_stack[self.stack_of[block as usize] as usize] += 1;
            }
            for &(_, block) in self.due {
                self.let_go(self.stack_of[block as usize] as usize);
            }
        }
    }

    fn relocate(&mut self, &Move { priority, source, target }: &Move) -> Result<(), Fault> {
        let require = |holds: bool, fault| if holds { Ok(()) } else { Err(fault) };
        require(source.max(target) < self.stacks.len(), Fault::NoSuchStack)?;
        require(source != target, Fault::SameStack)?;
        require(self.problem.places[source].0 == self.problem.places[target].0, Fault::OtherBay)?;

        // Held blocks leave after all if they are in the way.
        while self.top_is_due(source) && self.top_priority(source) != Some(priority) {
            self.retrieve(source);
            self.advance();
        }
        if let Some(other) = self.digging.filter(|&other| other != source && self.top_is_due(other))
        {
            self.retrieve(other);
        }
        if self.stacks[target].len() == self.problem.height && self.top_is_due(target) {
            self.retrieve(target);
        }

        require(self.top_priority(source) == Some(priority), Fault::NotOnTop)?;
        let is_due = u32::from(self.top_is_due(source));
        let may_dig = self.digging.is_none_or(|stack| stack == source);
        require(may_dig && self.due_in_stack[source] > is_due, Fault::NotAboveTarget)?;
        require(self.stacks[target].len() < self.problem.height, Fault::Full)?;

        let index = self.stacks[source].pop().expect("the block is on top");
        self.stacks[target].push(index);
        self.stack_of[index as usize] = target as u32;
        self.due_in_stack[source] -= is_due;
        self.due_in_stack[target] += is_due;
        self.digging = Some(source);
        self.steps.push(Step { index, source: source as u32, target: Some(target as u32) });
        Ok(())
    }
}
