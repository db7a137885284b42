//! Which moves are legal, and what is minimised. One value carries this from the caller, through
//! the searches, to the replay.

use super::spec::{check_length, check_numbering};
use crate::error::Error;
use crate::variants::{Spot, Times};

// Within these limits, the time of the longest plan fits 64 bits.
const LONGEST_TIME: usize = 10_000_000;
const FARTHEST_SPOT: u32 = 10_000;

/// Which moves are legal, and what is minimised.
#[derive(Clone, Debug, Default)]
pub enum Rules {
    /// Only the blocks over the next one to leave may move. The goal is the fewest relocations.
    #[default]
    Restricted,
    /// Any top block may move. The goal is the fewest relocations.
    Unrestricted,
    /// Moves are restricted, and stay within a crane's zone. The goal is the least working time,
    /// summed over the cranes.
    Timed(Cranes),
}

/// One crane for each zone of a yard.
#[derive(Clone, Debug)]
pub struct Cranes {
    /// What the trips and the handling take, each up to 10,000,000 of any one unit.
    pub times: Times,
    /// Where each stack is. Bays count from 0 and rows from 1, each up to 10,000.
    pub spots: Vec<Spot>,
    /// Each stack's zone, from 0 without gaps. For a search, each of the problem's groups must lie
    /// within one zone.
    pub zones: Vec<u32>,
}

impl Rules {
    /// Whether only the blocks over the next one to leave may move.
    pub(super) fn is_restricted(&self) -> bool {
        match self {
            Self::Restricted | Self::Timed(_) => true,
            Self::Unrestricted => false,
        }
    }

    /// Whether one crane serves both stacks.
    pub(super) fn crane_reaches(&self, source: usize, destination: usize) -> bool {
        match self {
            Self::Restricted | Self::Unrestricted => true,
            Self::Timed(cranes) => cranes.zones[source] == cranes.zones[destination],
        }
    }

    /// Refuses rules that do not fit a yard of `width` stacks.
    pub(super) fn check(&self, width: usize) -> Result<(), Error> {
        match self {
            Self::Restricted | Self::Unrestricted => Ok(()),
            Self::Timed(cranes) => cranes.check(width),
        }
    }
}

impl Cranes {
    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        check_length("spots", self.spots.len(), width)?;
        check_length("zones", self.zones.len(), width)?;
        check_numbering("zones", &self.zones)?;
        let Times { per_bay, per_row, start, handling } = self.times;
        if per_bay.max(per_row).max(start).max(handling) > LONGEST_TIME {
            return Err(Error::Invalid(format!("a crane's times must be at most {LONGEST_TIME}")));
        }
        for (stack, spot) in self.spots.iter().enumerate() {
            if spot.row == 0 || spot.bay.max(spot.row) > FARTHEST_SPOT {
                return Err(Error::Invalid(format!(
                    "stack {stack} must have a bay from 0 and a row from 1, each up to \
                     {FARTHEST_SPOT}, not bay {} and row {}",
                    spot.bay, spot.row
                )));
            }
        }
        Ok(())
    }
}
