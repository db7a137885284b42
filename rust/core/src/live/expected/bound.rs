//! A lower bound on the expected risk of all landings to come.
//!
//! Why it holds. Fix the order in which the boxes are fetched, and delete each box from the yard at
//! its first move. That *shrinking yard* does not depend on any choice. Each real stack is its
//! shrinking stack with perhaps more on top, so landing there is at least as risky. The least risk
//! of each dig in the shrinking yard is therefore a bound on the risk of those first moves, even
//! for someone who knows the order. The mean over all orders is a bound on the expected risk.
//!
//! Once a window is over, the shrinking yard is the same whatever its order was. So the windows can
//! be averaged one at a time.

use crate::live::stacks::{Position, Stacks, Window};
use crate::settings::EXPECTED;

/// The orders of a window are gone through if it has at most this many boxes.
const MOST_ORDERED: usize = 5;

/// A stack with room, as a dig sees it.
#[derive(Clone, Copy)]
struct Open {
    sigma: Window,
    /// The boxes of that window, or 0 if they never leave.
    equals: u32,
}

#[derive(Default)]
pub struct Bounder {
    /// The window of the boxes that never leave, or the ground's.
    staying: Window,
    heights: Vec<usize>,
    /// The boxes of the window in hand, each stack's from the top down.
    due: Vec<Position>,
    /// The risk of the rest of the window, once worked out. The index has a bit for each due box
    /// that is still in place.
    known: [Option<f64>; 1 << MOST_ORDERED],
    blockers: Vec<Window>,
    open: Vec<Open>,
    /// The work so far. In a huge yard the later digs are left out, which only lowers the bound.
    stacks_read: usize,
}

impl Bounder {
    pub fn new(staying: Window) -> Self {
        Self { staying, ..Self::default() }
    }

    /// `target` is the box that is being dug out, if one is.
    pub fn bound(&mut self, stacks: &Stacks, target: Option<Position>) -> f64 {
        self.stacks_read = 0;
        self.heights.clear();
        self.heights.extend((0..stacks.width()).map(|stack| stacks.height(stack)));
        let mut total = target.map_or(0.0, |target| self.dig(stacks, target));
        loop {
            let mut window = self.staying;
            let mut empty = 0;
            for (stack, &height) in self.heights.iter().enumerate() {
                window = window.min(stacks.slots(stack)[height].sigma);
                empty += usize::from(height == 0);
            }
            if window == self.staying
                || empty >= EXPECTED.empty_stacks_that_suffice
                || self.has_read_enough()
            {
                return total;
            }
            total += self.window(stacks, window);
        }
    }

    /// Counts one more pass over the stacks.
    fn has_read_enough(&mut self) -> bool {
        self.stacks_read += self.heights.len();
        self.stacks_read > EXPECTED.most_stacks_read
    }

    /// The expected risk of one window's digs. Its boxes are then gone.
    fn window(&mut self, stacks: &Stacks, window: Window) -> f64 {
        self.due.clear();
        let mut is_buried = false;
        for (stack, &height) in self.heights.iter().enumerate() {
            let slots = stacks.slots(stack);
            for tier in (1..=height).rev().take_while(|&tier| slots[tier].sigma == window) {
                if slots[tier].window == window {
                    self.due.push(Position { stack, tier });
                    is_buried |= tier < height;
                }
            }
        }
        let mut total = 0.0;
        if is_buried && self.due.len() <= MOST_ORDERED {
            self.known[..1 << self.due.len()].fill(None);
            total = self.in_any_order(stacks, (1 << self.due.len()) - 1);
        } else if is_buried {
            total = self.at_best(stacks);
        }
        self.remove_due();
        total
    }

    /// Cuts each stack down to under its lowest due box.
    fn remove_due(&mut self) {
        for due in &self.due {
            self.heights[due.stack] = due.tier - 1;
        }
    }

