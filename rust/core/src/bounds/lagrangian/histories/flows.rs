//! The subgradient: sends each stack through the shortlisted transitions, to see which it takes.
//!
//! The shortlist is linked into a network of *decisions*, each between passing and landing. The
//! minimum of the two is *smoothed*: a parabola rounds off its corner. The share of a stack that
//! lands is the slope of that curve, so it changes gently with the multipliers. None of this can
//! make the bound false, since the bound holds for any multipliers.

use super::periods::{Block, Exposure, Periods};
use super::rows::{Rows, Shares, lane_of};
use super::transitions::Transition;
use super::tree::Tree;
use crate::bounds::lagrangian::lanes::{LANES, greatest, least, minus, plus, zip};
use crate::runtime::per_cpu;
use crate::settings::HISTORIES;

/// The first two decisions are dead ends. A stack pays nothing more at `END`, and cannot go to
/// `BARRED`.
const END: u32 = 0;
const BARRED: u32 = 1;
const DEAD_ENDS: usize = 2;
/// The share that stands for the whole of a choice.
const CERTAIN: u16 = 1 << 15;

const _: () = assert!(
    HISTORIES.most_blocks <= i16::MAX as usize && HISTORIES.parts > 0,
    "every stack needs at least one part, and all parts must fit in one lane"
);

/// A transition, linked to the decisions that follow it.
#[derive(Clone, Copy, Default)]
struct Decision {
    passing: u32,
    /// After landing: the next decision with a slot less, and the next once a new σ has left again.
    landing: u32,
    afterwards: u32,
    /// The indices of the multiplier that is refunded, and of the one that is paid.
    received: u32,
    forced: u32,
}

/// `flow` stacks, usually a fraction of one, receive this move on this σ.
#[derive(Clone, Copy)]
pub struct Landing {
    pub move_id: u32,
    pub sigma: Block,
    pub flow: f32,
}

/// Multipliers are indexed as in [`Tree::multipliers`], with one more at the end that is always 0.
pub struct Flows {
    /// Latest first, so that a decision leads only to those before it.
    decisions: Vec<Decision>,
    /// For each decision that lands a listed move: its index, and the landing.
    landings: Vec<(usize, Landing)>,
    /// For each σ, the period and the index of each of its decisions.
    by_row: Vec<Vec<(Block, u32)>>,
    /// The decision and the lane at which each exposed stack starts.
    starts: Vec<(u32, usize)>,
    /// A stack is sent in this many parts.
    parts: i16,
    costs: Rows,
    shares: Rows,
    /// The parts that reach a decision as they were, and those that reach it by a landing.
    passed: Rows,
    landed: Rows,
    /// For each decision, the parts that have landed there, over all sendings since it was linked.
    taken: Vec<i32>,
    sendings: usize,
}

impl Flows {
    pub fn new(periods: &Periods) -> Self {
        // All stacks together must fit one lane.
        let most_parts = i16::MAX as usize / periods.stacks.len().max(1);
        Self {
            decisions: Vec::new(),
            landings: Vec::new(),
            by_row: vec![Vec::new(); periods.list.len()],
            starts: Vec::new(),
            parts: most_parts.min(HISTORIES.parts) as i16,
            costs: Rows::new(0),
            shares: Rows::new(0),
            passed: Rows::new(0),
            landed: Rows::new(0),
            taken: Vec::new(),
            sendings: 0,
        }
    }

    pub fn decisions(&self) -> usize {
        self.decisions.len()
    }

    /// The first decision of a row that is after this period.
    fn after(&self, period: Block, row: Block) -> u32 {
        let decisions = &self.by_row[usize::from(row)];
        let later = decisions.partition_point(|&(other, _)| other > period);
        decisions[..later].last().map_or(END, |&(_, decision)| decision)
    }

    /// The earliest decision of a row that is linked so far.
    fn next(&self, row: Block) -> u32 {
        self.by_row[usize::from(row)].last().map_or(END, |&(_, decision)| decision)
    }

    /// Builds the network. `transitions` come earliest first.
    pub fn link(&mut self, periods: &Periods, tree: &Tree, transitions: &[Transition]) {
        self.decisions.clear();
        self.decisions.resize(DEAD_ENDS, Decision::default());
        self.landings.clear();
        for row in &mut self.by_row {
            row.clear();
        }
        // A transition with a stand-in makes two decisions.
        for &transition in transitions.iter().take(HISTORIES.most_decisions / 2).rev() {
            self.add(tree, transition);
        }
        self.starts.clear();
        for (before, period) in (0..).zip(&periods.list[1..]) {
            for &Exposure { sigma, free } in &period.exposures {
                if let Some(lane) = lane_of(free) {
                    self.starts.push((self.after(before, sigma), lane));
                }
            }
        }
        let count = self.decisions.len();
        // `Rows::all` includes the rows of padding.
        if self.costs.all().len() < count + 4 {
            for rows in [&mut self.costs, &mut self.shares, &mut self.passed, &mut self.landed] {
                *rows = Rows::new(count + count / 4);
            }
            self.costs.all_mut()[BARRED as usize] = [i16::MAX; LANES];
        }
        self.taken = vec![0; count];
        self.sendings = 0;
    }

