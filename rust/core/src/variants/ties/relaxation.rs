//! The relaxation in which a block that lands blocking vanishes, for ties.
//!
//! Any plan gives a solution of the relaxation with no more excess. Make the plan's digs in the
//! plan's order. If a block's first move in the plan lands well, send it to the same stack;
//! otherwise let it vanish. Each stack then always holds a subset of what it holds in the plan, so
//! those landings still have room and are still good. The plan may let a due block wait, or
//! relocate it. Here that block leaves as soon as it can, which only makes the subset smaller.

use crate::bounds::{Bound, Profile, TiedWalk};
use crate::runtime::work;
use crate::search::deepening::{Answers, TranspositionTable};
use crate::settings::PROOFS;
use crate::yard::{Layout, TiedYard};

/// One level of the recursion.
struct Frame<L: Layout> {
    child: TiedYard<L>,
    profile: Profile,
    /// (how badly it fits, source, destination) of each move; without one, the block vanishes.
    moves: Vec<(usize, usize, Option<usize>)>,
}

pub struct Relaxation<L: Layout> {
    walk: TiedWalk<L>,
    spare: Vec<Box<Frame<L>>>,
    work: u64,
}

impl<L: Layout> Relaxation<L> {
    pub fn new(root: &TiedYard<L>) -> Self {
        Self { walk: TiedWalk::new(Bound::Combined, root), spare: Vec::new(), work: 0 }
    }

    /// The work done since the last call, which also resets the limit on work per question.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// False only if every plan has more than `slack` blocks land blocking. `parent` is the profile
    /// of an earlier yard, which holds for this one after the class `settled`.
    pub fn allows(
        &mut self,
        yard: &TiedYard<L>,
        slack: usize,
        parent: &Profile,
        settled: usize,
        table: &TranspositionTable,
    ) -> bool {
        if slack >= yard.blocking()
            || yard.blocking() > PROOFS.most_blocking
            || self.work > PROOFS.work_per_question
        {
            return true;
        }
        self.work += work::tied_relaxation_node(yard.remaining() + yard.width());
        if self.walk.child_excess(yard, parent, settled, slack + 1) > slack {
            return false;
        }
        let answers = Answers::about(yard.fingerprint(|_| 0), table);
        if let Some(known) = answers.recall(slack) {
            return known;
        }
        let new =
            || Box::new(Frame { child: yard.clone(), profile: Profile::default(), moves: vec![] });
        let mut frame = self.spare.pop().unwrap_or_else(new);
        let Frame { child, profile, moves } = &mut *frame;
        self.walk.child_profile(parent, settled, profile);
        list_moves(yard, slack > profile.after(yard.due().start), moves);
        let allowed = moves.iter().any(|&(_, source, to)| {
            let settled = to.map_or(yard.due().start, |_| yard.class(yard.stack(source).top));
            let slack = slack - usize::from(to.is_none());
            profile.after(settled) <= slack && {
                child.copy_from(yard);
                step(child, source, to);
                self.allows(child, slack, profile, settled, table)
            }
        });
        self.spare.push(frame);
        answers.learn(slack, allowed);
        allowed
    }
}

pub fn step<L: Layout>(yard: &mut TiedYard<L>, source: usize, to: Option<usize>) {
    yard.digging = Some(source);
    match to {
        Some(to) => _ = yard.shift(source, to),
        None => yard.vanish(source),
    }
    yard.retrieve_due(source, |_, _| ());
}

/// A dig in which every blocker is later than every σ that another stack can show in this period.
/// All those blockers vanish, whenever the dig is made. It so takes no slot from another dig, and
/// only uncovers a stack, so the search makes it first and tries no other order.
fn hopeless_dig<L: Layout>(yard: &TiedYard<L>) -> Option<usize> {
    let uncovered = |stack: usize| match yard.stack(stack) {
        open if !yard.is_due(open.sigma) => open.sigma * usize::from(open.free > 0),
        _ => yard
            .contents(stack)
            .map(|block| yard.sigma_under(block))
            .find(|&s| !yard.is_due(s))
            .unwrap_or(0),
    };
    let mut latest = [(0, 0); 2];
    for stack in 0..yard.width() {
        let entry = (uncovered(stack), stack);
        latest = [latest[0].max(entry), latest[1].max(entry.min(latest[0]))];
    }
    yard.due_stacks().find(|&source| {
        let elsewhere = latest[usize::from(latest[0].1 == source)].0;
        yard.blockers(source).all(|block| yard.class(block) > elsewhere)
    })
}

fn list_moves<L: Layout>(
    yard: &TiedYard<L>,
    may_vanish: bool,
    moves: &mut Vec<(usize, usize, Option<usize>)>,
) {
    moves.clear();
    let mut add = |source: usize| {
        let block = yard.stack(source).top;
        for to in yard.candidates(source).filter(|&to| yard.is_good(to, block)) {
            moves.push((yard.class(yard.stack(to).sigma) - yard.class(block), source, Some(to)));
        }
        moves.extend(may_vanish.then_some((2 * yard.blocks() - block, source, None)));
    };
    let only = yard.digging.or_else(|| yard.due_stacks().nth(1).and_then(|_| hopeless_dig(yard)));
    match only {
        Some(source) => add(source),
        None => yard.due_stacks().for_each(add),
    }
    moves.sort_unstable();
}
