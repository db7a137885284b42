//! Branch and bound on the price bound over histories, for distinct blocks.
//!
//! A node narrows, for some events, the range of σ that they may land on. It stands for the plans
//! that keep to those ranges, and its prices bound just those. A branching divides one event's range
//! in two, so each plan of the node belongs to a child. A node is closed only if its bound shows that
//! it has no plan shorter than the best, or if its ranges leave no choice at all.

mod frontier;
mod guided_beam;
mod plays;
mod split;

use crate::bounds::histories::{Climb, Climber, Landing, Periods, Tree};
use crate::runtime::{Budget, Clock, Monitor, Record, discard, in_parallel, lock, memory, work};
use crate::settings::{BRANCHING, HISTORIES, Pace};
use crate::yard::Rank;
use frontier::{Frontier, Node, State};
use plays::Opening;
use split::Pseudocosts;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Hears a plan, as the destination of each move.
pub type PlanSink<'a> = &'a (dyn Fn(&[u32]) + Sync);

const IDLE_WAIT: Duration = Duration::from_micros(200);

#[cfg(test)]
thread_local! {
    /// So many more nodes seek no plan. The hunt sets it, since a good plan would hide a bad cut.
    pub static UNAIDED_NODES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

/// A proof that can be paused, and taken up again.
pub struct BranchAndBound {
    periods: Periods,
    /// `None` once the branching has started.
    root: Option<Root>,
    frontier: Mutex<Frontier>,
    pseudocosts: Mutex<Pseudocosts>,
    climbers: Vec<Climber>,
    /// What the open nodes may take.
    most_bytes: usize,
}

struct Root {
    climb: Climb,
    climbs_done: usize,
    /// That of the last sweep.
    sweep_work: u64,
}

/// What the threads of one search share.
struct Search<'a> {
    periods: &'a Periods,
    frontier: &'a Mutex<Frontier>,
    pseudocosts: &'a Mutex<Pseudocosts>,
    most_bytes: usize,
    clock: &'a Clock<'a>,
    best: &'a (dyn Fn() -> usize + Sync),
    prove: &'a (dyn Fn(usize) + Sync),
    offer: PlanSink<'a>,
}

impl BranchAndBound {
    /// The first climb is fitted to `work`. `None` if that is too little, or the yard too large.
    pub fn new(stacks: &[Vec<Rank>], limits: &[usize], work: u64) -> Option<Self> {
        let blocks = stacks.iter().map(Vec::len).sum::<usize>();
        (blocks.max(stacks.len()) <= HISTORIES.most_blocks).then_some(())?;
        let sweep_work = work::history_sweep(blocks);
        let sweeps = (work / sweep_work).min(HISTORIES.root[0].sweeps as u64) as usize;
        (sweeps >= HISTORIES.fewest_sweeps).then_some(())?;
        let headroom = memory::headroom();
        let most_bytes = BRANCHING.most_bytes.min(headroom / 8);
        (Climber::most_bytes(blocks) <= headroom / 2).then_some(())?;
        let periods = Periods::new(stacks, limits);
        let climb = Climb::new(
            Tree::new(&periods, HISTORIES.first_price),
            Pace { sweeps, ..HISTORIES.root[0] },
        );
        let root = Some(Root { climb, climbs_done: 0, sweep_work });
        let (frontier, pseudocosts) = Default::default();
        Some(Self {
            climbers: vec![Climber::new(&periods)],
            periods,
            root,
            frontier,
            pseudocosts,
            most_bytes,
        })
    }

