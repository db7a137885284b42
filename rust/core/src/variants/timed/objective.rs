//! The crane's time, as the annealer sees it. With the order of retrievals fixed, a plan's time is
//! a sum over its relocations, and changing one placement changes only a few trips.

use super::Site;
use crate::runtime::Random;
use crate::search::anneal::{Objective, Relocation, Shortlist};
use crate::settings::CRANE;
use crate::variants::tied_annealing::TiedObjective;
use crate::variants::{Part, distinct};
use crate::yard::{Lift, Rank};

pub struct CraneTime<'a> {
    site: &'a Site,
    /// By rank, the stack that the block starts on.
    homes: Vec<u32>,
}

impl CraneTime<'_> {
    /// The bays of the retrievals just before and after that of the relocated block. A block that
    /// never leaves has none.
    #[inline(always)]
    fn neighbour_bays(&self, relocation: Relocation) -> [Option<u32>; 2] {
        let Relocation { block, neighbours: [before, after], .. } = relocation;
        let bay = |other: u32, stack: Option<u32>| {
            if !(1..self.site.first_staying).contains(&(other as usize)) {
                return None;
            }
            let stack = stack.unwrap_or(self.homes[other as usize]);
            Some(self.site.spots[stack as usize].bay)
        };
        [bay(block - 1, before), bay(block + 1, after)]
    }

    /// A cell to try beside the block's own, or else its own. The cell need not exist.
    #[inline(always)]
    fn other_cell(&self, relocation: Relocation, random: &mut Random) -> usize {
        let site = self.site;
        let source = relocation.from as usize;
        let own = site.cell_of(source);
        let [before, after] = self.neighbour_bays(relocation);
        let neighbour =
            [before, after][random.below(2)].filter(|&bay| bay != site.spots[source].bay);
        // If both neighbours leave from one bay, taking the block there saves a trip later.
        if let Some(bay) = neighbour
            && before == after
        {
            return site.cell_in(bay, source);
        }
        if random.unit() > CRANE.away_chance {
            return own;
        }
        if let Some(bay) = neighbour
            && random.below(2) == 0
        {
            return site.cell_in(bay, source);
        }
        if random.below(2) == 0 { own.wrapping_sub(1) } else { own + 1 }
    }
}

impl Objective for CraneTime<'_> {
    const IS_FLAT: bool = false;
    const REPEATER_CHANCE: f32 = CRANE.repeater_chance;

    #[inline(always)]
    fn move_cost(&self, relocation: Relocation, to: u32) -> usize {
        let site = self.site;
        let leaves = (relocation.block as usize) < site.first_staying;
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

    /// The nearest rows of the block's own bay, and sometimes of one other.
    #[inline(always)]
    fn nearby(&self, relocation: Relocation, random: &mut Random, shortlist: &mut Shortlist) {
        let site = self.site;
        let source = relocation.from as usize;
        let rows = |cell| {
            site.around(site.cell(cell, source).unwrap_or_default(), source, CRANE.rows_tried)
        };
        let own = site.cell_of(source);
        let other = self.other_cell(relocation, random);
        shortlist.extend(rows(own));
        if other != own {
            shortlist.extend(rows(other));
        }
    }
}

impl TiedObjective for Site {
    const SETUPS_PER_RUN: u64 = CRANE.setups_per_annealing_run;

    type Objective<'a> = CraneTime<'a>;

    fn objective(&self, ranked: &[Vec<Rank>]) -> CraneTime<'_> {
        let mut homes = vec![0; 1 + ranked.iter().map(Vec::len).sum::<usize>()];
        for (stack, contents) in (0..).zip(ranked) {
            for block in contents {
                homes[block.index()] = stack;
            }
        }
        CraneTime { site: self, homes }
    }

    /// The blocks that stay have ranks too, so the plan may go on to dig them out. Those moves come
    /// after the last true retrieval, and are cut off.
    fn lifts(&self, _: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>> {
        let lifts = distinct::lifts(ranked, plan);
        Some(Lift::completed(ranked.iter().map(Vec::len), self.until_last_retrieval(&lifts)))
    }

    fn cost(&self, lifts: &[Lift]) -> usize {
        self.time(lifts)
    }

    fn bay(&self, stack: usize) -> u32 {
        self.spots[stack].bay
    }
}
