//! The subgradient: sends each stack through the shortlisted offers, to see which it takes.
//!
//! The minimum of passing and landing is *smoothed*: a parabola rounds off its corner. The share
//! of a stack that lands is the slope of that curve, so it changes gently with the prices. None of
//! this can make the bound false, since the bound holds for any prices.

use super::lanes::{LANES, Rows, Shares, high_product, lane_of, plus, zip};
use super::periods::{Block, Periods};
use super::table::Offer;
use super::tree::Tree;
use crate::runtime::per_cpu;
use crate::settings::HISTORIES;

/// Two forks that lead nowhere. A stack pays nothing more at the first, and cannot go to the second.
const END: u32 = 0;
const BARRED: u32 = 1;
/// The share that stands for the whole of a choice.
const CERTAIN: u16 = 1 << 15;

/// An offer, linked to the forks that follow it.
#[derive(Clone, Copy, Default)]
struct Fork {
    passing: u32,
    /// After landing, the next fork with a slot less; and the next once a new σ has left again.
    landing: u32,
    afterwards: u32,
    /// The indices of the price that is refunded, and of the one that is paid.
    received: u32,
    forced: u32,
}

/// So many stacks receive this event on this σ.
#[derive(Clone, Copy)]
pub struct Landing {
    pub event: u32,
    pub sigma: Block,
    pub flow: f32,
}

/// Prices are indexed by event, then by block for the base prices, and then comes one that is 0.
pub struct Flows {
    /// Latest first, so that a fork leads only to those before it.
    forks: Vec<Fork>,
    /// For each fork that lands an event: its index, and the landing.
    landings: Vec<(usize, Landing)>,
    /// For each σ, its row's forks with their periods.
    by_row: Vec<Vec<(Block, u32)>>,
    /// The fork and the lane at which each exposed stack starts.
    starts: Vec<(u32, usize)>,
    /// A stack is sent in this many parts.
    parts: i16,
    costs: Rows,
    shares: Rows,
    /// The parts that reach a fork as they were, and those that reach it by a landing.
    passed: Rows,
    landed: Rows,
    /// For each fork, the parts that have taken its offer, over all sendings since it was linked.
    taken: Vec<i32>,
    sendings: usize,
}

impl Flows {
    pub fn new(periods: &Periods) -> Self {
        Self {
            forks: Vec::new(),
            landings: Vec::new(),
            by_row: vec![Vec::new(); periods.list.len()],
            starts: Vec::new(),
            // All stacks together must fit one lane.
            parts: (i16::MAX as usize / periods.stacks.len()).min(HISTORIES.parts) as i16,
            costs: Rows::new(0),
            shares: Rows::new(0),
            passed: Rows::new(0),
            landed: Rows::new(0),
            taken: Vec::new(),
            sendings: 0,
        }
    }

    pub fn forks(&self) -> usize {
        self.forks.len()
    }

    /// The first fork of a row that is after this period.
    fn after(&self, period: Block, row: Block) -> u32 {
        let forks = &self.by_row[usize::from(row)];
        let later = forks.partition_point(|&(other, _)| other > period);
        forks[..later].last().map_or(END, |&(_, fork)| fork)
    }

    fn next(&self, row: Block) -> u32 {
        self.by_row[usize::from(row)].last().map_or(END, |&(_, fork)| fork)
    }

    /// `offers` come earliest first.
    pub fn link(&mut self, periods: &Periods, tree: &Tree, offers: &[Offer]) {
        let base_price = |block: Block| (tree.events.len() + usize::from(block)) as u32;
        let no_price = (tree.events.len() + tree.base_prices.len()) as u32;
        self.forks.clear();
        self.forks.resize(2, Fork::default());
        self.landings.clear();
        self.by_row.iter_mut().for_each(Vec::clear);
        for &Offer { event, row, sigma } in offers.iter().take(HISTORIES.most_forks / 2).rev() {
            let (block, period) =
                (tree.events[event as usize].block, tree.events[event as usize].period);
            let (afterwards, forced) = match block < sigma {
                true => (self.after(block, sigma), no_price),
                false => (
                    END,
                    tree.child(event as usize, sigma)
                        .map_or(base_price(block), |child| child as u32),
                ),
            };
            let (passing, landing) = (self.next(row), self.next(block.min(sigma)));
            let mut fork = Fork { passing, landing, afterwards, received: event, forced };
            self.landings.push((self.forks.len(), Landing { event, sigma, flow: 0.0 }));
            if sigma != row {
                // A stand-in is a landing of its own, after which the event's is the only way on.
                let (landing, afterwards) = (self.forks.len() as u32, self.after(sigma, row));
                self.forks.push(Fork { passing: BARRED, ..fork });
                fork = Fork {
                    passing,
                    landing,
                    afterwards,
                    received: base_price(sigma),
                    forced: no_price,
                };
            }
            self.by_row[usize::from(row)].push((period, self.forks.len() as u32));
            self.forks.push(fork);
        }
        self.starts.clear();
        for (before, period) in (0..).zip(&periods.list[1..]) {
            for &(sigma, free) in &period.exposed {
                self.starts.extend(
                    lane_of(free)
                        .zip(Some(self.after(before, sigma)))
                        .map(|(lane, fork)| (fork, lane)),
                );
            }
        }
        if self.costs.all().len() < self.forks.len() + 4 {
            let rows = || Rows::new(self.forks.len() + self.forks.len() / 4);
            (self.costs, self.shares, self.passed, self.landed) = (rows(), rows(), rows(), rows());
            self.costs.all_mut()[BARRED as usize] = [i16::MAX; LANES];
        }
        (self.taken, self.sendings) = (vec![0; self.forks.len()], 0);
    }

