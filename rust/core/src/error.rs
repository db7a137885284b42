//! What can go wrong, and the limits on size.

// These keep a mistyped size from exhausting the memory. Python has the same in `_limits.py`.
pub const MAX_BLOCKS: usize = 5_000_000;
pub const MAX_STACKS: usize = 1_000_000;
pub const MAX_THREADS: usize = 1024;
/// A plan longer than this is refused: a few very tall stacks can need billions of relocations.
pub const MAX_RELOCATIONS: usize = 50_000_000;
pub const MAX_BEAM_BYTES: usize = 4 << 30;

/// Why a yard, a plan or a call was refused. Stacks, tiers and moves count from 0.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An argument is out of range, or does not fit the others. The text says which.
    #[error("{0}")]
    Invalid(String),
    /// A stack holds more blocks than its limit.
    #[error("stack {stack} is over the height limit")]
    Overfull {
        /// The first such stack.
        stack: usize,
    },
    /// The other stacks lack room for the blocks over some block, when its turn comes.
    #[error("the block at tier {tier} of stack {stack} cannot be dug out")]
    Infeasible {
        /// That block's stack.
        stack: usize,
        /// Its tier.
        tier: usize,
    },
    /// A plan breaks a rule.
    #[error("move {index} {fault}")]
    IllegalMove {
        /// The relocation at fault, or the next one if a retrieval is.
        index: usize,
        /// The rule that is broken.
        fault: Fault,
    },
    /// A plan ends before every block has left.
    #[error("the plan ends while the block at tier {tier} of stack {stack} is still covered")]
    Unfinished {
        /// The stack of a block that is due.
        stack: usize,
        /// Its tier.
        tier: usize,
    },
    /// A plan for a yard with ties could be neither confirmed nor refuted. This holds its fault if
    /// each block leaves as soon as it can.
    #[error(
        "gave up the search for an order of equal priorities that fits these moves, so the plan \
         may or may not be legal; if each block leaves as soon as it can, {0}"
    )]
    Undecided(Box<Error>),
    /// A plan or a bound of ours failed its check. This is a bug in the crate.
    #[error("internal error, please report it with the yard: {0}")]
    Internal(String),
    /// The plan would be too long to hold.
    #[error("the plan would pass the limit of {MAX_RELOCATIONS} relocations")]
    PlanTooLong,
    /// The beam would not fit in memory.
    #[error(
        "beta={beta} would pass the beam's memory limit ({} GiB, or half of what the process has left); at most {most} fits this yard",
        MAX_BEAM_BYTES >> 30
    )]
    BeamTooWide {
        /// The width that was asked for.
        beta: usize,
        /// The greatest that fits.
        most: usize,
    },
}

/// The rule that a move breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// Its source or its destination is not in the yard.
    #[error("names a stack that does not exist")]
    NoSuchStack,
    /// Its source is its destination.
    #[error("puts the block back on its own stack")]
    SameStack,
    /// Its two stacks are in different groups.
    #[error("leaves its group")]
    OtherGroup,
    /// Its two stacks have different cranes.
    #[error("leaves its crane's zone")]
    OtherZone,
    /// Its destination has no room.
    #[error("goes to a full stack")]
    Full,
    /// Its block is buried, or is elsewhere.
    #[error("takes a block that is not on top of that stack")]
    NotOnTop,
    /// Moves are restricted, and its block is not in the way.
    #[error("takes a block that is not above the next one to leave")]
    NotAboveTarget,
    /// The retrieval before it takes a block that is not due.
    #[error("follows a retrieval that is out of turn")]
    OutOfTurn,
    /// All that leaves has left already.
    #[error("comes after the yard is empty")]
    Spare,
}
