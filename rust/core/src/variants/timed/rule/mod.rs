//! The greedy rule for time: it sweeps the bays, and prices each landing by its trip and its risk.

mod digs;
mod landing;

use super::state::Timed;
use crate::error::{Error, MAX_RELOCATIONS};
use crate::heuristics::terms;
use crate::runtime::{Clock, Monitor, Stop, work};
use crate::search::retune::Tunable;
use crate::search::{Plan, Policy, State};
use crate::settings::{CRANE, POLLING};
use crate::variants::open_stacks::OpenStacks;
use crate::yard::Lift;
use digs::DigOrder;
use landing::Reach;

terms! {
    /// In typical moves. Blocks are scaled so that the due one is 0 and an empty stack's σ is 1.
    Risks {
        gap, root_gap, good_last_slot, good_free_by_block, next_fits,
        bad, bad_block, bad_root_sigma, bad_last_slot, bad_under_top,
        dig_top, dig_blockers,
    }
}

/// A start for retuning and annealing.
const USUAL: Risks = Risks {
    gap: 0.3,
    root_gap: 0.9,
    good_last_slot: 0.05,
    good_free_by_block: -0.2,
    next_fits: 0.2,
    bad: 1.6,
    bad_block: 0.0,
    bad_root_sigma: -0.7,
    bad_last_slot: 0.1,
    bad_under_top: -0.05,
    dig_top: -1.0,
    dig_blockers: 0.1,
};

#[derive(Clone)]
pub struct Sweep {
    weights: Risks,
    digs: DigOrder,
    landings: Landings,
}

/// How a landing is chosen.
#[derive(Clone)]
enum Landings {
    /// By its trip and its risk, among the stacks within this reach.
    Nearby(Reach),
    /// By Min-Max, however long the trip.
    MinMax(OpenStacks),
}

impl Sweep {
    pub fn new(root: &Timed) -> Self {
        Self { weights: USUAL, digs: DigOrder::new(root), landings: Landings::Nearby(Reach::USUAL) }
    }

    /// Offers a whole plan and returns it, whatever the clock says. Once time is up, the plan is
    /// finished with a narrow scan.
    pub fn first_plan(
        mut self,
        root: &Timed,
        monitor: &Monitor<Lift>,
    ) -> Result<Plan<Lift>, Error> {
        if root.yard.blocks() > CRANE.tall_stack * root.yard.width() {
            return self.first_plan_for_tall_stacks(root, monitor);
        }
        let mut state = root.clone();
        let mut moves = Vec::new();
        let plan = match self.finish(&mut state, usize::MAX, &mut moves, monitor) {
            Some(cost) => Plan { cost, moves },
            None => {
                self.landings = Landings::Nearby(Reach::HURRIED);
                self.finish_anyway(state, moves)?
            }
        };
        root.offer(&plan.moves, monitor);
        Ok(plan)
    }

    /// On tall stacks the nearby landings are nearly all bad, so each block moves dozens of times,
    /// and even a narrow scan takes too long. So Min-Max goes first, and is the plan to beat.
    fn first_plan_for_tall_stacks(
        mut self,
        root: &Timed,
        monitor: &Monitor<Lift>,
    ) -> Result<Plan<Lift>, Error> {
        let open = OpenStacks::new(&root.yard, |stack| root.site.groups[stack]);
        let min_max = Self { landings: Landings::MinMax(open), ..self.clone() };
        let to_beat = min_max.finish_anyway(root.clone(), Vec::new())?;
        root.offer(&to_beat.moves, monitor);
        let mut moves = Vec::new();
        let Some(cost) = self.finish(&mut root.clone(), to_beat.cost, &mut moves, monitor) else {
            return Ok(to_beat);
        };
        root.offer(&moves, monitor);
        Ok(Plan { cost, moves })
    }

    /// Finishes the `moves` that have led to `state`, with no time limit.
    fn finish_anyway(
        mut self,
        mut state: Timed,
        mut moves: Vec<Lift>,
    ) -> Result<Plan<Lift>, Error> {
        let never = Stop::never();
        if self.finish(&mut state, usize::MAX, &mut moves, &Clock::new(&never)).is_none() {
            return Err(Error::PlanTooLong);
        }
        Ok(Plan { cost: state.site.time(&moves), moves })
    }
}

impl Policy<Timed> for Sweep {
    fn finish(
        &mut self,
        state: &mut Timed,
        ceiling: usize,
        plan: &mut Vec<Lift>,
        clock: &Clock,
    ) -> Option<usize> {
        self.digs.restart(state);
        let mut time = 0;
        while state.leaving() > 0 {
            let source = self.digs.next_source(state, &self.weights);
            let destination = if state.yard.is_due(state.yard.stack(source).top) {
                self.digs.note_retrieval(state, source);
                None
            } else {
                Some(match &self.landings {
                    Landings::Nearby(reach) => {
                        landing::choose(state, source, &self.weights, *reach)
                    }
                    Landings::MinMax(open) => open.min_max(&state.yard, source),
                })
            };
            let lift = Lift::new(source, destination);
            plan.push(lift);
            time += state.play(lift);
            if let Landings::MinMax(open) = &mut self.landings {
                open.refresh(&state.yard, source);
                if let Some(destination) = destination {
                    open.refresh(&state.yard, destination);
                }
            }
            let is_too_long = plan.len() > MAX_RELOCATIONS + state.yard.blocks();
            if time > ceiling
                || is_too_long
                || (plan.len().is_multiple_of(POLLING.greedy_moves) && clock.expired())
            {
                return None;
            }
        }
        Some(time)
    }
}

impl Tunable<Timed> for Sweep {
    type Weights = Risks;

    fn weights(&mut self) -> &mut Risks {
        &mut self.weights
    }

    fn pass_work(&self, _: &Timed, lifts: usize) -> u64 {
        work::timed_pass(lifts)
    }
}
