//! A yard as it is posed: any priorities, ties allowed, perhaps with relocations kept within groups of stacks.
//! This layer checks it, splits it into parts, and replays every plan.

mod follow;
mod lists;
mod replay;
mod replay_any_order;

pub use lists::{Move, Step};

use crate::bounds::Bound;
use crate::error::Error;
use crate::heuristics::Heuristic;
use crate::runtime::memory;
use crate::runtime::{Clock, Context, Monitor, Progress, Stop, Stopped};
use crate::variants::{self, Method, Part};
use crate::yard::{Lift, Priority};

pub struct Problem {
    /// Bottom to top. A block's *index* counts through these, stack by stack.
    stacks: Vec<Vec<Priority>>,
    limits: Vec<usize>,
    /// For each stack, its part and its position there.
    places: Vec<(u32, u32)>,
    parts: Vec<Part>,
    /// (priority, index) of every block, in order.
    order: Vec<(Priority, u32)>,
}

pub struct Solution {
    pub steps: Vec<Step>,
    pub lower_bound: usize,
    pub nodes: u64,
    pub stopped: Stopped,
    pub history: Vec<Progress>,
}

impl Solution {
    pub fn relocations(&self) -> usize {
        self.steps.iter().filter(|step| step.target.is_some()).count()
    }
}

impl Problem {
    /// `parts`, if given, numbers each stack's part, from 0 without gaps; no block then leaves its part.
    pub fn new(
        stacks: Vec<Vec<Priority>>,
        limits: Vec<usize>,
        parts: Option<&[u32]>,
    ) -> Result<Self, Error> {
        if let Some(stack) = (0..stacks.len()).find(|&stack| stacks[stack].len() > limits[stack]) {
            return Err(Error::Overfull { stack });
        }
        let mut members: Vec<Vec<u32>> = vec![Vec::new()];
        let mut places = Vec::with_capacity(stacks.len());
        for stack in 0..stacks.len() {
            let part = parts.map_or(0, |parts| parts[stack] as usize);
            members.resize(members.len().max(part + 1), Vec::new());
            places.push((part as u32, members[part].len() as u32));
            members[part].push(stack as u32);
        }
        let parts = members.into_iter().map(|members| Part::new(&stacks, members, &limits));
        let parts = parts.collect::<Result<_, _>>()?;
        let mut order: Vec<_> = stacks.iter().flatten().copied().zip(0..).collect();
        order.sort_unstable();
        Ok(Self { stacks, limits, places, parts, order })
    }

    pub fn lower_bound(&self, bound: Bound) -> usize {
        self.parts.iter().map(|part| variants::lower_bound(part, bound)).sum()
    }

    /// The whole crane sequence, retrievals included, if `moves` legally empty the yard.
    pub fn replay(&self, moves: &[Move]) -> Result<Vec<Step>, Error> {
        replay::replay(self, moves)
    }

    /// The same for a plan that lists its retrievals.
    pub fn follow(&self, lifts: &[Lift]) -> Result<Vec<Step>, Error> {
        follow::follow(self, lifts)
    }

