//! A bound without the restriction: the cheapest order in which to take the yard apart.
//!
//! Watch only the blocks that have not moved yet. A *peel* takes a stack's σ and the blocks over it
//! out of that picture. A block *settles* if it lands well and never moves again. A peel costs:
//!
//! - 1 if σ is not due, since a block that blocks nothing must then be relocated.
//! - 1 for each of its blocks that cannot settle, since that block moves at least twice.
//!
//! To settle, a block needs a stack whose σ is no earlier than itself. Peels only make σ later, so
//! the σ at the time of the peel is the most that the block can have found. None of the peel's
//! blocks is retrieved before the peel is over, so those that settle on one stack must arrive
//! latest first. For example, if a 5 and then a 7 are lifted, and only one stack's σ is over 7,
//! both cannot settle there.
//!
//! Every plan takes the stacks apart in some order of peels, and makes at least that order's cost
//! in moves beyond the blocking count. `docs/bounds.md` has the argument in full.

use crate::runtime::mix;
use crate::search::deepening::{Answers, TranspositionTable};
use crate::settings::UNRESTRICTED;
use crate::yard::{BitSet, Fingerprint, Layout, NONE, Stack, Stacks, TiedYard};

/// For each block and ground, a hash of it and all that is under it. A stack's hash is then that of
/// its top, and a peel has nothing to update.
#[derive(Clone)]
pub struct StackHashes(pub Vec<u64>);

impl StackHashes {
    pub fn new<L: Layout>(yard: &TiedYard<L>) -> Self {
        let mut hashes = Self(vec![0; yard.sigma_end()]);
        for stack in 0..yard.width() {
            let blocks: Vec<_> = yard.contents(stack).collect();
            hashes.0[yard.blocks() + 1 + stack] =
                mix((1 + yard.stack(stack).free + blocks.len()) as u64);
            for &block in blocks.iter().rev() {
                hashes.link(yard, block, yard.under(block));
            }
        }
        hashes
    }

    #[inline(always)]
    pub fn link<L: Layout>(&mut self, yard: &TiedYard<L>, block: usize, under: usize) {
        self.0[block] = mix(self.0[under].rotate_left(23) ^ yard.class(block) as u64);
    }

    #[inline(always)]
    pub fn fingerprint<L: Layout>(&self, stacks: &Stacks<L>, width: usize) -> Fingerprint {
        let tops = (0..width).map(|stack| self.0[stacks.get(stack).top]);
        tops.fold(Fingerprint::default(), |sum, top| {
            Fingerprint(
                sum.0.wrapping_add(top),
                sum.1.wrapping_add((top ^ top >> 29).wrapping_mul(top | 1)),
            )
        })
    }
}

/// What a question is about. Its answers are kept in the table.
#[derive(Clone, Copy)]
pub struct Question<'a, L: Layout> {
    pub yard: &'a TiedYard<L>,
    pub hashes: &'a StackHashes,
    pub table: &'a TranspositionTable,
}

/// What it takes to undo a peel.
struct Peel {
    index: usize,
    before: Stack,
    was_open: bool,
}

/// Whether a block could settle on the stack's σ: there is a slot over it now, or will be once the
/// blocks that lie there have gone.
#[inline(always)]
fn is_open(stack: Stack) -> bool {
    stack.has_room() || stack.top != stack.sigma
}

pub struct Relaxation<L: Layout> {
    stacks: Stacks<L>,
    sigmas: L::Set,
    /// The σ of the stacks that are [open](is_open).
    open: L::Set,
    /// The peels in force.
    trail: Vec<Peel>,
    /// The peels tried for the last question.
    pub peels: u64,
}

pub fn lower_bound<L: Layout>(yard: &TiedYard<L>) -> usize {
    let hashes = StackHashes::new(yard);
    let table = TranspositionTable::small();
    let question = Question { yard, hashes: &hashes, table: &table };
    let mut relaxation = Relaxation::new(yard);
    let mut peels = 0;
    let mut excess = 0;
    while peels < UNRESTRICTED.most_peels && !relaxation.allows(question, None, excess) {
        peels += relaxation.peels;
        excess += 1;
    }
    yard.blocking() + excess
}

impl<L: Layout> Relaxation<L> {
    pub fn new(yard: &TiedYard<L>) -> Self {
        let sigmas = L::Set::new(yard.sigma_end());
        Self {
            stacks: yard.stacks().clone(),
            open: sigmas.clone(),
            sigmas,
            trail: vec![],
            peels: 0,
        }
    }

    /// False only if no plan has at most `slack` moves beyond the blocking count. With a `source`,
    /// that stack's top block is taken away first.
    #[inline(always)]
    pub fn allows(&mut self, question: Question<L>, source: Option<usize>, slack: usize) -> bool {
        let yard = question.yard;
        self.stacks.copy_from(yard.stacks());
        if let Some(source) = source {
            self.stacks.set(source, yard.without(yard.stack(source), yard.stack(source).top, 0));
        }
        self.sigmas.clear();
        self.open.clear();
        for stack in (0..yard.width()).map(|index| self.stacks.get(index)) {
            self.sigmas.insert(stack.sigma);
            self.open.insert_if(stack.sigma, is_open(stack));
        }
        self.trail.clear();
        self.peels = 0;
        slack >= UNRESTRICTED.most_slack || yard.blocking() == 0 || self.search(question, slack)
    }

