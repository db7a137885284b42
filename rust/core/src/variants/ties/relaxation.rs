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

/// Moves are tried in the order of these fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    misfit: usize,
    source: usize,
    /// `None` if the block vanishes.
    to: Option<usize>,
}

/// One level of the recursion.
struct Frame<L: Layout> {
    child: TiedYard<L>,
    profile: Profile,
    moves: Vec<Move>,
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
        let mut allowed = false;
        for &Move { source, to, .. } in &*moves {
            let (settled, slack) = match to {
                Some(_) => (yard.class(yard.stack(source).top), slack),
                None => (yard.due().start, slack - 1),
            };
            if profile.after(settled) > slack {
                continue;
            }
            child.copy_from(yard);
            step(child, source, to);
            if self.allows(child, slack, profile, settled, table) {
                allowed = true;
                break;
            }
        }
        self.spare.push(frame);
        answers.learn(slack, allowed);
        allowed
    }
}

/// Moves the top block of `source`, which vanishes if there is no `to`. Then retrieves all that can
/// leave.
pub fn step<L: Layout>(yard: &mut TiedYard<L>, source: usize, to: Option<usize>) {
    yard.digging = Some(source);
    if let Some(to) = to {
        yard.shift(source, to);
    } else {
        yard.vanish(source);
    }
    yard.retrieve_due(source, |_, _| ());
}

/// The latest σ on which `stack` can receive a block in this period, or 0 if it can receive none.
fn latest_sigma<L: Layout>(yard: &TiedYard<L>, stack: usize) -> usize {
    let now = yard.stack(stack);
    if yard.is_due(now.sigma) {
        let mut beneath = yard.contents(stack).map(|block| yard.sigma_under(block));
        beneath.find(|&sigma| !yard.is_due(sigma)).unwrap_or(0)
    } else if now.has_room() {
        now.sigma
    } else {
        0
    }
}

/// A dig in which every blocker is later than every σ that another stack can show in this period.
/// All those blockers vanish, whenever the dig is made. It therefore takes no slot from another dig, and
/// only uncovers a stack, so the search makes it first and tries no other order.
fn hopeless_dig<L: Layout>(yard: &TiedYard<L>) -> Option<usize> {
    // The two latest σ, each with its stack. The second is for the dig on the first's own stack.
    let mut first = (0, 0);
    let mut second = (0, 0);
    for stack in 0..yard.width() {
        let entry = (latest_sigma(yard, stack), stack);
        second = second.max(entry.min(first));
        first = first.max(entry);
    }
    yard.due_stacks().find(|&source| {
        let (elsewhere, _) = if first.1 == source { second } else { first };
        yard.blockers(source).all(|block| yard.class(block) > elsewhere)
    })
}

/// Lists the good landings, tightest first. Then, if they may, the blocks vanish, latest first.
fn list_moves<L: Layout>(yard: &TiedYard<L>, may_vanish: bool, moves: &mut Vec<Move>) {
    moves.clear();
    let mut add_moves_from = |source: usize| {
        let block = yard.stack(source).top;
        for to in yard.candidates(source).filter(|&to| yard.is_good(to, block)) {
            let misfit = yard.class(yard.stack(to).sigma) - yard.class(block);
            moves.push(Move { misfit, source, to: Some(to) });
        }
        if may_vanish {
            moves.push(Move { misfit: 2 * yard.blocks() - block, source, to: None });
        }
    };
    let mut only_source = yard.digging;
    if only_source.is_none() && yard.due_stacks().nth(1).is_some() {
        only_source = hopeless_dig(yard);
    }
    if let Some(source) = only_source {
        add_moves_from(source);
    } else {
        for source in yard.due_stacks() {
            add_moves_from(source);
        }
    }
    moves.sort_unstable();
}
