//! Branch and bound on time, for small yards. It tries every legal lift, so the bound is its only
//! cut.

use super::bound::lower_bound;
use super::state::Timed;
use crate::runtime::{mix, work};
use crate::search::State;
use crate::search::deepening::{Branching, Child, Cursor, Path};
use crate::yard::{Fingerprint, Lift};

pub struct TimedCursor {
    path: Path<Timed>,
    trial: Timed,
}

impl TimedCursor {
    pub fn new(root: &Timed) -> Self {
        Self { path: Path::new(root.clone()), trial: root.clone() }
    }
}

impl Cursor<Timed> for TimedCursor {
    fn restart(&mut self, _: &Timed) {
        self.path.restart();
    }

    fn descend(&mut self, lift: Lift) -> usize {
        self.path.push(Timed::copy_from).play(lift)
    }

    fn ascend(&mut self) {
        self.path.pop();
    }

    fn is_solved(&self) -> bool {
        self.path.last().leaving() == 0
    }

    fn floor(&self) -> usize {
        lower_bound(self.path.last(), self.path.last().yard.blocking())
    }

    /// Here no two stacks are alike, and the crane's place counts.
    fn fingerprint(&self) -> Fingerprint {
        let state = self.path.last();
        let Fingerprint(low, high) = state.yard.fingerprint(|stack| stack as u64);
        let crane =
            state.crane.map_or(u64::MAX, |spot| u64::from(spot.bay) << 32 | u64::from(spot.row));
        Fingerprint(low ^ mix(crane), high ^ mix(!crane))
    }

    fn children(&mut self, Branching { left, meter, out, .. }: Branching<Lift>) {
        let state = self.path.last();
        let Timed { yard, site, .. } = state;
        // Lists a lift if its bound is within what is left. False if the search must stop.
        let mut consider = |mv: Lift| {
            if meter.must_stop(work::timed_proof_node(yard.remaining() + yard.width())) {
                return false;
            }
            meter.nodes += 1;
            self.trial.copy_from(state);
            let least = self.trial.play(mv) + lower_bound(&self.trial, self.trial.yard.blocking());
            if let Some(slack) = left.checked_sub(least) {
                out.push(Child { merit: slack.try_into().unwrap_or(u32::MAX), mv });
            }
            true
        };
        for source in yard.due_stacks() {
            let top = yard.stack(source).top;
            let covers_due = yard.is_due(yard.sigma_under(top));
            if covers_due && yard.digging.is_none_or(|stack| stack == source) {
                for to in 0..yard.width() {
                    let is_open = to != source
                        && site.groups[to] == site.groups[source]
                        && yard.stack(to).has_room();
                    if is_open && !consider(Lift::new(source, Some(to))) {
                        return;
                    }
                }
            }
            if yard.is_due(top) && !consider(Lift::new(source, None)) {
                return;
            }
        }
    }
}
