//! The exact search with ties.
//!
//! The search retrieves each due block as soon as it is on top, so it need not try their orders.
//! But a plan may also let a due block wait, and that can save a move. So for each stack the search
//! counts the due blocks that it has retrieved from there and that *could wait*: a plan could still
//! have them in place. A plan is free to retrieve them at any time, so a higher count never takes a
//! choice away. They add two kinds of move:
//!
//! - A blocker lands on waiting blocks. It must then move again in the same period.
//! - A waiting block is relocated, because a due block lies under it. That only helps if another
//!   block then lands on it; otherwise retrieving it gives a shorter plan. So this kind needs a
//!   slack of two: one for the waiting block, and one for the block that lands on it and so blocks.
//!   The relaxation does not see the first of these moves, but may already count the second. It is
//!   therefore asked whether the slack less one is enough, and not the slack less two.
//!
//! Yards that differ only in the order of equal blocks, or of stacks, share a fingerprint. So the
//! transposition table notices when two orders of the same digs lead to the same yard.

use super::relaxation::{self, Relaxation};
use crate::bounds::{Bound, Profile, TiedWalk};
use crate::runtime::work;
use crate::search::deepening::{Branching, Child, Cursor, Path, TranspositionTable};
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::yard::{Fingerprint, Layout, TiedYard};

#[derive(Clone)]
struct Node<L: Layout> {
    yard: TiedYard<L>,
    /// For each stack, the due blocks that have left it but that a plan could still have there.
    could_wait: Vec<u16>,
    /// The stack on which the last dig ended. The block that it dug out must leave before another
    /// dig starts, so that block can wait only if the next move is from this stack too.
    just_dug: Option<usize>,
}

impl<L: Layout> Node<L> {
    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
        self.could_wait.copy_from_slice(&other.could_wait);
        self.just_dug = other.just_dug;
    }

    /// How many due blocks can still lie on `stack`, if the next move is from `source`.
    fn waiting(&self, stack: usize, source: usize) -> u16 {
        self.could_wait[stack] - u16::from(self.just_dug == Some(stack) && stack != source)
    }

    fn play(&mut self, mv: TiedMove) {
        let source = mv.source as usize;
        let due = self.yard.due();
        if let Some(stack) = self.just_dug {
            self.could_wait[stack] -= 1;
        }
        let could_wait = &mut self.could_wait;
        could_wait[source] = 0;
        could_wait[mv.destination as usize] = 0;
        let mut period = due.clone();
        mv.make(&mut self.yard, |yard, stack| {
            could_wait[stack] += 1;
            if yard.due() != period {
                period = yard.due();
                could_wait.fill(0);
            }
        });
        let has_ended_dig = period == due && self.could_wait[source] > 0;
        self.just_dug = has_ended_dig.then_some(source);
    }

    fn any_could_wait(&self) -> bool {
        self.could_wait.iter().any(|&count| count > 0)
    }
}

pub struct TiedCursor<L: Layout> {
    path: Path<Node<L>>,
    /// False to search only the plans in which no block waits. That proves nothing.
    may_wait: bool,
    trial: TiedYard<L>,
    walk: TiedWalk<L>,
    profile: Profile,
    relaxation: Relaxation<L>,
}

impl<L: Layout> TiedCursor<L> {
    pub fn new(root: &TiedState<L>, may_wait: bool) -> Self {
        let yard = &root.yard;
        let mut could_wait = vec![0; yard.width()];
        let gone = yard.due().filter(|&block| !yard.holds(block)).count();
        for lift in root.first_retrievals.iter().rev().take(gone) {
            could_wait[lift.source()] += 1;
        }
        Self {
            path: Path::new(Node { yard: yard.clone(), could_wait, just_dug: None }),
            may_wait,
            trial: yard.clone(),
            walk: TiedWalk::new(Bound::Combined, yard),
            profile: Profile::default(),
            relaxation: Relaxation::new(yard),
        }
    }

