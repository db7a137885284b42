//! The price tables as a bound on any later yard. It is the same sum as at the start, taken over
//! only the moves that are still to come.

use super::events::Events;
use super::values::Values;
use crate::yard::{Fingerprint, Layout, Yard};
use std::sync::Arc;

pub struct Rating {
    events: Arc<Events>,
    values: Values,
}

impl Rating {
    pub(super) fn new(events: Arc<Events>, values: Values) -> Self {
        Self { events, values }
    }

    /// What one relocation is worth in [`Self::rate`].
    pub fn unit(&self) -> i32 {
        self.values.unit.into()
    }

    #[inline(always)]
    pub fn rate<L: Layout>(&self, yard: &Yard<L>) -> i32 {
        if yard.blocking() == 0 {
            return 0;
        }
        let (values, ground) = (&self.values, yard.blocks() + 1);
        let (now, mut total) = (self.now(yard), 0);
        for stack in (0..yard.width()).map(|index| yard.stack(index)) {
            total += i32::from(values.at(now, stack.sigma.min(ground), stack.free));
            let (mut block, mut free) = (stack.top, stack.free);
            while block < ground {
                free += 1;
                total += self.lying(block, yard.sigma_under(block).min(ground), free);
                block = yard.under(block);
            }
        }
        total
    }

    /// The stage of the mover.
    #[inline(always)]
    fn now<L: Layout>(&self, yard: &Yard<L>) -> usize {
        match self.events.first_moves[yard.mover()] {
            (period, stage, _) if period == yard.target() => stage,
            _ => self.events.after[yard.target() - 1],
        }
    }

    /// What a block adds that lies on `sigma`, with `free` slots once it has gone: the price of its
    /// next move, or else its stack's choice after it has left. One that has moved lies on a later
    /// σ than it started on.
    #[inline(always)]
    fn lying(&self, block: usize, sigma: usize, free: usize) -> i32 {
        let (events, values, (period, _, first)) =
            (&self.events, &self.values, self.events.first_moves[block]);
        i32::from(match sigma {
            _ if sigma > block => values.at(events.after[block], sigma, free),
            _ if sigma == period => values.prices[first],
            _ => values.prices[events.later(block, sigma)],
        })
    }

    /// Each candidate, with the rating once the mover is there. The yard without the mover is rated
    /// once, and most children differ from it in three terms.
    #[inline(always)]
    pub fn rate_children<L: Layout>(&self, yard: &mut Yard<L>, children: &mut Vec<(usize, i32)>) {
        const UNRATED: i32 = i32::MIN;
        let (block, ground, unused) =
            (yard.mover(), yard.blocks() + 1, &mut Fingerprint::default());
        children.clear();
        children.extend(yard.candidates().map(|to| (to, yard.stack(to).sigma as i32)));
        let undo = yard.vanish(unused);
        let is_plain = yard.blocking() > 0 && yard.target() < block;
        let (base, now) = if is_plain { (self.rate(yard), self.now(yard)) } else { (0, 0) };
        for (to, rate) in &mut *children {
            let (sigma, free) = ((*rate as usize).min(ground), yard.stack(*to).free);
            let at = |sigma, free| i32::from(self.values.at(now, sigma, free));
            *rate = match is_plain && sigma > yard.target() {
                true => {
                    base - at(sigma, free)
                        + at(sigma.min(block), free - 1)
                        + self.lying(block, sigma, free)
                }
                false => UNRATED,
            };
        }
        yard.undo(undo);
        for (to, rate) in children.iter_mut().filter(|child| child.1 == UNRATED) {
            let undo = yard.branch(*to, unused);
            *rate = self.rate(yard);
            yard.undo(undo);
        }
    }
}
