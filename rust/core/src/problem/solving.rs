//! Solves the parts one after another, each on a share of the time that goes by its blocks.

use super::division::Division;
use crate::error::Error;
use crate::heuristics::Heuristic;
use crate::runtime::{Clock, Context, Findings, Monitor, Progress, Record, Stop, Stopped};
use crate::variants::{Method, Part, PartRules};
use crate::yard::Lift;

/// The findings for the whole yard, and a bound on its relocations.
pub fn solve_parts(
    division: &Division,
    rules: &[PartRules],
    method: Method,
    initial: Option<&[Lift]>,
    threads: usize,
    stop: &Stop,
) -> Result<(Findings<Lift>, usize), Error> {
    let initial = initial.map(|lifts| division.split(lifts));
    let initial = |part: usize| initial.as_ref().map(|plans| &plans[part][..]);
    let parts = || division.parts.iter().zip(rules).enumerate();

    // Progress is that of the whole yard, so each part yet to come counts with a quick plan and
    // bound.
    let mut standing = Vec::new();
    for (index, (part, rules)) in parts() {
        let moves = if index == 0 { 0 } else { quick_relocations(part, rules, initial(index))? };
        standing.push((moves, rules.relocation_bound(part, method.bound())));
    }
    let size = |part: &Part| 1.0 + part.blocks() as f64;
    let whole: f64 = division.parts.iter().map(size).sum();
    let mut to_come = whole;
    let mut context = Context {
        relocations_elsewhere: standing.iter().map(|part| part.0).sum(),
        bound_elsewhere: standing.iter().map(|part| part.1).sum(),
        ..Context::WHOLE
    };
    let (mut plans, mut history) = (Vec::new(), Vec::new());
    let (mut cost, mut lower_bound, mut nodes, mut stopped) = (0, 0, 0, Stopped::Finished);
    for (index, (part, rules)) in parts() {
        context.relocations_elsewhere -= standing[index].0;
        context.bound_elsewhere -= standing[index].1;
        let now = stop.seconds();
        let deadline = now + (stop.time_limit() - now) * size(part) / to_come;
        let monitor = Monitor::new(Clock::for_part(stop, deadline, context));
        let (bounded, method) = ((part, standing[index].1), method.with_share(size(part) / whole));
        let found = rules.search(bounded, method, initial(index), threads, monitor)?;
        to_come -= size(part);
        let relocations = Lift::relocations(&found.plan);
        let relocation_bound = if let PartRules::Timed(site) = rules {
            site.relocation_bound
        } else {
            found.lower_bound
        };
        check_claim(found.lower_bound, found.cost)?;
        check_claim(relocation_bound, relocations)?;
        context.relocations_elsewhere += relocations;
        context.bound_elsewhere += relocation_bound;
        (cost, lower_bound) = (cost + found.cost, lower_bound + found.lower_bound);
        (nodes, stopped) = (nodes + found.nodes, stopped.max(found.stopped));
        history.extend(found.history);
        plans.push(found.plan);
    }
    let (relocations, bound) = (context.relocations_elsewhere, context.bound_elsewhere);
    history.push(Progress { seconds: stop.seconds(), relocations, lower_bound: bound });
    if !matches!(rules[0], PartRules::Timed(_)) {
        history = improvements(history, relocations);
    }
    let plan = division.merge(plans);
    Ok((Findings { plan, cost, lower_bound, nodes, stopped, history }, bound))
}

fn quick_relocations(
    part: &Part,
    rules: &PartRules,
    initial: Option<&[Lift]>,
) -> Result<usize, Error> {
    let rules = if let PartRules::Timed(_) = rules { rules } else { &PartRules::Restricted };
    // With no time at all, each rule finishes its plan in the quickest way that it has.
    let (quick, no_time) = (Method::Greedy(Heuristic::MinMax), Stop::new(0.0, 0.0, None));
    let found = rules.search((part, 0), quick, None, 1, Monitor::new(Clock::new(&no_time)))?;
    Ok(Lift::relocations(&found.plan).min(initial.map_or(usize::MAX, Lift::relocations)))
}

fn check_claim(bound: usize, plan: usize) -> Result<(), Error> {
    if bound > plan {
        return Err(Error::Internal(format!("a bound of {bound} exceeds a plan of {plan}")));
    }
    Ok(())
}

/// The entries that improve on those before them, without the stand-ins that beat the final plan.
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
