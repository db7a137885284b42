//! Solves the parts one after another, each on a share of the time that goes by its blocks.

use super::division::Division;
use crate::error::Error;
use crate::heuristics::Heuristic;
use crate::runtime::{Clock, Context, Findings, Monitor, Progress, Record, Stop, Stopped};
use crate::variants::{Method, Part, PartRules, Task};
use crate::yard::Lift;

/// How one part is to be solved.
#[derive(Clone)]
pub struct Assignment {
    pub rules: PartRules,
    /// A bound on its relocations that has been found beforehand.
    pub known_bound: usize,
}

impl Assignment {
    pub fn new(rules: PartRules) -> Self {
        Self { rules, known_bound: 0 }
    }
}

/// What a part counts for in the progress of the whole yard, until its turn comes.
struct Estimate {
    relocations: usize,
    bound: usize,
}

/// The findings for the whole yard, and a bound on its relocations.
pub fn solve_parts(
    division: &Division,
    assignments: &[Assignment],
    method: Method,
    initial: Option<&[Lift]>,
    threads: usize,
    stop: &Stop,
) -> Result<(Findings<Lift>, usize), Error> {
    let initial_plans = initial.map(|lifts| division.split(lifts));
    let initial = |part: usize| initial_plans.as_ref().map(|plans| &plans[part][..]);
    let parts = || division.parts.iter().zip(assignments).enumerate();

    let mut estimates = Vec::new();
    for (index, (part, Assignment { rules, known_bound })) in parts() {
        // The first part's turn comes at once, so it needs no quick plan.
        let relocations =
            if index == 0 { 0 } else { quick_relocations(part, rules, initial(index))? };
        let bound = rules.relocation_bound(part, method.bound()).max(*known_bound);
        estimates.push(Estimate { relocations, bound });
    }
    let mut context = Context {
        relocations_elsewhere: estimates.iter().map(|part| part.relocations).sum(),
        bound_elsewhere: estimates.iter().map(|part| part.bound).sum(),
        ..Context::WHOLE
    };

    let size = |part: &Part| 1.0 + part.blocks() as f64;
    let whole_size: f64 = division.parts.iter().map(size).sum();
    let mut size_to_come = whole_size;
    let mut plans = Vec::new();
    let mut total = Findings {
        plan: Vec::new(),
        cost: 0,
        lower_bound: 0,
        nodes: 0,
        stopped: Stopped::Finished,
        history: Vec::new(),
    };
    for (index, (part, Assignment { rules, .. })) in parts() {
        let estimate = &estimates[index];
        context.relocations_elsewhere -= estimate.relocations;
        context.bound_elsewhere -= estimate.bound;
        let now = stop.seconds();
        let deadline = now + (stop.time_limit() - now) * size(part) / size_to_come;
        size_to_come -= size(part);
        let task = Task {
            part,
            bound: estimate.bound,
            method: method.with_share(size(part) / whole_size),
            initial: initial(index),
            threads,
        };
        let found = rules.search(task, Monitor::new(Clock::for_part(stop, deadline, context)))?;

        let relocations = Lift::relocations(&found.plan);
        let relocation_bound = match rules {
            PartRules::Timed(site) => site.relocation_bound,
            PartRules::Restricted | PartRules::Unrestricted => found.lower_bound,
        };
        check_claim(found.lower_bound, found.cost)?;
        check_claim(relocation_bound, relocations)?;
        context.relocations_elsewhere += relocations;
        context.bound_elsewhere += relocation_bound;
        total.cost += found.cost;
        total.lower_bound += found.lower_bound;
        total.nodes += found.nodes;
        total.stopped = total.stopped.max(found.stopped);
        total.history.extend(found.history);
        plans.push(found.plan);
    }

    // With every part done, "elsewhere" is the whole yard.
    let relocations = context.relocations_elsewhere;
    let lower_bound = context.bound_elsewhere;
    total.history.push(Progress { seconds: stop.seconds(), relocations, lower_bound });
    // A crane's better plan may have more relocations, so its history is kept whole.
    if !matches!(assignments[0].rules, PartRules::Timed(_)) {
        total.history = improvements(total.history, relocations);
    }
    total.plan = division.merge(plans);
    Ok((total, lower_bound))
}

fn quick_relocations(
    part: &Part,
    rules: &PartRules,
    initial: Option<&[Lift]>,
) -> Result<usize, Error> {
    let rules = if let PartRules::Timed(_) = rules { rules } else { &PartRules::Restricted };
    let method = Method::Greedy(Heuristic::MinMax);
    // With no time at all, each rule finishes its plan in the quickest way that it has.
    let no_time = Stop::new(0.0, 0.0, None);
    let task = Task { part, bound: 0, method, initial: None, threads: 1 };
    let found = rules.search(task, Monitor::new(Clock::new(&no_time)))?;
    Ok(Lift::relocations(&found.plan).min(initial.map_or(usize::MAX, Lift::relocations)))
}

fn check_claim(bound: usize, plan: usize) -> Result<(), Error> {
    if bound > plan {
        return Err(Error::Internal(format!("a bound of {bound} exceeds a plan of {plan}")));
    }
    Ok(())
}

/// The entries that improve on those before them. A part's quick plan can be better than its final
/// one, so no entry is left with less than the `fewest` relocations that were returned.
fn improvements(history: Vec<Progress>, fewest: usize) -> Vec<Progress> {
    let mut kept: Vec<Progress> = Vec::new();
    for mut entry in history {
        entry.relocations = entry.relocations.max(fewest);
        if let Some(last) = kept.last() {
            entry.relocations = entry.relocations.min(last.relocations);
            if (entry.relocations, entry.lower_bound) == (last.relocations, last.lower_bound) {
                continue;
            }
        }
        kept.push(entry);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_the_plan_is_never_returned() {
        assert!(matches!(check_claim(8, 7), Err(Error::Internal(_))));
        assert_eq!(check_claim(7, 7), Ok(()));
    }
}
