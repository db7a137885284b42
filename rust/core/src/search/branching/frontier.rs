//! The nodes that are still open, and which of them comes next.

use super::branch::{Branch, Side};
use crate::bounds::histories::{Ascent, Tree};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Stands for the plans that keep to its tree's ranges.
pub struct Node {
    /// On those plans: the best of its own ascent and of its ancestors'.
    pub bound: f64,
    /// `None` for the root.
    pub origin: Option<Origin>,
    pub state: State,
}

/// How a node came from its parent.
#[derive(Clone, Copy)]
pub struct Origin {
    pub branch: Branch,
    pub side: Side,
    /// That of the parent's own ascent, against which the branch's gain is measured.
    pub parent_bound: f64,
}

pub enum State {
    /// With the parent's tree, which it shares with its sibling.
    Waiting(Arc<Tree>),
    Started(Box<Ascent>),
}

impl Node {
    /// The bound rounded up, since plans have whole numbers of moves.
    pub fn level(&self) -> usize {
        self.bound.ceil() as usize
    }

    fn bytes(&self) -> usize {
        match &self.state {
            State::Waiting(tree) => size_of::<Self>() + tree.bytes(),
            State::Started(_) => size_of::<Self>(),
        }
    }
}

/// The lowest bound goes first, which raises the reported one. Within the lowest level the search
/// *dives*: it goes on with the likelier child. That finds plans sooner, and wastes nothing, since
/// all nodes of that level must be searched if it has no plan.
#[derive(Default)]
pub struct Frontier {
    /// By the bound, and then the newest first. A bound is never negative, so its bits sort as it
    /// does.
    sorted: BTreeMap<(u64, Reverse<u64>), Node>,
    /// These go before the others, the last first.
    urgent: Vec<Node>,
    /// The level of each node that a thread has in hand.
    in_hand: Vec<usize>,
    added: u64,
    bytes: usize,
}

impl Frontier {
    /// A level under which no plan of an open node lies. `None` once all are closed.
    pub fn level(&self) -> Option<usize> {
        let waiting = self.urgent.iter().chain(self.sorted.values().next()).map(Node::level);
        waiting.chain(self.in_hand.iter().copied()).min()
    }

    /// The node counts as open until it is [released](Self::release).
    pub fn take(&mut self) -> Option<Node> {
        let node = match self.urgent.pop() {
            Some(node) => node,
            None => {
                let (_, node) = self.sorted.pop_first()?;
                self.bytes -= node.bytes();
                node
            }
        };
        self.in_hand.push(node.level());
        Some(node)
    }

    /// `level` is what the node had when it was taken.
    pub fn release(&mut self, level: usize) {
        let index = self.in_hand.iter().position(|&other| other == level);
        self.in_hand.swap_remove(index.expect("it was taken"));
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn add_urgent(&mut self, node: Node) {
        self.urgent.push(node);
    }

    /// Once `most_bytes` are used, the search goes depth first, which needs little memory.
    pub fn add_children(&mut self, likelier: Node, other: Node, most_bytes: usize) {
        let is_full = self.bytes > most_bytes;
        let is_lowest = self.level().is_none_or(|level| likelier.level() <= level);
        for (node, is_urgent) in [(other, is_full), (likelier, is_full || is_lowest)] {
            if is_urgent {
                self.urgent.push(node);
            } else {
                self.added += 1;
                self.bytes += node.bytes();
                self.sorted.insert((node.bound.to_bits(), Reverse(self.added)), node);
            }
        }
    }
}