    /// Adds to each price's `balance` how many more parts of stacks force its event than receive
    /// it, and returns the size of a part. All else is in the table's units.
    pub fn send(&mut self, prices: &[i16], unit: i16, margin: i16, balances: &mut [i32]) -> f32 {
        choose(self, prices, unit, margin.max(1));
        for rows in [&mut self.passed, &mut self.landed] {
            rows.all_mut()[..self.forks.len()].fill([0; LANES]);
        }
        for &(fork, lane) in &self.starts {
            let parts = &mut self.passed.all_mut()[fork as usize][lane];
            *parts = parts.saturating_add(self.parts);
        }
        follow(self, balances);
        self.sendings += 1;
        1.0 / f32::from(self.parts)
    }

    /// The landings that were taken since the forks were linked, with their mean flows.
    pub fn landings(&self) -> impl Iterator<Item = Landing> {
        let per_part = 1.0 / f32::from(self.parts) / self.sendings as f32;
        let taken = self.landings.iter().filter(|&&(fork, _)| self.taken[fork] > 0);
        taken.map(move |&(fork, landing)| Landing {
            flow: self.taken[fork] as f32 * per_part,
            ..landing
        })
    }
}

per_cpu! {
    /// Finds each fork's smoothed cost, and the share that takes its offer.
    fn choose(flows: &mut Flows, prices: &[i16], unit: i16, margin: i16) -> () {
        let (share_per_unit, zero) = ((CERTAIN / 2).div_ceil(margin as u16), [0; LANES]);
        let (mut costs, shares) = (flows.costs.view(), flows.shares.all_mut());
        for (index, (fork, shares)) in flows.forks.iter().zip(shares).enumerate().skip(2) {
            let cost = unit - prices[fork.received as usize] + prices[fork.forced as usize];
            let on_top = plus(&costs.with_a_slot_less(fork.landing as usize), &[cost; LANES]);
            // Through memory, since the compiler uses vectors only for expressions of limited depth.
            *costs.row(index) = plus(&on_top, costs.row(fork.afterwards as usize));
            let passing = *costs.row(fork.passing as usize);
            let landing = *costs.row(index);
            let lead = zip(&plus(&passing, &[margin; LANES]), &landing, i16::saturating_sub);
            let near = zip(&zip(&lead, &zero, i16::max), &[2 * margin; LANES], i16::min);
            let share = |near: i16, _| (near as u16).wrapping_mul(share_per_unit).min(CERTAIN) as i16;
            let taken = zip(&near, &zero, share);
            let curve = zip(&passing, &zip(&near, &taken, high_product), i16::saturating_sub);
            (*costs.row(index), *shares) = (zip(&curve, &landing, i16::min), taken);
        }
    }
}

per_cpu! {
    /// Moves the stacks through the forks. Each share is replaced by the parts that it takes.
    fn follow(flows: &mut Flows, balances: &mut [i32]) -> () {
        let (mut passed, mut landed) = (flows.passed.view(), flows.landed.view());
        let add = |sum: &mut Shares, more: &Shares| *sum = plus(sum, more);
        let forks = flows.forks.iter().zip(flows.shares.all_mut());
        for (index, (fork, shares)) in forks.enumerate().skip(2).rev() {
            let stacks = plus(passed.row(index), &landed.after_a_landing(index));
            // The odd 1 makes a certain choice take all, in spite of the rounding down.
            let taken = zip(&stacks, shares, |stacks, share| high_product(stacks << 1 | 1, share));
            *shares = taken;
            add(passed.row(fork.passing as usize), &zip(&stacks, &taken, i16::saturating_sub));
            add(landed.row(fork.landing as usize), &taken);
            add(passed.row(fork.afterwards as usize), &taken);
        }
        let forks = flows.forks.iter().zip(flows.shares.all()).zip(&mut flows.taken);
        for ((fork, taken), all_taken) in forks.skip(2) {
            let parts = i32::from(wide::i16x16::new(*taken).reduce_add());
            balances[fork.received as usize] -= parts;
            balances[fork.forced as usize] += parts;
            *all_taken += parts;
        }
    }
}
