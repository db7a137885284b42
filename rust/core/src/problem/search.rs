//! Runs a method on a whole problem, and replays the plan that it gives.

use super::division::Division;
use super::solving::{self, Assignment};
use super::{Cranes, Move, Problem, Rules, Step};
use crate::bounds::Bound;
use crate::error::{Error, MAX_THREADS};
use crate::runtime::{Progress, Stop, Stopped, memory};
use crate::variants::{self, BeamOptions, Method, PartRules, Site};
use crate::yard::Lift;

/// A plan that has been replayed, and what is known about it.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Every lift in order, retrievals included.
    pub steps: Vec<Step>,
    /// No plan under the same rules has fewer relocations.
    pub lower_bound: usize,
    /// What was minimised: the relocations, or the working time in the unit of the crane's times.
    pub cost: usize,
    /// No plan under the same rules costs less.
    pub cost_bound: usize,
    /// For the beam, the children generated. For the other methods, all search steps.
    pub nodes: u64,
    /// Why the search ended.
    pub stopped: Stopped,
    /// Each improvement of the plan or the bound.
    pub history: Vec<Progress>,
}

impl Solution {
    /// The number of steps that are not retrievals.
    pub fn relocations(&self) -> usize {
        self.steps.iter().filter(|step| step.destination.is_some()).count()
    }

    /// Whether the plan is proven to be the best.
    pub fn is_optimal(&self) -> bool {
        self.cost == self.cost_bound
    }
}

impl Problem {
    /// Finds a plan. It returns one however little time there is, and none worse than `initial`.
    ///
    /// `threads` is from 1 to 1,024. [`Method::Greedy`] and [`Method::Beam`] are made for
    /// [`Rules::Restricted`]. Under other rules they give the plan with which [`Method::Solve`]
    /// starts.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an argument that does not fit, the errors of [`Self::follow`] for a
    /// bad `initial`, and [`Error::PlanTooLong`] or [`Error::BeamTooWide`] at the limits of memory.
    pub fn search(
        &self,
        method: Method,
        rules: &Rules,
        initial: Option<&[Lift]>,
        threads: usize,
        stop: &Stop,
    ) -> Result<Solution, Error> {
        self.check_arguments(method, rules, threads)?;
        let threads = memory::threads_that_fit(threads, self.order.len() + self.stacks.len());
        let initial = match initial {
            Some(lifts) => {
                self.follow(lifts, rules)?;
                // To the variants, the blocks that stay are the last to leave.
                Some(Lift::completed(self.stacks.iter().map(Vec::len), lifts))
            }
            None => None,
        };

        let zones;
        let (division, assignments) = match rules {
            Rules::Restricted => (&self.groups, self.restricted_assignments(method, stop)),
            Rules::Unrestricted => {
                let each = Assignment::new(PartRules::Unrestricted);
                (&self.groups, vec![each; self.groups.parts.len()])
            }
            Rules::Timed(cranes) => {
                zones = Division::new(&self.stacks, &self.limits, Some(&cranes.zones))?;
                (&zones, self.timed_assignments(cranes, &zones))
            }
        };
        let (mut found, lower_bound) = solving::solve_parts(
            division,
            &assignments,
            method,
            initial.as_deref(),
            threads,
            stop,
        )?;

        let staying = self.stacks.iter().map(Vec::len).sum::<usize>() - self.order.len();
        found.plan.truncate(found.plan.len() - staying);
        let steps = self
            .steps_of(&found.plan, method, rules)
            .map_err(|error| Error::Internal(format!("in our plan, {error}")))?;
        Ok(Solution {
            steps,
            lower_bound,
            cost: found.cost,
            cost_bound: found.lower_bound,
            nodes: found.nodes,
            stopped: found.stopped,
            history: found.history,
        })
    }

    fn check_arguments(&self, method: Method, rules: &Rules, threads: usize) -> Result<(), Error> {
        if !(1..=MAX_THREADS).contains(&threads) {
            let cause = format!("threads must be from 1 to {MAX_THREADS}, not {threads}");
            return Err(Error::Invalid(cause));
        }
        if let Method::Beam(BeamOptions { beta: 0, .. }) = method {
            return Err(Error::Invalid("beta must be at least 1".into()));
        }
        rules.check(self.stacks.len())?;
        for group in &self.groups.parts {
            for pair in group.members.windows(2) {
                if !rules.crane_reaches(pair[0] as usize, pair[1] as usize) {
                    return Err(Error::Invalid(format!(
                        "stacks {} and {} are in one group, but in different cranes' zones",
                        pair[0], pair[1]
                    )));
                }
            }
        }
        Ok(())
    }

    /// If the beam is to know the Lagrangian bound, half of the time goes to finding it first.
    fn restricted_assignments(&self, method: Method, stop: &Stop) -> Vec<Assignment> {
        let known_bounds = match method {
            Method::Beam(BeamOptions { root_bound: Some(form), .. }) => {
                let halfway = stop.seconds().midpoint(stop.time_limit());
                self.lagrangian_bounds(form, stop, halfway)
            }
            _ => vec![0; self.groups.parts.len()],
        };
        let assignment = |known_bound| Assignment { rules: PartRules::Restricted, known_bound };
        known_bounds.into_iter().map(assignment).collect()
    }

    /// A zone is solved as one part, since its groups share a crane.
    fn timed_assignments(&self, cranes: &Cranes, zones: &Division) -> Vec<Assignment> {
        let mut bounds = vec![0; zones.parts.len()];
        for group in &self.groups.parts {
            let zone = group.members.first().map_or(0, |&stack| cranes.zones[stack as usize]);
            bounds[zone as usize] += variants::lower_bound(group, Bound::Combined);
        }
        let mut assignments = Vec::with_capacity(zones.parts.len());
        for (zone, bound) in zones.parts.iter().zip(bounds) {
            let stacks = || zone.members.iter().map(|&stack| stack as usize);
            let spots = stacks().map(|stack| cranes.spots[stack]).collect();
            let groups: Vec<_> = stacks().map(|stack| self.groups.places[stack].part).collect();
            let leaving = zone.priorities[1..].partition_point(|&p| Some(p) != self.staying);
            let site = Site::new(cranes.times, spots, &groups, leaving + 1, bound);
            assignments.push(Assignment::new(PartRules::Timed(site.into())));
        }
        assignments
    }

    /// Replays a plan of ours.
    fn steps_of(&self, plan: &[Lift], method: Method, rules: &Rules) -> Result<Vec<Step>, Error> {
        let steps = self.follow(plan, rules)?;
        // The paper's methods do not choose the order in which equal blocks leave, so their plans
        // get the one that a replay of the bare relocations gives. A crane's time depends on the
        // order, so its plan must keep its own.
        let is_from_the_paper = method.as_paper_method().is_some();
        if !is_from_the_paper || !self.has_ties() || matches!(rules, Rules::Timed(_)) {
            return Ok(steps);
        }
        let priorities = self.stacks.concat();
        let mut moves = Vec::new();
        for step in steps {
            if let Some(destination) = step.destination {
                moves.push(Move {
                    priority: priorities[step.index as usize],
                    source: step.source as usize,
                    destination: destination as usize,
                });
            }
        }
        self.replay(&moves, rules)
    }
}
