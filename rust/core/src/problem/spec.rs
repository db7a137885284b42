//! A yard as the caller describes it, and the checks on that description.

use crate::error::{Error, MAX_BLOCKS, MAX_STACKS};
use crate::yard::Priority;

/// The description from which [`Problem::new`](super::Problem::new) makes a problem.
#[derive(Clone, Debug, Default)]
pub struct ProblemSpec {
    /// Each stack's blocks, bottom to top. A block's *index* counts through these, stack by stack.
    pub stacks: Vec<Vec<Priority>>,
    /// The most blocks that each stack may hold, at least 1.
    pub limits: Vec<usize>,
    /// Each stack's group, from 0 without gaps. No block leaves its group, so to close an
    /// empty stack, give it a group of its own.
    pub groups: Option<Vec<u32>>,
    /// The blocks of this priority are never retrieved. No block may have a later one.
    pub staying: Option<Priority>,
}

impl ProblemSpec {
    /// The usual yard: these priorities, bottom to top, under one height limit.
    pub fn new<T: Into<i64>>(stacks: Vec<Vec<T>>, limit: usize) -> Self {
        let limits = vec![limit; stacks.len()];
        let priority = |block: T| Priority(block.into());
        let stacks = stacks.into_iter().map(|stack| stack.into_iter().map(priority).collect());
        Self { stacks: stacks.collect(), limits, groups: None, staying: None }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let width = self.stacks.len();
        let blocks: usize = self.stacks.iter().map(Vec::len).sum();
        if width > MAX_STACKS || blocks > MAX_BLOCKS {
            return Err(Error::Invalid(format!(
                "{blocks} blocks on {width} stacks is over the limit of {MAX_BLOCKS} on \
                 {MAX_STACKS}"
            )));
        }
        check_length("limits", self.limits.len(), width)?;
        if let Some(groups) = &self.groups {
            check_length("groups", groups.len(), width)?;
            check_numbering("groups", groups)?;
        }
        for (stack, (blocks, &limit)) in self.stacks.iter().zip(&self.limits).enumerate() {
            // The searches take it that an empty stack has room.
            if limit == 0 {
                return Err(Error::Invalid(format!(
                    "stack {stack} has a height limit of 0; to close it, give it a group of its own"
                )));
            }
            if blocks.len() > limit {
                return Err(Error::Overfull { stack });
            }
            if let Some(staying) = self.staying
                && blocks.iter().any(|&priority| priority > staying)
            {
                return Err(Error::Invalid(format!(
                    "stack {stack} holds a block that would leave after those that stay"
                )));
            }
        }
        Ok(())
    }
}

/// Refuses a list that should have an entry for each of `width` stacks, and does not.
pub fn check_length(what: &str, length: usize, width: usize) -> Result<(), Error> {
    if length != width {
        return Err(Error::Invalid(format!("{what} has {length} entries for {width} stacks")));
    }
    Ok(())
}

/// Refuses numbers that do not count from 0 without gaps.
pub fn check_numbering(what: &str, numbers: &[u32]) -> Result<(), Error> {
    let mut distinct = numbers.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    for (expected, number) in (0..).zip(distinct) {
        if number != expected {
            return Err(Error::Invalid(format!(
                "{what} must count from 0 without gaps, but no stack has {expected}"
            )));
        }
    }
    Ok(())
}
