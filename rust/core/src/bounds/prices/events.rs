//! The events of a yard, in *stages*. Stages come in a known order; the events of one, in any.

use crate::runtime::{memory, sort_by_number};
use crate::settings::PRICES;
use crate::yard::{Layout, TiedYard};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    FirstMoves,
    /// For distinct blocks only.
    AllMoves,
}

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
    pub form: Form,
    pub stages: Vec<Stage>,
    pub listed: Vec<Event>,
    /// The first moves have the ids under `firsts`, and the later ones those up to `count`.
    pub firsts: usize,
    pub count: usize,
    /// Classes count from 1. The last is an empty stack's.
    pub last_class: usize,
    /// For each class, the first stage in which what lay under it can receive.
    pub after: Vec<usize>,
    /// For a block of `AllMoves`, its move in period `t` has the id `later[block] + t`, modulo a
    /// word.
    later: Vec<usize>,
    /// For such a block: the period, the stage and the id of its first move.
    pub first_moves: Vec<(usize, usize, usize)>,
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
    /// `None` if a step would pass `most_rows`, or the tables their limit.
    pub fn new<L: Layout>(yard: &TiedYard<L>, form: Form, most_rows: usize) -> Option<Self> {
        let (blocks, firsts) = (yard.blocks(), yard.blocking());
        let classes = (1..=blocks).filter(|&block| yard.class(block) == block).count();
        let room = PRICES.most_rows.min(memory::headroom() / 256);
        let events = match form {
            Form::AllMoves
                if classes < blocks
                    || (firsts + blocks) * blocks > room
                    || firsts * blocks * blocks / 12 > most_rows =>
            {
                return None;
            }
            Form::AllMoves => Self::listed(yard, form, &(0..=blocks + 1).collect::<Vec<_>>()),
            Form::FirstMoves => {
                // Merging classes only makes more landings good, and frees their slots sooner.
                let kept = classes.min(room.min(most_rows) / firsts.max(1));
                (kept >= PRICES.fewest_classes.min(classes)).then_some(())?;
                let mut seen = 0;
                let merged = (0..=blocks + 1).map(|block| {
                    seen += usize::from(block > 0 && yard.class(block) == block);
                    if block > blocks { kept + 1 } else { (seen * kept).div_ceil(classes.max(1)) }
                });
                Self::listed(yard, form, &merged.collect::<Vec<_>>())
            }
        };
        (form == Form::FirstMoves || events.rows_per_step <= most_rows).then_some(events)
    }

    /// `class_of` is by rank, with one more entry for the ground.
    pub(super) fn listed<L: Layout>(yard: &TiedYard<L>, form: Form, class_of: &[usize]) -> Self {
        let (blocks, firsts) = (yard.blocks(), yard.blocking());
        let mut events = Self {
            form,
            stages: vec![],
            listed: vec![],
            firsts,
            count: firsts,
            last_class: class_of[blocks + 1],
            after: vec![],
            later: vec![0; blocks + 1],
            first_moves: vec![(0, 0, 0); blocks + 1],
            exposures: vec![],
            is_merged: (1..=blocks)
                .any(|block| yard.class(block) == block && class_of[block] == class_of[block - 1]),
            height: yard.height_limit(),
            rows_per_step: 0,
        };
        let (mut digs, mut moved, mut id) =
            (digs(yard).into_iter().peekable(), Vec::<usize>::new(), 0);
        for period in 1..=blocks {
            // What was put on the target lies over what was there from the start, and so moves
            // first.
            moved.retain(|&block| block > period);
            let later: Vec<_> = moved
                .iter()
                .map(|&class| Event { class, id: events.later(class, period) })
                .collect();
            events.add_stage(period, later);
            let Some((_, digs)) = digs.next_if(|digs| digs.0 == period) else { continue };
            let mut stage = Vec::new();
            for &block in digs.iter().flatten() {
                events.first_moves[block] = (period, events.stages.len(), id);
                stage.push(Event { class: class_of[block], id });
                id += 1;
                if digs.len() == 1 {
                    events.add_stage(class_of[period], std::mem::take(&mut stage));
                }
                if form == Form::AllMoves {
                    events.later[block] = events.count.wrapping_sub(period + 1);
                    events.count += block - period - 1;
                    moved.insert(moved.partition_point(|&other| other < block), block);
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

    /// A block's moves in nearby periods are worth about the same, but in any one step the
    /// subgradient is 0 for most of them. So each also gets its neighbours' values, from about
    /// `reach` of all periods.
    pub fn smooth(&self, subgradient: &mut [f32], reach: f32) {
        let (keep, mut spread) = (1.0 - 1.0 / (1.0 + reach * self.last_class as f32), Vec::new());
        for (block, &(period, _, _)) in self.first_moves.iter().enumerate() {
            if self.form == Form::AllMoves && period > 0 {
                let own = &mut subgradient[self.later(block, period + 1)..][..block - period - 1];
                let carry = |carried: &mut f32, slope: f32| {
                    *carried = keep * (*carried + slope) + 1e-20;
                    Some(*carried - keep * slope)
                };
                spread.clear();
                spread.extend(own.iter().copied().scan(0.0, carry));
                for (sum, after) in
                    spread.iter_mut().rev().zip(own.iter().rev().copied().scan(0.0, carry))
                {
                    *sum += after;
                }
                own.iter_mut().zip(&spread).for_each(|(slope, near)| {
                    *slope += PRICES.neighbours_weight * (1.0 - keep) * near
                });
            }
        }
    }

    #[inline(always)]
    pub fn later(&self, block: usize, period: usize) -> usize {
        self.later[block].wrapping_add(period)
    }

    #[inline(always)]
    pub fn of(&self, stage: &Stage) -> &[Event] {
        &self.listed[stage.events.clone()]
    }
}
