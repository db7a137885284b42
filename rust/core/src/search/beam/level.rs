//! The beam's state from level to level, and how threads divide a level.

use super::pool::{Node, best_distinct};
use super::store::{Padded, Queue, Slot, YardStore};
use super::{Children, Expand, Limits, Parent, Tree};
use crate::runtime::{Budget, Clock, Monitor, lock};
use crate::search::State;
use std::sync::Mutex;

/// A level is split into at least this many tasks for each thread, so that they finish together.
const TASKS_PER_THREAD: usize = 8;

struct Worker<S: State, E> {
    /// Made by the thread that uses it, if that thread ever starts.
    expander: Option<E>,
    children: Children<S::Move>,
    store: YardStore<S>,
}

type SharedWorker<S, E> = Padded<Mutex<Worker<S, E>>>;

pub struct Beam<'a, S: State, T: Tree<S>> {
    tree: &'a T,
    budget: Budget,
    root: &'a S,
    /// S_i, best first.
    level: Vec<Node<S::Move>>,
    /// The yards of S_i-1, by the thread that expanded them.
    parents: Vec<YardStore<S>>,
    /// (parent, move) of every node of every level, from which a plan is read backwards.
    trail: Vec<Vec<(u32, S::Move)>>,
    limits: Limits,
    /// Each node's children are split into this many tasks, so that few nodes still feed all
    /// threads.
    slices: usize,
    /// A node is queued for the thread that made it, which has its parent and siblings in cache.
    queues: Vec<Padded<Queue>>,
    workers: Vec<SharedWorker<S, T::Expander>>,
    /// Whether a level has filled its β places, and so may have lost a node.
    ever_full: bool,
}

impl<'a, S: State, T: Tree<S>> Beam<'a, S, T> {
    pub fn new(root: &'a S, tree: &'a T, threads: usize, budget: Budget) -> Self {
        let worker = |_| Worker {
            expander: None,
            children: Children::new(budget),
            store: YardStore::default(),
        };
        Self {
            tree,
            budget,
            root,
            level: vec![Node::default()],
            parents: (0..threads).map(|_| YardStore::default()).collect(),
            trail: Vec::new(),
            limits: Limits { depth: 0, incumbent: 0, ceiling: Limits::NO_CEILING },
            slices: 0,
            queues: (0..threads).map(|_| Padded::default()).collect(),
            workers: (0..threads).map(worker).map(|worker| Padded(worker.into())).collect(),
            ever_full: false,
        }
    }

    pub fn level(&self) -> &[Node<S::Move>] {
        &self.level
    }

    pub fn yards_held(&self) -> usize {
        let current = self.workers.iter().map(|worker| lock(&worker.0).store.capacity());
        current.chain(self.parents.iter().map(YardStore::capacity)).sum()
    }

    /// All that takes a while to free.
    pub fn into_memory(self) -> Box<dyn Send> {
        let workers = self.workers.into_iter().filter_map(|worker| worker.0.into_inner().ok());
        let workers: Vec<_> = workers.map(|worker| (worker.children, worker.store)).collect();
        Box::new((workers, self.parents, self.trail))
    }

    /// Whether β never cut a node, which makes the search exact.
    pub fn kept_every_node(&self) -> bool {
        !self.ever_full
    }

    fn all_children(&mut self) -> impl Iterator<Item = &mut Children<S::Move>> {
        self.workers.iter_mut().filter_map(|worker| Some(&mut worker.0.get_mut().ok()?.children))
    }

    /// Readies the level for [`Self::expand`], and estimates each thread's work.
    pub fn open_level(&mut self, incumbent: usize) -> u64 {
        let nodes = self.level.len();
        let threads = self.workers.len();
        for Padded(worker) in &self.workers {
            let mut worker = lock(worker);
            worker.store.clear();
            worker.children.reset();
        }
        self.limits.incumbent = incumbent;
        self.slices = if threads == 1 { 1 } else { (TASKS_PER_THREAD * threads).div_ceil(nodes) };
        self.slices = self.slices.min(self.tree.branching(self.root));
        for Padded(queue) in &mut self.queues {
            queue.clear();
        }
        for (index, node) in self.level.iter().enumerate() {
            let tasks = index * self.slices..(index + 1) * self.slices;
            let Padded(queue) = &mut self.queues[node.parent_slot.thread as usize];
            queue.tasks.extend(tasks.map(|task| task as u32));
        }
        (nodes * self.tree.branching(self.root) / threads) as u64
            * self.tree.child_work(self.root, self.limits.depth, incumbent)
    }

