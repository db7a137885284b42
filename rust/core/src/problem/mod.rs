//! A yard as it is posed: any priorities, ties allowed, perhaps with blocks kept within groups of
//! stacks. This layer checks it, picks the variant, and replays every plan.

mod division;
mod follow;
mod lists;
mod replay;
mod replay_any_order;
mod rules;
mod search;
mod solving;
mod spec;
#[cfg(test)]
mod tests;

pub use lists::{Move, Step};
pub use rules::{Cranes, Rules};
pub use search::Solution;
pub use spec::ProblemSpec;

use crate::bounds::{Bound, Form};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Context, Stop};
use crate::variants::{self, PartRules};
use crate::yard::{Lift, Priority};
use division::Division;

/// What the Lagrangian bound may take when it is asked for by itself: about ten seconds.
const MOST_LAGRANGIAN_WORK: f64 = 1e10;

/// A yard that is known to be well formed and possible to empty.
pub struct Problem {
    stacks: Vec<Vec<Priority>>,
    limits: Vec<usize>,
    groups: Division,
    staying: Option<Priority>,
    /// (priority, index) of every block that leaves, in order.
    order: Vec<(Priority, u32)>,
}

impl Problem {
    /// Checks a yard.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the fields of `spec` disagree, [`Error::Overfull`] for a stack over
    /// its limit, and [`Error::Infeasible`] if some block can never be dug out.
    pub fn new(spec: ProblemSpec) -> Result<Self, Error> {
        spec.check()?;
        let ProblemSpec { stacks, limits, groups, staying } = spec;
        let groups = Division::new(&stacks, &limits, groups.as_deref())?;
        let blocks = stacks.iter().flatten().copied().zip(0..);
        let mut order: Vec<_> = blocks.filter(|&(priority, _)| Some(priority) != staying).collect();
        order.sort_unstable();
        Ok(Self { stacks, limits, groups, staying, order })
    }

    /// A number of relocations that no restricted plan can beat, found at once. An unrestricted
    /// plan may beat it: see [`Self::peeling_bound`].
    pub fn lower_bound(&self, bound: Bound) -> usize {
        self.groups.parts.iter().map(|part| variants::lower_bound(part, bound)).sum()
    }

    /// A number of relocations that no plan can beat, even if any top block may move.
    pub fn peeling_bound(&self) -> usize {
        let bound = |part| PartRules::Unrestricted.relocation_bound(part, Bound::Combined);
        self.groups.parts.iter().map(bound).sum()
    }

    /// The strongest bound on restricted plans, and never under [`Bound::Combined`]. It is a
    /// search, which fits itself to the time limit. Without one it takes up to about ten seconds,
    /// and gives the same value every time.
    pub fn lagrangian_bound(&self, form: Form, stop: &Stop) -> usize {
        self.lagrangian_bounds(form, stop, stop.time_limit()).iter().sum()
    }

    /// The bound of each group, by the `deadline`.
    fn lagrangian_bounds(&self, form: Form, stop: &Stop, deadline: f64) -> Vec<usize> {
        let clock = Clock::for_part(stop, deadline, Context::WHOLE);
        let parts = &self.groups.parts;
        let mut bounds = Vec::with_capacity(parts.len());
        for (index, part) in parts.iter().enumerate() {
            let work_left = (clock.seconds_left() * 1e9).min(MOST_LAGRANGIAN_WORK) as u64;
            let work = work_left / (parts.len() - index) as u64;
            let budget =
                if deadline.is_finite() { Budget::whole(None, &clock) } else { Budget::UNLIMITED };
            let lagrangian = variants::lagrangian_bound(part, form, work, budget, &clock);
            bounds.push(lagrangian.max(variants::lower_bound(part, Bound::Combined)));
        }
        bounds
    }

    /// Checks a plan that lists only its relocations. Returns all of its lifts, retrievals
    /// included.
    ///
    /// # Errors
    /// [`Error::IllegalMove`] or [`Error::Unfinished`] for a bad plan, and [`Error::Invalid`] for
    /// rules that do not fit the yard. With ties, rarely [`Error::Undecided`].
    pub fn replay(&self, moves: &[Move], rules: &Rules) -> Result<Vec<Step>, Error> {
        rules.check(self.stacks.len())?;
        replay::replay(self, moves, rules)
    }

    /// Checks a plan that lists its retrievals too, and names the block of each lift.
    ///
    /// # Errors
    /// As for [`Self::replay`], but it is never undecided.
    pub fn follow(&self, lifts: &[Lift], rules: &Rules) -> Result<Vec<Step>, Error> {
        rules.check(self.stacks.len())?;
        follow::follow(self, lifts, rules)
    }

    /// The blocks that leave, as (priority, index), in runs of equal priority.
    fn periods(&self) -> impl Iterator<Item = &[(Priority, u32)]> {
        self.order.chunk_by(|a, b| a.0 == b.0)
    }

    fn has_ties(&self) -> bool {
        self.periods().any(|due_blocks| due_blocks.len() > 1)
    }
}
