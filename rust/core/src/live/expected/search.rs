//! The least expected risk of all landings to come, by best-first search of an AND/OR graph.
//!
//! At a *decision* we pick the mover's stack, and the least cost counts. At a *draw* chance picks
//! the next box of the window, and the mean counts. Each node holds a lower bound on its cost, and
//! the search always works on the moves that look best by those bounds. A node is solved once the
//! children that make up its bound are.

use super::bound::Bounder;
use super::walker::{Fingerprint, Walker};
use crate::live::stacks::{Position, Stacks, Window};
use crate::runtime::{Budget, Clock, discard, memory};
use crate::settings::EXPECTED;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// Costs that are this close count as equal. Rounding errors are a thousand times smaller.
const TOLERANCE: f64 = 1e-11;
const UNMADE: u32 = u32::MAX;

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
    tier: u32,
}

/// A fingerprint is scrambled already.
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
    limit: (Budget, &'a Clock<'a>),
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
        limit: (Budget, &'a Clock<'a>),
    ) -> Self {
        Self {
            walker: Walker::new(stacks, staying, target),
            bounder: Bounder::new(staying),
            graph: Graph::default(),
            most_bytes: EXPECTED.most_bytes,
            limit,
            visits: 0,
            must_stop: false,
        }
    }

    /// A lower bound on the risk, and whether that is its exact value.
    pub fn solve(&mut self) -> (f64, bool) {
        let root = self.node_here();
        self.refine(root, f64::INFINITY);
        (self.graph.nodes[root].bound, self.graph.nodes[root].is_solved)
    }

    /// An optimal stack for each blocker of the target, top first, if they are found in time.
    pub fn best_dig(mut self) -> Option<Vec<usize>> {
        let target = self.walker.target?;
        let blockers = self.walker.stacks.height(target.stack) - target.tier;
        let next_move = |_| {
            self.solve().1.then_some(())?;
            let node = self.node_here();
            let stack = self.stack_of(self.cheapest(node).0);
            self.walker.relocate(target.stack, stack);
            Some(stack)
        };
        (0..blockers).map(next_move).collect()
    }

    /// The node of the walker's yard.
    fn node_here(&mut self) -> usize {
        let (Graph { nodes, known, .. }, walker) = (&mut self.graph, &self.walker);
        let fingerprint = walker.fingerprint();
        *known.entry(((fingerprint >> 64) as u64, fingerprint as u64)).or_insert_with(|| {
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
        let (walker, edges) = (&self.walker, &mut self.graph.edges);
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
        (node.first_edge, node.edges) = (first as u32, (edges.len() - first) as u16);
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
        let (bookmark, stack) = (self.walker.bookmark(), self.stack_of(edge));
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
        // Asking the system takes longer than solving a small bay.
        if self.visits == EXPECTED.visits_per_poll << 6 {
            self.most_bytes = self.most_bytes.min(memory::headroom() / 8);
        }
        self.must_stop =
            self.limit.0.exhausted(self.limit.1) || self.graph.bytes() > self.most_bytes;
    }

    /// A bound on the cost of going this way, and whether it is exact.
    fn cost(&self, edge: usize) -> (f64, bool) {
        let Edge { risk, child, .. } = self.graph.edges[edge];
        self.graph
            .nodes
            .get(child as usize)
            .map_or((risk, false), |child| (risk + child.bound, child.is_solved))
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

    /// Returns whether there is more to do.
    fn update(&mut self, node: usize, (cost, is_solved): (f64, bool), cutoff: f64) -> bool {
        let node = &mut self.graph.nodes[node];
        (node.bound, node.is_solved) =
            (if is_solved { cost } else { node.bound.max(cost) }, is_solved);
        !is_solved && node.bound <= cutoff + TOLERANCE && !self.must_stop
    }

    /// The move to work on, and the cost of the next best. No move costs less than the node's own
    /// bound. Of those that tie, a solved one goes first, and otherwise the likeliest.
    fn cheapest(&self, node: usize) -> (usize, f64) {
        let floor = self.graph.nodes[node].bound;
        let (mut best, mut least, mut second) = (0, f64::INFINITY, f64::INFINITY);
        for edge in self.edges_of(node) {
            let (cost, is_solved) = self.cost(edge);
            let cost = cost.max(floor);
            if cost < least - TOLERANCE || (is_solved && cost <= least + TOLERANCE) {
                (best, least, second) = (edge, cost, least);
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
            let total: f64 = edges.clone().map(|edge| self.cost(edge).0).sum();
            let unsolved = edges.clone().filter(|&edge| !self.cost(edge).1).count();
            if !self.update(node, (total / count, unsolved == 0), cutoff) {
                return;
            }
            // Each unsolved child is asked for an equal part of the rise that would end this visit.
            let rise = ((cutoff * count - total) / unsolved as f64)
                .clamp(EXPECTED.least_rise, EXPECTED.most_rise);
            if let (cost, false) = self.cost(edge) {
                self.visit(edge, cost + rise);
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
