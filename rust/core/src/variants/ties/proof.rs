//! The exact search with ties.
//!
//! Blocks leave as soon as they can, which spares the search their orders. A plan may also let one
//! wait, so each stack remembers its *ghosts*: the due blocks that left its top and could still be
//! there. They can be dropped at any time, so more of them never hurt, and they matter in two ways:
//!
//! - A blocker can land on some, to move again in the same period.
//! - One can be relocated, if a due block lies under it. Unless a block later lands on it, the plan
//!   is shorter with the ghost retrieved instead. So this takes two moves beyond the blocking count.
//!   The relaxation may count the second of them too, so it is asked with only one less.
//!
//! Yards that differ only in the order of equal blocks or of stacks share a fingerprint, so digs that
//! commute meet in the table.

use super::relaxation::{self, Relaxation};
use super::state::{Eager, Hop};
use crate::bounds::{Bound, Profile, TiedWalk};
use crate::runtime::costs;
use crate::search::deepening::{Child, Cursor, Pace, Path, Table};
use crate::yard::layout::Layout;
use crate::yard::{Fingerprint, TiedYard};

pub fn is_in_reach<L: Layout>(yard: &TiedYard<L>) -> bool {
    yard.blocking() <= relaxation::DEEPEST && yard.blocks() <= usize::from(u16::MAX)
}

#[derive(Clone)]
struct Node<L: Layout> {
    yard: TiedYard<L>,
    ghosts: Vec<u16>,
    /// The stack whose top ghost ended the last dig. It cannot wait, but it can be dug further.
    just_dug: Option<usize>,
}

impl<L: Layout> Node<L> {
    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
        self.ghosts.copy_from_slice(&other.ghosts);
        self.just_dug = other.just_dug;
    }

    /// The ghosts that can have waited, if the next move is from `source`.
    fn waiting(&self, stack: usize, source: usize) -> u16 {
        self.ghosts[stack] - u16::from(self.just_dug == Some(stack) && stack != source)
    }

    fn play(&mut self, hop: Hop) {
        let (source, due) = (hop.source as usize, self.yard.due());
        self.just_dug.take().inspect(|&stack| self.ghosts[stack] -= 1);
        (self.ghosts[source], self.ghosts[hop.target as usize]) = (0, 0);
        let (ghosts, mut period) = (&mut self.ghosts, due.clone());
        hop.make(&mut self.yard, |yard, stack| {
            ghosts[stack] += 1;
            if yard.due() != period {
                period = yard.due();
                ghosts.fill(0);
            }
        });
        self.just_dug = (period == due && self.ghosts[source] > 0).then_some(source);
    }
}

pub struct Place<L: Layout> {
    path: Path<Node<L>>,
    /// False to search only the plans in which no block waits. That proves nothing.
    may_wait: bool,
    trial: TiedYard<L>,
    walk: TiedWalk<L>,
    profile: Profile,
    relaxation: Relaxation<L>,
}

