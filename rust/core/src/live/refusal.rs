//! Why a live yard refuses a call.

/// Why a live yard, or [`expected_relocations`](crate::expected_relocations), refuses a call. A
/// refused call changes nothing. Boxes are given by name, and stacks by label unless by number.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// The cranes do not fit the yard. The text says how.
    #[error("{0}")]
    BadCranes(String),
    /// No box has this name.
    #[error("container '{0}' is not in the yard")]
    Unknown(String),
    /// A box of this name is already on this stack.
    #[error("container '{0}' is already in the yard, in {1}")]
    Repeated(String, String),
    /// This box cannot be lifted, since it is not on top of this stack.
    #[error("container '{0}' is not on top of {1}")]
    Covered(String, String),
    /// A fetch did not give one destination for each blocker.
    #[error("container '{name}' has {blockers} over it, but {given} stacks were given for them")]
    WrongCount {
        /// The box to fetch.
        name: String,
        /// The number of boxes over it.
        blockers: usize,
        /// The number of destinations.
        given: usize,
    },
    /// No stack has this number.
    #[error("there is no stack {0}")]
    NoSuchStack(usize),
    /// A relocation would put a box back on this stack, from which it came.
    #[error("the box is already in {0}")]
    SameStack(String),
    /// A relocation from the first stack to the second would leave the group.
    #[error("a box from {0} may not go to {1}, which is in another group")]
    OtherGroup(String, String),
    /// This stack has a limit of 0.
    #[error("{0} is closed")]
    Closed(String),
    /// A box arrived at a yard that is only being emptied.
    #[error("the yard was made with arrivals=False, so nothing can be stored")]
    NoArrivals,
    /// This stack has no room.
    #[error("{0} is full")]
    FullStack(String),
    /// No stack that this box may go to has room.
    #[error("no room for container '{0}': every stack that it may go to is full")]
    Full(String),
    /// This box would take a slot of the reserve, which is kept free for digs.
    #[error(
        "no room for container '{0}': the slots that are left are needed to dig out other boxes; \
         force takes one all the same"
    )]
    Reserved(String),
    /// The blockers of a wanted box do not fit on the other stacks.
    #[error(
        "container '{name}' cannot be dug out of {stack}: it has {blockers} over it, and the other \
         stacks that they may go to have room for {room}"
    )]
    Buried {
        /// The box to fetch.
        name: String,
        /// The stack that holds it.
        stack: String,
        /// The number of boxes over it.
        blockers: usize,
        /// The free slots on the other stacks of its group.
        room: u64,
    },
    /// Relocations have no expected value, since some order leaves no room to dig out this box.
    #[error("the box at index {index} of stack {stack} cannot be dug out in every order")]
    Stuck {
        /// The number of its stack, from 0.
        stack: usize,
        /// Its place on that stack, from 0 at the bottom.
        index: usize,
    },
    /// A list has too few entries, or too many.
    #[error("{what} has {given} entries where {needed} are needed")]
    WrongLength {
        /// The list's name.
        what: &'static str,
        /// Its length.
        given: usize,
        /// The right length.
        needed: usize,
    },
    /// A number is not among those allowed.
    #[error("{what} must be {allowed}")]
    OutOfRange {
        /// The number's name.
        what: &'static str,
        /// What it may be, in words.
        allowed: &'static str,
    },
    /// This box's window or time is NaN, or beyond
    /// [`LARGEST_TIME`](crate::LiveYard::LARGEST_TIME).
    #[error("the departure of container '{0}' is out of range")]
    DepartureOutOfRange(String),
    /// No yard with these boxes could have saved this [`Experience`](crate::Experience).
    #[error("an entry of its counts, time, traffic, forecast or guard is out of range")]
    Damaged,
}

impl Refusal {
    /// Whether the call was sound, and only room is lacking.
    pub fn is_for_room(&self) -> bool {
        matches!(
            self,
            Self::FullStack(_)
                | Self::Full(_)
                | Self::Reserved(_)
                | Self::Buried { .. }
                | Self::Stuck { .. }
        )
    }
}
