//! The beam's state from level to level, and how threads divide a level.

use super::expand::{Expander, Limits, Parent};
use super::pool::{Node, best_distinct};
use super::store::{Padded, Queue, Shelf};
use crate::error::MAX_RELOCATIONS;
use crate::layout::Layout;
use crate::search::BeamOptions;
use crate::stop::{Budget, Monitor};
use crate::threads::lock;
use crate::yard::Yard;
use std::sync::Mutex;

/// An expander is made by the thread that uses it, if that thread ever starts.
type Worker<L> = (Option<Expander<L>>, Shelf<L>);

pub struct Beam<L: Layout> {
    options: BeamOptions,
    budget: Budget,
    root: Yard<L>,
    /// S_i, best first.
    level: Vec<Node>,
    /// The yards of S_i-1, by the thread that expanded them.
    parents: Vec<Shelf<L>>,
    /// (parent, stack) of every node of every level, from which a plan is read backwards.
    trail: Vec<Vec<(u32, u32)>>,
    limits: Limits,
    /// Each node's stacks are split into this many tasks, so that few nodes still feed all threads.
    slices: usize,
    /// A node is queued for the thread that made it, which has its parent and its kin in cache.
    queues: Vec<Padded<Queue>>,
    workers: Vec<Padded<Mutex<Worker<L>>>>,
    ever_full: bool,
}

impl<L: Layout> Beam<L> {
    pub fn new(root: &Yard<L>, options: BeamOptions, threads: usize, budget: Budget) -> Self {
        Self {
            options,
            budget,
            root: root.clone(),
            level: vec![Node::default()],
            parents: (0..threads).map(|_| Shelf::default()).collect(),
            trail: Vec::new(),
            limits: Limits { depth: 0, incumbent: 0, ceiling: MAX_RELOCATIONS },
            slices: 0,
            queues: (0..threads).map(|_| Padded::default()).collect(),
            workers: (0..threads).map(|_| Padded::default()).collect(),
            ever_full: false,
        }
    }

    pub fn level(&self) -> &[Node] {
        &self.level
    }

    pub fn yards_held(&self) -> usize {
        let current = self.workers.iter().map(|worker| lock(&worker.0).1.capacity());
        current.chain(self.parents.iter().map(Shelf::capacity)).sum()
    }

    /// Whether β never cut a node, which makes the search exact.
    pub fn kept_every_node(&self) -> bool {
        !self.ever_full
    }

    fn each_expander(&mut self) -> impl Iterator<Item = &mut Expander<L>> {
        self.workers.iter_mut().filter_map(|worker| worker.0.get_mut().ok()?.0.as_mut())
    }

    /// Readies the level for [`Self::expand`], and estimates each thread's work.
    pub fn open_level(&mut self, incumbent: usize) -> u64 {
        let (nodes, threads) = (self.level.len(), self.workers.len());
        self.workers.iter().for_each(|worker| lock(&worker.0).1.clear());
        self.limits.incumbent = incumbent;
        self.slices = if threads == 1 { 1 } else { (8 * threads).div_ceil(nodes) };
        self.slices = self.slices.min(self.root.width());
        self.queues.iter_mut().for_each(|queue| queue.0.clear());
        for (index, node) in self.level.iter().enumerate() {
            let tasks = index * self.slices..(index + 1) * self.slices;
            self.queues[node.parent_shelf.0 as usize].0.tasks.extend(tasks.map(|task| task as u32));
        }
        self.each_expander().for_each(Expander::reset);
        let moves_left = incumbent.saturating_sub(self.limits.depth);
        (nodes * self.root.width() / threads) as u64 * (30 + 8 * moves_left as u64)
    }

    /// One thread's part in level construction: its own queue, then what is left of the others'.
    pub fn expand(&self, thread: usize, monitor: &Monitor) {
        let (expander, shelf) = &mut *lock(&self.workers[thread].0);
        let expander =
            expander.get_or_insert_with(|| Expander::new(&self.root, self.options, self.budget));
        for Padded(queue) in self.queues[thread..].iter().chain(&self.queues[..thread]) {
            expander.forget_children();
            for &task in std::iter::from_fn(|| queue.claim()).flatten() {
                if expander.stopped {
                    return;
                }
                let (index, slice) = (task as usize / self.slices, task as usize % self.slices);
                let (node, is_root) = (&self.level[index], self.trail.is_empty());
                let (maker, slot) = node.parent_shelf;
                let (yard, slot) = shelf.add(if is_root {
                    &self.root
                } else {
                    self.parents[maker as usize].get(slot)
                });
                if !is_root {
                    yard.relocate(node.to());
                }
                let edge = |slice| slice * self.root.width() / self.slices;
                let parent = Parent { index, node, yard, shelf: (thread as u32, slot) };
                expander.expand(&parent, edge(slice)..edge(slice + 1), self.limits, monitor);
            }
        }
        expander.pool.sort_last_run();
    }

    /// Updates CUB from the level's best child.
    pub fn offer_best_plan(&mut self, monitor: &Monitor) {
        let improvements = self.each_expander().filter_map(|expander| expander.improvement.take());
        let Some((_, mut index, ending)) = improvements.min() else { return };
        let mut plan = Vec::new();
        for level in self.trail.iter().rev() {
            plan.push(level[index].1);
            index = level[index].0 as usize;
        }
        plan.reverse();
        plan.extend(ending);
        monitor.offer(&plan);
    }

    /// The best β children, or `None` if time ran out during the level.
    pub fn select(&mut self, monitor: &Monitor) -> Option<Vec<Node>> {
        let (beta, budget) = (self.options.beta, self.budget);
        let expanders: Vec<_> = self.each_expander().collect();
        let stopped = || expanders.iter().any(|e| e.stopped) || budget.exhausted(monitor);
        let selected = best_distinct(expanders.iter().map(|e| &e.pool), beta, stopped);
        let redone = selected.as_ref().is_some_and(|nodes| nodes.len() < beta)
            && expanders.iter().any(|expander| expander.hit_ceiling);
        if !redone {
            monitor.count_nodes(expanders.iter().map(|expander| expander.generated).sum());
        }
        self.ever_full |= selected.as_ref().is_none_or(|nodes| nodes.len() == beta);
        selected
    }

    /// Returns whether the ceiling cut a child, in which case the level must be built again.
    pub fn lift_ceiling(&mut self) -> bool {
        self.limits.ceiling = MAX_RELOCATIONS;
        self.each_expander().any(|expander| expander.hit_ceiling)
    }

    pub fn descend(&mut self, selected: Vec<Node>) {
        // A full level nearly always has β children as good as its own worst node, so rollouts may
        // give up past that. If it has not, `lift_ceiling` puts it right: the result is the same.
        let worst = selected.get(self.options.beta - 1);
        self.limits.ceiling = worst.map_or(MAX_RELOCATIONS, Node::upper);
        self.limits.depth += 1;
        self.trail.push(selected.iter().map(|n| (n.parent() as u32, n.to() as u32)).collect());
        self.level = selected;
        for (worker, parents) in self.workers.iter().zip(&mut self.parents) {
            std::mem::swap(&mut lock(&worker.0).1, parents);
        }
    }
}
