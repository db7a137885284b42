//! Picks the offers that matter: those that some stack can take on a way through the table that is
//! nearly its cheapest. They are about a tenth of all, and the prices climb on them alone.

use super::lanes::{Costs, LANES, Rows, is_anywhere_under, lane_of, plus, zip};
use super::periods::{Block, Periods};
use super::table::{Offer, Table};
use super::tree::Tree;
use crate::runtime::per_cpu;

pub struct Shortlist {
    /// For each σ now, how much more a stack that has it may lose against its cheapest way.
    slack: Rows,
    scratch: Rows,
    /// For each block, the σ that it may cover, each with the slack that is left then.
    covered: Vec<Vec<(Block, Costs)>>,
    /// Earliest first.
    pub offers: Vec<Offer>,
}

impl Shortlist {
    pub fn new(periods: &Periods) -> Self {
        let (size, scratch) = (periods.list.len(), Rows::new(1));
        Self {
            slack: Rows::new(size),
            scratch,
            covered: vec![Vec::new(); size],
            offers: Vec::new(),
        }
    }

    /// The table must have kept the offers within `reach`.
    pub fn pick(&mut self, periods: &Periods, tree: &Tree, table: &Table, reach: f32) {
        self.slack.all_mut().fill([0; LANES]);
        self.offers.clear();
        walk(self, periods, tree, table, table.units(reach).max(1));
    }

    #[inline(always)]
    fn follow(&mut self, offer: Offer, block: Block, mut slack: Costs) {
        self.offers.push(offer);
        if offer.sigma != offer.row {
            self.covered[usize::from(offer.sigma)].push((offer.row, slack));
            slack = self.after_a_landing(slack);
        }
        if block < offer.sigma {
            self.covered[usize::from(block)].push((offer.sigma, slack));
        }
        let slack = self.after_a_landing(slack);
        self.reach(block.min(offer.sigma), &slack);
    }

    #[inline(always)]
    fn after_a_landing(&mut self, slack: Costs) -> Costs {
        self.scratch.all_mut()[0] = slack;
        self.scratch.after_a_landing(0)
    }

    #[inline(always)]
    fn reach(&mut self, sigma: Block, slack: &Costs) {
        let row = &mut self.slack.all_mut()[usize::from(sigma)];
        *row = zip(row, slack, i16::max);
    }
}

per_cpu! {
    fn walk(list: &mut Shortlist, periods: &Periods, tree: &Tree, table: &Table, reach: i16) -> () {
        let ((mut offers, mut gains), zero) = (table.close_offers(), [0; LANES]);
        for (now, period) in periods.list.iter().enumerate() {
            for &(sigma, free) in &period.exposed {
                let row = &mut list.slack.all_mut()[usize::from(sigma)];
                lane_of(free).inspect(|&lane| row[lane] = reach);
            }
            let period_of = |offer: &Offer| usize::from(tree.events[offer.event as usize].period);
            let later = offers.partition_point(|offer| period_of(offer) > now);
            for (&offer, gain) in offers[later..].iter().zip(&gains[later..]).rev() {
                let slack = &mut list.slack.all_mut()[usize::from(offer.row)];
                let if_taken = plus(slack, &zip(gain, &zero, i16::min));
                *slack = zip(slack, &zip(gain, &zero, i16::max), i16::saturating_sub);
                if is_anywhere_under(&zero, &if_taken) {
                    list.follow(offer, tree.events[offer.event as usize].block, if_taken);
                }
            }
            (offers, gains) = (&offers[..later], &gains[..later]);
            while let Some((sigma, slack)) = list.covered[now].pop() {
                list.reach(sigma, &slack);
            }
        }
    }
}
