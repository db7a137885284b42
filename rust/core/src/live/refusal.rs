//! Why a live yard refuses a call. Boxes are given by name, and stacks by label.

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("container '{0}' is not in the yard")]
    Unknown(String),
    #[error("container '{0}' is already in the yard, in {1}")]
    Repeated(String, String),
    #[error("container '{0}' is not on top of {1}")]
    Covered(String, String),
    #[error("container '{name}' has {blockers} over it, but {given} stacks were given for them")]
    WrongCount { name: String, blockers: usize, given: usize },
    #[error("there is no stack {0}")]
    NoSuchStack(usize),
    #[error("the box is already in {0}")]
    SameStack(String),
    #[error("a box from {0} may not go to {1}, which is in another group")]
    OtherGroup(String, String),
    #[error("{0} is closed")]
    Closed(String),
    #[error("the yard was made with arrivals=False, so nothing can be stored")]
    NoArrivals,
    #[error("{0} is full")]
    FullStack(String),
    #[error("no room for container '{0}': every stack that it may go to is full")]
    Full(String),
    #[error(
        "no room for container '{0}': the slots that are left are needed to dig out other boxes; \
         force takes one all the same"
    )]
    Reserved(String),
    #[error(
        "container '{name}' cannot be dug out of {stack}: it has {blockers} over it, and the other \
         stacks that they may go to have room for {room}"
    )]
    Buried { name: String, stack: String, blockers: usize, room: u64 },
}

impl Refusal {
    /// Whether the call was sound, and only room is lacking.
    pub fn is_for_room(&self) -> bool {
        matches!(self, Self::FullStack(_) | Self::Full(_) | Self::Reserved(_) | Self::Buried { .. })
    }
}
