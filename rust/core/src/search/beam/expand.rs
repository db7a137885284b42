//! Bounds a node's children, skipping the work that cannot change which are selected.

use super::pool::{Node, Pool};
use crate::bounds::{Profile, Walk};
use crate::error::MAX_RELOCATIONS;
use crate::heuristics::{Ceiling, Memo, Rollout};
use crate::layout::Layout;
use crate::search::BeamOptions;
use crate::stop::{Budget, Monitor};
use crate::yard::{Fingerprint, Yard};
use std::ops::Range;

/// Blocks handled between two looks at the clock.
const BLOCKS_PER_POLL: usize = 4096;

/// In larger yards, rollouts meet too late for remembering them to pay.
const LARGEST_MEMO_YARD: usize = 400;

/// One move rarely raises the lower bound by this much.
const SAFE_GAP: usize = 3;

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

/// A node to expand: its place in the level, and its yard with where that is kept.
#[derive(Clone, Copy)]
pub struct Parent<'a, L: Layout> {
    pub index: usize,
    pub node: &'a Node,
    pub yard: &'a Yard<L>,
    pub shelf: (u32, u32),
}

/// One thread's working memory, and what it found in the current level.
pub struct Expander<L: Layout> {
    pub pool: Pool,
    /// The best plan under CUB: its length, its parent, and its moves from there.
    pub improvement: Option<(usize, usize, Vec<u32>)>,
    pub generated: u64,
    pub hit_ceiling: bool,
    pub stopped: bool,
    budget: Budget,
    rollout: Box<dyn Rollout<L>>,
    memo: Option<Memo<L>>,
    walk: Walk<L>,
    profile: Profile,
    trial: Yard<L>,
    plan: Vec<u32>,
    candidates: Vec<usize>,
    /// Children met lately. It may forget, as selection drops duplicates too. It is empty for rules
    /// that could bound two orders of the same stacks differently.
    seen: Vec<Fingerprint>,
    /// Marks the entries of `seen` that still count, which spares clearing it.
    epoch: u64,
    since_poll: usize,
}

impl<L: Layout> Expander<L> {
    pub fn new(root: &Yard<L>, options: BeamOptions, budget: Budget) -> Self {
        let rollout = options.heuristic.rollout(root);
        let memory = options.beta.saturating_mul(6).clamp(256, 1 << 16).next_power_of_two();
        Self {
            pool: Pool::default(),
            improvement: None,
            generated: 0,
            hit_ceiling: false,
            stopped: false,
            budget,
            epoch: 0,
            seen: vec![Fingerprint::default(); if rollout.order_blind() { memory } else { 0 }],
            rollout,
            memo: (root.blocks() <= LARGEST_MEMO_YARD).then(|| Memo::new(root, 8 * memory)),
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

    /// Of equal children the first in the level must be kept, whichever thread meets it. So this
    /// is due before each sequence of rising nodes.
    pub fn forget_children(&mut self) {
        self.epoch += 1;
    }

    /// Adds the children of `parent` that move to one of `stacks`.
    pub fn expand(
        &mut self,
        parent: &Parent<L>,
        stacks: Range<usize>,
        limits: Limits,
        monitor: &Monitor,
    ) {
        let Parent { index, node, yard, shelf } = *parent;
        self.candidates.clear();
        self.candidates.extend(yard.candidates().filter(|stack| stacks.contains(stack)));
        if self.candidates.is_empty() {
            return;
        }
        self.walk.profile(yard, &mut self.profile);
        // The root has no upper bound of its own to pass on.
        let heir = self.rollout.heir(yard, monitor).filter(|_| limits.depth > 0);
        let (block, depth) = (yard.mover(), limits.depth + 1);
        // Far below CUB the lower bound prunes nothing, so only the children that pass the ceiling
        // need one.
        let roll_out_first =
            limits.ceiling < MAX_RELOCATIONS && node.lower() + SAFE_GAP <= limits.incumbent;
        for position in 0..self.candidates.len() {
            if self.must_stop(yard, monitor) {
                return;
            }
            let (to, mut fingerprint) = (self.candidates[position], node.fingerprint);
            let settled = block.min(yard.stack(to).sigma);
            self.generated += 1;
            self.trial.copy_from(yard);
            self.trial.branch(to, &mut fingerprint);
            if self.met_before(fingerprint) {
                continue;
            }
            let mut upper = (heir == Some(to)).then(|| node.upper());
            if upper.is_none() && roll_out_first {
                upper = self.roll_out(index, to, limits, monitor);
                if upper.is_none() {
                    continue;
                }
                self.trial.copy_from(yard);
                self.trial.relocate(to);
            }
            let enough = limits.incumbent - depth;
            let lower = depth + self.walk.child_bound(&self.trial, &self.profile, settled, enough);
            if lower >= limits.incumbent {
                continue;
            }
            let upper = match upper {
                Some(known) => Some(known),
                _ if lower > limits.ceiling => {
                    self.hit_ceiling = true;
                    None
                }
                _ => self.roll_out(index, to, limits, monitor),
            };
            if let Some(upper) = upper {
                self.pool.push(Node::new([upper, lower, index, to], fingerprint, shelf));
            }
        }
    }

    #[inline(always)]
    fn must_stop(&mut self, yard: &Yard<L>, monitor: &Monitor) -> bool {
        self.since_poll += yard.remaining() + yard.width();
        if self.since_poll >= BLOCKS_PER_POLL {
            self.since_poll = 0;
            self.stopped = self.budget.exhausted(monitor);
        }
        self.stopped
    }

    #[inline(always)]
    fn met_before(&mut self, fingerprint: Fingerprint) -> bool {
        let marked = Fingerprint(fingerprint.0, fingerprint.1 ^ self.epoch);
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
        let (trial, plan) = (&mut self.trial, &mut self.plan);
        let count = match &mut self.memo {
            Some(memo) => self.rollout.count(trial, ceiling, plan, memo, monitor),
            None => self.rollout.run(trial, ceiling, plan, monitor).then_some(plan.len()),
        };
        self.hit_ceiling |= count.is_none();
        let upper = at.depth + 1 + count?;
        if upper < self.improvement.as_ref().map_or(at.incumbent, |best| best.0) {
            // Play the part that the memo recalled, if any.
            if self.rollout.run(trial, Ceiling::NONE, plan, monitor) {
                self.improvement = Some((upper, parent, [&[to as u32], &plan[..]].concat()));
            }
        }
        Some(upper)
    }
}
