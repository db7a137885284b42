//! Where one crane's stacks are, and what a plan for them costs.

use super::{Spot, Times};
use crate::yard::Lift;
use std::ops::Range;

/// The rows that the crane crosses for a short relocation, loaded and empty together.
const TYPICAL_ROWS: usize = 3;

/// One crane's stacks.
pub struct Site {
    pub times: Times,
    pub spots: Vec<Spot>,
    /// Blocks stay within their stack's group. Groups count from 0.
    pub groups: Vec<u32>,
    /// The first rank of the blocks that never leave.
    pub first_staying: usize,
    /// A lower bound on the relocations of the starting yard.
    pub relocation_bound: usize,
    /// The stacks by group, bay and row. A *cell* is a run of one group and bay.
    sorted: Vec<u32>,
    cells: Vec<Range<usize>>,
    cell_of: Vec<u32>,
}

impl Site {
    pub fn new(
        times: Times,
        spots: Vec<Spot>,
        groups: &[u32],
        first_staying: usize,
        relocation_bound: usize,
    ) -> Self {
        let mut names = groups.to_vec();
        names.sort_unstable();
        names.dedup();
        let groups: Vec<_> =
            groups.iter().map(|group| names.partition_point(|g| g < group) as u32).collect();
        let mut sorted: Vec<u32> = (0..spots.len() as u32).collect();
        sorted.sort_by_key(|&stack| (groups[stack as usize], spots[stack as usize]));
        let key = |&stack: &u32| (groups[stack as usize], spots[stack as usize].bay);
        let mut cells = Vec::<Range<usize>>::new();
        let mut cell_of = vec![0; spots.len()];
        for stacks in sorted.chunk_by(|a, b| key(a) == key(b)) {
            let start = cells.last().map_or(0, |cell| cell.end);
            for &stack in stacks {
                cell_of[stack as usize] = cells.len() as u32;
            }
            cells.push(start..start + stacks.len());
        }
        Self { times, spots, groups, first_staying, relocation_bound, sorted, cells, cell_of }
    }

    #[inline(always)]
    pub fn cell_of(&self, stack: usize) -> usize {
        self.cell_of[stack] as usize
    }

    /// The stacks of a cell, if there is one and a block from `source` may go there.
    #[inline(always)]
    pub fn cell(&self, cell: usize, source: usize) -> Option<&[u32]> {
        let stacks = &self.sorted[self.cells.get(cell)?.clone()];
        if self.groups[stacks[0] as usize] == self.groups[source] { Some(stacks) } else { None }
    }

    /// The cell of `source`'s group in `bay`, or else the next one.
    pub fn cell_in(&self, bay: u32, source: usize) -> usize {
        let key = |stack: u32| (self.groups[stack as usize], self.spots[stack as usize].bay);
        self.cells.partition_point(|cell| key(self.sorted[cell.start]) < (self.groups[source], bay))
    }

    /// Up to `most` of a cell's stacks, around the row of `source`.
    #[inline(always)]
    pub fn around<'a>(&self, stacks: &'a [u32], source: usize, most: usize) -> &'a [u32] {
        if stacks.len() <= most {
            return stacks;
        }
        let middle = stacks
            .partition_point(|&stack| self.spots[stack as usize].row < self.spots[source].row);
        &stacks[middle.saturating_sub(most / 2).min(stacks.len() - most)..][..most]
    }

    /// The time of a lift, and where it leaves the crane. The crane starts over its first lift.
    #[inline(always)]
    pub fn lift(&self, crane: Option<Spot>, lift: Lift) -> (usize, Spot) {
        let from = self.spots[lift.source()];
        let to = lift
            .destination()
            .map_or(Spot { row: 0, ..from }, |destination| self.spots[destination]);
        let empty = self.times.trip(crane.unwrap_or(from), from);
        (empty + self.times.trip(from, to) + self.times.handling, to)
    }

    /// A plan up to the retrieval of the last block that leaves.
    pub fn until_last_retrieval<'a>(&self, lifts: &'a [Lift]) -> &'a [Lift] {
        let retrievals = lifts.iter().enumerate().filter(|(_, lift)| lift.destination().is_none());
        match retrievals.take(self.first_staying - 1).last() {
            Some((position, _)) => &lifts[..=position],
            None => &[],
        }
    }

    /// The time of a plan from the start.
    pub fn time(&self, lifts: &[Lift]) -> usize {
        let mut total = 0;
        let mut crane = None;
        for &lift in self.until_last_retrieval(lifts) {
            let (time, spot) = self.lift(crane, lift);
            total += time;
            crane = Some(spot);
        }
        total
    }

    /// What a relocation adds to the time of a plan in which the block then leaves from `to`.
    /// `neighbours` are the bays of the retrievals just before and after its own.
    #[inline(always)]
    pub fn detour(
        &self,
        from: Spot,
        to: Spot,
        neighbours: [Option<u32>; 2],
        leaves: bool,
    ) -> usize {
        let retrieval = |spot: Spot| {
            let trips = neighbours.iter().flatten().map(|&bay| self.times.along(bay, spot.bay));
            if leaves {
                2 * self.times.per_row * spot.row as usize + trips.sum::<usize>()
            } else {
                0
            }
        };
        // By the triangle inequality, the round trip pays for all that the retrieval can gain.
        self.times.handling + 2 * self.times.trip(from, to) + retrieval(to) - retrieval(from)
    }

    /// The time of a short relocation.
    pub fn typical(&self) -> f32 {
        (self.times.handling + TYPICAL_ROWS * self.times.per_row).max(1) as f32
    }
}
