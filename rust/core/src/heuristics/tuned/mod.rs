//! A rule that scores the candidates with learned weights and takes the lowest.

mod score;
pub mod tied;
pub mod training;
mod weights;
mod wide;

pub use score::{Bad, Good, Weights};

use self::wide::WideYard;
use super::min_max::MinMax;
use super::rule::Rule;
use crate::runtime::{Clock, sort_by_score};
use crate::settings::GREEDY;
use crate::yard::{Layout, NONE, Piles, Stack, Yard};
use score::{Group, LANES, Mover};

/// How much each difference between two shapes counts, beside that in the logarithm of the width.
/// Which moves are good depends more on how tall and how full the stacks are than on their number.
const MEAN_HEIGHT_WEIGHT: f32 = 2.5;
const FILL_WEIGHT: f32 = 3.0;
const UPSIDE_DOWN_WEIGHT: f32 = 2.5;

/// Enough stacks to tell whether a yard is upside down.
const STACKS_SAMPLED: usize = 64;

/// In a random yard half of the blocks that lie on another lie on a smaller one. Here it is over
/// three quarters.
fn is_upside_down<L: Layout>(yard: &Piles<L>) -> bool {
    let mut pairs = 0;
    let mut rises = 0;
    for stack in 0..yard.width().min(STACKS_SAMPLED) {
        pairs += yard.height(stack).saturating_sub(1);
        rises += yard.contents(stack).filter(|&block| yard.under(block) < block).count();
    }
    4 * rises > 3 * pairs
}

/// The trained weights, those of the shape most like this yard's first.
pub(crate) fn trained_for<L: Layout>(yard: &Piles<L>) -> Vec<&'static Weights> {
    let (width, blocks) = (yard.width() as f32, yard.blocks() as f32);
    let fill = blocks / (width * yard.height_limit() as f32);
    let upside_down = is_upside_down(yard);
    let distance = |shape: &training::Shape| {
        let (their_width, their_blocks) = (shape.width as f32, shape.blocks as f32);
        (their_width / width).ln().abs()
            + UPSIDE_DOWN_WEIGHT * f32::from(shape.upside_down != upside_down)
            + MEAN_HEIGHT_WEIGHT * (their_blocks / their_width / (blocks / width)).ln().abs()
            + FILL_WEIGHT * (their_blocks / (their_width * shape.height as f32) - fill).abs()
    };
    let mut sets: Vec<_> = training::SHAPES.iter().map(distance).zip(&weights::TRAINED).collect();
    sort_by_score(&mut sets);
    sets.into_iter().map(|(_, weights)| weights).collect()
}

/// Free slots beyond this many are no better, which makes a huge limit behave like a loose one.
fn useful_height<L: Layout>(yard: &Piles<L>) -> f32 {
    yard.height_limit().min(2 * (yard.blocks() / yard.width().max(1)) + 2) as f32
}

pub(crate) struct Tuned<L: Layout> {
    pub weights: Weights,
    /// The stacks' features, a lane each.
    groups: Vec<Group>,
    /// Kept only for a wide yard.
    index: Option<MinMax<L>>,
    useful_height: f32,
    /// The largest of the blockers under each blocker, for the current target.
    largest_under: Vec<u32>,
    blockers: Vec<u32>,
    current_target: usize,
}

impl<L: Layout> Tuned<L> {
    pub fn with_weights(yard: &Yard<L>, weights: Weights) -> Self {
        Self { weights, ..Self::new(yard) }
    }

    #[inline(always)]
    fn survey_blockers(&mut self, yard: &Yard<L>) {
        self.current_target = yard.target();
        self.blockers.clear();
        self.blockers.extend(yard.blockers().map(|block| block as u32));
        let mut largest = 0;
        for &block in self.blockers.iter().rev() {
            self.largest_under[block as usize] = largest;
            largest = largest.max(block);
        }
    }
}

impl<L: Layout> Rule<L> for Tuned<L> {
    const IS_HOT: bool = true;

    fn new(yard: &Yard<L>) -> Self {
        Self {
            weights: *trained_for(yard)[0],
            groups: vec![Group::CLOSED; yard.width().div_ceil(LANES)],
            index: (yard.width() > GREEDY.widest_scan).then(|| MinMax::new(yard)),
            useful_height: useful_height(yard),
            largest_under: vec![0; yard.blocks() + 1],
            blockers: Vec::new(),
            current_target: NONE,
        }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.groups.fill(Group::CLOSED);
        self.current_target = NONE;
        if let Some(index) = &mut self.index {
            index.clear();
        }
    }

    #[inline(always)]
    fn admit(&mut self, yard: &Yard<L>, index: usize, stack: Stack) {
        let capped = |block: usize| block.min(yard.blocks() + 1) as f32;
        let group = &mut self.groups[index / LANES];
        let mut lane = group.get(index % LANES);
        // With σ unchanged, one more block has just landed blocking.
        lane.pile = if lane.sigma == capped(stack.sigma) && stack.top != stack.sigma {
            lane.pile + 1.0
        } else {
            yard.contents(index).take_while(|&block| block != stack.sigma).count() as f32
        };
        (lane.sigma, lane.top) = (capped(stack.sigma), capped(stack.top));
        lane.free = (stack.free as f32).min(self.useful_height);
        group.set(index % LANES, lane);
        if let Some(sets) = &mut self.index {
            sets.admit(yard, index, stack);
        }
    }

    #[inline(always)]
    fn withdraw(&mut self, index: usize, stack: Stack) {
        self.groups[index / LANES].close(index % LANES);
        if let Some(sets) = &mut self.index {
            sets.withdraw(index, stack);
        }
    }

    #[inline(always)]
    fn choose(&mut self, yard: &Yard<L>, block: usize, _: &Clock) -> usize {
        if self.current_target != yard.target() {
            self.survey_blockers(yard);
        }
        let mover = Mover {
            block: block as f32,
            next: yard.under(block) as f32,
            largest: self.largest_under[block] as f32,
            target: yard.target() as f32,
            remaining: yard.remaining() as f32,
            blocks: yard.blocks() as f32,
            height: self.useful_height,
        };
        match &self.index {
            Some(index) => {
                let wide = WideYard { piles: yard, groups: &self.groups, open: &index.open };
                wide.choose(&self.weights, &mover, block)
            }
            None => score::lowest(&self.weights, &mover, &self.groups).position,
        }
    }
}
