//! The walk through the shrinking yard when there are ties. It takes a whole class as one target.
//!
//! It first deletes all due blocks and everything above them, and only then places the blockers. No
//! order of retrieval offers a blocker better stacks than that. For a block can land well only on a
//! stack with no due block left, and it then stays there until all due blocks have gone.

use super::{Bound, Candidate, Profile, SEVERAL_DIGS};
use crate::yard::{BitSet, Layout, NONE, Stacks, TiedYard};

/// Working memory for one bound on yards of one size.
pub struct TiedWalk<L: Layout> {
    bound: Bound,
    stacks: Stacks<L>,
    sigmas: L::Set,
    /// The σ of the stacks with room.
    open: L::Set,
    /// The stacks of the current class that have blockers, each with its top before they left.
    sources: Vec<(usize, usize)>,
    fitting: Vec<u32>,
    scratch: Vec<u32>,
    /// (class, excess) for each class that had an excess in the last walk.
    found: Vec<(u32, u32)>,
}

impl<L: Layout> TiedWalk<L> {
    pub fn new(bound: Bound, yard: &TiedYard<L>) -> Self {
        let set = L::Set::new(yard.sigma_end());
        Self {
            bound,
            stacks: yard.stacks().clone(),
            sigmas: set.clone(),
            open: set,
            sources: vec![],
            fitting: vec![],
            scratch: vec![],
            found: vec![],
        }
    }

    pub fn lower_bound(&mut self, yard: &TiedYard<L>) -> usize {
        yard.blocking() + excess(self, yard, yard.blocks(), usize::MAX)
    }

    /// The excess of `child`, or some value of at least `enough`. See [`super::Walk::child_bound`].
    #[inline(always)]
    pub fn child_excess(
        &mut self,
        child: &TiedYard<L>,
        parent: &Profile,
        settled: usize,
        enough: usize,
    ) -> usize {
        let known = parent.after(settled);
        if known >= enough { known } else { known + excess(self, child, settled, enough - known) }
    }

    /// The profile of the child whose excess was just found to be under `enough`.
    #[inline(always)]
    pub fn child_profile(&self, parent: &Profile, settled: usize, profile: &mut Profile) {
        profile.derive(&self.found, parent, settled);
    }

    pub fn profile(&mut self, yard: &TiedYard<L>, profile: &mut Profile) {
        self.lower_bound(yard);
        self.child_profile(&Profile::default(), usize::MAX, profile);
    }

    /// Takes out the class of `first`, the least σ, with all that is above it.
    #[inline(always)]
    fn shrink(&mut self, yard: &TiedYard<L>, first: usize) {
        let end = yard.equals(first).end;
        let mut sigma = first;
        self.sources.clear();
        while sigma < end {
            let source = yard.stack_of(sigma);
            let stack = self.stacks.get(source);
            let mut block = stack.top;
            let mut above = 0;
            let mut blockers = 0;
            while yard.sigma_under(block) < end {
                above += 1;
                blockers += usize::from(block >= end);
                block = yard.under(block);
            }
            if blockers > 0 {
                self.sources.push((source, stack.top));
            }
            let rest = yard.without(stack, block, above);
            self.stacks.set(source, rest);
            self.sigmas.remove(sigma);
            self.open.remove(sigma);
            self.sigmas.insert(rest.sigma);
            self.open.insert(rest.sigma);
            sigma = self.sigmas.above(sigma);
        }
    }

    /// How many of a source's blockers must land blocking. `end` ends the due class.
    #[inline(always)]
    fn source_excess(
        &mut self,
        yard: &TiedYard<L>,
        source: usize,
        top: usize,
        end: usize,
    ) -> usize {
        let Self { stacks, open, fitting, .. } = self;
        let own = stacks.get(source).sigma;
        // A blocker cannot land on its own stack, so that σ is skipped, by going on to the `next`.
        let other = |sigma: usize, next: fn(&L::Set, usize) -> usize| {
            if sigma == own { next(open, own) } else { sigma }
        };
        let latest = other(open.last(), L::Set::below);
        let mut block = top;
        let mut too_late = 0;
        let mut digs = 0;
        fitting.clear();
        while yard.sigma_under(block) < end {
            let class = yard.class(block);
            let under = yard.under(block);
            if block >= end && class <= latest {
                fitting.push(class as u32);
            }
            too_late += usize::from(block >= end && class > latest);
            digs += usize::from(block >= end && under < end);
            block = under;
        }
        if fitting.len() < 2 {
            return too_late;
        }
        let falling = std::iter::successors(Some(latest), |&sigma| {
            Some(other(open.below(sigma), L::Set::below))
        });
        let candidates = falling.take_while(|&sigma| sigma != NONE).map(|sigma| Candidate {
            sigma: yard.class(sigma) as u32,
            free: stacks.get(yard.stack_of(sigma)).free as u32,
        });
        let earliest = yard.class(other(open.first(), L::Set::above)) as u32;
        let earliest = if digs == 1 { earliest } else { SEVERAL_DIGS };
        too_late + self.bound.crowded_out(fitting, candidates, earliest, &mut self.scratch)
    }
}

/// The excess of the classes up to `last`, or some value of at least `enough`.
fn excess<L: Layout>(
    walk: &mut TiedWalk<L>,
    yard: &TiedYard<L>,
    last: usize,
    enough: usize,
) -> usize {
    walk.found.clear();
    if walk.bound == Bound::Lb1 || yard.blocking() == 0 || last < yard.due().start {
        return 0;
    }
    walk.stacks.copy_from(yard.stacks());
    walk.sigmas.clear();
    walk.open.clear();
    for stack in (0..yard.width()).map(|index| yard.stack(index)) {
        walk.sigmas.insert(stack.sigma);
        walk.open.insert_if(stack.sigma, stack.has_room());
    }
    let mut total = 0;
    let mut first = walk.sigmas.first();
    while yard.class(first) <= last.min(yard.blocks()) && total < enough {
        walk.shrink(yard, first);
        let mut excess = 0;
        for position in 0..walk.sources.len() {
            let (source, top) = walk.sources[position];
            excess += walk.source_excess(yard, source, top, yard.equals(first).end);
        }
        if excess > 0 {
            walk.found.push((yard.class(first) as u32, excess as u32));
        }
        total += excess;
        first = walk.sigmas.above(first);
    }
    total
}
