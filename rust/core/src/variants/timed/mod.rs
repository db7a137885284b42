//! The least working time of one crane, under the restricted rules, with or without ties.

mod bound;
mod objective;
mod proof;
mod rule;
mod site;
mod state;
mod times;
mod tour;
mod variant;

pub use site::Site;
pub use times::{Spot, Times};

use super::driver::{self, Request};
use crate::error::Error;
use crate::runtime::Monitor;
use crate::yard::Lift;
use std::sync::Arc;

pub fn drive(request: Request, site: &Arc<Site>, monitor: &Monitor<Lift>) -> Result<(), Error> {
    let part = request.part;
    let root = state::Timed { yard: part.tied_yard(), site: site.clone(), crane: None };
    driver::drive(variant::LeastTime { part, root, greedy: None }, request, monitor)
}
