//! Iterative deepening over the orders of tied blocks as well as the moves, for small bays.

use super::bound::lower_bound;
use crate::bounds::Bound;
use crate::runtime::random::mix;
use crate::runtime::{Budget, Monitor, costs};
use crate::variants::{Hop, Part};
use crate::yard::Rank;
use std::collections::HashSet;

/// Yards remembered as refuted; the set is emptied when it has this many.
const MOST_REMEMBERED: usize = 1 << 19;

pub fn is_small(part: &Part) -> bool {
    part.levels.len() <= 100 && part.ranked.len() <= 32
}

/// Raises the bound or finds a plan that meets it. False if the budget ends first.
pub fn prove(part: &Part, monitor: &Monitor<Hop>, budget: Budget) -> bool {
    let (stacks, refuted) = (part.levelled(), HashSet::new());
    let mut search =
        Search { part, monitor, budget, stacks, plan: vec![], refuted, patient: false };
    let (mut limit, mut bound_is_final) = (monitor.lower_bound(), false);
    while limit < monitor.best() {
        match search.run(limit, false) {
            None => return false,
            Some(true) => monitor.offer(&search.plan),
            // A bound must also hold for plans that let a block wait, which we never return.
            Some(false) if !bound_is_final => match search.run(limit, true) {
                None => return false,
                Some(true) => bound_is_final = true,
                Some(false) => monitor.prove(limit + 1),
            },
            Some(false) => {}
        }
        limit += 1;
    }
    true
}

/// Each method answers whether the part can be emptied with `left` more relocations, or `None` if
/// it was stopped. Only a "no" restores the stacks.
struct Search<'a> {
    part: &'a Part,
    monitor: &'a Monitor<'a, Hop>,
    budget: Budget,
    stacks: Vec<Vec<u32>>,
    plan: Vec<Hop>,
    refuted: HashSet<[u64; 2]>,
    /// Whether a block that could leave may stay.
    patient: bool,
}

impl Search<'_> {
    fn run(&mut self, limit: usize, patient: bool) -> Option<bool> {
        (self.stacks, self.patient) = (self.part.levelled(), patient);
        self.plan.clear();
        self.refuted.clear();
        self.choose_target(limit)
    }

    fn choose_target(&mut self, left: usize) -> Option<bool> {
        let Some(&due) = self.stacks.iter().flatten().min() else { return Some(true) };
        let mut targets = Vec::new();
        for (stack, contents) in self.stacks.iter().enumerate() {
            let tiers = (0..contents.len()).rev().filter(|&tier| contents[tier] == due);
            let depth = |tier| (contents.len() - 1 - tier, stack, tier);
            targets.extend(tiers.take(if self.patient { usize::MAX } else { 1 }).map(depth));
        }
        targets.sort_unstable();
        if targets[0].0 == 0 && !self.patient {
            targets.truncate(1);
        }
        let key = self.key(left);
        if self.refuted.contains(&key) {
            return Some(false);
        }
        for (_, stack, tier) in targets {
            if self.dig(stack, tier, left)? {
                return Some(true);
            }
        }
        if self.refuted.len() == MOST_REMEMBERED {
            self.refuted.clear();
        }
        self.refuted.insert(key);
        Some(false)
    }

    fn dig(&mut self, source: usize, tier: usize, left: usize) -> Option<bool> {
        self.monitor.count_nodes(1);
        self.budget.charge(costs::tied_proof_node(self.part.levels.len()));
        if self.budget.exhausted(self.monitor) {
            return None;
        }
        let due = self.stacks[source][tier];
        let block = self.stacks[source].pop().expect("the target is in the stack");
        if self.stacks[source].len() == tier {
            if self.choose_target(left)? {
                return Some(true);
            }
        } else if left > 0 {
            let mut empty_tried = false;
            for to in (0..self.stacks.len()).filter(|&to| to != source) {
                let height = self.stacks[to].len();
                let repeat = height == 0 && std::mem::replace(&mut empty_tried, true);
                if height == self.part.height || repeat {
                    continue;
                }
                self.stacks[to].push(block);
                self.plan.push(self.part.hop(source, to, Rank(block), Rank(due)));
                if lower_bound(&self.stacks, self.part.height, Bound::Combined) < left
                    && self.dig(source, tier, left - 1)?
                {
                    return Some(true);
                }
                self.plan.pop();
                self.stacks[to].pop();
            }
        }
        self.stacks[source].push(block);
        Some(false)
    }

    /// Two sums of stack hashes, so equal for yards that are equal up to stack order.
    fn key(&self, left: usize) -> [u64; 2] {
        [1, 2].map(|salt| {
            let hash =
                |stack: &Vec<u32>| stack.iter().fold(mix(salt), |h, &b| mix(h ^ u64::from(b)));
            self.stacks.iter().map(hash).fold(mix(left as u64 + 3 * salt), u64::wrapping_add)
        })
    }
}