    #[inline(always)]
    fn add(&mut self, tree: &Tree, Transition { move_id, row, sigma }: Transition) {
        let base_multiplier = |block: Block| (tree.moves.len() + usize::from(block)) as u32;
        let no_multiplier = (tree.moves.len() + tree.base_multipliers.len()) as u32;
        let listed = &tree.moves[move_id as usize];
        let mut decision = Decision {
            passing: self.next(row),
            landing: self.next(listed.block.min(sigma)),
            afterwards: END,
            received: move_id,
            forced: no_multiplier,
        };
        if listed.block < sigma {
            decision.afterwards = self.after(listed.block, sigma);
        } else {
            let child = tree.child(move_id as usize, sigma);
            decision.forced = child.map_or(base_multiplier(listed.block), |child| child as u32);
        }
        self.landings.push((self.decisions.len(), Landing { move_id, sigma, flow: 0.0 }));
        if sigma != row {
            // A stand-in is a landing of its own, after which the move's is the only way on.
            let stand_in = Decision {
                passing: decision.passing,
                landing: self.decisions.len() as u32,
                afterwards: self.after(sigma, row),
                received: base_multiplier(sigma),
                forced: no_multiplier,
            };
            self.decisions.push(Decision { passing: BARRED, ..decision });
            decision = stand_in;
        }
        self.by_row[usize::from(row)].push((listed.period, self.decisions.len() as u32));
        self.decisions.push(decision);
    }

    /// Adds to each multiplier's entry of `balances` how many more parts of stacks force its move
    /// than receive it, and returns the size of a part. `margin` is half the width of the smoothing.
    /// It and the `multipliers` are in the table's units.
    pub fn send(
        &mut self,
        multipliers: &[i16],
        unit: i16,
        margin: i16,
        balances: &mut [i32],
    ) -> f32 {
        choose(self, multipliers, unit, margin.max(1));
        for rows in [&mut self.passed, &mut self.landed] {
            rows.all_mut()[..self.decisions.len()].fill([0; LANES]);
        }
        for &(decision, lane) in &self.starts {
            let parts = &mut self.passed.all_mut()[decision as usize][lane];
            *parts = parts.saturating_add(self.parts);
        }
        follow(self, balances);
        self.sendings += 1;
        1.0 / f32::from(self.parts)
    }

    /// The landings that were taken since the network was linked, with their mean flows.
    pub fn landings(&self) -> impl Iterator<Item = Landing> {
        let per_part = 1.0 / f32::from(self.parts) / self.sendings as f32;
        let taken = self.landings.iter().filter(|&&(decision, _)| self.taken[decision] > 0);
        taken.map(move |&(decision, landing)| Landing {
            flow: self.taken[decision] as f32 * per_part,
            ..landing
        })
    }
}

/// The upper half of the product, for numbers without a sign.
#[inline(always)]
fn high_product(a: i16, b: i16) -> i16 {
    ((u32::from(a as u16) * u32::from(b as u16)) >> 16) as i16
}

per_cpu! {
    /// Goes backward in time, and finds each decision's smoothed cost and the share that lands:
    ///
    /// ```text
    /// lead  = passing − landing + margin, clamped to 0..=2 margin
    /// share = lead / (2 margin)
    /// cost  = min(passing − lead · share / 2, landing)
    /// ```
    fn choose(flows: &mut Flows, multipliers: &[i16], unit: i16, margin: i16) -> () {
        let share_per_unit = (CERTAIN / 2).div_ceil(margin as u16);
        let share_of = |lead: i16, _| (lead as u16).wrapping_mul(share_per_unit).min(CERTAIN) as i16;
        let zero = [0; LANES];
        let mut costs = flows.costs.view();
        let decisions = flows.decisions.iter().zip(flows.shares.all_mut());
        for (index, (decision, shares)) in decisions.enumerate().skip(DEAD_ENDS) {
            let refund = multipliers[decision.received as usize];
            let cost = unit - refund + multipliers[decision.forced as usize];
            let on_top = plus(&costs.with_a_slot_less(decision.landing as usize), &[cost; LANES]);
            // Through memory, since the compiler uses vectors only for expressions of limited depth.
            *costs.row(index) = plus(&on_top, costs.row(decision.afterwards as usize));
            let passing = *costs.row(decision.passing as usize);
            let landing = *costs.row(index);
            let lead = minus(&plus(&passing, &[margin; LANES]), &landing);
            let lead = least(&greatest(&lead, &zero), &[2 * margin; LANES]);
            let share = zip(&lead, &zero, share_of);
            let curve = minus(&passing, &zip(&lead, &share, high_product));
            *costs.row(index) = least(&curve, &landing);
            *shares = share;
        }
    }
}

per_cpu! {
    /// Moves the stacks forward through the network. Each share is replaced by the parts that land.
    fn follow(flows: &mut Flows, balances: &mut [i32]) -> () {
        let mut passed = flows.passed.view();
        let mut landed = flows.landed.view();
        let add = |sum: &mut Shares, more: &Shares| *sum = plus(sum, more);
        let decisions = flows.decisions.iter().zip(flows.shares.all_mut());
        for (index, (decision, shares)) in decisions.enumerate().skip(DEAD_ENDS).rev() {
            let stacks = plus(passed.row(index), &landed.after_a_landing(index));
            // The odd 1 makes a certain choice take all, in spite of the rounding down.
            let taken = zip(&stacks, shares, |stacks, share| high_product(stacks << 1 | 1, share));
            *shares = taken;
            add(passed.row(decision.passing as usize), &minus(&stacks, &taken));
            add(landed.row(decision.landing as usize), &taken);
            add(passed.row(decision.afterwards as usize), &taken);
        }
        let decisions = flows.decisions.iter().zip(flows.shares.all()).zip(&mut flows.taken);
        for ((decision, taken), all_taken) in decisions.skip(DEAD_ENDS) {
            let parts = i32::from(wide::i16x16::from_array(*taken).reduce_add());
            balances[decision.received as usize] -= parts;
            balances[decision.forced as usize] += parts;
            *all_taken += parts;
        }
    }
}
