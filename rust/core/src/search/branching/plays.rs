//! Plays the yard through, and keeps track of which listed move each relocation is.

use super::branch::{Branch, MoveKey, Side};
use crate::bounds::histories::{Block, Landing, NO_MOVE, Periods, Tree};
use crate::yard::has_room;

/// A stack that the mover may go to.
#[derive(Clone, Copy)]
struct Destination {
    stack: usize,
    sigma: Block,
}

struct Play<'a> {
    periods: &'a Periods,
    /// Each block with the σ from it down, after an entry for the ground.
    stacks: Vec<Vec<(Block, Block)>>,
    stack_of: Vec<usize>,
    /// For each block, its next move, if that is listed.
    next_moves: Vec<Option<usize>>,
    target: Block,
    plan: Vec<u32>,
}

impl<'a> Play<'a> {
    fn new(periods: &'a Periods, tree: &Tree) -> Self {
        let mut play = Self {
            periods,
            stacks: Vec::new(),
            stack_of: vec![0; periods.list.len()],
            next_moves: tree.first_moves(),
            target: 1,
            plan: Vec::new(),
        };
        for (stack, start) in periods.stacks.iter().enumerate() {
            play.stacks.push(vec![(start.ground, start.ground)]);
            for &block in &start.blocks {
                play.put(block, stack);
            }
        }
        play
    }

    fn top(&self, stack: usize) -> (Block, Block) {
        self.stacks[stack][self.stacks[stack].len() - 1]
    }

    fn put(&mut self, block: Block, stack: usize) {
        let sigma = self.top(stack).1.min(block);
        self.stacks[stack].push((block, sigma));
        self.stack_of[usize::from(block)] = stack;
    }

    /// Retrieves all that can leave, and lifts the next block that must move.
    fn lift(&mut self) -> Option<Block> {
        while self.target <= self.periods.blocks {
            let (block, _) = self.stacks[self.stack_of[usize::from(self.target)]].pop()?;
            if block != self.target {
                return Some(block);
            }
            self.target += 1;
        }
        None
    }

    fn free(&self, stack: usize) -> usize {
        let height = self.stacks[stack].len() - 1;
        self.periods.stacks[stack].limit - height
    }

    fn destinations(&self) -> impl Iterator<Item = Destination> {
        let open = (0..self.stacks.len()).filter(|&stack| has_room(self.free(stack)));
        open.map(|stack| Destination { stack, sigma: self.top(stack).1 })
            .filter(|destination| destination.sigma != self.target)
    }

    fn land(&mut self, block: Block, stack: usize, next_move: Option<usize>) {
        self.put(block, stack);
        self.next_moves[usize::from(block)] = next_move;
        self.plan.push(stack as u32);
    }
}

/// Min-Max's order, in which the best is greatest: the tightest good stack, or else the largest σ.
fn min_max_rank(block: Block, sigma: Block) -> (bool, Block) {
    if sigma > block { (true, Block::MAX - sigma) } else { (false, sigma) }
}

/// The destinations of a plan that sends each block where most of its move's flow goes. Where there
/// is none, it follows Min-Max. `landings` are sorted by move. `None` if it would take `to_beat`
/// moves or more.
pub fn rounded_plan(
    periods: &Periods,
    tree: &Tree,
    landings: &[Landing],
    to_beat: usize,
) -> Option<Vec<u32>> {
    let mut play = Play::new(periods, tree);
    while let Some(block) = play.lift() {
        let listed = play.next_moves[usize::from(block)];
        let move_id = listed.map_or(NO_MOVE, |move_id| move_id as u32);
        let own = &landings[landings.partition_point(|landing| landing.move_id < move_id)..];
        let merit = |&Destination { sigma, .. }: &Destination| {
            let mut own = own.iter().take_while(|landing| landing.move_id == move_id);
            let flow =
                own.find(|landing| landing.sigma == sigma).map_or(0.0, |landing| landing.flow);
            // The bits of floats without a sign are in the order of their values.
            (flow.to_bits(), min_max_rank(block, sigma))
        };
        let Destination { stack, sigma } = play.destinations().max_by_key(merit)?;
        play.land(block, stack, listed.and_then(|move_id| tree.child(move_id, sigma)));
        if play.plan.len() >= to_beat {
            return None;
        }
    }
    Some(play.plan)
}

/// What comes of making the moves that a node's ranges force.
pub enum Opening {
    /// The first move that they leave a choice for.
    Choice(Branch),
    OnlyPlan(Vec<u32>),
    NoPlan,
}

/// For a node whose flows suggest no branch. It makes sure that the search ends, however poor the
/// multipliers are. It lists each move that it makes, so that the next can be branched on.
pub fn opening(periods: &Periods, tree: &mut Tree) -> Opening {
    let mut play = Play::new(periods, tree);
    while let Some(block) = play.lift() {
        let move_id = play.next_moves[usize::from(block)].expect("its last landing listed it");
        let range = tree.moves[move_id].lowest..=tree.moves[move_id].highest;
        let allowed = || play.destinations().filter(|to| range.contains(&to.sigma));
        let Some(Destination { stack, sigma }) = allowed().min_by_key(|to| to.sigma) else {
            return Opening::NoPlan;
        };
        // Two stacks have the same σ only if both are empty and have the same limit.
        if allowed().any(|other| other.sigma != sigma) {
            return Opening::Choice(Branch {
                move_id: tree.tidy_keeping(move_id),
                key: MoveKey { block, period: play.target },
                threshold: sigma,
                likelier: Side::Lower,
                predicted_gains: [0.0; 2],
            });
        }
        let base = tree.base_multipliers[usize::from(block)];
        let next = if sigma < block { Some(tree.list_child(move_id, sigma, base)) } else { None };
        play.land(block, stack, next);
    }
    Opening::OnlyPlan(play.plan)
}
