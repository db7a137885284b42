//! Chooses where to branch: on a move whose flow is divided between very different σ, and
//! whose pseudocosts are high.

use super::pseudocosts::Pseudocosts;
use crate::bounds::histories::{Block, Landing, Periods, Tree};
use crate::settings::BRANCHING;

#[derive(Clone, Copy)]
pub enum Side {
    /// The move may land only on a σ up to the threshold.
    Lower,
    /// Only on a σ above it.
    Upper,
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }
}

/// What identifies a move across nodes. Its index does not, since each node edits its own tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MoveKey {
    pub block: Block,
    pub period: Block,
}

/// A division of one move's range of σ in two.
#[derive(Clone, Copy)]
pub struct Branch {
    pub move_id: usize,
    pub key: MoveKey,
    pub threshold: Block,
    /// The side with more of the flow.
    pub likelier: Side,
    /// For each side, the rise in the bound that the flows suggest, up to a common factor.
    pub predicted_gains: [f32; 2],
}

impl Branch {
    /// Turns the parent's tree into that of the child on `side`.
    pub fn narrow(&self, tree: &mut Tree, side: Side) {
        match side {
            Side::Lower => tree.moves[self.move_id].highest = self.threshold,
            Side::Upper => tree.moves[self.move_id].lowest = self.threshold + 1,
        }
    }
}

/// Sums over some of a move's landings: of the flow, of the flow times σ, and of the flow times the
/// multiplier of the child that the landing forces.
#[derive(Clone, Copy, Default)]
struct Sums {
    flow: f32,
    sigma: f32,
    multiplier: f32,
}

impl Sums {
    fn of(&Landing { move_id, sigma, flow }: &Landing, tree: &Tree) -> Self {
        let move_id = move_id as usize;
        let is_blocking = sigma < tree.moves[move_id].block;
        let multiplier = if is_blocking { tree.child_multiplier(move_id, sigma) } else { 0.0 };
        Self { flow, sigma: flow * f32::from(sigma), multiplier: flow * multiplier }
    }

    fn add(&mut self, other: Self) {
        self.flow += other.flow;
        self.sigma += other.sigma;
        self.multiplier += other.multiplier;
    }

    fn subtract(&mut self, other: Self) {
        self.flow -= other.flow;
        self.sigma -= other.sigma;
        self.multiplier -= other.multiplier;
    }

    fn mean_sigma(&self) -> f32 {
        self.sigma / self.flow
    }

    fn mean_multiplier(&self) -> f32 {
        self.multiplier / self.flow
    }
}

/// The branch with the highest product of its two sides' expected gains. `landings` are sorted by
/// move and σ. `None` if no move's flow is divided.
pub fn best_branch(
    periods: &Periods,
    tree: &Tree,
    landings: &[Landing],
    pseudocosts: &Pseudocosts,
) -> Option<Branch> {
    let per_block = 1.0 / f32::from(periods.blocks);
    let mut best = None;
    let mut best_score = BRANCHING.least_score;
    for own in landings.chunk_by(|a, b| a.move_id == b.move_id).filter(|own| own.len() > 1) {
        let move_id = own[0].move_id as usize;
        let key = MoveKey { block: tree.moves[move_id].block, period: tree.moves[move_id].period };
        // An early move settles more of what follows.
        let earliness = (-BRANCHING.earliness * f32::from(key.period) * per_block).exp();
        let [lower_cost, upper_cost] = pseudocosts.relative(key);
        let record = (lower_cost * upper_cost).powf(BRANCHING.pseudocost_power);
        let mut lower = Sums::default();
        let mut upper = Sums::default();
        for landing in own {
            upper.add(Sums::of(landing, tree));
        }
        for pair in own.windows(2) {
            let passed = Sums::of(&pair[0], tree);
            lower.add(passed);
            upper.subtract(passed);
            let contrast = (lower.mean_multiplier() - upper.mean_multiplier()).abs()
                + BRANCHING.sigma_contrast * per_block * (upper.mean_sigma() - lower.mean_sigma());
            // Each side gains by the flow that it shuts out, which is the other side's.
            let predicted_gains = [upper, lower]
                .map(|lost| lost.flow.powf(BRANCHING.flow_power) * (contrast * earliness).sqrt());
            let score = predicted_gains[0] * predicted_gains[1] * record;
            if score > best_score {
                let threshold = threshold(key.block, pair[0].sigma, pair[1].sigma);
                let likelier = if lower.flow >= upper.flow { Side::Lower } else { Side::Upper };
                best = Some(Branch { move_id, key, threshold, likelier, predicted_gains });
                best_score = score;
            }
        }
    }
    best
}

/// Where to divide between two σ that `block` has flow to. If it lands blocking on one and well on
/// the other, all good landings go to the upper side.
fn threshold(block: Block, below: Block, above: Block) -> Block {
    if below < block { (above - 1).min(block) } else { above - 1 }
}