    /// Whether some order of peels costs at most `slack`. It may leave some peels in force,
    /// which the caller takes back.
    fn search(&mut self, question: Question<L>, slack: usize) -> bool {
        let yard = question.yard;
        let (first, cost) = loop {
            let first = self.sigmas.first();
            if first > yard.blocks() || self.peels > UNRESTRICTED.most_peels {
                return true;
            }
            // A peel that costs nothing only makes a σ later, which cannot harm another peel. So it
            // is made at once, without a branch.
            let cost = self.cost(yard, first, true, slack + 1);
            let end = yard.equals(first).end;
            let mut free = first;
            if cost > 0 {
                free = self.sigmas.above(first);
                while free != NONE && free < end && self.cost(yard, free, true, 1) > 0 {
                    free = self.sigmas.above(free);
                }
            }
            if free == NONE || free >= end {
                break (first, cost);
            }
            self.peel(yard, free);
        };
        if slack == 0 {
            return false;
        }
        let key = question.hashes.fingerprint(&self.stacks, yard.width());
        let answers = Answers::about(key, question.table);
        if let Some(answer) = answers.recall(slack) {
            return answer;
        }
        let in_force = self.trail.len();
        let mut sigma = first;
        let mut is_enough = false;
        while sigma != NONE && sigma <= yard.blocks() && !is_enough {
            let is_due = sigma < yard.equals(first).end;
            let cost =
                if sigma == first { cost } else { self.cost(yard, sigma, is_due, slack + 1) };
            if let Some(left) = slack.checked_sub(cost) {
                self.peel(yard, sigma);
                is_enough = self.search(question, left);
                self.take_back(in_force);
            }
            sigma = self.sigmas.above(sigma);
        }
        answers.learn(slack, is_enough);
        is_enough
    }

    /// The cost of peeling at `sigma`, or some value of at least `enough`.
    #[inline(always)]
    fn cost(&mut self, yard: &TiedYard<L>, sigma: usize, is_due: bool, enough: usize) -> usize {
        self.peels += 1;
        let stack = self.stacks.get(yard.stack_of(sigma));
        let class = yard.class(sigma);
        // The latest σ that a block could settle on, on another stack.
        let mut latest = self.open.last();
        if latest == sigma {
            latest = self.open.below(sigma);
        }
        let mut cost = if is_due { 0 } else { 1 + usize::from(latest < class) };
        // The blocking blocks that could each settle alone, but compete for the stacks.
        let mut rivals = [0; UNRESTRICTED.most_rivals];
        let mut count = 0;
        let mut block = stack.top;
        while block != sigma {
            let own = yard.class(block);
            if own > class && own > latest {
                cost += 1;
            } else if own > class && count < UNRESTRICTED.most_rivals {
                rivals[count] = block;
                count += 1;
            }
            block = yard.under(block);
        }
        if count > 1 && cost < enough {
            cost += unsettled(yard, &mut self.open, &rivals[..count], enough - cost);
        }
        cost
    }

    #[inline(always)]
    fn peel(&mut self, yard: &TiedYard<L>, sigma: usize) {
        let index = yard.stack_of(sigma);
        let stack = self.stacks.get(index);
        self.trail.push(Peel { index, before: stack, was_open: is_open(stack) });
        let rest = yard.without(stack, sigma, 0);
        // Here it only matters whether a stack has room, and this one now has σ's slot at least.
        self.stacks.set(index, Stack { free: 1, ..rest });
        self.sigmas.remove(sigma);
        self.open.remove(sigma);
        self.sigmas.insert(rest.sigma);
        self.open.insert(rest.sigma);
    }

    #[inline(always)]
    fn take_back(&mut self, kept: usize) {
        for Peel { index, before: stack, was_open } in self.trail.drain(kept..).rev() {
            let sigma = self.stacks.get(index).sigma;
            self.sigmas.remove(sigma);
            self.open.remove(sigma);
            self.sigmas.insert(stack.sigma);
            self.open.insert_if(stack.sigma, was_open);
            self.stacks.set(index, stack);
        }
    }
}

/// The fewest of `blocks` that cannot settle on the `open` σ, or `enough` if that is fewer. One
/// that settles does best on the tightest. Their own stack's σ is too early for any of them.
fn unsettled<L: Layout>(
    yard: &TiedYard<L>,
    open: &mut L::Set,
    blocks: &[usize],
    enough: usize,
) -> usize {
    if enough == 0 {
        return 0;
    }
    let Some((&block, rest)) = blocks.split_first() else { return 0 };
    let sigma = open.above(yard.class(block) - 1);
    let mut fewest = enough;
    if sigma != NONE {
        open.remove(sigma);
        open.insert(block);
        fewest = unsettled(yard, open, rest, enough);
        open.remove(block);
        open.insert(sigma);
    }
    if fewest > 1 { 1 + unsettled(yard, open, rest, fewest - 1) } else { fewest }
}