    /// `left` has a bit for each due box that is still in place. Each is as likely to be next.
    fn in_any_order(&mut self, stacks: &Stacks, left: usize) -> f64 {
        if left == 0 {
            return 0.0;
        }
        if let Some(known) = self.known[left] {
            return known;
        }
        let mut total = 0.0;
        for index in (0..self.due.len()).filter(|index| left >> index & 1 == 1) {
            let target = self.due[index];
            // The due boxes over the target are among its blockers, so they go with it.
            let gone = (0..=index).filter(|&other| self.due[other].stack == target.stack);
            let rest = gone.fold(left, |rest, other| rest & !(1 << other));
            let height = self.heights[target.stack];
            total += self.dig(stacks, target) + self.in_any_order(stacks, rest);
            self.heights[target.stack] = height;
        }
        let mean = total / f64::from(left.count_ones());
        self.known[left] = Some(mean);
        mean
    }

    /// For a window with too many orders to go through. In any order, the boxes between two due ones
    /// of a stack make their first moves in one dig. That dig is the least risky if all other stacks
    /// have been dug down by then, so this assumes that they have.
    fn at_best(&mut self, stacks: &Stacks) -> f64 {
        let tops: Vec<_> = self.due.iter().map(|due| self.heights[due.stack]).collect();
        self.remove_due();
        let mut total = 0.0;
        for (index, top) in tops.into_iter().enumerate() {
            let target = self.due[index];
            if index == 0 || self.due[index - 1].stack != target.stack {
                self.heights[target.stack] = top;
            }
            total += self.dig(stacks, target);
        }
        total
    }

    /// The least risk of digging out `target`. It and its blockers are then gone.
    fn dig(&mut self, stacks: &Stacks, target: Position) -> f64 {
        let height = self.heights[target.stack];
        self.heights[target.stack] = target.tier - 1;
        if height == target.tier || self.has_read_enough() {
            return 0.0;
        }
        let blockers = stacks.slots(target.stack)[target.tier + 1..=height].iter().rev();
        self.blockers.clear();
        self.blockers.extend(blockers.take(EXPECTED.most_blockers).map(|slot| slot.window));
        self.open.clear();
        for (stack, &height) in self.heights.iter().enumerate() {
            let has_shrunk = height < stacks.height(stack);
            if (has_shrunk || stacks.has_room(stack)) && stack != target.stack {
                let top = &stacks.slots(stack)[height];
                let equals = if top.sigma < self.staying { top.sigma_count } else { 0 };
                self.open.push(Open { sigma: top.sigma, equals });
            }
        }
        least_risk(&self.blockers, &mut self.open, self.staying)
    }
}

/// Lands the blockers in turn, as if the stacks never filled up and no tie made the next one worse.
///
/// Of the good stacks only the tightest is tried, since any later blocker would do at least as well
/// on the one that is spared.
fn least_risk(blockers: &[Window], open: &mut [Open], staying: Window) -> f64 {
    let Some((&window, rest)) = blockers.split_first() else { return 0.0 };
    // The tightest good stack, as a key and an index. The key puts the least σ first, and then the
    // most boxes of that window.
    let mut tightest = (u64::MAX, 0);
    // Of the tied stacks.
    let mut fewest_equals = u32::MAX;
    for (index, stack) in open.iter().enumerate() {
        if stack.sigma > window {
            tightest =
                tightest.min((u64::from(stack.sigma) << 32 | u64::from(!stack.equals), index));
        } else if stack.sigma == window {
            fewest_equals = fewest_equals.min(stack.equals);
        }
    }
    let mut least = f64::INFINITY;
    if tightest.0 < u64::MAX {
        let landed = Open { sigma: window, equals: u32::from(window < staying) };
        let old = open[tightest.1];
        open[tightest.1] = landed;
        least = least_risk(rest, open, staying);
        open[tightest.1] = old;
    }
    // The blocker may also land on a tied stack, or else block, and so leave all good stacks alone.
    let otherwise = match fewest_equals {
        u32::MAX => 1.0,
        equals => f64::from(equals) / f64::from(equals + 1),
    };
    if otherwise < least { least.min(otherwise + least_risk(rest, open, staying)) } else { least }
}
