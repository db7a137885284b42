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

use super::relaxation::{Chains, Question, Relaxation};
use crate::runtime::work;
use crate::search::deepening::{Branching, Child, Cursor, Path};
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::yard::{Fingerprint, Layout, TiedYard};

#[derive(Clone)]
struct Node<L: Layout> {
    yard: TiedYard<L>,
    chains: Chains,
    /// Counts moves and retrievals, from 1.
    now: u32,
    /// When each stack last changed.
    changed: Vec<u32>,
    /// When each block last moved, or 0, and from which stack.
    moved: Vec<(u32, u32)>,
    has_needless_move: bool,
}

impl<L: Layout> Node<L> {
    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
        self.chains.0.copy_from_slice(&other.chains.0);
        self.changed.copy_from_slice(&other.changed);
        self.moved.copy_from_slice(&other.moved);
        (self.now, self.has_needless_move) = (other.now, other.has_needless_move);
    }

    fn play(&mut self, source: usize, destination: usize) {
        let Self { yard, chains, now, changed, moved, has_needless_move } = self;
        let block = yard.stack(source).top;
        chains.link(yard, block, yard.stack(destination).top);
        *now += 1;
        (changed[source], changed[destination], moved[block]) = (*now, *now, (*now, source as u32));
        yard.shift(source, destination);
        yard.retrieve_due(source, |yard, stack| {
            let (when, from) = moved[yard.last_retrieved()];
            *has_needless_move |= when > 0 && changed[from as usize] == when;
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
            chains: Chains::new(yard),
            now: 0,
            changed: vec![0; yard.width()],
            moved: vec![(0, 0); yard.blocks() + 1],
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
        let Node { yard, chains, .. } = self.path.last();
        chains.fingerprint(yard.stacks(), yard.width())
    }

    fn children(&mut self, Branching { left, table, meter, out }: Branching<TiedMove>) {
        let Node { yard, chains, changed, moved, has_needless_move, .. } = self.path.last();
        let (slack, question) = (left - yard.blocking(), Question { yard, chains, table });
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
            let (stack, block) = (yard.stack(source), yard.stack(source).top);
            let (when, from) = moved[block];
            let could_have_stayed = when > 0 && changed[from as usize] == when;
            let Some(slack) = slack
                .checked_sub(usize::from(!yard.is_blocking(block)))
                .filter(|_| !could_have_stayed)
            else {
                continue;
            };
            let (mut verdicts, is_alone) = ([None; 2], yard.under(block) > yard.blocks());
            for to in yard.candidates(source).filter(|&to| changed[to] >= when) {
                let (is_good, destination) = (yard.is_good(to, block), yard.stack(to));
                let changes_nothing =
                    is_alone && yard.is_empty(to) && destination.free == stack.free + 1;
                let Some(slack) =
                    slack.checked_sub(usize::from(!is_good)).filter(|_| !changes_nothing)
                else {
                    continue;
                };
                if *verdicts[usize::from(is_good)]
                    .get_or_insert_with(|| allows(Some(source), slack))
                {
                    let is_dig = usize::from(yard.is_due(stack.sigma));
                    let (mv, gap) = (TiedMove::new(source, to), destination.sigma.abs_diff(block));
                    out.push(Child::by_fit(2 * slack + is_dig, is_good, gap, mv));
                }
            }
        }
    }
}
