//! The walk through the shrinking yard that all bounds share.

use super::{Bound, Candidate, Profile};
use crate::runtime::per_cpu;
use crate::yard::{BitSet, Layout, NONE, Stack, Stacks, Yard};

const _: () = assert!(NONE == 0, "with no stack open, no block may be under the largest σ");

/// Working memory for one bound on yards of one size.
pub struct Walk<L: Layout> {
    bound: Bound,
    stacks: Stacks<L>,
    /// The σ of all stacks; the least is the next target.
    sigmas: L::Set,
    /// The σ of the stacks with room.
    open: L::Set,
    fitting: Vec<u32>,
    scratch: Vec<u32>,
    /// (target, excess) for each target that had an excess in the last walk.
    found: Vec<(u32, u32)>,
}

impl<L: Layout> Walk<L> {
    pub fn new(bound: Bound, yard: &Yard<L>) -> Self {
        let set = L::Set::new(yard.sigma_end());
        Self {
            bound,
            stacks: yard.stacks().clone(),
            sigmas: set.clone(),
            open: set,
            fitting: vec![0; yard.height_limit()],
            scratch: Vec::new(),
            found: Vec::new(),
        }
    }

    pub fn lower_bound(&mut self, yard: &Yard<L>) -> usize {
        yard.blocking() + excess(self, yard, yard.blocks(), usize::MAX)
    }

    pub fn profile(&mut self, yard: &Yard<L>, profile: &mut Profile) {
        excess(self, yard, yard.blocks(), usize::MAX);
        self.child_profile(&Profile::default(), usize::MAX, profile);
    }

    /// The profile of the child whose bound was just found to be under `enough`, with no walk.
    #[inline(always)]
    pub fn child_profile(&self, parent: &Profile, settled: usize, profile: &mut Profile) {
        profile.derive(&self.found, parent, settled);
    }

    /// The bound of `child`, or some value of at least `enough`.
    ///
    /// `settled` is the target that next moves or retrieves the block just relocated. From there
    /// on the shrinking yard is the parent's, so only the targets up to it are walked.
    #[inline(always)]
    pub fn child_bound(
        &mut self,
        child: &Yard<L>,
        parent: &Profile,
        settled: usize,
        enough: usize,
    ) -> usize {
        let known = child.blocking() + parent.after(settled);
        if known >= enough || settled < child.target() {
            self.found.clear();
            return known;
        }
        known + excess(self, child, settled, enough - known)
    }
}

per_cpu! {
    /// The excess of the targets up to `last`, or some value of at least `enough`.
    fn excess<L: Layout>(walk: &mut Walk<L>, yard: &Yard<L>, last: usize, enough: usize) -> usize {
        let Walk { bound, stacks, sigmas, open, fitting, scratch, found } = walk;
        found.clear();
        // An empty stack stays empty, and with enough of them no block has to land blocking.
        let is_empty = |stack: Stack| usize::from(stack.free == yard.height_limit());
        let mut empty: usize = (0..yard.width()).map(|index| is_empty(yard.stack(index))).sum();
        let plenty = bound.empty_stacks_that_suffice(yard.height_limit());
        if empty >= plenty || yard.blocking() == 0 {
            return 0;
        }
        stacks.copy_from(yard.stacks());
        sigmas.clear();
        open.clear();
        for index in 0..yard.width() {
            sigmas.insert(yard.stack(index).sigma);
            open.insert_if(yard.stack(index).sigma, yard.stack(index).has_room());
        }
        let mut total = 0;
        let mut target = yard.target();
        while target <= last && empty < plenty {
            let source = yard.stack_of(target);
            sigmas.remove(target);
            open.remove(target);
            let mut block = stacks.get(source).top;
            let mut above = 0;
            if block != target {
                // The blockers that some stack is good for go into `fitting`.
                let largest = open.last();
                let mut count = 0;
                while block != target {
                    fitting[count] = block as u32;
                    count += usize::from(block < largest);
                    above += 1;
                    block = yard.under(block);
                }
                let mut excess = above - count;
                // They compete only if there are several, and too few empty stacks for one each.
                if count > empty.max(1) {
                    let candidates = Falling { yard, stacks, open, previous: None };
                    let smallest = open.first() as u32;
                    excess += bound.crowded_out(&mut fitting[..count], candidates, smallest, scratch);
                }
                if excess > 0 {
                    found.push((target as u32, excess as u32));
                    total += excess;
                    if total >= enough {
                        break;
                    }
                }
            }
            let rest = yard.without(stacks.get(source), target, above);
            stacks.set(source, rest);
            empty += is_empty(rest);
            sigmas.insert(rest.sigma);
            open.insert(rest.sigma);
            target = sigmas.above(target);
        }
        total
    }
}

/// The stacks with room, by falling σ.
#[derive(Clone)]
struct Falling<'a, L: Layout> {
    yard: &'a Yard<L>,
    stacks: &'a Stacks<L>,
    open: &'a L::Set,
    previous: Option<usize>,
}

impl<L: Layout> Iterator for Falling<'_, L> {
    type Item = Candidate;

    #[inline(always)]
    fn next(&mut self) -> Option<Candidate> {
        let sigma = match self.previous {
            Some(previous) => self.open.below(previous),
            None => self.open.last(),
        };
        self.previous = Some(sigma);
        let free = self.stacks.get(self.yard.stack_of(sigma)).free as u32;
        (sigma != NONE).then_some(Candidate { sigma: sigma as u32, free })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;
    use crate::yard::{Arrangement, Compact, General, Rank, generate};

    /// Plays random moves, and returns the bound after each.
    fn bounds_along_a_plan<L: Layout>(bound: Bound, seed: u64) -> Vec<usize> {
        let mut yard =
            Yard::<L>::new(&Rank::of_all(&generate(6, 9, 50, Arrangement::Random, seed)), &[9; 6]);
        let mut walk = Walk::new(bound, &yard);
        let mut random = Random::new(seed);
        let mut bounds = vec![];
        let (mut parent, mut derived, mut walked) = Default::default();
        walk.profile(&yard, &mut parent);
        while yard.blocking() > 0 {
            let candidates: Vec<_> = yard.candidates().collect();
            let to = candidates[random.below(candidates.len())];
            let settled = yard.mover().min(yard.stack(to).sigma);
            yard.relocate(to);
            bounds.push(walk.child_bound(&yard, &parent, settled, usize::MAX));
            walk.child_profile(&parent, settled, &mut derived);
            walk.profile(&yard, &mut walked);
            assert_eq!(bounds.last(), Some(&walk.lower_bound(&yard)));
            assert!((0..=50).all(|target| derived.after(target) == walked.after(target)));
            std::mem::swap(&mut parent, &mut derived);
        }
        bounds
    }

    #[test]
    fn a_partial_walk_equals_a_whole_one_in_either_layout() {
        for (seed, &(_, bound)) in (0..200).zip(Bound::ALL.iter().cycle()) {
            let compact = bounds_along_a_plan::<Compact>(bound, seed);
            assert_eq!(compact, bounds_along_a_plan::<General>(bound, seed));
        }
    }
}
