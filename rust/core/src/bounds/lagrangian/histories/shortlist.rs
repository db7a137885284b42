//! Picks the transitions that matter: those on a way through the table that is nearly some stack's
//! cheapest. They are about a tenth of all, and the subgradient steps use them alone.
//!
//! It goes forward in time. Each stack starts with an *allowance*: how much more than its cheapest
//! way it may pay. Every choice that is not the best uses up the difference, and a transition is
//! shortlisted if some stack can take it and have some allowance left.

use super::periods::{Block, Exposure, Periods};
use super::rows::{Costs, Rows, lane_of};
use super::table::Table;
use super::transitions::Transition;
use super::tree::Tree;
use crate::bounds::lagrangian::lanes::{LANES, greatest, is_anywhere_under, least, minus, plus};
use crate::runtime::per_cpu;

pub struct Shortlist {
    /// For each σ, the most allowance with which a stack can have it now.
    allowances: Rows,
    scratch: Rows,
    /// For each block, the σ that show again when it leaves, each with its allowance.
    covered: Vec<Vec<(Block, Costs)>>,
    /// Earliest first.
    pub transitions: Vec<Transition>,
}

impl Shortlist {
    pub fn new(periods: &Periods) -> Self {
        let size = periods.list.len();
        Self {
            allowances: Rows::new(size),
            scratch: Rows::new(1),
            covered: vec![Vec::new(); size],
            transitions: Vec::new(),
        }
    }

    /// `reach` is each stack's allowance. The table must have kept the transitions within it.
    pub fn pick(&mut self, periods: &Periods, tree: &Tree, table: &Table, reach: f32) {
        self.allowances.all_mut().fill([0; LANES]);
        self.transitions.clear();
        walk(self, periods, tree, table, table.units(reach).max(1));
    }

    /// Shortlists a landing of `block`, and hands the allowance on to the σ that it leads to.
    #[inline(always)]
    fn take(&mut self, transition: Transition, block: Block, mut allowance: Costs) {
        self.transitions.push(transition);
        let Transition { row, sigma, .. } = transition;
        if sigma != row {
            self.covered[usize::from(sigma)].push((row, allowance));
            allowance = self.after_a_landing(allowance);
        }
        if block < sigma {
            self.covered[usize::from(block)].push((sigma, allowance));
        }
        let allowance = self.after_a_landing(allowance);
        self.arrive(block.min(sigma), &allowance);
    }

    #[inline(always)]
    fn after_a_landing(&mut self, allowance: Costs) -> Costs {
        self.scratch.all_mut()[0] = allowance;
        self.scratch.after_a_landing(0)
    }

    #[inline(always)]
    fn arrive(&mut self, sigma: Block, allowance: &Costs) {
        let row = &mut self.allowances.all_mut()[usize::from(sigma)];
        *row = greatest(row, allowance);
    }
}

per_cpu! {
    fn walk(list: &mut Shortlist, periods: &Periods, tree: &Tree, table: &Table, reach: i16) -> () {
        let zero = [0; LANES];
        // These are latest first, so each period's are cut off their end.
        let mut transitions = table.close.transitions();
        let mut savings = table.close.savings();
        for (now, period) in periods.list.iter().enumerate() {
            for &Exposure { sigma, free } in &period.exposures {
                if let Some(lane) = lane_of(free) {
                    list.allowances.all_mut()[usize::from(sigma)][lane] = reach;
                }
            }
            let move_of = |transition: &Transition| &tree.moves[transition.move_id as usize];
            let later = transitions.partition_point(|it| usize::from(move_of(it).period) > now);
            for (transition, saving) in transitions[later..].iter().zip(&savings[later..]).rev() {
                let allowance = &mut list.allowances.all_mut()[usize::from(transition.row)];
                // Landing loses a saving that is under 0, and passing loses one that is over 0.
                let if_taken = plus(allowance, &least(saving, &zero));
                *allowance = minus(allowance, &greatest(saving, &zero));
                if is_anywhere_under(&zero, &if_taken) {
                    list.take(*transition, move_of(transition).block, if_taken);
                }
            }
            transitions = &transitions[..later];
            savings = &savings[..later];
            while let Some((sigma, allowance)) = list.covered[now].pop() {
                list.arrive(sigma, &allowance);
            }
        }
    }
}
