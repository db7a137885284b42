//! The moves that have a multiplier of their own. They form a tree: a block's first move is a root,
//! and each σ that a move can land blocking on gives it a child, in the period of that σ.

use super::periods::{Block, Periods};
use crate::settings::HISTORIES;

/// In place of a move's index.
pub const NO_MOVE: u32 = u32::MAX;

/// The table leaves the unlisted moves out. That is sound only if receiving one never pays, and it
/// costs 1 less the base multiplier.
pub const HIGHEST_BASE_MULTIPLIER: f32 = 1.0;
const _: () = assert!(HIGHEST_BASE_MULTIPLIER <= 1.0, "an unlisted move must never pay");

const _: () = assert!(
    HISTORIES.lowest_multiplier <= HISTORIES.first_multiplier
        && HISTORIES.first_multiplier <= HISTORIES.highest_multiplier,
    "the table is filled once before any step has clamped the multipliers"
);

/// One block's relocation, after one history of earlier ones.
#[derive(Clone, Copy)]
pub struct ListedMove {
    pub block: Block,
    pub period: Block,
    /// The range of σ that it may land on. Only branching narrows it.
    pub lowest: Block,
    pub highest: Block,
    /// In relocations.
    pub multiplier: f32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
}

impl ListedMove {
    #[inline(always)]
    pub fn is_first(&self) -> bool {
        self.parent == NO_MOVE
    }

    fn is_narrowed(&self) -> bool {
        self.lowest > 0 || self.highest < Block::MAX
    }
}

#[derive(Clone)]
pub struct Tree {
    /// In the order in which they would happen, once [`Self::tidy`] has run.
    pub moves: Vec<ListedMove>,
    /// For each block, the multiplier of all its moves that are not listed.
    pub base_multipliers: Vec<f32>,
}

impl Tree {
    /// The first moves alone.
    pub fn new(periods: &Periods) -> Self {
        let base_multipliers = vec![HIGHEST_BASE_MULTIPLIER; periods.list.len()];
        let mut tree = Self { moves: Vec::new(), base_multipliers };
        for (now, period) in (0..).zip(&periods.list) {
            for &block in &period.first_moves {
                tree.push(block, now, NO_MOVE, HISTORIES.first_multiplier);
            }
        }
        tree
    }

    fn push(&mut self, block: Block, period: Block, parent: u32, multiplier: f32) -> u32 {
        self.append(ListedMove {
            block,
            period,
            lowest: 0,
            highest: Block::MAX,
            multiplier,
            parent,
            first_child: NO_MOVE,
            next_sibling: NO_MOVE,
        })
    }

    /// Adds it as its parent's first child, with no children of its own. Returns its index.
    fn append(&mut self, mut listed: ListedMove) -> u32 {
        let index = self.moves.len() as u32;
        listed.first_child = NO_MOVE;
        if let Some(parent) = self.moves.get_mut(listed.parent as usize) {
            listed.next_sibling = parent.first_child;
            parent.first_child = index;
        }
        self.moves.push(listed);
        index
    }

    /// Those of the listed moves, and then the base multipliers.
    pub fn multipliers(&self) -> impl Iterator<Item = f32> {
        let listed = self.moves.iter().map(|listed| listed.multiplier);
        listed.chain(self.base_multipliers.iter().copied())
    }

    pub fn set_multipliers(&mut self, multipliers: &[f32]) {
        self.base_multipliers.copy_from_slice(&multipliers[self.moves.len()..]);
        for (listed, &multiplier) in self.moves.iter_mut().zip(multipliers) {
            listed.multiplier = multiplier;
        }
    }

    /// For each block, its first move.
    pub fn first_moves(&self) -> Vec<Option<usize>> {
        let mut firsts = vec![None; self.base_multipliers.len()];
        for (index, listed) in self.moves.iter().enumerate() {
            if listed.is_first() {
                firsts[usize::from(listed.block)] = Some(index);
            }
        }
        firsts
    }