impl<L: Layout> Place<L> {
    pub fn new(root: &Eager<L>, may_wait: bool) -> Self {
        let yard = &root.yard;
        let mut ghosts = vec![0; yard.width()];
        let gone = yard.due().filter(|&block| !yard.holds(block)).count();
        root.opening.iter().rev().take(gone).for_each(|lift| ghosts[lift.source()] += 1);
        Self {
            path: Path::new(Node { yard: yard.clone(), ghosts, just_dug: None }),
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
        table: &Table,
        out: &mut Vec<Child<Hop>>,
    ) {
        let Self { path, trial, walk, profile, relaxation, .. } = self;
        let node @ Node { yard, .. } = path.last();
        let (block, due) = (yard.stack(source).top, yard.due().start);
        let may_block = slack > profile.after(due) && {
            trial.copy_from(yard);
            relaxation::step(trial, source, None);
            relaxation.allows(trial, slack - 1, profile, due, table)
        };
        for to in (0..yard.width()).filter(|&to| to != source && may_block && self.may_wait) {
            let most =
                usize::from(node.waiting(to, source)).min(yard.stack(to).free.saturating_sub(1));
            let wait = |ghosts| Hop { waiting: [0, ghosts as u16], ..Hop::new(source, to) };
            out.extend((1..=most).map(|ghosts| Child { promise: 0, step: wait(ghosts) }));
        }
        // Of two empty stacks, the one that is passed over may be the one without ghosts to lose.
        let twins =
            (0..yard.width()).filter(|&to| yard.is_empty(to) && node.ghosts.iter().any(|&g| g > 0));
        let others = yard.candidates(source).filter(|&to| !twins.clone().any(|twin| twin == to));
        for to in others.chain(twins.clone()).filter(|&to| may_block || yard.is_good(to, block)) {
            let (level, sigma) = (yard.level(block), yard.level(yard.stack(to).sigma));
            let (slack, settled) = (slack - usize::from(sigma < level), level.min(sigma));
            if profile.after(settled) <= slack {
                trial.copy_from(yard);
                relaxation::step(trial, source, Some(to));
                if let Some(spare) =
                    slack.checked_sub(walk.child_excess(trial, profile, settled, slack + 1))
                {
                    out.push(Child::by_fit(
                        spare,
                        sigma >= level,
                        sigma.abs_diff(level),
                        Hop::new(source, to),
                    ));
                }
            }
        }
    }

    fn add_ghost_moves(&self, out: &mut Vec<Child<Hop>>) {
        let node @ Node { yard, ghosts, .. } = self.path.last();
        for (source, &ghosts) in ghosts.iter().enumerate() {
            let covers_due = ghosts > 1 || yard.is_due(yard.stack(source).sigma);
            if ghosts > 0 && covers_due {
                for to in (0..yard.width()).filter(|&to| to != source && yard.stack(to).free > 0) {
                    let kept = usize::from(node.waiting(to, source)).min(yard.stack(to).free - 1);
                    let step = Hop { waiting: [ghosts, kept as u16], ..Hop::new(source, to) };
                    out.push(Child { promise: 0, step });
                }
            }
        }
    }
}

impl<L: Layout> Cursor<Eager<L>> for Place<L> {
    fn restart(&mut self, _: &Eager<L>) {
        self.path.restart();
    }

    fn descend(&mut self, hop: Hop) -> usize {
        self.path.push(Node::copy_from).play(hop);
        1
    }

    fn ascend(&mut self) {
        self.path.pop();
    }

    fn is_solved(&self) -> bool {
        self.floor() == 0
    }

    fn floor(&self) -> usize {
        self.path.last().yard.blocking()
    }

    fn fingerprint(&self) -> Fingerprint {
        let Node { yard, ghosts, just_dug } = self.path.last();
        yard.fingerprint(|stack| {
            u64::from(ghosts[stack]) << 1 | u64::from(*just_dug == Some(stack))
        })
    }

    fn children(&mut self, left: usize, table: &Table, pace: &mut Pace, out: &mut Vec<Child<Hop>>) {
        let yard = &self.path.last().yard;
        let (slack, due) = (left - yard.blocking(), yard.due().start);
        let work =
            costs::tied_relaxation_node(yard.remaining() + yard.width()) * yard.width() as u64 / 2;
        self.walk.profile(yard, &mut self.profile);
        pace.nodes += 1;
        let allowed = self.relaxation.allows(yard, slack, &self.profile, due, table);
        if pace.must_stop(work + self.relaxation.take_work()) || !allowed {
            return;
        }
        let free_slots = yard.free_slots();
        let sources: Vec<_> = match yard.digging {
            Some(source) => vec![source],
            None => yard.due_stacks().filter(|&stack| yard.can_dig(stack, free_slots)).collect(),
        };
        let has_ghosts = self.path.last().ghosts.iter().any(|&ghosts| ghosts > 0);
        if self.may_wait
            && has_ghosts
            && yard.digging.is_none()
            && slack >= 2
            && self.relaxation.allows(yard, slack - 1, &self.profile, due, table)
        {
            self.add_ghost_moves(out);
        }
        for source in sources {
            self.add_blocker_moves(source, slack, table, out);
            if pace.must_stop(work + self.relaxation.take_work()) {
                return;
            }
        }
    }
}
