//! Plays the yard through, and keeps track of which event each move is.

use super::split::{Side, Split};
use crate::bounds::histories::{Block, Landing, NONE, Periods, Tree};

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
    /// For each block, the event of its next move, if that is listed.
    next_events: Vec<Option<usize>>,
    target: Block,
    plan: Vec<u32>,
}

impl<'a> Play<'a> {
    fn new(periods: &'a Periods, tree: &Tree) -> Self {
        let (size, stacks) = (periods.list.len(), Vec::new());
        let (stack_of, next_events) = (vec![0; size], tree.first_events());
        let mut play = Self { periods, stacks, stack_of, next_events, target: 1, plan: vec![] };
        for (stack, start) in periods.stacks.iter().enumerate() {
            play.stacks.push(vec![(start.ground, start.ground)]);
            start.blocks.iter().for_each(|&block| play.put(block, stack));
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

    fn destinations(&self) -> impl Iterator<Item = Destination> {
        let has_room =
            |&stack: &usize| self.stacks[stack].len() <= self.periods.stacks[stack].limit;
        let open = (0..self.stacks.len()).filter(has_room);
        open.map(|stack| Destination { stack, sigma: self.top(stack).1 })
            .filter(|destination| destination.sigma != self.target)
    }

    fn land(&mut self, block: Block, stack: usize, next_event: Option<usize>) {
        self.put(block, stack);
        self.next_events[usize::from(block)] = next_event;
        self.plan.push(stack as u32);
    }
}

/// The destinations of a plan that sends each block where most of its event's flow goes. Where
/// there is none, it follows Min-Max. `landings` are sorted by event. `None` if it would take
/// `to_beat` moves or more.
pub fn rounded_plan(
    periods: &Periods,
    tree: &Tree,
    landings: &[Landing],
    to_beat: usize,
) -> Option<Vec<u32>> {
    let mut play = Play::new(periods, tree);
    while let Some(block) = play.lift() {
        let event = play.next_events[usize::from(block)];
        let index = event.map_or(NONE, |event| event as u32);
        let own = &landings[landings.partition_point(|landing| landing.event < index)..];
        let merit = |&Destination { sigma, .. }: &Destination| {
            let mut own = own.iter().take_while(|landing| landing.event == index);
            let flow =
                own.find(|landing| landing.sigma == sigma).map_or(0.0, |landing| landing.flow);
            // The bits of floats without a sign are in the order of their values.
            (flow.to_bits(), sigma > block, if sigma > block { !sigma } else { sigma })
        };
        let Destination { stack, sigma } = play.destinations().max_by_key(merit)?;
        play.land(block, stack, event.and_then(|event| tree.child(event, sigma)));
        (play.plan.len() < to_beat).then_some(())?;
    }
    Some(play.plan)
}

pub enum Opening {
    /// The first move that the node's ranges leave a choice for.
    Choice(Split),
    OnlyPlan(Vec<u32>),
    NoPlan,
}

/// For a node whose flows suggest no split. It makes sure that the search ends, however poor the
/// prices are.
pub fn opening(periods: &Periods, tree: &mut Tree) -> Opening {
    let mut play = Play::new(periods, tree);
    while let Some(block) = play.lift() {
        let event = play.next_events[usize::from(block)].expect("its last landing listed it");
        let range = tree.events[event].lowest..=tree.events[event].highest;
        let allowed = || play.destinations().filter(|to| range.contains(&to.sigma));
        let Some(Destination { stack, sigma }) = allowed().min_by_key(|to| to.sigma) else {
            return Opening::NoPlan;
        };
        // Two stacks have the same σ only if both are empty and have the same limit.
        if allowed().any(|other| other.sigma != sigma) {
            let (kind, event) = ((block, play.target), tree.tidy_keeping(event));
            let (likelier, promise) = (Side::Lower, [0.0; 2]);
            return Opening::Choice(Split { event, kind, threshold: sigma, likelier, promise });
        }
        let base_price = tree.base_prices[usize::from(block)];
        play.land(block, stack, (sigma < block).then(|| tree.list(event, sigma, base_price)));
    }
    Opening::OnlyPlan(play.plan)
}
