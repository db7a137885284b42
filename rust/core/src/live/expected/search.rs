//! The least expected risk of all landings to come, by best-first search of an AND/OR graph.
//!
//! At a *decision* we pick the mover's stack, and the least cost counts. At a *draw* chance picks
//! the next box of the window, and the mean counts. Each node holds a lower bound on its cost, and
//! the search always works on the moves that look best by those bounds. A node is solved once the
//! children that make up its bound are.

use super::Bounded;
use super::bound::Bounder;
use super::walker::{Fingerprint, Walker};
use crate::live::stacks::{Position, Stacks, Window};
use crate::runtime::{Budget, Clock, discard, memory};
use crate::settings::EXPECTED;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// Costs that are this close count as equal. Rounding errors are a thousand times smaller.
const TOLERANCE: f64 = 1e-11;
/// The child of an edge that has not been followed yet.
const UNMADE: u32 = u32::MAX;

// A node has an edge for each stack or each due box, and counts them in 16 bits.
const _: () = assert!(EXPECTED.most_boxes <= u16::MAX as usize);

#[derive(Clone, Copy)]
struct Node {
    bound: f64,
    first_edge: u32,
    edges: u16,
    is_solved: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    /// The [`Walker::name`] of the stack to land on, or of the one that holds the box drawn.
    stack: u64,
    risk: f64,
    child: u32,
    /// At a draw, the tier of the box. At a decision it only sorts the edges: it is how far the
    /// stack's σ is from the mover's window.
    tier: u32,
}

/// A hasher that does no work, since a fingerprint is scrambled already.
#[derive(Default)]
struct AsItIs(u64);

impl Hasher for AsItIs {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.first_chunk().map_or(0, |&word| u64::from_ne_bytes(word));
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    known: HashMap<(u64, u64), u32, BuildHasherDefault<AsItIs>>,
}

impl Graph {
    fn bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>()
            + self.edges.capacity() * size_of::<Edge>()
            + self.known.capacity() * 2 * size_of::<Fingerprint>()
    }
}

pub struct Search<'a> {
    walker: Walker,
    bounder: Bounder,
    graph: Graph,
    most_bytes: usize,
    budget: Budget,
    clock: &'a Clock<'a>,
    visits: u64,
    must_stop: bool,
}

impl<'a> Search<'a> {
    /// Boxes of the window `staying` never leave. No order of the others may leave a blocker with
    /// nowhere to go.
    pub fn new(
        stacks: &Stacks,
        staying: Window,
        target: Option<Position>,
        budget: Budget,
        clock: &'a Clock<'a>,
    ) -> Self {
        Self {
            walker: Walker::new(stacks, staying, target),
            bounder: Bounder::new(staying),
            graph: Graph::default(),
            most_bytes: EXPECTED.most_bytes,
            budget,
            clock,
            visits: 0,
            must_stop: false,
        }
    }

    /// The least risk from the walker's yard on, or a bound on it if time or memory runs out.
    pub fn solve(&mut self) -> Bounded {
        let root = self.node_here();
        self.refine(root, f64::INFINITY);
        let Node { bound, is_solved, .. } = self.graph.nodes[root];
        Bounded { bound, is_exact: is_solved }
    }

    /// An optimal stack for each blocker of the target, top first, if they are found in time.
    pub fn best_dig(mut self) -> Option<Vec<usize>> {
        let target = self.walker.target?;
        let blockers = self.walker.stacks.height(target.stack) - target.tier;
        let mut destinations = Vec::new();
        for _ in 0..blockers {
            if !self.solve().is_exact {
                return None;
            }
            let node = self.node_here();
            let (edge, _) = self.cheapest(node);
            let stack = self.stack_of(edge);
            self.walker.relocate(target.stack, stack);
            destinations.push(stack);
        }
        Some(destinations)
    }

    /// The node of the walker's yard.
    fn node_here(&mut self) -> usize {
        let Graph { nodes, known, .. } = &mut self.graph;
        let walker = &self.walker;
        let fingerprint = walker.fingerprint();
        let key = ((fingerprint >> 64) as u64, fingerprint as u64);
        *known.entry(key).or_insert_with(|| {
            let is_solved = walker.is_settled();
            let bound =
                if is_solved { 0.0 } else { self.bounder.bound(&walker.stacks, walker.target) };
            nodes.push(Node { bound, first_edge: 0, edges: 0, is_solved });
            nodes.len() as u32 - 1
        }) as usize
    }

    fn edges_of(&self, node: usize) -> std::ops::Range<usize> {
        let Node { first_edge, edges, .. } = self.graph.nodes[node];
        first_edge as usize..first_edge as usize + usize::from(edges)
    }

    fn add_edges(&mut self, node: usize) {
        let walker = &self.walker;
        let edges = &mut self.graph.edges;
        let edge =
            |stack, risk, tier| Edge { stack: walker.name(stack), risk, child: UNMADE, tier };
        let first = edges.len();
        if let Some(target) = walker.target {
            let window = walker.stacks.top(target.stack).window;
            // The likeliest moves go first: the tightest good stacks, and then the latest σ.
            for stack in walker.stacks.destinations(Some(target.stack)) {
                let misfit = walker.stacks.top(stack).sigma.abs_diff(window);
                edges.push(edge(stack, walker.risk(stack, window), misfit));
            }
            edges[first..]
                .sort_unstable_by_key(|edge| (edge.risk.to_bits(), edge.tier, edge.stack));
        } else {
            edges.extend(walker.due().map(|at| edge(at.stack, 0.0, at.tier as u32)));
        }
        let node = &mut self.graph.nodes[node];
        node.first_edge = first as u32;
        node.edges = (edges.len() - first) as u16;
    }

