//! Chooses where to branch: on an event whose flow is divided between very different σ, and of a
//! kind that has raised the bound well before.

use crate::bounds::histories::{Block, Landing, Periods, Tree};
use crate::settings::BRANCHING;
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Side {
    /// The event may land only on a σ up to the threshold.
    Lower,
    Upper,
}

#[derive(Clone, Copy)]
pub struct Split {
    pub event: usize,
    /// The event's block and period, which stay the same when the tree is edited.
    pub kind: (Block, Block),
    pub threshold: Block,
    pub likelier: Side,
    /// For each side, the rise in the bound that its flows suggest, up to a common factor.
    pub promise: [f32; 2],
}

impl Split {
    pub fn applied(&self, side: Side, mut tree: Tree) -> Tree {
        match side {
            Side::Lower => tree.events[self.event].highest = self.threshold,
            Side::Upper => tree.events[self.event].lowest = self.threshold + 1,
        }
        tree
    }

    pub fn sides(&self) -> [Side; 2] {
        match self.likelier {
            Side::Lower => [Side::Upper, Side::Lower],
            Side::Upper => [Side::Lower, Side::Upper],
        }
    }
}

/// Sums over some branchings: the rise in the bound, and what was promised.
#[derive(Clone, Copy, Default)]
struct Record {
    rise: f32,
    promise: f32,
}

/// *Pseudocosts*: how much of its promise each kind of branching has kept. A kind is a block, a
/// period and a side.
#[derive(Default)]
pub struct Pseudocosts {
    by_kind: HashMap<(Block, Block), [Record; 2]>,
    all: Record,
}

impl Pseudocosts {
    pub fn note(&mut self, split: &Split, side: Side, rise: f32) {
        let own = &mut self.by_kind.entry(split.kind).or_default()[side as usize];
        for record in [own, &mut self.all] {
            record.rise += rise.clamp(0.0, BRANCHING.highest_rise);
            record.promise += split.promise[side as usize];
        }
    }

    /// For each side, its record against the usual one. It is near 1 for a kind that is little known.
    fn trust(&self, kind: (Block, Block)) -> [f32; 2] {
        let usual = (self.all.rise + 0.01) / (self.all.promise + 0.01);
        self.by_kind.get(&kind).copied().unwrap_or_default().map(|Record { rise, promise }| {
            (rise / usual + BRANCHING.assumed_promise) / (promise + BRANCHING.assumed_promise)
        })
    }
}

/// Some of an event's landings: their flow, and its sums with σ and with the price that they force.
#[derive(Clone, Copy, Default)]
struct Sums {
    flow: f32,
    sigma: f32,
    price: f32,
}

impl Sums {
    fn add(&mut self, other: Self, sign: f32) {
        self.flow += sign * other.flow;
        self.sigma += sign * other.sigma;
        self.price += sign * other.price;
    }
}

/// `landings` are sorted by event and σ. `None` if no event is divided.
pub fn best_split(
    periods: &Periods,
    tree: &Tree,
    landings: &[Landing],
    pseudocosts: &Pseudocosts,
) -> Option<Split> {
    let (mut best, per_block) = ((BRANCHING.least_merit, None), 1.0 / f32::from(periods.blocks));
    for own in landings.chunk_by(|a, b| a.event == b.event).filter(|own| own.len() > 1) {
        let index = own[0].event as usize;
        let event = &tree.events[index];
        let sums = |&Landing { sigma, flow, .. }: &Landing| {
            let price = if sigma < event.block { tree.forced_price(index, sigma) } else { 0.0 };
            Sums { flow, sigma: flow * f32::from(sigma), price: flow * price }
        };
        let (mut lower, mut upper) = (Sums::default(), Sums::default());
        own.iter().for_each(|landing| upper.add(sums(landing), 1.0));
        // An early move settles more of what follows.
        let earliness = (-BRANCHING.earliness * f32::from(event.period) * per_block).exp();
        let kind = (event.block, event.period);
        let trust = pseudocosts.trust(kind);
        for pair in own.windows(2) {
            lower.add(sums(&pair[0]), 1.0);
            upper.add(sums(&pair[0]), -1.0);
            let contrast = (lower.price / lower.flow - upper.price / upper.flow).abs()
                + BRANCHING.sigma_contrast
                    * per_block
                    * (upper.sigma / upper.flow - lower.sigma / lower.flow);
            // Each side gains by the flow that it shuts out.
            let promise = [upper, lower]
                .map(|lost| lost.flow.powf(BRANCHING.flow_power) * (contrast * earliness).sqrt());
            let merit = promise[0] * promise[1] * (trust[0] * trust[1]).powf(BRANCHING.trust_power);
            if merit > best.0 {
                let (below, above) = (pair[0].sigma, pair[1].sigma);
                let threshold =
                    if below < event.block { (above - 1).min(event.block) } else { above - 1 };
                let likelier = if lower.flow >= upper.flow { Side::Lower } else { Side::Upper };
                best = (merit, Some(Split { event: index, kind, threshold, likelier, promise }));
            }
        }
    }
    best.1
}
