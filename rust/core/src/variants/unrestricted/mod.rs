//! Unrestricted moves: any top block may move, and blocks leave as soon as they can.

mod anneal;
mod proof;
mod relaxation;
mod variant;

use super::Part;
use super::driver::{self, Request};
use super::tied_state::TiedState;
use crate::error::Error;
use crate::runtime::Monitor;
use crate::yard::Lift;
use crate::yard::layout::with_layout;
use variant::Unrestricted;

pub fn lower_bound(part: &Part) -> usize {
    with_layout!(&part.ranked, |L| relaxation::lower_bound(&part.tied_yard::<L>()))
}

/// `bound` is [`lower_bound`]. `initial` may let blocks wait.
pub fn drive(
    part: &Part,
    bound: usize,
    initial: Option<&[Lift]>,
    request: Request,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    with_layout!(&part.ranked, |L| {
        let variant = Unrestricted { part, root: TiedState::<L>::new(part), bound };
        initial.inspect(|plan| variant.offer(plan, monitor));
        driver::drive(variant, part, request, monitor)
    })
}
