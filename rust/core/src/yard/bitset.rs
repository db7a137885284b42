//! Ordered sets of small integers. Members start at 1, and a query without an answer gives
//! [`NONE`].

use std::hint::select_unpredictable;

pub const NONE: usize = 0;

pub trait BitSet: Clone + Send + Sync {
    /// An empty set for members below `end`.
    fn new(end: usize) -> Self;
    fn clear(&mut self);
    /// Conditional, so that callers need no branch that the CPU would mispredict.
    fn insert_if(&mut self, member: usize, condition: bool);
    fn remove(&mut self, member: usize);
    /// The smallest member greater than `value`.
    fn above(&self, value: usize) -> usize;
    /// The largest member less than `value`.
    fn below(&self, value: usize) -> usize;
    fn last(&self) -> usize;

    #[inline(always)]
    fn first(&self) -> usize {
        self.above(NONE)
    }

    #[inline(always)]
    fn insert(&mut self, member: usize) {
        self.insert_if(member, true);
    }
}

/// Members below 128, held in two registers.
#[derive(Clone)]
pub struct Bits128 {
    low: u64,
    high: u64,
}

/// A 128-bit pattern at each of its shifts, since a load is cheaper than a shift across two words.
/// The halves are kept apart, or the compiler moves the set to a vector register, from which every
/// query has to fetch it back.
struct Masks {
    low: [u64; 128],
    high: [u64; 128],
}

static SINGLE_BIT: Masks = shifted(1);
static BITS_ABOVE: Masks = shifted(!1);
static BITS_FROM: Masks = shifted(!0);

const fn shifted(pattern: u128) -> Masks {
    let mut masks = Masks { low: [0; 128], high: [0; 128] };
    let mut shift = 0;
    while shift < 128 {
        masks.low[shift] = (pattern << shift) as u64;
        masks.high[shift] = (pattern << shift >> 64) as u64;
        shift += 1;
    }
    masks
}

impl Bits128 {
    #[inline(always)]
    fn without(&self, masks: &Masks, value: usize) -> Self {
        Self { low: self.low & !masks.low[value % 128], high: self.high & !masks.high[value % 128] }
    }
}

impl BitSet for Bits128 {
    fn new(end: usize) -> Self {
        assert!(end <= 128);
        Self { low: 0, high: 0 }
    }

    #[inline(always)]
    fn clear(&mut self) {
        (self.low, self.high) = (0, 0);
    }

    #[inline(always)]
    fn insert_if(&mut self, member: usize, condition: bool) {
        // Bit 0 is no member, so it can soak up the inserts that should not happen.
        let member = select_unpredictable(condition, member, NONE) % 128;
        self.low |= SINGLE_BIT.low[member];
        self.high |= SINGLE_BIT.high[member];
    }

    #[inline(always)]
    fn remove(&mut self, member: usize) {
        *self = self.without(&SINGLE_BIT, member);
    }

    #[inline(always)]
    fn above(&self, value: usize) -> usize {
        let low = self.low & BITS_ABOVE.low[value % 128];
        let high = self.high & BITS_ABOVE.high[value % 128];
        // With no member above, `lowest(1, 0)` is 128, which wraps to `NONE`.
        select_unpredictable(low != 0, lowest(0, low), lowest(1, high) % 128)
    }

    #[inline(always)]
    fn below(&self, value: usize) -> usize {
        self.without(&BITS_FROM, value).last()
    }

    #[inline(always)]
    fn last(&self) -> usize {
        select_unpredictable(self.high != 0, highest(1, self.high), highest(0, self.low))
    }
}

/// Three layers of words; a bit says that the word it stands for one layer down is not zero.
#[derive(Clone)]
pub struct BitTree {
    leaves: Box<[u64]>,
    branches: Box<[u64]>,
    roots: Box<[u64]>,
}

#[inline(always)]
fn bits_above(word: u64, position: usize) -> u64 {
    word & (!1 << (position % 64))
}

#[inline(always)]
fn bits_below(word: u64, position: usize) -> u64 {
    word & !(!0 << (position % 64))
}

#[inline(always)]
fn lowest(index: usize, word: u64) -> usize {
    index * 64 + word.trailing_zeros() as usize
}

#[inline(always)]
fn highest(index: usize, word: u64) -> usize {
    index * 64 + (word | 1).ilog2() as usize
}

