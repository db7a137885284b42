//! Branch and bound on the Lagrangian bound over histories, for distinct blocks.
//!
//! A node narrows, for some moves, the range of σ that they may land on. It stands for the plans
//! that keep to those ranges, and its multipliers bound just those. A branch divides one move's range
//! in two, so each plan of the node belongs to a child. A node is closed only if its bound shows that
//! it has no plan shorter than the best, or if its ranges leave no choice at all.

mod branch;
mod frontier;
mod guided_beam;
mod node_search;
mod plays;
mod pseudocosts;

use crate::bounds::histories::{Ascent, Periods, Tree, Workspace};
use crate::runtime::{Budget, Clock, Monitor, Record, discard, in_parallel, lock, memory, work};
use crate::settings::{BRANCHING, HISTORIES, StepSchedule};
use crate::yard::Rank;
use frontier::{Frontier, Node, State};
use node_search::NodeSearch;
use pseudocosts::Pseudocosts;
use std::sync::Mutex;

/// Hears a plan, as the destination of each move.
pub type PlanSink<'a> = &'a (dyn Fn(&[u32]) + Sync);

#[cfg(test)]
thread_local! {
    /// So many more nodes seek no plan. The hunt sets it, since a good plan would hide a bad cut.
    pub static UNAIDED_NODES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

const _: () = assert!(
    HISTORIES.fewest_iterations > 0 && BRANCHING.node_schedule.iterations > 0,
    "the guided beam reads the table as an ascent's last iteration has left it"
);

/// A proof that can be paused, and taken up again.
pub struct BranchAndBound {
    periods: Periods,
    /// `None` once the branching has started.
    root: Option<Root>,
    frontier: Mutex<Frontier>,
    pseudocosts: Mutex<Pseudocosts>,
    /// One for each thread. The root uses the first.
    workspaces: Vec<Workspace>,
    /// What the open nodes may take.
    most_bytes: usize,
}

/// The root, while it goes through `HISTORIES.root_schedules`.
struct Root {
    ascent: Ascent,
    ascents_done: usize,
    /// That of the last iteration, or a guess before the first.
    iteration_work: u64,
}

impl BranchAndBound {
    /// The first ascent is fitted to `work`. `None` if that is too little, or if the yard is too
    /// large or has no blocks.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize], work: u64) -> Option<Self> {
        let blocks = stacks.iter().map(Vec::len).sum::<usize>();
        if blocks == 0 || blocks.max(stacks.len()) > HISTORIES.most_blocks {
            return None;
        }
        let iteration_work = work::history_iteration(blocks);
        let schedule = HISTORIES.root_schedules[0];
        let iterations = (work / iteration_work).min(schedule.iterations as u64) as usize;
        if iterations < HISTORIES.fewest_iterations {
            return None;
        }
        let headroom = memory::headroom();
        if Workspace::most_bytes(blocks) > headroom / 2 {
            return None;
        }
        let periods = Periods::new(stacks, limits);
        let ascent = Ascent::new(Tree::new(&periods), StepSchedule { iterations, ..schedule });
        Some(Self {
            workspaces: vec![Workspace::new(&periods)],
            periods,
            root: Some(Root { ascent, ascents_done: 0, iteration_work }),
            frontier: Mutex::default(),
            pseudocosts: Mutex::default(),
            most_bytes: BRANCHING.most_bytes.min(headroom / 8),
        })
    }

    /// Raises the root's bound until its ascents are over, or `budget` is spent. An ascent gives its
    /// best bounds last, so none is begun that the `allowance` for this and later calls could not
    /// finish. `on_bound` hears each bound, and says whether to go on. Returns the work.
    pub fn raise_root_bound(
        &mut self,
        mut budget: Budget,
        allowance: &dyn Fn() -> u64,
        clock: &Clock,
        on_bound: &dyn Fn(usize) -> bool,
    ) -> u64 {
        let mut spent = 0;
        while let Some(root) = &mut self.root
            && !budget.exhausted(clock)
        {
            if root.ascent.is_over() {
                let next = HISTORIES.root_schedules.get(root.ascents_done + 1);
                let schedule = *next.unwrap_or(&BRANCHING.node_schedule);
                if spent + schedule.iterations as u64 * root.iteration_work > allowance() {
                    break;
                }
                let ascent = Ascent::new(root.ascent.tree.clone(), schedule);
                if next.is_some() {
                    root.ascent = ascent;
                    root.ascents_done += 1;
                } else {
                    // From here on the root is a node like any other.
                    let state = State::Started(Box::new(ascent));
                    let node = Node { bound: root.ascent.bound, origin: None, state };
                    lock(&self.frontier).add_urgent(node);
                    self.root = None;
                }
                continue;
            }
            let workspace = &mut self.workspaces[0];
            let Some(work) =
                workspace.iterate(&self.periods, &mut root.ascent, f64::INFINITY, clock)
            else {
                break;
            };
            budget.charge(work);
            spent += work;
            root.iteration_work = work;
            if !on_bound(root.ascent.bound.ceil() as usize) {
                break;
            }
        }
        spent
    }

    /// As if the memory for open nodes were used up.
    #[cfg(test)]
    pub fn go_depth_first(&mut self) {
        self.most_bytes = 0;
    }

    /// Whether the root's ascents are over. Until then [`Self::search`] does nothing.
    pub fn is_branching(&self) -> bool {
        self.root.is_none()
    }

    /// Searches until the monitor has a proof or `budget` is spent on a thread. `offer` must hand
    /// each plan on to the monitor, which must have one already.
    pub fn search<M: Record>(
        &mut self,
        threads: usize,
        monitor: &Monitor<M>,
        budget: Budget,
        offer: PlanSink,
    ) {
        if !self.is_branching() {
            return;
        }
        let largest = self.workspaces.iter().map(Workspace::bytes).max().unwrap_or(1);
        let threads = threads.min(self.most_bytes / 2 / largest).max(1);
        while self.workspaces.len() < threads {
            self.workspaces.push(Workspace::new(&self.periods));
        }
        let search = NodeSearch {
            periods: &self.periods,
            frontier: &self.frontier,
            pseudocosts: &self.pseudocosts,
            most_bytes: self.most_bytes,
            clock: monitor,
            best: &|| monitor.best(),
            prove: &|bound| monitor.prove(bound),
            offer,
        };
        in_parallel(&mut self.workspaces[..threads], monitor, |workspace| {
            let mut budget = budget;
            while !monitor.proven() && !budget.exhausted(monitor) {
                search.take_a_turn(workspace, &mut budget);
            }
        });
    }
}

impl Drop for BranchAndBound {
    fn drop(&mut self) {
        if let Ok(frontier) = self.frontier.get_mut() {
            let bytes = frontier.bytes();
            discard(std::mem::take(frontier), bytes);
        }
    }
}