    /// One thread's part in level construction: its own queue, then what is left of the others'.
    pub fn expand(&self, thread: usize, clock: &Clock) {
        let Worker { expander, children, store } = &mut *lock(&self.workers[thread].0);
        let expander = expander.get_or_insert_with(|| self.tree.expander(self.root));
        children.limits = self.limits;
        for Padded(queue) in self.queues[thread..].iter().chain(&self.queues[..thread]) {
            expander.begin_run();
            for &task in std::iter::from_fn(|| queue.claim()).flatten() {
                if children.stopped {
                    return;
                }
                let (index, slice) = (task as usize / self.slices, task as usize % self.slices);
                let node = &self.level[index];
                let (yard, position) = self.build_yard(node, store);
                let edge = |slice| slice * self.tree.branching(self.root) / self.slices;
                let slot = Slot { thread: thread as u32, position };
                let parent = Parent { index, node, yard, slot };
                expander.expand(&parent, edge(slice)..edge(slice + 1), children, clock);
            }
        }
        children.pool.sort_last_run();
    }

    /// Makes a node's yard in `store`, from its parent's. Returns it with its position there.
    #[inline(always)]
    fn build_yard<'s>(
        &self,
        node: &Node<S::Move>,
        store: &'s mut YardStore<S>,
    ) -> (&'s mut S, u32) {
        if self.trail.is_empty() {
            return store.add(self.root);
        }
        let Slot { thread, position } = node.parent_slot;
        let (yard, position) = store.add(self.parents[thread as usize].get(position));
        yard.play(node.mv);
        (yard, position)
    }

    /// Updates CUB from the level's best child.
    pub fn offer_best_plan(&mut self, monitor: &Monitor<S::Record>) {
        let improvements = self.all_children().filter_map(|children| children.improvement.take());
        let Some((origin, ending)) = improvements.min() else { return };
        let (_, mut index, _) = origin;
        let mut plan = Vec::new();
        for level in self.trail.iter().rev() {
            let (parent, mv) = level[index];
            plan.push(mv);
            index = parent as usize;
        }
        plan.reverse();
        plan.extend(ending);
        self.root.offer(&plan, monitor);
    }

    /// The best β children, or `None` if time ran out during the level.
    pub fn select(&mut self, clock: &Clock) -> Option<Vec<Node<S::Move>>> {
        let beta = self.tree.beta();
        let budget = self.budget;
        let all_children: Vec<_> = self.all_children().collect();
        let stopped =
            || all_children.iter().any(|children| children.stopped) || budget.exhausted(clock);
        let selected =
            best_distinct(all_children.iter().map(|children| &children.pool), beta, stopped);
        // A level that must be built again is only counted then.
        let will_be_redone = selected.as_ref().is_some_and(|nodes| nodes.len() < beta)
            && all_children.iter().any(|children| children.hit_ceiling);
        if !will_be_redone {
            clock.count_nodes(all_children.iter().map(|children| children.generated).sum());
        }
        self.ever_full |= selected.as_ref().is_none_or(|nodes| nodes.len() == beta);
        selected
    }

    /// Returns whether the ceiling cut a child, in which case the level must be built again.
    pub fn lift_ceiling(&mut self) -> bool {
        self.limits.ceiling = Limits::NO_CEILING;
        self.all_children().any(|children| children.hit_ceiling)
    }

    pub fn descend(&mut self, selected: Vec<Node<S::Move>>) {
        // A full level nearly always has β children as good as its own worst node, so rollouts may
        // give up past that. If it has fewer, the level is built again after `lift_ceiling`. So the
        // ceiling never changes the result.
        let worst = selected.get(self.tree.beta() - 1);
        self.limits.ceiling = worst.map_or(Limits::NO_CEILING, |node| node.bounds().upper);
        self.limits.depth += 1;
        self.trail.push(selected.iter().map(|n| (n.parent() as u32, n.mv)).collect());
        self.level = selected;
        for (worker, parents) in self.workers.iter().zip(&mut self.parents) {
            std::mem::swap(&mut lock(&worker.0).store, parents);
        }
    }
}