    /// Runs `method`. The result is no worse than `initial`, and has been replayed.
    pub fn search(
        &self,
        method: Method,
        initial: Option<&[Lift]>,
        threads: usize,
        stop: &Stop,
    ) -> Result<Solution, Error> {
        let threads = memory::threads_that_fit(threads, self.order.len() + self.stacks.len());
        let initial =
            initial.map(|lifts| self.follow(lifts).map(|_| self.split(lifts))).transpose()?;
        let initial = |part: usize| initial.as_ref().map(|plans| &plans[part][..]);

        // Progress is that of the whole yard, so a quick plan stands in for each part yet to come.
        let mut standing = vec![(0, 0); self.parts.len()];
        for (index, part) in self.parts.iter().enumerate().skip(1) {
            let quick = Method::Greedy(Heuristic::MinMax);
            let found = variants::search(
                part,
                quick,
                initial(index),
                1,
                Monitor::new(Clock::new(&Stop::never())),
            )?;
            standing[index] = (found.cost, variants::lower_bound(part, method.bound()));
        }
        let mut context = Context {
            relocations_elsewhere: standing.iter().map(|part| part.0).sum(),
            bound_elsewhere: standing.iter().map(|part| part.1).sum(),
            ..Context::WHOLE
        };
        let (mut plans, mut history) = (Vec::new(), Vec::new());
        let (mut nodes, mut stopped) = (0, Stopped::Finished);
        for (index, part) in self.parts.iter().enumerate() {
            context.relocations_elsewhere -= standing[index].0;
            context.bound_elsewhere -= standing[index].1;
            let now = stop.seconds();
            let deadline = now + (stop.time_limit() - now) / (self.parts.len() - index) as f64;
            let monitor = Monitor::new(Clock::for_part(stop, deadline, context));
            monitor.prove(standing[index].1);
            let found = variants::search(
                part,
                method.shared(self.parts.len()),
                initial(index),
                threads,
                monitor,
            )?;
            check_claim(found.lower_bound, found.cost)?;
            context.relocations_elsewhere += found.cost;
            context.bound_elsewhere += found.lower_bound;
            (nodes, stopped) = (nodes + found.nodes, stopped.max(found.stopped));
            history.extend(found.history);
            plans.push(found.plan);
        }

        let mut steps = self.follow(&self.merge(plans));
        if matches!(method, Method::Greedy(_) | Method::Beam(_)) && self.has_ties() {
            steps = steps.and_then(|steps| self.in_replay_order(&steps));
        }
        let steps = steps.map_err(|error| Error::Internal(format!("in our plan, {error}")))?;
        let (relocations, lower_bound) = (steps.len() - self.order.len(), context.bound_elsewhere);
        history.push(Progress { seconds: stop.seconds(), relocations, lower_bound });
        let history = improvements(history, relocations);
        Ok(Solution { steps, lower_bound, nodes, stopped, history })
    }

    /// A legal plan's lifts, part by part.
    fn split(&self, lifts: &[Lift]) -> Vec<Vec<Lift>> {
        let mut plans = vec![Vec::new(); self.parts.len()];
        for lift in lifts {
            let (part, source) = self.places[lift.source()];
            let target = lift.target().map(|target| self.places[target].1 as usize);
            plans[part as usize].push(Lift::new(source as usize, target));
        }
        plans
    }

    /// The parts' plans as one, in the order of the priorities that they retrieve.
    fn merge(&self, mut plans: Vec<Vec<Lift>>) -> Vec<Lift> {
        if plans.len() == 1 {
            return plans.remove(0);
        }
        let mut timed = Vec::with_capacity(plans.iter().map(Vec::len).sum());
        for (part, plan) in self.parts.iter().zip(plans) {
            let (stack, mut next_rank) = (|local: usize| part.members[local] as usize, 1);
            for lift in plan {
                let lift = Lift::new(stack(lift.source()), lift.target().map(stack));
                timed.push((part.priorities[next_rank], lift));
                next_rank += usize::from(lift.target().is_none());
            }
        }
        timed.sort_by_key(|(due, _)| *due);
        timed.into_iter().map(|(_, lift)| lift).collect()
    }

    fn has_ties(&self) -> bool {
        self.order.windows(2).any(|pair| pair[0].0 == pair[1].0)
    }

    /// The paper's methods choose no order among equals: theirs is the one that a replay gives.
    fn in_replay_order(&self, steps: &[Step]) -> Result<Vec<Step>, Error> {
        let priorities = self.stacks.concat();
        let relocation = |step: &Step| {
            let (priority, source) = (priorities[step.index as usize], step.source as usize);
            Some(Move { priority, source, target: step.target? as usize })
        };
        self.replay(&steps.iter().filter_map(relocation).collect::<Vec<_>>())
    }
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