    /// Climbs at the root until it has settled, or `budget` is spent. A climb gives its best bounds
    /// last, so none is begun that the `allowance` for this and later calls could not finish.
    /// `raised` hears each bound, and says whether to go on. Returns the work.
    pub fn climb_root(
        &mut self,
        mut budget: Budget,
        allowance: &dyn Fn() -> u64,
        clock: &Clock,
        raised: &dyn Fn(usize) -> bool,
    ) -> u64 {
        let mut spent = 0;
        while let Some(Root { climb, climbs_done, sweep_work }) = &mut self.root
            && !budget.exhausted(clock)
        {
            if climb.is_over() {
                // After the last of these, the root is a node like any other.
                let next = HISTORIES.root.get(*climbs_done + 1);
                let pace = *next.unwrap_or(&BRANCHING.pace);
                if spent + pace.sweeps as u64 * *sweep_work > allowance() {
                    break;
                }
                let bound = climb.bound;
                (*climb, *climbs_done) = (Climb::new(climb.tree.clone(), pace), *climbs_done + 1);
                if let Some(root) = self.root.take_if(|_| next.is_none()) {
                    let state = State::Climbing(root.climb.into());
                    lock(&self.frontier).add_urgent(Node { bound, origin: None, state });
                }
                continue;
            }
            let Some(work) = self.climbers[0].sweep(&self.periods, climb, f64::INFINITY, clock)
            else {
                break;
            };
            budget.charge(work);
            (spent, *sweep_work) = (spent + work, work);
            if !raised(climb.bound.ceil() as usize) {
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

    pub fn is_branching(&self) -> bool {
        self.root.is_none()
    }

    /// Once the root has settled, searches until the monitor has a proof or `budget` is spent on a
    /// thread. `offer` must hand each plan on to the monitor, which must have one already.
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
        let Self { periods, frontier, pseudocosts, climbers, most_bytes, .. } = self;
        let largest = climbers.iter().map(Climber::bytes).max().unwrap_or(1);
        let threads = threads.min(*most_bytes / 2 / largest).max(1);
        climbers.resize_with(threads.max(climbers.len()), || Climber::new(periods));
        let (best, prove) = (&|| monitor.best(), &|bound| monitor.prove(bound));
        let search = Search {
            periods,
            frontier,
            pseudocosts,
            most_bytes: *most_bytes,
            clock: monitor,
            best,
            prove,
            offer,
        };
        in_parallel(&mut climbers[..threads], monitor, |climber| {
            let mut budget = budget;
            while !monitor.proven() && !budget.exhausted(monitor) {
                search.take_a_turn(climber, &mut budget);
            }
        });
    }
}

impl Search<'_> {
    fn take_a_turn(&self, climber: &mut Climber, budget: &mut Budget) {
        let Some(node) = lock(self.frontier).take() else {
            // The other threads have all the open nodes in hand.
            std::thread::sleep(IDLE_WAIT);
            return budget.charge(IDLE_WAIT.as_nanos() as u64);
        };
        let level = node.level();
        self.work_on(node, climber, budget);
        let mut frontier = lock(self.frontier);
        frontier.release(level);
        // Any plan of a closed node is at least as long as the best.
        (self.prove)(frontier.level().unwrap_or(usize::MAX).min((self.best)()));
    }

    /// A bound over this closes a node.
    fn enough(&self) -> f64 {
        (self.best)() as f64 - 1.0
    }

    /// Closes the node, branches on it, or puts it back.
    fn work_on(
        &self,
        Node { bound, origin, state }: Node,
        climber: &mut Climber,
        budget: &mut Budget,
    ) {
        if bound > self.enough() {
            return;
        }
        let mut climb = match state {
            State::Climbing(climb) => climb,
            State::Waiting(parent) => {
                let (split, side, _) = origin.expect("only the root has no origin");
                Climb::new(split.applied(side, Arc::unwrap_or_clone(parent)), BRANCHING.pace).into()
            }
        };
        while !climb.is_over() && climb.bound <= self.enough() {
            let work = match budget.exhausted(self.clock) {
                true => None,
                false => climber.sweep(self.periods, &mut climb, self.enough(), self.clock),
            };
            let Some(work) = work else {
                let (bound, state) = (bound.max(climb.bound), State::Climbing(climb));
                return lock(self.frontier).add_urgent(Node { bound, origin, state });
            };
            budget.charge(work);
        }
        self.clock.count_nodes(1);
        if let Some((split, side, parent_bound)) = origin {
            let bonus = if climb.is_over() { 0.0 } else { BRANCHING.closing_bonus };
            lock(self.pseudocosts).note(&split, side, (climb.bound - parent_bound) as f32 + bonus);
        }
        if climb.bound <= self.enough() {
            self.branch(*climb, bound, climber, budget);
        }
    }

    fn seek_plans(
        &self,
        tree: &Tree,
        landings: &[Landing],
        climber: &Climber,
        budget: &mut Budget,
    ) {
        #[cfg(test)]
        if UNAIDED_NODES.replace(UNAIDED_NODES.get().saturating_sub(1)) > 0 {
            return;
        }
        let (periods, offer) = (self.periods, |plan: &Vec<u32>| (self.offer)(plan));
        plays::rounded_plan(periods, tree, landings, (self.best)()).inspect(offer);
        let guide = (periods, tree, climber.ratings(periods));
        guided_beam::guided_plan(guide, (self.best)(), budget, self.clock).inspect(offer);
    }

    fn branch(&self, mut climb: Climb, inherited: f64, climber: &Climber, budget: &mut Budget) {
        let (periods, landings) = (self.periods, climb.mean_landings());
        let Climb { mut tree, bound: own_bound, .. } = climb;
        self.seek_plans(&tree, &landings, climber, budget);
        let best_split = split::best_split(periods, &tree, &landings, &lock(self.pseudocosts));
        let split =
            match best_split.map_or_else(|| plays::opening(periods, &mut tree), Opening::Choice) {
                Opening::Choice(split) => split,
                Opening::OnlyPlan(plan) => return (self.offer)(&plan),
                Opening::NoPlan => return,
            };
        let (tree, bound) = (Arc::new(tree), own_bound.max(inherited));
        let child = |side| Node {
            bound,
            origin: Some((split, side, own_bound)),
            state: State::Waiting(tree.clone()),
        };
        lock(self.frontier).add_children(split.sides().map(child), self.most_bytes);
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
