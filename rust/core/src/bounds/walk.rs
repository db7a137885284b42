//! The walk through the shrinking yard that all bounds share.

use super::{Bound, Candidate};
use crate::bitset::{BitSet, NONE};
use crate::cpu::per_cpu;
use crate::layout::Layout;
use crate::yard::{Stacks, Yard};

/// A yard's excess, by target. It holds for every yard that follows from that one, too.
#[derive(Default)]
pub struct Profile {
    /// Entry `t` is the excess of the targets after `t`; it is 0 past the end.
    after: Vec<u32>,
    total: usize,
}

impl Profile {
    #[inline(always)]
    pub fn after(&self, target: usize) -> usize {
        self.after.get(target).map_or(0, |&excess| excess as usize)
    }

    pub fn total(&self) -> usize {
        self.total
    }
}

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
    /// Each target that had an excess in the last walk, with it.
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
        profile.total = excess(self, yard, yard.blocks(), usize::MAX);
        profile.after.clear();
        let mut left = profile.total as u32;
        for &(target, excess) in &self.found {
            profile.after.resize(target as usize, left);
            left -= excess;
        }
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
        if *bound == Bound::Lb1 || yard.blocking() == 0 {
            return 0;
        }
        stacks.copy_from(yard.stacks());
        sigmas.clear();
        open.clear();
        for index in 0..yard.width() {
            sigmas.insert(stacks.get(index).sigma);
            open.insert_if(stacks.get(index).sigma, stacks.get(index).free > 0);
        }
        let (mut total, mut target) = (0, yard.target());
        while target <= last {
            let source = yard.stack_of(target);
            sigmas.remove(target);
            open.remove(target);
            let (mut block, mut above) = (stacks.get(source).top, 0);
            if block != target {
                let (largest, mut count) = (open.last(), 0);
                while block != target {
                    fitting[count] = block as u32;
                    count += usize::from(block < largest);
                    above += 1;
                    block = yard.under(block);
                }
                let mut excess = above - count;
                if count > 1 {
                    let candidates = Falling { yard, stacks, open, previous: None };
                    excess += bound.crowded_out(&mut fitting[..count], candidates, scratch);
                }
                if excess > 0 {
                    found.push((target as u32, excess as u32));
                    total += excess;
                    if total >= enough {
                        break;
                    }
                }
            }
            let rest = yard.cut(stacks.get(source), target, above);
            stacks.set(source, rest);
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
