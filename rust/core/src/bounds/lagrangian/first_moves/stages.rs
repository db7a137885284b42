//! A yard's first moves, in *stages*. The stages come in a known order. The moves of one stage may
//! come in any, because equal targets can be dug out in any order.

use crate::runtime::{memory, sort_by_number};
use crate::settings::FIRST_MOVES;
use crate::yard::{Layout, TiedYard};
use std::ops::Range;

/// Under a limit on memory, a row of the table needs this many bytes of headroom: eight times its
/// own size, which leaves the rest to the searches.
const HEADROOM_PER_ROW: usize = 256;

#[derive(Clone, Copy)]
pub struct FirstMove {
    /// The class of the block that moves.
    pub class: usize,
    /// The index of its multiplier.
    pub id: usize,
}

pub struct Stage {
    /// The class that is due.
    pub period: usize,
    /// In [`Stages::moves`], by rising class.
    pub moves: Range<usize>,
}

/// A stack from the stage at which it shows this σ, with its free slots then. Each stack has one
/// at the start, and another whenever a σ that it started with has left.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub stage: usize,
    pub sigma: usize,
    pub free: usize,
}

pub struct Stages {
    pub list: Vec<Stage>,
    pub moves: Vec<FirstMove>,
    /// The number of blocking blocks, and so of multipliers. Merging may leave fewer `moves`.
    pub blocking: usize,
    /// Classes count from 1. The last is an empty stack's.
    pub last_class: usize,
    /// For each class, the first stage in which the σ that lay under it can receive a block.
    pub after: Vec<usize>,
    pub exposures: Vec<Exposure>,
    pub has_merged_classes: bool,
    pub height: usize,
    pub rows_per_step: usize,
}

/// The blocks of one stack that first move in one period, top first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Dig {
    period: usize,
    blockers: Vec<usize>,
}

/// By period.
fn digs<L: Layout>(yard: &TiedYard<L>) -> Vec<Dig> {
    let period_of = |block: usize| yard.class(yard.sigma_under(block));
    let mut digs = Vec::new();
    for stack in 0..yard.width() {
        let blocking: Vec<_> =
            yard.contents(stack).filter(|&block| yard.is_blocking(block)).collect();
        for blockers in blocking.chunk_by(|&a, &b| period_of(a) == period_of(b)) {
            digs.push(Dig { period: period_of(blockers[0]), blockers: blockers.to_vec() });
        }
    }
    digs.sort();
    digs
}

impl Stages {
    /// Merges neighbouring classes until a step has at most `most_rows`, and the table fits. The
    /// bound still holds, since merging only makes more landings good, and frees their slots
    /// sooner. `None` if too few classes would be left.
    pub fn new<L: Layout>(yard: &TiedYard<L>, most_rows: usize) -> Option<Self> {
        let blocks = yard.blocks();
        let starts_class = |block: usize| yard.class(block) == block;
        let classes = (1..=blocks).filter(|&block| starts_class(block)).count();
        let rows = most_rows.min(FIRST_MOVES.most_rows).min(memory::headroom() / HEADROOM_PER_ROW);
        let kept = classes.min(rows / yard.blocking().max(1));
        if kept < FIRST_MOVES.fewest_classes.min(classes) {
            return None;
        }
        let mut class_of = vec![0; blocks + 2];
        let mut seen = 0;
        for (block, class) in (1..=blocks).zip(&mut class_of[1..]) {
            if starts_class(block) {
                seen += 1;
            }
            *class = (seen * kept).div_ceil(classes);
        }
        class_of[blocks + 1] = kept + 1;
        Some(Self::with_classes(yard, &class_of))
    }

    /// `class_of` is by rank, with one more entry for the ground.
    pub fn with_classes<L: Layout>(yard: &TiedYard<L>, class_of: &[usize]) -> Self {
        let is_merged =
            |block: usize| yard.class(block) == block && class_of[block] == class_of[block - 1];
        let mut stages = Self {
            list: vec![],
            moves: vec![],
            blocking: yard.blocking(),
            last_class: class_of[yard.blocks() + 1],
            after: vec![],
            exposures: vec![],
            has_merged_classes: (1..=yard.blocks()).any(is_merged),
            height: yard.height_limit(),
            rows_per_step: 0,
        };
        stages.add_digs(&digs(yard), class_of);
        stages.after = stages.stages_after(class_of);
        for stack in 0..yard.width() {
            stages.add_exposures(yard, stack, class_of);
        }
        stages
    }

    fn add_digs(&mut self, digs: &[Dig], class_of: &[usize]) {
        let mut id = 0;
        for of_period in digs.chunk_by(|a, b| a.period == b.period) {
            let period = class_of[of_period[0].period];
            let mut moves = Vec::new();
            for &block in of_period.iter().flat_map(|dig| &dig.blockers) {
                moves.push(FirstMove { class: class_of[block], id });
                id += 1;
            }
            if of_period.len() == 1 {
                // With one dig in the period, the order of its moves is known.
                for first_move in moves.chunks_mut(1) {
                    self.add_stage(period, first_move);
                }
            } else {
                self.add_stage(period, &mut moves);
            }
        }
    }

    /// Leaves out the move of a block that is merged into its own period. That block counts as one
    /// relocation, as if its multiplier were 1.
    fn add_stage(&mut self, period: usize, moves: &mut [FirstMove]) {
        sort_by_number(moves, |first_move| first_move.class as u64);
        let start = self.moves.len();
        self.moves.extend(moves.iter().filter(|first_move| first_move.class > period));
        let moves = start..self.moves.len();
        if !moves.is_empty() {
            let classes_left = self.last_class - period;
            self.rows_per_step += classes_left * (1 + moves.len()) / 2;
            self.list.push(Stage { period, moves });
        }
    }

    /// The value of [`Self::after`].
    fn stages_after(&self, class_of: &[usize]) -> Vec<usize> {
        let mut sizes = vec![0; self.last_class + 1];
        for &class in class_of {
            sizes[class] += 1;
        }
        let after = |class: usize| {
            // Of several equal blocks one may leave early, and its stack then receives the blockers
            // of the others. The stack of a class's only block receives nothing in that period.
            let period = if sizes[class] > 1 { class } else { class + 1 };
            self.list.partition_point(|stage| stage.period < period)
        };
        (0..=self.last_class).map(after).collect()
    }

    fn add_exposures<L: Layout>(&mut self, yard: &TiedYard<L>, stack: usize, class_of: &[usize]) {
        let class = |sigma: usize| class_of[sigma.min(yard.blocks() + 1)];
        let start = yard.stack(stack);
        let mut shown = Exposure { stage: 0, sigma: class(start.sigma), free: start.free };
        for (block, free) in yard.contents(stack).zip(start.free + 1..) {
            let sigma = class(yard.sigma_under(block));
            if sigma > shown.sigma {
                self.exposures.push(shown);
                shown = Exposure { stage: self.after[shown.sigma], sigma, free };
            }
        }
        self.exposures.push(shown);
    }

    #[inline(always)]
    pub fn moves_of(&self, stage: &Stage) -> &[FirstMove] {
        &self.moves[stage.moves.clone()]
    }
}
