//! The lower bounds, for a yard with ties.
//!
//! All blocks of the earliest priority, and everything above them, are taken out together before
//! any blocker is placed. No order of retrieval offers a blocker better stacks than that: a block
//! that lands well is on a stack that has no due block left, and stays until all of them have gone.

use crate::bounds::{Bound, Candidate, SEVERAL_DIGS};
use std::collections::BTreeSet;

/// For each height of a stack from 0 up, its σ.
pub fn running_minima(levels: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut minima = vec![u32::MAX];
    for level in levels {
        minima.push(level.min(minima[minima.len() - 1]));
    }
    minima
}

pub fn lower_bound(stacks: &[Vec<u32>], height: usize, bound: Bound) -> usize {
    let mut minima: Vec<_> = stacks.iter().map(|s| running_minima(s.iter().copied())).collect();
    let entry = |minima: &[Vec<u32>], stack: usize| (minima[stack][minima[stack].len() - 1], stack);
    let mut all: BTreeSet<_> = (0..stacks.len()).map(|stack| entry(&minima, stack)).collect();
    let mut open: BTreeSet<_> =
        all.iter().filter(|e| stacks[e.1].len() < height).copied().collect();
    let (mut total, mut sources, mut blockers, mut scratch) = (0, vec![], vec![], vec![]);

    while let Some(&(due, _)) = all.first().filter(|first| first.0 < u32::MAX) {
        while let Some(&(_, stack)) = all.first().filter(|first| first.0 == due) {
            all.pop_first();
            open.remove(&(due, stack));
            let (top, kept) =
                (minima[stack].len() - 1, minima[stack].partition_point(|&m| m > due));
            minima[stack].truncate(kept);
            sources.push((stack, &stacks[stack][kept..top]));
            all.insert(entry(&minima, stack));
            open.insert(entry(&minima, stack));
        }
        for (source, above) in sources.drain(..) {
            let others = open.iter().rev().filter(|entry| entry.1 != source);
            let candidates = others.map(|&(sigma, stack)| Candidate {
                sigma,
                free: (height + 1 - minima[stack].len()) as u32,
            });
            blockers.clear();
            blockers.extend(above.iter().rev().filter(|&&level| level > due));
            let count = blockers.len();
            total += count;
            if bound != Bound::Lb1 && count > 0 {
                let largest = candidates.clone().next().map_or(0, |stack| stack.sigma);
                blockers.retain(|&level| level <= largest);
                total += count - blockers.len();
                let one_dig = above.chunk_by(|a, b| (*a > due) == (*b > due));
                let one_dig = one_dig.filter(|run| run[0] > due).count() == 1;
                let smallest = open.iter().find(|entry| entry.1 != source).filter(|_| one_dig);
                let smallest = smallest.map_or(SEVERAL_DIGS, |entry| entry.0);
                total += bound.crowded_out(&mut blockers, candidates, smallest, &mut scratch);
            }
        }
    }
    total
}