    /// Each with its index.
    #[inline(always)]
    pub fn children(&self, parent: usize) -> impl Iterator<Item = (usize, &ListedMove)> {
        let mut next = self.moves[parent].first_child as usize;
        std::iter::from_fn(move || {
            let index = next;
            let child = self.moves.get(index)?;
            next = child.next_sibling as usize;
            Some((index, child))
        })
    }

    /// The move that `parent` forces by landing blocking on `sigma`, if it is listed.
    #[inline(always)]
    pub fn child(&self, parent: usize, sigma: Block) -> Option<usize> {
        self.children(parent).find(|(_, child)| child.period == sigma).map(|(index, _)| index)
    }

    /// The multiplier of that child, listed or not.
    pub fn child_multiplier(&self, parent: usize, sigma: Block) -> f32 {
        match self.child(parent, sigma) {
            Some(child) => self.moves[child].multiplier,
            None => self.base_multipliers[usize::from(self.moves[parent].block)],
        }
    }

    /// That child, listed with `multiplier` if it was not. The tree then needs tidying.
    pub fn list_child(&mut self, parent: usize, sigma: Block, multiplier: f32) -> usize {
        match self.child(parent, sigma) {
            Some(child) => child,
            None => self.push(self.moves[parent].block, sigma, parent as u32, multiplier) as usize,
        }
    }

    /// Puts the moves in order, and drops those that no longer need a multiplier of their own.
    /// Returns each move's new index, or [`NO_MOVE`].
    pub fn tidy(&mut self) -> Vec<u32> {
        self.reorder(&self.needed_moves(None))
    }

    /// The same, but the move `kept` stays. Returns its new index.
    pub fn tidy_keeping(&mut self, kept: usize) -> usize {
        self.reorder(&self.needed_moves(Some(kept)))[kept] as usize
    }

    /// For each move, whether it must stay listed. A child always comes after its parent, so one
    /// pass from the end also marks all their ancestors.
    fn needed_moves(&self, kept: Option<usize>) -> Vec<bool> {
        let mut is_needed = vec![false; self.moves.len()];
        for (index, listed) in self.moves.iter().enumerate().rev() {
            is_needed[index] |= kept == Some(index)
                || listed.is_first()
                || listed.multiplier > self.base_multipliers[usize::from(listed.block)]
                || listed.is_narrowed();
            if is_needed[index] && !listed.is_first() {
                is_needed[listed.parent as usize] = true;
            }
        }
        is_needed
    }

    /// The blocks that move in one period all lie on the target. Those that were relocated there
    /// come off first, in the reverse of the order in which they landed, and then the first moves.
    /// So the order is found by piling each move on its period, and taking the piles off in turn.
    fn reorder(&mut self, is_needed: &[bool]) -> Vec<u32> {
        let old = Self { moves: std::mem::take(&mut self.moves), base_multipliers: vec![] };
        self.moves.reserve_exact(old.moves.len());
        // Each pile is a linked list: its top, and for each move the one beneath it.
        let mut top = vec![NO_MOVE; self.base_multipliers.len()];
        let mut beneath = vec![NO_MOVE; old.moves.len()];
        for (index, listed) in old.moves.iter().enumerate().rev() {
            if listed.is_first() {
                beneath[index] = top[usize::from(listed.period)];
                top[usize::from(listed.period)] = index as u32;
            }
        }
        let mut new_index = vec![NO_MOVE; old.moves.len()];
        for period in 0..top.len() {
            let mut index = top[period] as usize;
            while let Some(&listed) = old.moves.get(index) {
                let parent = new_index.get(listed.parent as usize).copied().unwrap_or(NO_MOVE);
                new_index[index] = self.append(ListedMove { parent, ..listed });
                for (child_index, child) in old.children(index) {
                    if is_needed[child_index] {
                        beneath[child_index] = top[usize::from(child.period)];
                        top[usize::from(child.period)] = child_index as u32;
                    }
                }
                index = beneath[index] as usize;
            }
        }
        new_index
    }

    pub fn bytes(&self) -> usize {
        self.moves.capacity() * size_of::<ListedMove>()
            + self.base_multipliers.len() * size_of::<f32>()
    }
}
