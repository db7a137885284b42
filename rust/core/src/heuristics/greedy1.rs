//! An interpretation of Greedy1 (Ünlüyurt and Aydın, 2012).

use super::min_max::MinMax;
use super::rule::{Rule, indexed_by};
use crate::runtime::Clock;
use crate::settings::GREEDY;
use crate::yard::{BitSet, Layout, NONE, Yard};

/// Places the blocks above the target jointly, so that the fewest land blocking. Placements are
/// tried in Min-Max's order, so the first one found, and the winner of any tie, is Min-Max's.
pub struct Greedy1<L: Layout> {
    index: MinMax<L>,
    blockers: Vec<usize>,
    /// (σ, free slots, stack) of the candidates worth trying, by rising σ at the start.
    stacks: Vec<(usize, usize, usize)>,
    placements_left: usize,
}

impl<L: Layout> Greedy1<L> {
    /// The fewest blockers from `depth` on that land blocking, if under `enough`, and where the
    /// first of them goes.
    fn search(&mut self, depth: usize, mut enough: usize) -> Option<(usize, usize)> {
        let Some(&block) = self.blockers.get(depth) else { return Some((0, 0)) };
        let preference = |sigma: usize| (sigma < block, sigma.abs_diff(block));
        let (mut best, mut tried) = (None, (false, 0));
        while self.placements_left > 0 {
            let open = self.stacks.iter().enumerate().filter(|(_, stack)| stack.1 > 0);
            let ranked = open.map(|(position, stack)| (preference(stack.0), position));
            let Some((rank, position)) = ranked.filter(|next| next.0 > tried).min() else { break };
            let (old, blocking) = (self.stacks[position], usize::from(rank.0));
            if blocking >= enough {
                break;
            }
            (tried, self.placements_left) = (rank, self.placements_left - 1);
            self.stacks[position] = (old.0.min(block), old.1 - 1, old.2);
            if let Some((later, _)) = self.search(depth + 1, enough - blocking) {
                enough = blocking + later;
                best = Some((enough, old.2));
            }
            self.stacks[position] = old;
        }
        best
    }
}

impl<L: Layout> Rule<L> for Greedy1<L> {
    const ORDER_BLIND: bool = true;
    const POLL_MASK: usize = 3;

    fn new(yard: &Yard<L>) -> Self {
        let index = MinMax::new(yard);
        Self { index, blockers: Vec::new(), stacks: Vec::new(), placements_left: 0 }
    }

    indexed_by!(index);

    fn choose(&mut self, yard: &Yard<L>, _: usize, _: &Clock) -> usize {
        self.blockers.clear();
        self.blockers.extend(yard.blockers().take(GREEDY.greedy1_blockers));
        self.stacks.clear();
        // With k blockers, none needs more than the k nearest σ on either side of it.
        for &block in &self.blockers {
            for step in [L::Set::above, L::Set::below] {
                let next = |&sigma: &usize| Some(step(&self.index.open, sigma));
                let nearest = std::iter::successors(Some(block), next).skip(1);
                for sigma in nearest.take(self.blockers.len()).take_while(|&sigma| sigma != NONE) {
                    let stack = yard.stack_of(sigma);
                    self.stacks.push((sigma, yard.stack(stack).free, stack));
                }
            }
        }
        self.stacks.sort_unstable();
        self.stacks.dedup();
        self.placements_left = GREEDY.greedy1_placements;
        self.search(0, usize::MAX).expect("a feasible yard has room for the blockers").1
    }
}