    fn stack_of(&self, edge: usize) -> usize {
        let source = self.walker.target.map(|target| target.stack);
        let is_it = |&stack: &usize| {
            self.walker.name(stack) == self.graph.edges[edge].stack && Some(stack) != source
        };
        (0..self.walker.stacks.width()).find(is_it).expect("the edge is of this yard")
    }

    /// Refines the edge's child, which is made first if need be.
    fn visit(&mut self, edge: usize, cutoff: f64) {
        let bookmark = self.walker.bookmark();
        let stack = self.stack_of(edge);
        match self.walker.target {
            Some(target) => self.walker.relocate(target.stack, stack),
            None => {
                self.walker.ask_for(Position { stack, tier: self.graph.edges[edge].tier as usize })
            }
        }
        if self.graph.edges[edge].child == UNMADE {
            self.graph.edges[edge].child = self.node_here() as u32;
        }
        self.refine(self.graph.edges[edge].child as usize, cutoff);
        self.walker.go_back(bookmark);
        self.visits += 1;
        if self.visits.is_multiple_of(EXPECTED.visits_per_poll) {
            self.poll();
        }
    }

    fn poll(&mut self) {
        // Asking the system for its free memory takes longer than solving a small bay. So that is
        // done once, at the 64th poll.
        if self.visits == EXPECTED.visits_per_poll << 6 {
            self.most_bytes = self.most_bytes.min(memory::headroom() / 8);
        }
        self.must_stop = self.budget.exhausted(self.clock) || self.graph.bytes() > self.most_bytes;
    }

    /// The cost of going this way.
    fn cost(&self, edge: usize) -> Bounded {
        let Edge { risk, child, .. } = self.graph.edges[edge];
        match self.graph.nodes.get(child as usize) {
            Some(child) => Bounded { bound: risk + child.bound, is_exact: child.is_solved },
            None => Bounded { bound: risk, is_exact: false },
        }
    }

    /// Works on a node until it is solved, or its bound is over `cutoff`.
    fn refine(&mut self, node: usize, cutoff: f64) {
        let Node { bound, edges, is_solved, .. } = self.graph.nodes[node];
        if is_solved || bound > cutoff + TOLERANCE {
            return;
        }
        if edges == 0 {
            self.add_edges(node);
        }
        if self.walker.target.is_some() {
            self.decide(node, cutoff)
        } else {
            self.draw(node, cutoff)
        }
    }

    /// Gives the node what its children now say of its cost. Returns whether to go on working on it.
    fn update(&mut self, node: usize, cost: Bounded, cutoff: f64) -> bool {
        let node = &mut self.graph.nodes[node];
        node.bound = if cost.is_exact { cost.bound } else { node.bound.max(cost.bound) };
        node.is_solved = cost.is_exact;
        !node.is_solved && node.bound <= cutoff + TOLERANCE && !self.must_stop
    }

    /// The move to work on, and the cost of the next best. No move costs less than the node's own
    /// bound. Of those that tie, a solved one goes first, and otherwise the likeliest.
    fn cheapest(&self, node: usize) -> (usize, f64) {
        let floor = self.graph.nodes[node].bound;
        let mut best = 0;
        let mut least = f64::INFINITY;
        let mut second = f64::INFINITY;
        for edge in self.edges_of(node) {
            let Bounded { bound, is_exact } = self.cost(edge);
            let cost = bound.max(floor);
            if cost < least - TOLERANCE || (is_exact && cost <= least + TOLERANCE) {
                second = least;
                least = cost;
                best = edge;
            } else {
                second = second.min(cost);
            }
        }
        (best, second)
    }

    fn decide(&mut self, node: usize, cutoff: f64) {
        loop {
            let (edge, second) = self.cheapest(node);
            if !self.update(node, self.cost(edge), cutoff) {
                return;
            }
            // Going a little past the next best saves switching between the two all the time.
            let cutoff = cutoff.min(second + EXPECTED.overshoot);
            self.visit(edge, cutoff - self.graph.edges[edge].risk);
        }
    }

    fn draw(&mut self, node: usize, cutoff: f64) {
        let edges = self.edges_of(node);
        for edge in edges.clone() {
            if self.graph.edges[edge].child == UNMADE {
                self.visit(edge, f64::NEG_INFINITY);
            }
        }
        let count = edges.len() as f64;
        for edge in edges.clone().cycle() {
            let total: f64 = edges.clone().map(|edge| self.cost(edge).bound).sum();
            let unsolved = edges.clone().filter(|&edge| !self.cost(edge).is_exact).count();
            let mean = Bounded { bound: total / count, is_exact: unsolved == 0 };
            if !self.update(node, mean, cutoff) {
                return;
            }
            // Each unsolved child is asked for an equal part of the rise that would end this visit.
            let rise = ((cutoff * count - total) / unsolved as f64)
                .clamp(EXPECTED.least_rise, EXPECTED.most_rise);
            let cost = self.cost(edge);
            if !cost.is_exact {
                self.visit(edge, cost.bound + rise);
            }
        }
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        let bytes = self.graph.bytes();
        discard(std::mem::take(&mut self.graph), bytes);
    }
}
