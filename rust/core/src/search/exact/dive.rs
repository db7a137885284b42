//! One thread's depth-first search for a plan within a limit.

use super::relaxation::Relaxation;
use super::table::Table;
use crate::bounds::{Bound, Profile, Walk};
use crate::layout::Layout;
use crate::stop::{Budget, Monitor};
use crate::yard::{Fingerprint, Undo, Yard};
use std::collections::VecDeque;

/// Work between two looks at the clock.
const WORK_PER_POLL: u64 = 30_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Found,
    Refuted,
    Stopped,
}

/// A node on the path being searched. The path is a list, since it can outgrow the call stack.
struct Frame {
    fingerprint: Fingerprint,
    /// Where its unsearched children start in `Diver::children`.
    first_child: usize,
    undo: Option<Undo>,
}

pub struct Diver<'a, L: Layout> {
    root: &'a Yard<L>,
    table: &'a Table,
    budget: Budget,
    yard: Yard<L>,
    walk: Walk<L>,
    profile: Profile,
    relaxation: Relaxation<'a, L>,
    plan: Vec<u32>,
    frames: Vec<Frame>,
    /// Rank above stack; each node's most promising child comes last.
    children: Vec<u64>,
    candidates: Vec<usize>,
    nodes: u64,
    since_poll: u64,
}

impl<'a, L: Layout> Diver<'a, L> {
    pub fn new(root: &'a Yard<L>, table: &'a Table, budget: Budget) -> Self {
        Self {
            root,
            table,
            budget,
            yard: root.clone(),
            walk: Walk::new(Bound::Combined, root),
            profile: Profile::default(),
            relaxation: Relaxation::new(root, table),
            plan: Vec::new(),
            frames: Vec::new(),
            children: Vec::new(),
            candidates: Vec::new(),
            nodes: 0,
            since_poll: 0,
        }
    }

    /// Up to about `wanted` first moves, such that every plan within `limit` starts with one.
    pub fn openings(&mut self, wanted: usize, limit: usize, monitor: &Monitor) -> Vec<Vec<u32>> {
        let mut openings = VecDeque::from([Vec::new()]);
        for _ in 1..wanted {
            let Some(opening) = openings.pop_front() else { break };
            let fingerprint = self.start_from(&opening);
            if self.yard.blocking() == 0 || !self.list_children(fingerprint, limit, monitor) {
                openings.push_front(opening);
                break;
            }
            let extended = |&child: &u64| [&opening[..], &[child as u32]].concat();
            openings.extend(self.children.iter().rev().map(extended));
        }
        openings.into()
    }

    fn start_from(&mut self, opening: &[u32]) -> Fingerprint {
        let mut fingerprint = Fingerprint::default();
        self.yard.copy_from(self.root);
        for &to in opening {
            self.yard.branch(to as usize, &mut fingerprint);
        }
        opening.clone_into(&mut self.plan);
        self.frames.clear();
        self.children.clear();
        fingerprint
    }

    /// Looks for a plan of at most `limit` relocations that starts with `opening`.
    pub fn dive(&mut self, opening: &[u32], limit: usize, monitor: &Monitor) -> Outcome {
        let (mut fingerprint, mut undo) = (self.start_from(opening), None);
        let outcome = 'search: loop {
            if self.yard.blocking() == 0 {
                monitor.offer(&self.plan);
                break Outcome::Found;
            }
            self.frames.push(Frame { fingerprint, first_child: self.children.len(), undo });
            if !self.list_children(fingerprint, limit, monitor) {
                break Outcome::Stopped;
            }
            fingerprint = loop {
                let frame = self.frames.last().expect("the first frame ends the search");
                if self.children.len() > frame.first_child {
                    break frame.fingerprint;
                }
                let needed = limit + 1 - self.plan.len();
                self.table.record(frame.fingerprint, needed.saturating_sub(self.yard.blocking()));
                let Some(undo) = frame.undo else { break 'search Outcome::Refuted };
                self.yard.undo(undo);
                self.plan.pop();
                self.frames.pop();
            };
            let to = self.children.pop().expect("the frame has a child") as u32;
            undo = Some(self.yard.branch(to as usize, &mut fingerprint));
            self.plan.push(to);
        };
        monitor.count_nodes(std::mem::take(&mut self.nodes));
        outcome
    }

    /// Lists the children that could finish within `limit`. False if the search must stop.
    fn list_children(&mut self, fingerprint: Fingerprint, limit: usize, monitor: &Monitor) -> bool {
        let (first, block) = (self.children.len(), self.yard.mover());
        // A child is cut if it needs this many more relocations.
        let enough = limit - self.plan.len();
        if self.yard.blocking() + self.table.excess(fingerprint) > enough {
            return true;
        }
        self.walk.profile(&self.yard, &mut self.profile);
        let slack = enough - self.yard.blocking();
        let may_block =
            self.relaxation.allows_blocking(&mut self.yard, fingerprint, slack, &self.profile);
        self.since_poll += self.relaxation.take_work();
        if self.must_stop(monitor) {
            return false;
        }
        self.candidates.clear();
        self.candidates.extend(
            self.yard.candidates().filter(|&to| may_block || self.yard.stack(to).sigma > block),
        );
        for position in 0..self.candidates.len() {
            if self.must_stop(monitor) {
                return false;
            }
            let (to, mut key) = (self.candidates[position], fingerprint);
            let sigma = self.yard.stack(to).sigma;
            let settled = block.min(sigma);
            self.nodes += 1;
            let blocking = self.yard.blocking() - usize::from(sigma > block);
            if blocking + self.profile.after(settled) >= enough {
                continue;
            }
            let undo = self.yard.branch(to, &mut key);
            let bound = self.walk.child_bound(&self.yard, &self.profile, settled, enough);
            self.yard.undo(undo);
            if bound < enough {
                // The lowest bound first, then Min-Max's order.
                let distance = sigma.abs_diff(block).min(0x7f_ffff);
                let rank = (enough - bound).min(0xff) << 24 | usize::from(sigma > block) << 23;
                self.children.push(((rank | (0x7f_ffff - distance)) as u64) << 32 | to as u64);
            }
        }
        self.children[first..].sort_unstable();
        true
    }

    #[inline(always)]
    fn must_stop(&mut self, monitor: &Monitor) -> bool {
        self.since_poll += 30 + 2 * (self.yard.remaining() + self.yard.width()) as u64;
        if self.since_poll < WORK_PER_POLL {
            return false;
        }
        self.budget.charge(std::mem::take(&mut self.since_poll));
        self.budget.exhausted(monitor) || monitor.proven()
    }
}