    /// Adds the moves of the blocker on `source`, within `slack` moves beyond the blocking count.
    fn add_blocker_moves(
        &mut self,
        source: usize,
        slack: usize,
        table: &TranspositionTable,
        out: &mut Vec<Child<TiedMove>>,
    ) {
        let Self { path, trial, walk, profile, relaxation, .. } = self;
        let node @ Node { yard, .. } = path.last();
        let block = yard.stack(source).top;
        let due = yard.due().start;
        let mut may_block = false;
        if slack > profile.after(due) {
            trial.copy_from(yard);
            relaxation::step(trial, source, None);
            may_block = relaxation.allows(trial, slack - 1, profile, due, table);
        }
        if may_block && self.may_wait {
            add_landings_on_waiting_blocks(node, source, out);
        }
        // Usually one empty stack stands for all. But a landing sets its stack's `could_wait` to 0,
        // so empty stacks with different counts lead to different nodes, and each must be tried.
        let is_tried_apart = |to: usize| yard.is_empty(to) && node.any_could_wait();
        let usual = yard.candidates(source).filter(|&to| !is_tried_apart(to));
        let empty = (0..yard.width()).filter(|&to| is_tried_apart(to));
        for to in usual.chain(empty).filter(|&to| may_block || yard.is_good(to, block)) {
            let class = yard.class(block);
            let sigma = yard.class(yard.stack(to).sigma);
            let slack = slack - usize::from(sigma < class);
            let settled = class.min(sigma);
            if profile.after(settled) <= slack {
                trial.copy_from(yard);
                relaxation::step(trial, source, Some(to));
                let excess = walk.child_excess(trial, profile, settled, slack + 1);
                if let Some(spare) = slack.checked_sub(excess) {
                    let mv = TiedMove::new(source, to);
                    out.push(Child::by_fit(spare, sigma >= class, sigma.abs_diff(class), mv));
                }
            }
        }
    }

    /// Adds the relocations of waiting blocks that lie over another due block.
    fn add_due_block_moves(&self, out: &mut Vec<Child<TiedMove>>) {
        let node @ Node { yard, could_wait, .. } = self.path.last();
        for (source, &could_wait) in could_wait.iter().enumerate() {
            let covers_due = could_wait > 1 || yard.is_due(yard.stack(source).sigma);
            if could_wait > 0 && covers_due {
                for to in (0..yard.width()).filter(|&to| to != source && yard.stack(to).has_room())
                {
                    let kept = usize::from(node.waiting(to, source)).min(yard.stack(to).free - 1);
                    let mv = TiedMove {
                        waiting: [could_wait, kept as u16],
                        ..TiedMove::new(source, to)
                    };
                    out.push(Child { merit: 0, mv });
                }
            }
        }
    }
}

/// Adds the moves of the blocker on `source` onto each number of waiting blocks that leaves it room.
fn add_landings_on_waiting_blocks<L: Layout>(
    node: &Node<L>,
    source: usize,
    out: &mut Vec<Child<TiedMove>>,
) {
    for to in (0..node.yard.width()).filter(|&to| to != source) {
        let spare_slots = node.yard.stack(to).free.saturating_sub(1);
        for waiting in 1..=usize::from(node.waiting(to, source)).min(spare_slots) {
            let mv = TiedMove { waiting: [0, waiting as u16], ..TiedMove::new(source, to) };
            out.push(Child { merit: 0, mv });
        }
    }
}

impl<L: Layout> Cursor<TiedState<L>> for TiedCursor<L> {
    fn restart(&mut self, _: &TiedState<L>) {
        self.path.restart();
    }

    fn descend(&mut self, mv: TiedMove) -> usize {
        self.path.push(Node::copy_from).play(mv);
        1
    }

    fn ascend(&mut self) {
        self.path.pop();
    }

    fn floor(&self) -> usize {
        self.path.last().yard.blocking()
    }

    fn fingerprint(&self) -> Fingerprint {
        let Node { yard, could_wait, just_dug } = self.path.last();
        yard.fingerprint(|stack| {
            u64::from(could_wait[stack]) << 1 | u64::from(*just_dug == Some(stack))
        })
    }

    fn children(&mut self, Branching { left, table, meter, out }: Branching<TiedMove>) {
        let yard = &self.path.last().yard;
        let slack = left - yard.blocking();
        let due = yard.due().start;
        let work =
            work::tied_relaxation_node(yard.remaining() + yard.width()) * yard.width() as u64 / 2;
        self.walk.profile(yard, &mut self.profile);
        meter.nodes += 1;
        let allowed = self.relaxation.allows(yard, slack, &self.profile, due, table);
        if meter.must_stop(work + self.relaxation.take_work()) || !allowed {
            return;
        }
        let free_slots = yard.free_slots();
        let sources: Vec<_> = match yard.digging {
            Some(source) => vec![source],
            None => yard.due_stacks().filter(|&stack| yard.can_dig(stack, free_slots)).collect(),
        };
        if self.may_wait
            && self.path.last().any_could_wait()
            && yard.digging.is_none()
            && slack >= 2
            && self.relaxation.allows(yard, slack - 1, &self.profile, due, table)
        {
            self.add_due_block_moves(out);
        }
        for source in sources {
            self.add_blocker_moves(source, slack, table, out);
            if meter.must_stop(work + self.relaxation.take_work()) {
                return;
            }
        }
    }
}
