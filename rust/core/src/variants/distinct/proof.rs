//! The cuts of the exact search: the lower bounds, the relaxation, and trying one empty stack only,
//! since empty stacks differ only in name.

use super::relaxation::Relaxation;
use crate::bounds::{Bound, Profile, Walk};
use crate::runtime::work;
use crate::search::deepening::{Branching, Child, Cursor};
use crate::yard::{Fingerprint, Layout, Undo, Yard};

pub struct DistinctCursor<L: Layout> {
    yard: Yard<L>,
    fingerprint: Fingerprint,
    path: Vec<(Undo, Fingerprint)>,
    walk: Walk<L>,
    profile: Profile,
    relaxation: Relaxation<L>,
    candidates: Vec<usize>,
}

impl<L: Layout> DistinctCursor<L> {
    pub fn new(root: &Yard<L>) -> Self {
        Self {
            yard: root.clone(),
            fingerprint: Fingerprint::default(),
            path: Vec::new(),
            walk: Walk::new(Bound::Combined, root),
            profile: Profile::default(),
            relaxation: Relaxation::new(root),
            candidates: Vec::new(),
        }
    }
}

impl<L: Layout> Cursor<Yard<L>> for DistinctCursor<L> {
    fn restart(&mut self, root: &Yard<L>) {
        self.yard.copy_from(root);
        self.fingerprint = Fingerprint::default();
        self.path.clear();
    }

    fn descend(&mut self, to: u32) -> usize {
        let before = self.fingerprint;
        self.path.push((self.yard.branch(to as usize, &mut self.fingerprint), before));
        1
    }

    fn ascend(&mut self) {
        let (undo, fingerprint) = self.path.pop().expect("a move was made");
        self.yard.undo(undo);
        self.fingerprint = fingerprint;
    }

    fn floor(&self) -> usize {
        self.yard.blocking()
    }

    fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    fn children(&mut self, Branching { left, table, meter, out }: Branching<u32>) {
        let Self { yard, fingerprint, walk, profile, relaxation, candidates, .. } = self;
        let block = yard.mover();
        let slack = left - yard.blocking();
        let work = work::proof_node(yard.remaining() + yard.width());
        candidates.clear();
        candidates.extend(yard.candidates());
        walk.profile(yard, profile);
        let any_bad = candidates.iter().any(|&to| yard.stack(to).sigma < block);
        if any_bad && !relaxation.allows_blocking(yard, *fingerprint, slack, profile, table) {
            candidates.retain(|&to| yard.stack(to).sigma > block);
        }
        if meter.must_stop(work + relaxation.take_work()) {
            return;
        }
        for &to in &*candidates {
            if meter.must_stop(work) {
                return;
            }
            let sigma = yard.stack(to).sigma;
            let settled = block.min(sigma);
            meter.nodes += 1;
            // What the parent's profile says of the child may rule it out with no walk.
            if yard.blocking() - usize::from(sigma > block) + profile.after(settled) >= left {
                continue;
            }
            let undo = yard.branch(to, &mut Fingerprint::default());
            let bound = walk.child_bound(yard, profile, settled, left);
            yard.undo(undo);
            if bound < left {
                out.push(Child::by_fit(
                    left - bound,
                    sigma > block,
                    sigma.abs_diff(block),
                    to as u32,
                ));
            }
        }
    }
}
