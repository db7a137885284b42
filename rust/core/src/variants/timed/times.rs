//! What the crane's trips cost.

/// The crane's times, in any one unit. Take a unit small enough for them to be whole numbers.
///
/// A lift is an empty trip to the block, a loaded trip to where it is put down, and one `handling`.
/// A trip's times along the bays and across the rows add up.
#[derive(Clone, Copy, Debug)]
pub struct Times {
    /// To drive from one bay to the next.
    pub per_bay: usize,
    /// To move from one row to the next.
    pub per_row: usize,
    /// To start and stop, once for each trip that changes bay.
    pub start: usize,
    /// To pick a block up and put it down.
    pub handling: usize,
}

/// Where a stack stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    /// Its line of stacks. The crane drives from bay to bay, and only their differences matter.
    pub bay: u32,
    /// Its place in that line. Row 0 is the truck lane, where retrieved blocks are put down.
    pub row: u32,
}

impl Times {
    /// The drive between two bays.
    #[inline(always)]
    pub(crate) fn along(&self, from: u32, to: u32) -> usize {
        self.per_bay * from.abs_diff(to) as usize + if from == to { 0 } else { self.start }
    }

    #[inline(always)]
    pub(crate) fn trip(&self, from: Spot, to: Spot) -> usize {
        self.along(from.bay, to.bay) + self.per_row * from.row.abs_diff(to.row) as usize
    }
}
