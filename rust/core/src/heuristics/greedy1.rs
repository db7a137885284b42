//! An interpretation of Greedy1 (Ünlüyurt and Aydın, 2012).

use super::min_max::MinMax;
use super::rule::{Rule, indexed_by};
use crate::runtime::Clock;
use crate::settings::GREEDY;
use crate::yard::{BitSet, Layout, NONE, Yard, has_room};

/// A stack, as the blockers that the search has placed so far leave it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    sigma: usize,
    free: usize,
    stack: usize,
}

/// A joint placement of some blockers.
#[derive(Clone, Copy)]
struct Outcome {
    /// How many of them land blocking.
    blocking: usize,
    /// Where the first of them goes.
    stack: usize,
}

/// Places the blocks above the target jointly, so that the fewest land blocking. Placements are
/// tried in Min-Max's order, so the first one found, and the winner of any tie, is Min-Max's.
pub struct Greedy1<L: Layout> {
    index: MinMax<L>,
    blockers: Vec<usize>,
    /// The stacks worth trying, by rising σ at the start.
    candidates: Vec<Candidate>,
    placements_left: usize,
}

impl<L: Layout> Greedy1<L> {
    /// The best placement of the blockers from `depth` on, if under `enough` of them land blocking.
    fn search(&mut self, depth: usize, mut enough: usize) -> Option<Outcome> {
        let Some(&block) = self.blockers.get(depth) else {
            return Some(Outcome { blocking: 0, stack: 0 });
        };
        let mut best = None;
        let mut last_tried = 0;
        while self.placements_left > 0 {
            let Some((turn, position)) = self.next_candidate(block, last_tried) else { break };
            let old = self.candidates[position];
            let blocking = usize::from(old.sigma < block);
            if blocking >= enough {
                break;
            }
            last_tried = turn;
            self.placements_left -= 1;
            self.candidates[position] =
                Candidate { sigma: old.sigma.min(block), free: old.free - 1, ..old };
            if let Some(later) = self.search(depth + 1, enough - blocking) {
                enough = blocking + later.blocking;
                best = Some(Outcome { blocking: enough, stack: old.stack });
            }
            self.candidates[position] = old;
        }
        best
    }

    /// The turn and the position of the candidate with room whose turn follows `last_tried`. Turns
    /// go in Min-Max's order: good stacks before bad ones, and within each the nearest σ first.
    #[inline(always)]
    fn next_candidate(&self, block: usize, last_tried: u64) -> Option<(u64, usize)> {
        let mut next = None;
        for (position, candidate) in self.candidates.iter().enumerate() {
            let is_bad = candidate.sigma < block;
            let turn = u64::from(is_bad) << 32 | candidate.sigma.abs_diff(block) as u64;
            let is_untried = has_room(candidate.free) && turn > last_tried;
            if is_untried && next.is_none_or(|(earliest, _)| turn < earliest) {
                next = Some((turn, position));
            }
        }
        next
    }
}

impl<L: Layout> Rule<L> for Greedy1<L> {
    const ORDER_BLIND: bool = true;
    const MOVES_PER_POLL: usize = 4;

    fn new(yard: &Yard<L>) -> Self {
        let index = MinMax::new(yard);
        Self { index, blockers: Vec::new(), candidates: Vec::new(), placements_left: 0 }
    }

    indexed_by!(index);

    fn choose(&mut self, yard: &Yard<L>, _: usize, _: &Clock) -> usize {
        self.blockers.clear();
        self.blockers.extend(yard.blockers().take(GREEDY.greedy1_blockers));
        self.candidates.clear();
        // With k blockers, none needs more than the k nearest σ on either side of it.
        for &block in &self.blockers {
            for step in [L::Set::above, L::Set::below] {
                let mut sigma = block;
                for _ in 0..self.blockers.len() {
                    sigma = step(&self.index.open, sigma);
                    if sigma == NONE {
                        break;
                    }
                    let stack = yard.stack_of(sigma);
                    self.candidates.push(Candidate { sigma, free: yard.stack(stack).free, stack });
                }
            }
        }
        self.candidates.sort_unstable();
        self.candidates.dedup();
        self.placements_left = GREEDY.greedy1_placements;
        self.search(0, usize::MAX).expect("a feasible yard has room for the blockers").stack
    }
}
