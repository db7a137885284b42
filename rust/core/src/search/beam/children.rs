//! What one thread finds in one level.

use super::pool::{Bounds, Node, Pool, SortKey};
use super::store::Slot;
use crate::runtime::{Budget, Clock};
use crate::search::State;
use crate::settings::POLLING;
use crate::yard::Fingerprint;

/// Fixed for a whole level, so that a child fares the same on any thread.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// The moves that led to the level.
    pub depth: usize,
    /// The best plan's cost, the paper's CUB, at the start of the level.
    pub incumbent: usize,
    /// Children with a larger upper bound are dropped.
    pub ceiling: usize,
}

impl Limits {
    /// Above any cost that a beam can hold.
    pub const NO_CEILING: usize = i32::MAX as usize;
}

/// The move from a parent to one of its children.
pub struct Edge<M> {
    /// The child's place among its parent's, which breaks ties.
    pub number: usize,
    pub mv: M,
    pub cost: usize,
}

/// A node to expand: its place in the level, and its yard with where that is kept.
pub struct Parent<'a, S: State> {
    pub index: usize,
    pub node: &'a Node<S::Move>,
    pub yard: &'a S,
    pub(super) slot: Slot,
}

/// A plan's cost, and the parent and number of the child that it passes through.
pub type Origin = (usize, usize, usize);

pub struct Children<M> {
    pub limits: Limits,
    pub generated: u64,
    /// Whether a child was dropped for passing the ceiling.
    pub hit_ceiling: bool,
    pub(super) pool: Pool<M>,
    /// The best plan under CUB: where it is from, and its moves from the parent.
    pub(super) improvement: Option<(Origin, Vec<M>)>,
    pub(super) stopped: bool,
    budget: Budget,
    since_poll: usize,
}

impl<M: Copy + Default> Children<M> {
    pub(super) fn new(budget: Budget) -> Self {
        Self {
            limits: Limits::default(),
            generated: 0,
            hit_ceiling: false,
            pool: Pool::default(),
            improvement: None,
            stopped: false,
            budget,
            since_poll: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.pool.clear();
        self.generated = 0;
        self.hit_ceiling = false;
    }

    /// Call this before each child, with the `size` of its yard.
    #[inline(always)]
    pub fn must_stop(&mut self, size: usize, clock: &Clock) -> bool {
        self.since_poll += size;
        if self.since_poll >= POLLING.beam_blocks {
            self.since_poll = 0;
            self.stopped = self.budget.exhausted(clock);
        }
        self.stopped
    }

    /// Whether such a plan would be the best yet. Of equal ones the first in the level is, in
    /// whatever order a thread meets them.
    #[inline(always)]
    pub fn wants(&self, origin: Origin) -> bool {
        origin.0 < self.limits.incumbent
            && self.improvement.as_ref().is_none_or(|best| origin < best.0)
    }

    pub fn keep_plan(&mut self, origin: Origin, mv: M, ending: &[M]) {
        self.improvement = Some((origin, [&[mv], ending].concat()));
    }

    #[inline(always)]
    pub fn add<S: State<Move = M>>(
        &mut self,
        parent: &Parent<S>,
        Edge { number, mv, cost }: Edge<M>,
        bounds: Bounds,
        fingerprint: Fingerprint,
    ) {
        let key = SortKey::new(bounds, parent.index, number);
        let spent = parent.node.spent + cost as u32;
        self.pool.push(Node { key, mv, spent, fingerprint, parent_slot: parent.slot });
    }
}
