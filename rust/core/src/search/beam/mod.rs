//! The Bounded Beam Search: Algorithm 2 of Bacci, Mattia and Ventura (2019).

mod children;
mod level;
mod plain;
mod pool;
mod store;

pub use children::{Children, Edge, Limits, Parent};
pub use plain::{Guide, Plain};
pub use pool::Bounds;

use super::State;
use crate::error::MAX_BEAM_BYTES;
use crate::runtime::{Budget, Clock, Monitor, discard, memory, with_workers};
use crate::settings::GREEDY;
use level::Beam;
use std::ops::Range;

/// A beam that is one search among several takes one part in this many of the memory that the
/// paper's method may take when it is asked for by name.
const MEMORY_PER_SHARED_BEAM: usize = 16;

/// The tree that a beam walks down.
pub trait Tree<S: State>: Sync {
    /// One thread's working memory.
    type Expander: Expand<S>;

    fn expander(&self, root: &S) -> Self::Expander;

    /// The nodes that a level keeps.
    fn beta(&self) -> usize;

    /// Whether a node's children include those of some best plan, so that a beam can prove.
    fn is_complete(&self) -> bool;

    /// The most children that a node has.
    fn branching(&self, root: &S) -> usize;

    /// The work of a child at `depth`.
    fn child_work(&self, root: &S, depth: usize, incumbent: usize) -> u64;
}

pub trait Expand<S: State>: Send {
    /// Called before each run of nodes. Within a run they come in the level's order.
    fn begin_run(&mut self) {}

    /// Bounds the children of `parent` that have these numbers, and adds those worth keeping.
    fn expand(
        &mut self,
        parent: &Parent<S>,
        numbers: Range<usize>,
        children: &mut Children<S::Move>,
        clock: &Clock,
    );
}

/// Algorithm 2 from line 4 on. The cost of the monitor's best plan is the paper's CUB, the
/// current upper bound. S_i is the nodes kept at level i, and Q is their children.
pub fn improve<S: State, T: Tree<S>>(
    root: &S,
    tree: &T,
    threads: usize,
    monitor: &Monitor<S::Record>,
    mut budget: Budget,
) {
    if monitor.done() {
        return;
    }
    let beam = Beam::new(root, tree, threads, budget);
    let expand = |beam: &Beam<S, T>, thread| beam.expand(thread, monitor);
    let beam = with_workers(threads, beam, expand, |workers| {
        let mut beam = workers.state(monitor);
        while !beam.level().is_empty() && !monitor.proven() {
            // Level construction: Q gets the children of S_i, each with its upper and lower bound.
            let work = beam.open_level(monitor.best());
            budget.charge(work);
            if budget.exhausted(monitor) {
                return;
            }
            drop(beam);
            workers.work(work > GREEDY.long_level);
            beam = workers.state(monitor);
            beam.offer_best_plan(monitor);

            // Best nodes selection: the best β of Q, less those whose lower bound reaches CUB.
            let Some(mut selected) = beam.select(monitor) else { return };
            if selected.len() < tree.beta() && beam.lift_ceiling() {
                continue;
            }
            selected.retain(|node| node.bounds().lower < monitor.best());
            beam.descend(selected);
        }
        // If β never cut a node, the plan is optimal: every yard was expanded, or repeats one that
        // was, or had a bound of at least CUB.
        if tree.is_complete() && beam.kept_every_node() {
            monitor.prove(monitor.best());
        }
    });
    let bytes = beam.yards_held() * root.bytes();
    discard(beam.into_memory(), bytes);
}

/// The largest β that fits the memory limit: two levels of yards, one of children, and the trail.
pub fn widest<S: State>(root: &S, branching: usize, depth: usize) -> usize {
    let children = branching * size_of::<pool::Node<S::Move>>();
    let trail = depth * size_of::<(u32, S::Move)>();
    let per_node = 2 * root.bytes() + children + trail;
    MAX_BEAM_BYTES.min(memory::headroom() / 2) / per_node
}

/// The β with which a search to `depth` takes about `work`, at `child_work` for the mean child.
pub fn affordable<S: State>(
    root: &S,
    branching: usize,
    depth: usize,
    child_work: u64,
    work: u64,
) -> usize {
    let per_node = (branching * depth).max(1) as u64 * child_work;
    ((work / per_node) as usize).min(widest(root, branching, depth) / MEMORY_PER_SHARED_BEAM)
}
