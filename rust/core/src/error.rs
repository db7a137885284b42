//! What can go wrong. Stacks, tiers and moves count from 0; the caller puts its own names to them.

/// A plan longer than this is refused: a few very tall stacks can need billions of relocations.
pub const MAX_RELOCATIONS: usize = 50_000_000;
pub const MAX_BEAM_BYTES: usize = 4 << 30;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Invalid(String),
    #[error("stack {stack} is over the height limit")]
    Overfull { stack: usize },
    #[error("the block at tier {tier} of stack {stack} cannot be dug out")]
    Infeasible { stack: usize, tier: usize },
    #[error("move {index} {fault}")]
    IllegalMove { index: usize, fault: Fault },
    #[error("the plan ends while the block at tier {tier} of stack {stack} is still covered")]
    Unfinished { stack: usize, tier: usize },
    #[error(
        "gave up the search for an order of equal priorities that fits these moves, so the plan \
         may or may not be legal; if each block leaves as soon as it can, {0}"
    )]
    Undecided(Box<Error>),
    #[error("internal error, please report it with the yard: {0}")]
    Internal(String),
    #[error("the plan would pass the limit of {MAX_RELOCATIONS} relocations")]
    PlanTooLong,
    #[error(
        "beta={beta} would pass the beam's memory limit ({} GiB, or half of what the process has left); at most {most} fits this yard",
        MAX_BEAM_BYTES >> 30
    )]
    BeamTooWide { beta: usize, most: usize },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("names a stack that does not exist")]
    NoSuchStack,
    #[error("puts the block back on its own stack")]
    SameStack,
    #[error("leaves its group")]
    OtherGroup,
    #[error("goes to a full stack")]
    Full,
    #[error("takes a block that is not on top of that stack")]
    NotOnTop,
    #[error("takes a block that is not above the next one to leave")]
    NotAboveTarget,
    #[error("follows a retrieval that is out of turn")]
    OutOfTurn,
    #[error("comes after the yard is empty")]
    Spare,
}
