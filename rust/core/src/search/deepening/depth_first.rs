//! One thread's depth-first search for a plan within a limit.

use super::{Branching, Cursor, TranspositionTable};
use crate::runtime::{Budget, Clock, Monitor};
use crate::search::State;
use crate::settings::POLLING;
use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Found,
    Refuted,
    Stopped,
}

/// A move to try. The one with the highest merit goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Child<M> {
    pub merit: u32,
    pub mv: M,
}

impl<M> Child<M> {
    const SLACK_BITS: u32 = 8;
    const GAP_BITS: u32 = 23;

    /// Prefers the move that leaves the most `slack` under the limit. Among equals it goes by
    /// Min-Max's order: good stacks first, and then the smallest `gap` between the block and σ.
    #[inline(always)]
    pub fn by_fit(slack: usize, is_good: bool, gap: usize, mv: M) -> Self {
        let most = |bits: u32| (1usize << bits) - 1;
        let rank = slack.min(most(Self::SLACK_BITS)) << 1 | usize::from(is_good);
        let merit = rank << Self::GAP_BITS | most(Self::GAP_BITS).saturating_sub(gap);
        Self { merit: merit as u32, mv }
    }
}

/// Counts a thread's work, and tells it when to stop.
pub struct Meter<'a> {
    clock: &'a Clock<'a>,
    budget: Budget,
    since_poll: u64,
    stopped: bool,
    pub nodes: u64,
}

impl Meter<'_> {
    #[inline(always)]
    pub fn must_stop(&mut self, work: u64) -> bool {
        self.since_poll += work;
        if self.since_poll >= POLLING.proof_work {
            self.budget.charge(self.since_poll);
            self.since_poll = 0;
            self.stopped = self.budget.exhausted(self.clock);
        }
        self.stopped
    }
}

/// A node on the path being searched. The path is a list, since it can outgrow the call stack.
struct Frame {
    /// Where its unsearched children start in `DepthFirst::children`.
    first_child: usize,
    /// What the rest of the plan may cost.
    left: usize,
}

pub struct DepthFirst<'a, S: State, C> {
    root: &'a S,
    cursor: C,
    table: &'a TranspositionTable,
    monitor: &'a Monitor<'a, S::Record>,
    meter: Meter<'a>,
    plan: Vec<S::Move>,
    frames: Vec<Frame>,
    /// Each node's most promising child comes last.
    children: Vec<Child<S::Move>>,
}

impl<'a, S: State, C: Cursor<S>> DepthFirst<'a, S, C> {
    pub fn new(
        root: &'a S,
        cursor: C,
        table: &'a TranspositionTable,
        monitor: &'a Monitor<'a, S::Record>,
        budget: Budget,
    ) -> Self {
        let meter = Meter { clock: monitor, budget, since_poll: 0, stopped: false, nodes: 0 };
        Self { root, cursor, table, monitor, meter, plan: vec![], frames: vec![], children: vec![] }
    }

    /// Splits the search for threads, by expanding up to `wanted - 1` nodes breadth first. If any
    /// plan is within `limit`, then one such plan starts with one of the prefixes.
    pub fn prefixes(&mut self, wanted: usize, limit: usize) -> Vec<Vec<S::Move>> {
        let mut prefixes = VecDeque::from([Vec::new()]);
        for _ in 1..wanted {
            let Some(prefix) = prefixes.pop_front() else { break };
            let left = limit - self.start_from(&prefix);
            if self.cursor.is_solved() || !self.list_children(left) {
                prefixes.push_front(prefix);
                break;
            }
            let extended = |child: &Child<_>| [&prefix[..], &[child.mv]].concat();
            prefixes.extend(self.children.iter().rev().map(extended));
        }
        prefixes.into()
    }

    /// Returns the prefix's cost.
    fn start_from(&mut self, prefix: &[S::Move]) -> usize {
        self.cursor.restart(self.root);
        prefix.clone_into(&mut self.plan);
        self.frames.clear();
        self.children.clear();
        let mut cost = 0;
        for &mv in prefix {
            cost += self.cursor.descend(mv);
        }
        cost
    }

    /// Looks for a plan of at most `limit` that starts with `prefix`.
    pub fn search(&mut self, prefix: &[S::Move], limit: usize) -> Outcome {
        let mut left = limit - self.start_from(prefix);
        let outcome = loop {
            if self.cursor.is_solved() {
                self.root.offer(&self.plan, self.monitor);
                break Outcome::Found;
            }
            self.frames.push(Frame { first_child: self.children.len(), left });
            if !self.list_children(left) || self.monitor.best() <= limit {
                break Outcome::Stopped;
            }
            let Some(left_there) = self.backtrack() else { break Outcome::Refuted };
            let mv = self.children.pop().expect("the frame has a child").mv;
            left = left_there - self.cursor.descend(mv);
            self.plan.push(mv);
        };
        self.monitor.count_nodes(std::mem::take(&mut self.meter.nodes));
        outcome
    }

    /// Goes up to the nearest node that has a child to try, and returns the cost left there. Each
    /// node that it leaves is refuted, which the table learns. `None` if all of them are.
    #[inline(always)]
    fn backtrack(&mut self) -> Option<usize> {
        loop {
            let frame = self.frames.last().expect("the first frame ends the search");
            if self.children.len() > frame.first_child {
                return Some(frame.left);
            }
            let excess = (frame.left + 1).saturating_sub(self.cursor.floor());
            self.table.record(self.cursor.fingerprint(), excess);
            self.frames.pop();
            if self.frames.is_empty() {
                return None;
            }
            self.cursor.ascend();
            self.plan.pop();
        }
    }

    /// False if the search must stop.
    fn list_children(&mut self, left: usize) -> bool {
        if self.cursor.floor() + self.table.excess(self.cursor.fingerprint()) <= left {
            let first = self.children.len();
            self.cursor.children(Branching {
                left,
                table: self.table,
                meter: &mut self.meter,
                out: &mut self.children,
            });
            self.children[first..].sort_unstable();
        }
        !self.meter.stopped
    }
}
