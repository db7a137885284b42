//! A yard's excess, target by target. It lets the bound of a later yard reuse most of this yard's.

/// These counts hold for every yard that follows from this one, too. A relocation can only add a
/// block to a later target's shrinking yard, and an added block makes no landing better.
#[derive(Default)]
pub struct Profile {
    /// Entry `t` is the excess of the targets after `t`; it is 0 past the end.
    after: Vec<u32>,
}

impl Profile {
    #[inline(always)]
    pub fn after(&self, target: usize) -> usize {
        self.after.get(target).map_or(0, |&excess| excess as usize)
    }

    /// Takes the excess of the targets up to `settled` from `found`, which has (target, excess) for
    /// those that have any. That of the later targets is `parent`'s.
    #[inline(always)]
    pub(super) fn derive(&mut self, found: &[(u32, u32)], parent: &Self, settled: usize) {
        let walked: u32 = found.iter().map(|&(_, excess)| excess).sum();
        let mut left = walked + parent.after(settled) as u32;
        self.after.clear();
        for &(target, excess) in found {
            self.after.resize(target as usize, left);
            left -= excess;
        }
        if let Some(unchanged) = parent.after.get(settled..) {
            self.after.resize(settled, left);
            self.after.extend_from_slice(unchanged);
        }
    }
}
