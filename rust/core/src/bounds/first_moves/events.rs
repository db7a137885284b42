//! The events of a yard, in *stages*. Stages come in a known order; the events of one, in any.

use crate::runtime::{memory, sort_by_number};
use crate::settings::PRICES;
use crate::yard::{Layout, TiedYard};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Event {
    /// The class of the block that moves.
    pub class: usize,
    /// The index of its price.
    pub id: usize,
}

pub struct Stage {
    pub period: usize,
    /// In `Events::listed`, by rising class.
    pub events: Range<usize>,
}

/// A stack from the time that it shows this σ, with its free slots then.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub stage: usize,
    pub sigma: usize,
    pub free: usize,
}

pub struct Events {
    pub stages: Vec<Stage>,
    pub listed: Vec<Event>,
    pub count: usize,
    /// Classes count from 1. The last is an empty stack's.
    pub last_class: usize,
    /// For each class, the first stage in which what lay under it can receive.
    pub after: Vec<usize>,
    pub exposures: Vec<Exposure>,
    pub is_merged: bool,
    pub height: usize,
    pub rows_per_step: usize,
}

/// The blocks that first move in one period, top first: a list for each stack that has any.
type Digs = (usize, Vec<Vec<usize>>);

fn digs<L: Layout>(yard: &TiedYard<L>) -> Vec<Digs> {
    let mut found = Vec::new();
    for stack in 0..yard.width() {
        let blockers: Vec<_> =
            yard.contents(stack).filter(|&block| yard.is_blocking(block)).collect();
        let period = |&block: &usize| yard.class(yard.sigma_under(block));
        let digs = blockers.chunk_by(|a, b| period(a) == period(b));
        found.extend(digs.map(|dig| (period(&dig[0]), dig.to_vec())));
    }
    found.sort();
    let of_period =
        |digs: &[(usize, Vec<usize>)]| (digs[0].0, digs.iter().map(|dig| dig.1.clone()).collect());
    found.chunk_by(|a, b| a.0 == b.0).map(of_period).collect()
}

impl Events {
    /// Merges neighbouring classes until a step has at most `most_rows`, and the tables fit. That
    /// only makes more landings good, and frees their slots sooner. `None` if too few are left.
    pub fn new<L: Layout>(yard: &TiedYard<L>, most_rows: usize) -> Option<Self> {
        let blocks = yard.blocks();
        let classes = (1..=blocks).filter(|&block| yard.class(block) == block).count();
        let room = PRICES.most_rows.min(memory::headroom() / 256);
        let kept = classes.min(room.min(most_rows) / yard.blocking().max(1));
        (kept >= PRICES.fewest_classes.min(classes)).then_some(())?;
        let mut seen = 0;
        let merged = (0..=blocks + 1).map(|block| {
            seen += usize::from(block > 0 && yard.class(block) == block);
            if block > blocks { kept + 1 } else { (seen * kept).div_ceil(classes.max(1)) }
        });
        Some(Self::listed(yard, &merged.collect::<Vec<_>>()))
    }

    /// `class_of` is by rank, with one more entry for the ground.
    pub(super) fn listed<L: Layout>(yard: &TiedYard<L>, class_of: &[usize]) -> Self {
        let blocks = yard.blocks();
        let mut events = Self {
            stages: vec![],
            listed: vec![],
            count: yard.blocking(),
            last_class: class_of[blocks + 1],
            after: vec![],
            exposures: vec![],
            is_merged: (1..=blocks)
                .any(|block| yard.class(block) == block && class_of[block] == class_of[block - 1]),
            height: yard.height_limit(),
            rows_per_step: 0,
        };
        let mut id = 0;
        for (period, digs) in digs(yard) {
            let mut stage = Vec::new();
            for &block in digs.iter().flatten() {
                stage.push(Event { class: class_of[block], id });
                id += 1;
                // With one dig in the period, the order of its moves is known.
                if digs.len() == 1 {
                    events.add_stage(class_of[period], std::mem::take(&mut stage));
                }
            }
            events.add_stage(class_of[period], stage);
        }
        // Only the stack of a class's one block is sure to receive nothing in that class's period.
        let mut sizes = vec![0; events.last_class + 1];
        class_of.iter().for_each(|&class| sizes[class] += 1);
        let after = |class: usize| {
            events
                .stages
                .partition_point(|stage| stage.period < class + usize::from(sizes[class] <= 1))
        };
        events.after = (0..=events.last_class).map(after).collect();
        for stack in 0..yard.width() {
            let class = |sigma: usize| class_of[sigma.min(blocks + 1)];
            let mut shown = Exposure {
                stage: 0,
                sigma: class(yard.stack(stack).sigma),
                free: yard.stack(stack).free,
            };
            for (block, free) in yard.contents(stack).zip(shown.free + 1..) {
                let sigma = class(yard.sigma_under(block));
                if sigma > shown.sigma {
                    events.exposures.push(shown);
                    shown = Exposure { stage: events.after[shown.sigma], sigma, free };
                }
            }
            events.exposures.push(shown);
        }
        events
    }

    /// An event of a block that is merged into its own period is left out. It keeps a price of 1.
    fn add_stage(&mut self, period: usize, mut events: Vec<Event>) {
        events.retain(|event| event.class > period);
        sort_by_number(&mut events, |event| event.class as u64);
        if !events.is_empty() {
            let alive = self.last_class - period;
            self.rows_per_step += alive * (1 + events.len()) / 2;
            self.stages.push(Stage {
                period,
                events: self.listed.len()..self.listed.len() + events.len(),
            });
            self.listed.extend(events);
        }
    }

    #[inline(always)]
    pub fn of(&self, stage: &Stage) -> &[Event] {
        &self.listed[stage.events.clone()]
    }
}
