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
use crate::yard::{Lift, with_layout};
use variant::Unrestricted;

pub fn lower_bound(part: &Part) -> usize {
    with_layout!(&part.ranked, |L| relaxation::lower_bound(&part.tied_yard::<L>()))
}

/// The request's bound must be [`lower_bound`]. `initial` is any legal plan, even one in which a
/// due block waits on top of its stack.
pub fn drive(
    request: Request,
    initial: Option<&[Lift]>,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let Request { part, bound, .. } = request;
    with_layout!(&part.ranked, |L| {
        let variant = Unrestricted { part, root: TiedState::<L>::new(part), bound };
        if let Some(plan) = initial {
            variant.offer(plan, monitor);
        }
        driver::drive(variant, request, monitor)
    })
}
