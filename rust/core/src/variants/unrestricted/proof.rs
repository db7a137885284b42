//! The exact search without the restriction.
//!
//! The transposition table notices when two orders of the same moves lead to the same yard. Three
//! more cuts concern a block that has already moved, say from stack A to stack B:
//!
//! - It is not moved again while A is unchanged since that move: it could have waited on A.
//! - It is not retrieved while A is unchanged, for the same reason.
//! - It is not moved on to a stack that is unchanged since that move: it could have gone there from
//!   A.
//!
//! In each case there is a plan with one move fewer. This search is only asked for plans that meet
//! a proven bound, and no shorter plan than those exists, so the cuts lose none of them.

use super::relaxation::{Question, Relaxation, StackHashes};
use crate::runtime::work;
use crate::search::deepening::{Branching, Child, Cursor, Path};
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::yard::{Fingerprint, Layout, TiedYard};

/// A block's latest relocation.
#[derive(Clone, Copy, Default)]
struct LastMove {
    /// 0 if the block has not moved.
    when: u32,
    from: u32,
}

impl LastMove {
    /// Whether the block could have waited where it came from, since that stack has not changed.
    #[inline(always)]
    fn was_needless(self, changed: &[u32]) -> bool {
        self.when > 0 && changed[self.from as usize] == self.when
    }
}

#[derive(Clone)]
struct Node<L: Layout> {
    yard: TiedYard<L>,
    hashes: StackHashes,
    /// Counts moves and retrievals, from 1.
    now: u32,
    /// When each stack last changed.
    changed: Vec<u32>,
    /// By block.
    moved: Vec<LastMove>,
    /// Whether a block has been retrieved that could have waited where it came from.
    has_needless_move: bool,
}

impl<L: Layout> Node<L> {
    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
        self.hashes.0.copy_from_slice(&other.hashes.0);
        self.changed.copy_from_slice(&other.changed);
        self.moved.copy_from_slice(&other.moved);
        self.now = other.now;
        self.has_needless_move = other.has_needless_move;
    }

    fn play(&mut self, source: usize, destination: usize) {
        let Self { yard, hashes, now, changed, moved, has_needless_move } = self;
        let block = yard.stack(source).top;
        hashes.link(yard, block, yard.stack(destination).top);
        *now += 1;
        changed[source] = *now;
        changed[destination] = *now;
        moved[block] = LastMove { when: *now, from: source as u32 };
        yard.shift(source, destination);
        yard.retrieve_due(source, |yard, stack| {
            *has_needless_move |= moved[yard.last_retrieved()].was_needless(changed);
            *now += 1;
            changed[stack] = *now;
        });
    }
}

pub struct UnrestrictedCursor<L: Layout> {
    path: Path<Node<L>>,
    relaxation: Relaxation<L>,
}

impl<L: Layout> UnrestrictedCursor<L> {
    pub fn new(yard: &TiedYard<L>) -> Self {
        let node = Node {
            yard: yard.clone(),
            hashes: StackHashes::new(yard),
            now: 0,
            changed: vec![0; yard.width()],
            moved: vec![LastMove::default(); yard.blocks() + 1],
            has_needless_move: false,
        };
        Self { path: Path::new(node), relaxation: Relaxation::new(yard) }
    }
}

impl<L: Layout> Cursor<TiedState<L>> for UnrestrictedCursor<L> {
    fn restart(&mut self, _: &TiedState<L>) {
        self.path.restart();
    }

    fn descend(&mut self, mv: TiedMove) -> usize {
        self.path.push(Node::copy_from).play(mv.source as usize, mv.destination as usize);
        1
    }

    fn ascend(&mut self) {
        self.path.pop();
    }

    fn floor(&self) -> usize {
        self.path.last().yard.blocking()
    }

    fn fingerprint(&self) -> Fingerprint {
        let Node { yard, hashes, .. } = self.path.last();
        hashes.fingerprint(yard.stacks(), yard.width())
    }

    fn children(&mut self, Branching { left, table, meter, out }: Branching<TiedMove>) {
        let Node { yard, hashes, changed, moved, has_needless_move, .. } = self.path.last();
        let slack = left - yard.blocking();
        let question = Question { yard, hashes, table };
        meter.nodes += 1;
        let mut is_stopped = false;
        let mut allows = |source, slack| {
            let answer = !is_stopped && self.relaxation.allows(question, source, slack);
            is_stopped =
                meter.must_stop(work::unrestricted_question(yard.width(), self.relaxation.peels));
            answer
        };
        if *has_needless_move || !allows(None, slack) {
            return;
        }
        for source in (0..yard.width()).filter(|&stack| !yard.is_empty(stack)) {
            let stack = yard.stack(source);
            let block = stack.top;
            if moved[block].was_needless(changed) {
                continue;
            }
            // Moving a well-placed block is one move beyond the blocking count.
            let Some(slack) = slack.checked_sub(usize::from(!yard.is_blocking(block))) else {
                continue;
            };
            let is_alone = yard.under(block) > yard.blocks();
            // The bound sees the yard without the block. So it gives one answer for all bad stacks,
            // and one for all good ones.
            let mut answers = [None; 2];
            for to in yard.candidates(source).filter(|&to| changed[to] >= moved[block].when) {
                let destination = yard.stack(to);
                if is_alone && yard.is_empty(to) && destination.free == stack.free + 1 {
                    // The move would only swap two stacks of the same limit.
                    continue;
                }
                // A block that lands blocking must move again, which also takes slack.
                let is_good = yard.is_good(to, block);
                let Some(slack) = slack.checked_sub(usize::from(!is_good)) else { continue };
                let answer = &mut answers[usize::from(is_good)];
                if *answer.get_or_insert_with(|| allows(Some(source), slack)) {
                    // Of two moves that leave the same slack, one that digs is tried first.
                    let preference = 2 * slack + usize::from(yard.is_due(stack.sigma));
                    let gap = destination.sigma.abs_diff(block);
                    out.push(Child::by_fit(preference, is_good, gap, TiedMove::new(source, to)));
                }
            }
        }
    }
}
