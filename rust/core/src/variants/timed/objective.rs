//! The crane's time, as the annealer sees it. With the order of retrievals fixed, a plan's time is
//! a sum over its relocations, and changing one placement changes only a few trips.

use super::Site;
use crate::runtime::Random;
use crate::search::anneal::{Objective, Relocation, Shortlist};
use crate::settings::CRANE;
use crate::variants::tied_annealing::TiedObjective;
use crate::variants::{Part, distinct};
use crate::yard::{Lift, Rank};

pub struct Seconds<'a> {
    site: &'a Site,
    /// By rank, the stack that the block starts on.
    homes: Vec<u32>,
}

impl Seconds<'_> {
    #[inline(always)]
    fn neighbour_bays(
        &self,
        Relocation { block, neighbours: [before, after], .. }: Relocation,
    ) -> [Option<u32>; 2] {
        let bay = |other: u32, stack: Option<u32>| {
            let leaves = (1..self.site.first_staying).contains(&(other as usize));
            leaves
                .then(|| self.site.spots[stack.unwrap_or(self.homes[other as usize]) as usize].bay)
        };
        [bay(block - 1, before), bay(block + 1, after)]
    }
}

impl Objective for Seconds<'_> {
    const IS_FLAT: bool = false;
    const REPEATER_CHANCE: f32 = CRANE.repeater_chance;

    #[inline(always)]
    fn move_cost(&self, relocation: Relocation, to: u32) -> usize {
        let (site, leaves) = (self.site, (relocation.block as usize) < self.site.first_staying);
        let (from, to) = (site.spots[relocation.from as usize], site.spots[to as usize]);
        let neighbours =
            if from.bay == to.bay { [None; 2] } else { self.neighbour_bays(relocation) };
        site.detour(from, to, neighbours, leaves)
    }

    fn least(&self) -> usize {
        self.site.times.handling
    }

    #[inline(always)]
    fn typical(&self) -> f32 {
        self.site.typical()
    }

    /// The block's own bay, and that of its neighbours if they share one, since it is free to go
    /// there.
    #[inline(always)]
    fn nearby(&self, relocation: Relocation, random: &mut Random, shortlist: &mut Shortlist) {
        let (site, source) = (self.site, relocation.from as usize);
        let (own, [before, after]) = (site.cell_of(source), self.neighbour_bays(relocation));
        let other =
            match [before, after][random.below(2)].filter(|&bay| bay != site.spots[source].bay) {
                Some(bay) if before == after => site.cell_in(bay, source),
                _ if random.unit() > CRANE.away_chance => own,
                Some(bay) if random.below(2) == 0 => site.cell_in(bay, source),
                _ => (own + 2 * random.below(2)).wrapping_sub(1),
            };
        for cell in [Some(own), Some(other).filter(|&other| other != own)].into_iter().flatten() {
            let stacks = site.cell(cell, source).unwrap_or_default();
            shortlist.extend(site.around(stacks, source, CRANE.rows_tried));
        }
    }
}

impl TiedObjective for Site {
    const SETUPS_PER_RUN: u64 = CRANE.setups_per_annealing_run;

    type Objective<'a> = Seconds<'a>;

    fn objective(&self, ranked: &[Vec<Rank>]) -> Seconds<'_> {
        let mut homes = vec![0; 1 + ranked.iter().map(Vec::len).sum::<usize>()];
        for (stack, contents) in (0..).zip(ranked) {
            contents.iter().for_each(|block| homes[block.index()] = stack);
        }
        Seconds { site: self, homes }
    }

    /// The ranks may order blocks that stay so that one seems to block another. Those moves go.
    fn lifts(&self, _: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>> {
        let lifts = distinct::lifts(ranked, plan);
        Some(Lift::completed(ranked.iter().map(Vec::len), self.work(&lifts)))
    }

    fn cost(&self, lifts: &[Lift]) -> usize {
        self.time(lifts)
    }

    fn bay(&self, stack: usize) -> u32 {
        self.spots[stack].bay
    }
}
