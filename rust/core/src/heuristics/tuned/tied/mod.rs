//! The tuned rule for ties: it chooses the next dig as well as each landing.

mod dig;
pub mod training;
mod weights;

pub use super::{Bad, Good, Weights};
pub use dig::Dig;

use super::score::{self, Group, LANES, Lane, Mover};
use super::wide::WideYard;
use super::{MEAN_HEIGHT_WEIGHT, useful_height};
use crate::heuristics::terms;
use crate::runtime::{Clock, per_cpu, sort_by_score};
use crate::settings::{GREEDY, POLLING};
use crate::yard::{BitSet, Layout, NONE, TiedYard};

/// How much a difference in the number of classes counts, beside that in the width.
const CLASSES_WEIGHT: f32 = 0.5;

/// A dig's score is kept as an integer, in this many parts, since integers sort faster.
const URGENCY_PER_SCORE: f32 = 1e4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DueStack {
    urgency: i32,
    stack: u32,
}

terms! { TiedWeights { landing: Weights, dig: Dig } }

pub(crate) struct TiedRule<L: Layout> {
    pub weights: TiedWeights,
    groups: Vec<Group>,
    /// The σ of the stacks with room.
    open: L::Set,
    /// The σ under which each stack was last indexed, so that it can be taken out of `open`.
    indexed: Vec<u32>,
    useful_height: f32,
    /// The due stacks of `queued_class`. The most urgent is at the end.
    queue: Vec<DueStack>,
    queued_class: usize,
    /// For the blockers of the current dig, top last: the largest of those under each.
    largest_under: Vec<f32>,
}

/// A class counts as the middle of its ranks.
#[inline(always)]
fn value<L: Layout>(yard: &TiedYard<L>, block: usize) -> f32 {
    let equals = yard.equals(block);
    (equals.start + equals.end.min(yard.blocks() + 2) - 1) as f32 / 2.0
}

/// The trained weights, those of the shape most like this yard's first. The second set digs as
/// the first does, but lands blocks by the weights for distinct ones, which know more shapes.
pub(crate) fn trained_for<L: Layout>(yard: &TiedYard<L>) -> Vec<TiedWeights> {
    let (width, blocks) = (yard.width() as f32, yard.blocks() as f32);
    let classes = (1..=yard.blocks()).filter(|&block| yard.class(block) == block).count() as f32;
    let distance = |shape: &training::Shape| {
        let (their_width, their_blocks) = (shape.width as f32, shape.blocks as f32);
        (their_width / width).ln().abs()
            + MEAN_HEIGHT_WEIGHT * (their_blocks / their_width / (blocks / width)).ln().abs()
            + CLASSES_WEIGHT * (shape.classes as f32 / classes).ln().abs()
    };
    let mut sets: Vec<_> = training::SHAPES.iter().map(distance).zip(weights::TRAINED).collect();
    sort_by_score(&mut sets);
    let mut sets: Vec<_> = sets.into_iter().map(|(_, weights)| weights).collect();
    sets.insert(1, TiedWeights { landing: *super::trained_for(yard)[0], ..sets[0] });
    sets
}

impl<L: Layout> TiedRule<L> {
    pub fn new(yard: &TiedYard<L>, weights: TiedWeights) -> Self {
        Self {
            weights,
            groups: vec![Group::CLOSED; yard.width().div_ceil(LANES)],
            open: BitSet::new(yard.sigma_end()),
            indexed: vec![0; yard.width()],
            useful_height: useful_height(yard),
            queue: Vec::new(),
            queued_class: 0,
            largest_under: Vec::new(),
        }
    }

    #[inline(always)]
    fn index_all(&mut self, yard: &TiedYard<L>) {
        self.open.clear();
        self.indexed.fill(0);
        for stack in 0..yard.width() {
            self.refresh(yard, stack);
        }
        self.queued_class = 0;
    }

    #[inline(always)]
    fn close(&mut self, stack: usize) {
        self.groups[stack / LANES].close(stack % LANES);
        self.open.remove(self.indexed[stack] as usize);
        self.indexed[stack] = 0;
    }

    #[inline(always)]
    fn refresh(&mut self, yard: &TiedYard<L>, index: usize) {
        let stack = yard.stack(index);
        let end = yard.equals(stack.sigma).end;
        let pile = yard.contents(index).take(self.useful_height as usize).take_while(|&b| b >= end);
        let lane = Lane {
            sigma: value(yard, stack.sigma) + GREEDY.equal_gap,
            top: value(yard, stack.top),
            free: (stack.free as f32).min(self.useful_height),
            pile: pile.count() as f32,
        };
        self.groups[index / LANES].set(index % LANES, lane);
        self.open.remove(self.indexed[index] as usize);
        self.open.insert_if(stack.sigma, stack.has_room());
        self.indexed[index] = stack.sigma as u32;
    }

    /// Lists the stacks of a new period. If there are too many to compare for each dig, it sorts
    /// them once, by the terms that do not depend on other stacks.
    #[inline(always)]
    fn queue_period(&mut self, yard: &TiedYard<L>, scale: dig::Scale) {
        self.queued_class = yard.due().start;
        self.queue.clear();
        self.queue
            .extend(yard.due_stacks().map(|stack| DueStack { urgency: 0, stack: stack as u32 }));
        if self.queue.len() > GREEDY.digs_compared {
            for due in &mut self.queue {
                let score = dig::by_contents(&self.weights.dig, yard, due.stack as usize, scale);
                due.urgency = (-URGENCY_PER_SCORE * score) as i32;
            }
            self.queue.sort_unstable();
        }
    }

