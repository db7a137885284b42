//! Bounds a node's children, skipping the work that cannot change which are selected.

use super::pool::{Node, Pool};
use crate::bounds::{Profile, Walk};
use crate::heuristics::{Ceiling, Rollout};
use crate::layout::Layout;
use crate::search::BeamOptions;
use crate::stop::{Budget, Monitor};
use crate::yard::{Fingerprint, Yard};
use std::ops::Range;

/// Blocks handled between two looks at the clock.
const BLOCKS_PER_POLL: usize = 4096;

/// Fixed for a whole level, so that a child fares the same on any thread.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The relocations that led to the level.
    pub depth: usize,
    /// CUB at the start of the level.
    pub incumbent: usize,
    /// Children with a larger upper bound are dropped.
    pub ceiling: usize,
}

/// One thread's working memory, and what it found in the current level.
pub struct Expander<L: Layout> {
    pub parent: Yard<L>,
    pub pool: Pool,
    /// The best plan under CUB: its length, its parent, and its moves from there.
    pub improvement: Option<(usize, usize, Vec<u32>)>,
    pub generated: u64,
    pub hit_ceiling: bool,
    pub stopped: bool,
    budget: Budget,
    rollout: Box<dyn Rollout<L>>,
    walk: Walk<L>,
    profile: Profile,
    trial: Yard<L>,
    plan: Vec<u32>,
    candidates: Vec<usize>,
    /// Children met lately. It may forget, as selection drops duplicates too. It is empty for rules
    /// that could bound two orders of the same stacks differently.
    seen: Vec<Fingerprint>,
    since_poll: usize,
}

impl<L: Layout> Expander<L> {
    pub fn new(root: &Yard<L>, options: BeamOptions, budget: Budget) -> Self {
        let rollout = options.heuristic.rollout(root);
        let memory = options.beta.saturating_mul(16).min(1 << 16).next_power_of_two();
        Self {
            parent: root.clone(),
            pool: Pool::default(),
            improvement: None,
            generated: 0,
            hit_ceiling: false,
            stopped: false,
            budget,
            seen: vec![Fingerprint::default(); if rollout.order_blind() { memory } else { 0 }],
            rollout,
            walk: Walk::new(options.bound, root),
            profile: Profile::default(),
            trial: root.clone(),
            plan: Vec::new(),
            candidates: Vec::new(),
            since_poll: 0,
        }
    }

    pub fn reset(&mut self) {
        self.pool.clear();
        (self.generated, self.hit_ceiling) = (0, false);
    }

    /// Adds the children of `self.parent`, which is `node`, that move to one of `stacks`.
    pub fn expand(
        &mut self,
        index: usize,
        node: &Node,
        stacks: Range<usize>,
        limits: Limits,
        monitor: &Monitor,
    ) {
        self.candidates.clear();
        self.candidates.extend(self.parent.candidates().filter(|stack| stacks.contains(stack)));
        if self.candidates.is_empty() {
            return;
        }
        self.walk.profile(&self.parent, &mut self.profile);
        // The root has no upper bound of its own to pass on.
        let heir = self.rollout.heir(&self.parent, monitor).filter(|_| limits.depth > 0);
        let (block, depth) = (self.parent.mover(), limits.depth + 1);
        for position in 0..self.candidates.len() {
            if self.must_stop(monitor) {
                return;
            }
            let (to, mut fingerprint) = (self.candidates[position], node.fingerprint);
            let settled = block.min(self.parent.stack(to).sigma);
            self.generated += 1;
            self.trial.copy_from(&self.parent);
            self.trial.branch(to, &mut fingerprint);
            if self.met_before(fingerprint, limits) {
                continue;
            }
            let enough = limits.incumbent - depth;
            let lower = depth + self.walk.child_bound(&self.trial, &self.profile, settled, enough);
            if lower >= limits.incumbent {
                continue;
            }
            let upper = match heir {
                Some(heir) if heir == to => Some(node.upper()),
                _ => self.roll_out(index, to, limits, monitor),
            };
            if let Some(upper) = upper {
                self.pool.push(Node::new([upper, lower], index, to, fingerprint));
            }
        }
    }

    #[inline(always)]
    fn must_stop(&mut self, monitor: &Monitor) -> bool {
        self.since_poll += self.parent.remaining() + self.parent.width();
        if self.since_poll >= BLOCKS_PER_POLL {
            self.since_poll = 0;
            self.stopped = self.budget.exhausted(monitor);
        }
        self.stopped
    }

    #[inline(always)]
    fn met_before(&mut self, fingerprint: Fingerprint, limits: Limits) -> bool {
        // Marking entries with their round spares clearing the table.
        let round = (limits.depth as u64) << 32 | limits.ceiling as u64;
        let marked = Fingerprint(fingerprint.0, fingerprint.1 ^ round);
        let slot = fingerprint.0 as usize & self.seen.len().wrapping_sub(1);
        self.seen.get_mut(slot).is_some_and(|entry| std::mem::replace(entry, marked) == marked)
    }

    /// The upper bound of `self.trial`, unless it is over the ceiling.
    #[inline(always)]
    fn roll_out(
        &mut self,
        parent: usize,
        to: usize,
        at: Limits,
        monitor: &Monitor,
    ) -> Option<usize> {
        let relocations = at.ceiling.saturating_sub(at.depth + 1);
        let ceiling = Ceiling { relocations, ahead: Some(&self.profile) };
        self.plan.clear();
        if !self.rollout.run(&mut self.trial, ceiling, &mut self.plan, monitor) {
            self.hit_ceiling = true;
            return None;
        }
        let upper = at.depth + 1 + self.plan.len();
        if upper < self.improvement.as_ref().map_or(at.incumbent, |best| best.0) {
            self.improvement = Some((upper, parent, [&[to as u32], &self.plan[..]].concat()));
        }
        Some(upper)
    }
}
