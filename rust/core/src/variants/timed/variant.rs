//! The searches for the crane's time: a greedy sweep, retuning and annealing.

use super::bound;
use super::proof::TimedCursor;
use super::rule::Sweep;
use super::state::Timed;
use crate::error::Error;
use crate::runtime::Monitor;
use crate::search::{Plan, anneal::Run};
use crate::settings::CRANE;
use crate::variants::driver::{Round, Variant};
use crate::variants::{Part, reorder, tied_annealing};
use crate::yard::{General, Lift};

pub struct LeastTime<'a> {
    pub part: &'a Part,
    pub root: Timed,
    /// The greedy rule, with its plan.
    pub greedy: Option<(Sweep, Plan<Lift>)>,
}

impl Variant for LeastTime<'_> {
    type State = Timed;
    type Cursor = TimedCursor;

    fn root(&self) -> &Timed {
        &self.root
    }

    fn lower_bound(&self) -> usize {
        bound::lower_bound(&self.root, self.root.site.relocation_bound)
    }

    fn first_plan(&mut self, round: &mut Round<Lift>) -> Result<(), Error> {
        let rule = Sweep::new(&self.root);
        let plan = rule.clone().first_plan(&self.root, round.monitor)?;
        self.greedy = Some((rule, plan));
        Ok(())
    }

    fn improve(&self, round: &mut Round<Lift>) {
        let root = &self.root;
        let monitor = round.monitor;
        let (rule, first) = self.greedy.as_ref().expect("the first plan set it");
        round.retune(CRANE.retune_percent, root, first, || rule.clone());
        round.anneal(0, |best, seed, budget| {
            let start =
                if reorder::is_sequential(best) { best.to_vec() } else { root.lifts(&first.moves) };
            let site = &*root.site;
            let to_beat = site.time(&start);
            let cooling = Run { temperatures: CRANE.temperatures, budget, to_beat };
            tied_annealing::anneal::<General, _>(self.part, site, start, cooling, seed, monitor);
        });
    }

    fn can_deepen(&self) -> bool {
        self.root.yard.blocks() <= CRANE.largest_provable
    }

    fn cursor(&self) -> TimedCursor {
        TimedCursor::new(&self.root)
    }

    /// The gap in time says little, since the bound is loose. Any small yard counts as one step
    /// away.
    fn proof_gap(&self, _: &Monitor<Lift>) -> Option<usize> {
        if self.can_deepen() { Some(1) } else { None }
    }

    /// Times are fine-grained, so deepening would take too many limits. The search asks for any
    /// plan that beats the best, until there is none.
    fn proof_limit(monitor: &Monitor<Lift>) -> usize {
        monitor.best().saturating_sub(1)
    }
}