    /// Scores the most urgent digs that can be finished, and hands each score and stack to `rate`.
    #[inline(always)]
    fn rate_digs(
        &mut self,
        yard: &TiedYard<L>,
        free_slots: usize,
        mut rate: impl FnMut(f32, usize),
    ) {
        let scale = dig::Scale::of(yard, self.useful_height);
        if self.queued_class != yard.due().start {
            self.queue_period(yard, scale);
        }
        let weights = &self.weights.dig;
        let mut position = self.queue.len();
        let mut rated = 0;
        while position > 0 && rated < GREEDY.digs_compared {
            position -= 1;
            let stack = self.queue[position].stack as usize;
            if !yard.is_due(yard.stack(stack).sigma) {
                self.queue.remove(position);
            } else if self.queue.len() == 1 {
                rate(0.0, stack);
            } else if yard.can_dig(stack, free_slots) {
                let landings = dig::by_landings(weights, yard, stack, &self.open, scale);
                rate(dig::by_contents(weights, yard, stack, scale) + landings, stack);
                rated += 1;
            }
        }
    }

    #[inline(always)]
    fn begin_dig(&mut self, yard: &TiedYard<L>, source: usize) {
        self.close(source);
        self.largest_under.clear();
        self.largest_under.extend(yard.blockers(source).map(|block| value(yard, block)));
        self.largest_under.reverse();
        let mut largest = 0.0f32;
        for slot in &mut self.largest_under {
            let block = *slot;
            *slot = largest;
            largest = largest.max(block);
        }
    }

    /// The best open stack for the top of `source`.
    #[inline(always)]
    fn landing(&self, yard: &TiedYard<L>, source: usize) -> usize {
        let block = yard.stack(source).top;
        let target = value(yard, yard.due().start);
        let mover = Mover {
            block: value(yard, block),
            // An equal block can land well on this one, so it counts as slightly smaller.
            next: value(yard, yard.under(block)) - GREEDY.equal_gap / 2.0,
            largest: *self.largest_under.last().expect("a dig has begun"),
            target,
            remaining: (yard.blocks() + 1) as f32 - target,
            blocks: yard.blocks() as f32,
            height: self.useful_height,
        };
        if yard.width() <= GREEDY.widest_scan {
            return score::lowest(&self.weights.landing, &mover, &self.groups).position;
        }
        let wide = WideYard { piles: yard, groups: &self.groups, open: &self.open };
        wide.choose(&self.weights.landing, &mover, yard.class(block) - 1)
    }

    /// Solves a yard in which nothing can leave, and tells `moved` each (source, destination).
    /// Returns their number, or `None` if that would pass `ceiling` or time runs out.
    #[inline(always)]
    pub fn run(
        &mut self,
        yard: &mut TiedYard<L>,
        ceiling: usize,
        clock: &Clock,
        mut moved: impl FnMut(usize, usize),
    ) -> Option<usize> {
        roll_out(self, yard, ceiling, clock, &mut moved)
    }

    /// Tells `found` the best `landings` moves for each of the best `digs` digs.
    pub fn best_moves(
        &mut self,
        yard: &TiedYard<L>,
        [digs, landings]: [usize; 2],
        mut found: impl FnMut(usize, usize),
    ) {
        self.index_all(yard);
        let mut sources = Vec::new();
        if let Some(source) = yard.digging {
            sources.push((0.0, source));
        } else {
            self.rate_digs(yard, yard.free_slots(), |score, stack| sources.push((score, stack)));
            sort_by_score(&mut sources);
        }
        for &(_, source) in sources.iter().take(digs) {
            self.begin_dig(yard, source);
            let mut closed = vec![source];
            while closed.len() <= landings && self.open.last() != NONE {
                let to = self.landing(yard, source);
                found(source, to);
                self.close(to);
                closed.push(to);
            }
            for stack in closed {
                self.refresh(yard, stack);
            }
        }
    }
}

per_cpu! {
    fn roll_out<L: Layout>(
        rule: &mut TiedRule<L>,
        yard: &mut TiedYard<L>,
        ceiling: usize,
        clock: &Clock,
        moved: &mut dyn FnMut(usize, usize),
    ) -> Option<usize> {
        rule.index_all(yard);
        let slots = yard.free_slots() + yard.remaining();
        let mut made = 0;
        while yard.blocking() > 0 {
            let mut best = yard.digging;
            if best.is_none() {
                let mut least = f32::INFINITY;
                rule.rate_digs(yard, slots - yard.remaining(), |score, stack| {
                    if score < least {
                        least = score;
                        best = Some(stack);
                    }
                });
            }
            let source = best.expect("a feasible yard has a dig that can be finished");
            rule.begin_dig(yard, source);
            yard.digging = Some(source);
            while !rule.largest_under.is_empty() {
                if made % POLLING.greedy_moves == POLLING.greedy_moves - 1 && clock.expired() {
                    return None;
                }
                let to = rule.landing(yard, source);
                yard.shift(source, to);
                rule.refresh(yard, to);
                rule.largest_under.pop();
                moved(source, to);
                made += 1;
            }
            if made + yard.blocking() > ceiling {
                return None;
            }
            yard.retrieve_due(source, #[inline(always)] |yard, stack| rule.refresh(yard, stack));
        }
        Some(made)
    }
}
