//! What a thread does with one open node: bounds it, seeks plans in it, and branches.

use super::branch::best_branch;
use super::frontier::{Frontier, Node, Origin, State};
use super::plays::{self, Opening};
use super::pseudocosts::Pseudocosts;
use super::{PlanSink, guided_beam};
use crate::bounds::histories::{Ascent, Landing, Periods, Tree, Workspace};
use crate::runtime::{Budget, Clock, lock};
use crate::settings::BRANCHING;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const IDLE_WAIT: Duration = Duration::from_micros(200);

/// What the threads of one search share. It reaches the monitor through closures, so that it is
/// compiled once and not for each kind of plan.
pub struct NodeSearch<'a> {
    pub periods: &'a Periods,
    pub frontier: &'a Mutex<Frontier>,
    pub pseudocosts: &'a Mutex<Pseudocosts>,
    pub most_bytes: usize,
    pub clock: &'a Clock<'a>,
    pub best: &'a (dyn Fn() -> usize + Sync),
    pub prove: &'a (dyn Fn(usize) + Sync),
    pub offer: PlanSink<'a>,
}

impl NodeSearch<'_> {
    pub fn take_a_turn(&self, workspace: &mut Workspace, budget: &mut Budget) {
        let Some(node) = lock(self.frontier).take() else {
            // The other threads have all the open nodes in hand.
            std::thread::sleep(IDLE_WAIT);
            budget.charge(IDLE_WAIT.as_nanos() as u64);
            return;
        };
        let level = node.level();
        self.work_on(node, workspace, budget);
        let mut frontier = lock(self.frontier);
        frontier.release(level);
        // Any plan of a closed node is at least as long as the best.
        (self.prove)(frontier.level().unwrap_or(usize::MAX).min((self.best)()));
    }

    /// A bound over this closes a node, since a better plan is a whole move shorter than the best.
    fn cutoff(&self) -> f64 {
        (self.best)() as f64 - 1.0
    }

    /// Closes the node, branches on it, or puts it back if the budget ends first.
    fn work_on(&self, node: Node, workspace: &mut Workspace, budget: &mut Budget) {
        let Node { bound, origin, state } = node;
        if bound > self.cutoff() {
            return;
        }
        let mut ascent = match state {
            State::Started(ascent) => ascent,
            State::Waiting(parent_tree) => {
                let origin = origin.expect("only the root has no origin");
                let mut tree = Arc::unwrap_or_clone(parent_tree);
                origin.branch.narrow(&mut tree, origin.side);
                Box::new(Ascent::new(tree, BRANCHING.node_schedule))
            }
        };
        while !ascent.is_over() && ascent.bound <= self.cutoff() {
            if !budget.exhausted(self.clock)
                && let Some(work) =
                    workspace.iterate(self.periods, &mut ascent, self.cutoff(), self.clock)
            {
                budget.charge(work);
            } else {
                let bound = bound.max(ascent.bound);
                let state = State::Started(ascent);
                lock(self.frontier).add_urgent(Node { bound, origin, state });
                return;
            }
        }
        self.clock.count_nodes(1);
        if let Some(Origin { branch, side, parent_bound }) = origin {
            let bonus = if ascent.is_over() { 0.0 } else { BRANCHING.closing_bonus };
            let gain = (ascent.bound - parent_bound) as f32 + bonus;
            lock(self.pseudocosts).record(&branch, side, gain);
        }
        if ascent.bound <= self.cutoff() {
            self.branch(*ascent, bound, workspace, budget);
        }
    }

    fn seek_plans(
        &self,
        tree: &Tree,
        landings: &[Landing],
        workspace: &Workspace,
        budget: &mut Budget,
    ) {
        #[cfg(test)]
        if super::UNAIDED_NODES.get() > 0 {
            super::UNAIDED_NODES.set(super::UNAIDED_NODES.get() - 1);
            return;
        }
        if let Some(plan) = plays::rounded_plan(self.periods, tree, landings, (self.best)()) {
            (self.offer)(&plan);
        }
        let beam = guided_beam::Beam::new(self.periods, tree, workspace.ratings(self.periods));
        if let Some(plan) = beam.run((self.best)(), budget, self.clock) {
            (self.offer)(&plan);
        }
    }

    /// `inherited` is the bound that the node had before its own ascent.
    fn branch(
        &self,
        mut ascent: Ascent,
        inherited: f64,
        workspace: &Workspace,
        budget: &mut Budget,
    ) {
        let landings = ascent.mean_landings();
        let Ascent { mut tree, bound: own_bound, .. } = ascent;
        self.seek_plans(&tree, &landings, workspace, budget);
        let by_flows = best_branch(self.periods, &tree, &landings, &lock(self.pseudocosts));
        let branch = match by_flows {
            Some(branch) => branch,
            None => match plays::opening(self.periods, &mut tree) {
                Opening::Choice(branch) => branch,
                Opening::OnlyPlan(plan) => {
                    (self.offer)(&plan);
                    return;
                }
                Opening::NoPlan => return,
            },
        };
        let tree = Arc::new(tree);
        let child = |side| Node {
            bound: own_bound.max(inherited),
            origin: Some(Origin { branch, side, parent_bound: own_bound }),
            state: State::Waiting(tree.clone()),
        };
        let likelier = child(branch.likelier);
        let other = child(branch.likelier.opposite());
        lock(self.frontier).add_children(likelier, other, self.most_bytes);
    }
}