impl BitTree {
    #[inline(always)]
    fn branch_above(&self, branch: usize) -> Option<usize> {
        let mut root = branch / 64;
        let mut word = bits_above(self.roots[root], branch);
        while word == 0 {
            root += 1;
            word = *self.roots.get(root)?;
        }
        Some(lowest(root, word))
    }

    /// The largest member under `word`, a masked copy of root `root`, or under an earlier root.
    #[inline(always)]
    fn last_from_root(&self, mut root: usize, mut word: u64) -> usize {
        while word == 0 {
            if root == 0 {
                return NONE;
            }
            root -= 1;
            word = self.roots[root];
        }
        let branch = highest(root, word);
        let leaf = highest(branch, self.branches[branch]);
        highest(leaf, self.leaves[leaf])
    }
}

impl BitSet for BitTree {
    fn new(end: usize) -> Self {
        let layer = |shift: usize| vec![0; (end >> shift) + 1].into();
        Self { leaves: layer(6), branches: layer(12), roots: layer(18) }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.leaves.fill(0);
        self.branches.fill(0);
        self.roots.fill(0);
    }

    #[inline(always)]
    fn insert_if(&mut self, member: usize, condition: bool) {
        let (leaf, branch) = (member >> 6, member >> 12);
        let bit = u64::from(condition);
        self.leaves[leaf] |= bit << (member % 64);
        if self.branches[branch] == 0 {
            self.roots[branch / 64] |= bit << (branch % 64);
        }
        self.branches[branch] |= bit << (leaf % 64);
    }

    #[inline(always)]
    fn remove(&mut self, member: usize) {
        let (leaf, branch) = (member >> 6, member >> 12);
        self.leaves[leaf] &= !(1 << (member % 64));
        self.branches[branch] &= !(u64::from(self.leaves[leaf] == 0) << (leaf % 64));
        if self.branches[branch] == 0 {
            self.roots[branch / 64] &= !(1 << (branch % 64));
        }
    }

    #[inline(always)]
    fn above(&self, value: usize) -> usize {
        let (leaf, mut branch) = (value >> 6, value >> 12);
        let near = bits_above(self.leaves[leaf], value);
        if near != 0 {
            return lowest(leaf, near);
        }
        let mut word = bits_above(self.branches[branch], leaf);
        if word == 0 {
            let Some(next) = self.branch_above(branch) else { return NONE };
            branch = next;
            word = self.branches[next];
        }
        let leaf = lowest(branch, word);
        lowest(leaf, self.leaves[leaf])
    }

    #[inline(always)]
    fn below(&self, value: usize) -> usize {
        let (leaf, branch) = (value >> 6, value >> 12);
        let near = bits_below(self.leaves[leaf], value);
        if near != 0 {
            return highest(leaf, near);
        }
        let word = bits_below(self.branches[branch], leaf);
        if word != 0 {
            let leaf = highest(branch, word);
            return highest(leaf, self.leaves[leaf]);
        }
        self.last_from_root(branch / 64, bits_below(self.roots[branch / 64], branch))
    }

    #[inline(always)]
    fn last(&self) -> usize {
        let root = self.roots.len() - 1;
        self.last_from_root(root, self.roots[root])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;
    use std::collections::BTreeSet;

    fn agrees_with_a_btree<S: BitSet>(end: usize, most: usize) {
        let mut random = Random::new(end as u64);
        let (mut fast, mut slow) = (S::new(end), BTreeSet::new());
        for _ in 0..5000 {
            let value = 1 + random.below(end - 1);
            let wanted = random.below(4) > 0;
            fast.insert_if(value, wanted);
            if wanted {
                slow.insert(value);
            }
            if !slow.is_empty() && slow.len() > random.below(most) {
                let member = *slow.iter().nth(random.below(slow.len())).unwrap();
                fast.remove(member);
                slow.remove(&member);
            }
            let probe = random.below(end);
            assert_eq!(fast.above(probe), *slow.range(probe + 1..).next().unwrap_or(&NONE));
            assert_eq!(fast.below(probe), *slow.range(..probe).last().unwrap_or(&NONE));
            assert_eq!(fast.first(), *slow.first().unwrap_or(&NONE));
            assert_eq!(fast.last(), *slow.last().unwrap_or(&NONE));
        }
    }

    #[test]
    fn sets_agree_with_a_btree() {
        for most in [2, 40] {
            agrees_with_a_btree::<Bits128>(128, most);
            for end in [64, 200, 4096, 9000, 1_000_000] {
                agrees_with_a_btree::<BitTree>(end, most);
            }
        }
    }
}
