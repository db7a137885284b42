//! The beam's state from level to level, and how threads divide a level.

use super::expand::{Expander, Limits};
use super::pool::{Node, best_distinct};
use crate::error::MAX_RELOCATIONS;
use crate::layout::Layout;
use crate::search::BeamOptions;
use crate::stop::{Budget, Monitor};
use crate::threads::lock;
use crate::yard::Yard;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, RwLock};

/// A slot is filled by the thread that first needs it, and reused two levels later.
type Yards<L> = Vec<RwLock<Option<Box<Yard<L>>>>>;

/// Keeps what one thread writes off the cache lines that the others read.
#[repr(align(128))]
struct Padded<T>(T);

pub struct Beam<L: Layout> {
    options: BeamOptions,
    budget: Budget,
    root: Yard<L>,
    /// S_i, best first.
    level: Vec<Node>,
    yards: Yards<L>,
    parents: Yards<L>,
    /// (parent, stack) of every node of every level, from which a plan is read backwards.
    trail: Vec<Vec<(u32, u32)>>,
    limits: Limits,
    /// Each node's stacks are split into this many tasks, so that few nodes still feed all threads.
    slices: usize,
    next_task: Padded<AtomicUsize>,
    expanders: Vec<Padded<Mutex<Option<Expander<L>>>>>,
    ever_full: bool,
}

impl<L: Layout> Beam<L> {
    pub fn new(root: &Yard<L>, options: BeamOptions, threads: usize, budget: Budget) -> Self {
        Self {
            options,
            budget,
            root: root.clone(),
            level: vec![Node::default()],
            yards: Vec::new(),
            parents: Vec::new(),
            trail: Vec::new(),
            limits: Limits { depth: 0, incumbent: 0, ceiling: MAX_RELOCATIONS },
            slices: 0,
            next_task: Padded(0.into()),
            expanders: (0..threads).map(|_| Padded(None.into())).collect(),
            ever_full: false,
        }
    }

    pub fn level(&self) -> &[Node] {
        &self.level
    }

    pub fn yards_held(&self) -> usize {
        self.yards.len() + self.parents.len()
    }

    /// Whether β never cut a node, which makes the search exact.
    pub fn kept_every_node(&self) -> bool {
        !self.ever_full
    }

    fn each_expander(&mut self) -> impl Iterator<Item = &mut Expander<L>> {
        self.expanders.iter_mut().filter_map(|slot| slot.0.get_mut().ok()?.as_mut())
    }

    /// Readies the level for [`Self::expand`], and estimates each thread's work.
    pub fn open_level(&mut self, incumbent: usize) -> u64 {
        let (nodes, threads) = (self.level.len(), self.expanders.len());
        if self.yards.len() < nodes {
            self.yards.resize_with(nodes, RwLock::default);
        }
        self.limits.incumbent = incumbent;
        self.slices = if threads == 1 { 1 } else { (8 * threads).div_ceil(nodes) };
        self.slices = self.slices.min(self.root.width());
        *self.next_task.0.get_mut() = 0;
        self.each_expander().for_each(Expander::reset);
        let moves_left = incumbent.saturating_sub(self.limits.depth);
        (nodes * self.root.width() / threads) as u64 * (30 + 8 * moves_left as u64)
    }

    /// One thread's part in level construction.
    pub fn expand(&self, thread: usize, monitor: &Monitor) {
        let (tasks, threads) = (self.level.len() * self.slices, self.expanders.len());
        let mut expander = lock(&self.expanders[thread].0);
        let expander =
            expander.get_or_insert_with(|| Expander::new(&self.root, self.options, self.budget));
        loop {
            // Neighbours share many children, which only one thread can tell. So claims start
            // large, and shrink for the threads to finish together.
            let size =
                (tasks.saturating_sub(self.next_task.0.load(Relaxed)) / (3 * threads)).max(1);
            let first = self.next_task.0.fetch_add(size, Relaxed);
            if first >= tasks {
                return expander.pool.sort_last_run();
            }
            for task in first..tasks.min(first + size) {
                if expander.stopped {
                    return;
                }
                let (index, slice) = (task / self.slices, task % self.slices);
                self.build(index, &mut expander.parent, slice == 0);
                let edge = |slice| slice * self.root.width() / self.slices;
                let stacks = edge(slice)..edge(slice + 1);
                expander.expand(index, &self.level[index], stacks, self.limits, monitor);
            }
        }
    }

    /// Makes a node's yard from its parent's, and `keep`s a copy for its children.
    fn build(&self, index: usize, yard: &mut Yard<L>, keep: bool) {
        if self.trail.is_empty() {
            yard.copy_from(&self.root);
        } else {
            let node = &self.level[index];
            let parent = self.parents[node.parent()].read().expect("a search thread panicked");
            yard.copy_from(parent.as_ref().expect("a parent was kept"));
            yard.relocate(node.to());
        }
        if keep {
            match &mut *self.yards[index].write().expect("a search thread panicked") {
                Some(slot) => slot.copy_from(yard),
                empty => *empty = Some(Box::new(yard.clone())),
            }
        }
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
        std::mem::swap(&mut self.yards, &mut self.parents);
    }
}
