//! The paper's beam tree. It bounds a node's children, skipping the work that cannot change which
//! are selected. Those shortcuts are most of its speed, so it does not use the plain expander.

use crate::bounds::{Profile, Walk};
use crate::error::MAX_RELOCATIONS;
use crate::heuristics::{Ceiling, Memo, Rollout};
use crate::runtime::{Clock, work};
use crate::search::beam::{Bounds, Children, Edge, Expand, Limits, Parent, Tree};
use crate::settings::GREEDY;
use crate::variants::BeamOptions;
use crate::yard::{Fingerprint, Layout, Yard};
use std::ops::Range;

/// One thread's working memory.
pub struct Expander<L: Layout> {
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
}

impl<L: Layout> Tree<Yard<L>> for BeamOptions {
    type Expander = Expander<L>;

    fn expander(&self, root: &Yard<L>) -> Expander<L> {
        let rollout = self.heuristic.rollout(root);
        let memory = self.beta.saturating_mul(6).clamp(256, 1 << 16).next_power_of_two();
        Expander {
            epoch: 0,
            seen: vec![Fingerprint::default(); if rollout.order_blind() { memory } else { 0 }],
            rollout,
            memo: (root.blocks() <= GREEDY.largest_memo_yard).then(|| Memo::new(root, 8 * memory)),
            walk: Walk::new(self.bound, root),
            profile: Profile::default(),
            trial: root.clone(),
            plan: Vec::new(),
            candidates: Vec::new(),
        }
    }

    fn beta(&self) -> usize {
        self.beta
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn branching(&self, root: &Yard<L>) -> usize {
        root.width()
    }

    fn child_work(&self, _: &Yard<L>, depth: usize, incumbent: usize) -> u64 {
        work::beam_child(incumbent.saturating_sub(depth))
    }
}

impl<L: Layout> Expand<Yard<L>> for Expander<L> {
    /// Forgets the children met so far. Of equal children the first in the level must be kept, and
    /// this run may come earlier in the level than the thread's last.
    fn begin_run(&mut self) {
        self.epoch += 1;
    }

    /// A child's number is the stack that the mover goes to.
    fn expand(
        &mut self,
        parent: &Parent<Yard<L>>,
        stacks: Range<usize>,
        children: &mut Children<u32>,
        clock: &Clock,
    ) {
        let Parent { node, yard, .. } = *parent;
        self.candidates.clear();
        self.candidates.extend(yard.candidates().filter(|stack| stacks.contains(stack)));
        if self.candidates.is_empty() {
            return;
        }
        self.walk.profile(yard, &mut self.profile);
        if let Some(memo) = &mut self.memo {
            memo.set_parent(yard);
        }
        // The root has no upper bound of its own to pass on.
        let mut greedy_child = self.rollout.greedy_child(yard, clock);
        if children.limits.depth == 0 {
            greedy_child = None;
        }
        for position in 0..self.candidates.len() {
            if children.must_stop(yard.remaining() + yard.width(), clock) {
                return;
            }
            let to = self.candidates[position];
            let mut fingerprint = node.fingerprint;
            children.generated += 1;
            self.trial.copy_from(yard);
            self.trial.branch(to, &mut fingerprint);
            if self.met_before(fingerprint) {
                continue;
            }
            // The child that the rule itself would choose has its parent's rollout.
            let inherited = (greedy_child == Some(to)).then(|| node.bounds().upper);
            if let Some(bounds) = self.bound_child(parent, to, inherited, children, clock) {
                children.add(
                    parent,
                    Edge { number: to, mv: to as u32, cost: 1 },
                    bounds,
                    fingerprint,
                );
            }
        }
    }
}

impl<L: Layout> Expander<L> {
    /// The bounds of `self.trial`, unless either rules it out.
    #[inline(always)]
    fn bound_child(
        &mut self,
        parent: &Parent<Yard<L>>,
        to: usize,
        mut upper: Option<usize>,
        children: &mut Children<u32>,
        clock: &Clock,
    ) -> Option<Bounds> {
        let Limits { depth, incumbent, ceiling } = children.limits;
        let yard = parent.yard;
        // Far below the incumbent (the paper's CUB) the lower bound prunes nothing. So the rollout
        // goes first, and a child that it puts over the ceiling needs no lower bound.
        let is_far_below = parent.node.bounds().lower + GREEDY.safe_gap <= incumbent;
        if upper.is_none() && ceiling < Limits::NO_CEILING && is_far_below {
            upper = Some(self.roll_out(parent.index, to, children, clock)?);
            self.trial.copy_from(yard);
            self.trial.relocate(to);
        }
        let settled = yard.mover().min(yard.stack(to).sigma);
        let depth = depth + 1;
        let lower =
            depth + self.walk.child_bound(&self.trial, &self.profile, settled, incumbent - depth);
        if lower >= incumbent {
            return None;
        }
        if upper.is_none() && lower > ceiling {
            children.hit_ceiling = true;
            return None;
        }
        let upper = match upper {
            Some(upper) => upper,
            None => self.roll_out(parent.index, to, children, clock)?,
        };
        Some(Bounds { upper, lower })
    }

    #[inline(always)]
    fn met_before(&mut self, fingerprint: Fingerprint) -> bool {
        let marked = Fingerprint(fingerprint.0, fingerprint.1 ^ self.epoch);
        let slot = fingerprint.0 as usize & self.seen.len().wrapping_sub(1);
        let Some(entry) = self.seen.get_mut(slot) else { return false };
        let is_known = *entry == marked;
        *entry = marked;
        is_known
    }

    /// The upper bound of `self.trial`, unless it is over the ceiling.
    #[inline(always)]
    fn roll_out(
        &mut self,
        parent: usize,
        to: usize,
        children: &mut Children<u32>,
        clock: &Clock,
    ) -> Option<usize> {
        let depth = children.limits.depth + 1;
        let relocations = children.limits.ceiling.min(MAX_RELOCATIONS).saturating_sub(depth);
        let ceiling = Ceiling { relocations, ahead: Some(&self.profile) };
        self.plan.clear();
        let Self { trial, plan, .. } = self;
        let count = self.rollout.count(trial, ceiling, plan, self.memo.as_mut(), clock);
        children.hit_ceiling |= count.is_none();
        let upper = depth + count?;
        // The memo may have supplied the end of the count, so those moves are still to be made.
        if children.wants((upper, parent, to))
            && self.rollout.run(trial, Ceiling::NONE, plan, clock)
        {
            children.keep_plan((upper, parent, to), to as u32, plan);
        }
        Some(upper)
    }
}
