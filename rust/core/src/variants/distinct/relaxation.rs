//! A bound that looks across targets. It solves an easier problem, in which a block that would land
//! blocking vanishes instead, at a cost of one move.
//!
//! Any plan gives a solution of the easier problem with no more excess. If a block's first move in
//! the plan lands well, send it to the same stack; otherwise let it vanish. Each stack then always
//! holds a subset of what it holds in the plan, so those landings still have room and are still
//! good. The easier tree is far smaller, since its one branch "vanish" stands for all bad stacks.

use crate::bounds::{Bound, Profile, Walk};
use crate::runtime::work;
use crate::search::deepening::{Answers, TranspositionTable};
use crate::settings::PROOFS;
use crate::yard::{Fingerprint, Layout, Yard};

/// The buffers of one level of the recursion.
#[derive(Default)]
struct Frame {
    profile: Profile,
    /// The σ and the number of each stack that is good for the mover.
    good: Vec<(usize, usize)>,
}

pub struct Relaxation<L: Layout> {
    walk: Walk<L>,
    /// Those not in use further up the recursion.
    spare: Vec<Frame>,
    work: u64,
}

impl<L: Layout> Relaxation<L> {
    pub fn new(root: &Yard<L>) -> Self {
        Self { walk: Walk::new(Bound::Combined, root), spare: Vec::new(), work: 0 }
    }

    /// The work done since the last call, which also resets the limit on work per question.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// False only if every plan in which the mover lands blocking has more than `slack` blocks do
    /// so.
    pub fn allows_blocking(
        &mut self,
        yard: &mut Yard<L>,
        mut key: Fingerprint,
        slack: usize,
        profile: &Profile,
        table: &TranspositionTable,
    ) -> bool {
        let target = yard.target();
        if slack <= profile.after(target) {
            return false;
        }
        let undo = yard.vanish(&mut key);
        let allowed = self.allows(yard, key, slack - 1, profile, target, table);
        yard.undo(undo);
        allowed
    }

    /// The same for every plan. `parent` and `settled` are as for [`Walk::child_bound`].
    fn allows(
        &mut self,
        yard: &mut Yard<L>,
        key: Fingerprint,
        slack: usize,
        parent: &Profile,
        settled: usize,
        table: &TranspositionTable,
    ) -> bool {
        if parent.after(settled) > slack {
            return false;
        }
        let answers = Answers::about(key, table);
        if let Some(known) = answers.recall(slack) {
            return known;
        }
        if yard.blocking() > PROOFS.most_blocking
            || self.work > PROOFS.work_per_question
            || slack >= yard.blocking()
        {
            return true;
        }
        let enough = yard.blocking() + slack + 1;
        self.work += work::relaxation_node(yard.remaining() + yard.width());
        if self.walk.child_bound(yard, parent, settled, enough) >= enough {
            return false;
        }
        let mut frame = self.spare.pop().unwrap_or_default();
        self.walk.child_profile(parent, settled, &mut frame.profile);
        let allowed = self.allows_landing_well(yard, key, slack, &mut frame, table)
            || self.allows_blocking(yard, key, slack, &frame.profile, table);
        self.spare.push(frame);
        answers.learn(slack, allowed);
        allowed
    }

    /// The same for the plans in which the mover lands well. The tightest stack is tried first.
    #[inline(always)]
    fn allows_landing_well(
        &mut self,
        yard: &mut Yard<L>,
        key: Fingerprint,
        slack: usize,
        Frame { profile, good }: &mut Frame,
        table: &TranspositionTable,
    ) -> bool {
        let block = yard.mover();
        good.clear();
        let stacks = yard.candidates().map(|to| (yard.stack(to).sigma, to));
        good.extend(stacks.filter(|&(sigma, _)| sigma > block));
        good.sort_unstable();
        for &(_, to) in &*good {
            let mut key = key;
            let undo = yard.branch(to, &mut key);
            let allowed = self.allows(yard, key, slack, profile, block, table);
            yard.undo(undo);
            if allowed {
                return true;
            }
        }
        false
    }
}
