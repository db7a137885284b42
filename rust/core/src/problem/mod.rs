//! A yard as it is posed: any priorities, ties allowed, perhaps with relocations kept within bays.
//! This layer checks it, reduces it to yards of distinct blocks, and replays every plan.

mod lists;
mod replay;
mod replay_any_order;

pub use lists::{Move, Step};

use crate::bounds::Bound;
use crate::error::Error;
use crate::heuristics::Heuristic;
use crate::runtime::memory;
use crate::runtime::{Clock, Context, Monitor, Progress, Stop, Stopped};
use crate::variants::{self, Hop, Method, Part};
use crate::yard::Priority;

pub struct Problem {
    /// Bottom to top. A block's *index* counts through these, stack by stack.
    stacks: Vec<Vec<Priority>>,
    height: usize,
    /// For each stack, its bay and its position there.
    places: Vec<(u32, u32)>,
    bays: Vec<Part>,
    /// (priority, index) of every block, in order.
    order: Vec<(Priority, u32)>,
}

pub struct Solution {
    /// The relocations, in order.
    pub moves: Vec<Step>,
    pub lower_bound: usize,
    pub nodes: u64,
    pub stopped: Stopped,
    pub history: Vec<Progress>,
}

impl Problem {
    /// `bays`, if given, numbers each stack's bay, from 0 without gaps; no block then leaves its bay.
    pub fn new(
        stacks: Vec<Vec<Priority>>,
        height: usize,
        bays: Option<&[u32]>,
    ) -> Result<Self, Error> {
        if let Some(stack) = stacks.iter().position(|stack| stack.len() > height) {
            return Err(Error::Overfull { stack });
        }
        let mut members: Vec<Vec<u32>> = vec![Vec::new()];
        let mut places = Vec::with_capacity(stacks.len());
        for stack in 0..stacks.len() {
            let bay = bays.map_or(0, |bays| bays[stack] as usize);
            members.resize(members.len().max(bay + 1), Vec::new());
            places.push((bay as u32, members[bay].len() as u32));
            members[bay].push(stack as u32);
        }
        let bays = members.into_iter().map(|members| Part::new(&stacks, members, height));
        let bays = bays.collect::<Result<_, _>>()?;
        let mut order: Vec<_> = stacks.iter().flatten().copied().zip(0..).collect();
        order.sort_unstable();
        Ok(Self { stacks, height, places, bays, order })
    }

    pub fn lower_bound(&self, bound: Bound) -> usize {
        self.bays.iter().map(|bay| variants::lower_bound(bay, bound)).sum()
    }

    /// The whole crane sequence, retrievals included, if `moves` legally empty the yard.
    pub fn replay(&self, moves: &[Move]) -> Result<Vec<Step>, Error> {
        replay::replay(self, moves)
    }

    /// Runs `method`. The result is no worse than `initial`, and has been replayed.
    pub fn search(
        &self,
        method: Method,
        initial: Option<&[Move]>,
        threads: usize,
        stop: &Stop,
    ) -> Result<Solution, Error> {
        let threads = memory::threads_that_fit(threads, self.order.len() + self.stacks.len());
        let initial = initial.map(|moves| self.split(moves)).transpose()?;
        let initial = |bay: usize| initial.as_ref().map(|plans| &plans[bay][..]);

        // Progress is that of the whole yard, so a quick plan stands in for each bay yet to come.
        let mut standing = vec![(0, 0); self.bays.len()];
        for (index, bay) in self.bays.iter().enumerate().skip(1) {
            let quick = Method::Greedy(Heuristic::MinMax);
            let found = variants::search(
                bay,
                quick,
                initial(index),
                1,
                Monitor::new(Clock::new(&Stop::never())),
            )?;
            standing[index] = (found.cost, variants::lower_bound(bay, method.bound()));
        }
        let mut context = Context {
            relocations_elsewhere: standing.iter().map(|bay| bay.0).sum(),
            bound_elsewhere: standing.iter().map(|bay| bay.1).sum(),
            ..Context::WHOLE
        };
        let (mut plans, mut history) = (Vec::new(), Vec::new());
        let (mut nodes, mut stopped) = (0, Stopped::Finished);
        for (index, bay) in self.bays.iter().enumerate() {
            context.relocations_elsewhere -= standing[index].0;
            context.bound_elsewhere -= standing[index].1;
            let now = stop.seconds();
            let deadline = now + (stop.time_limit() - now) / (self.bays.len() - index) as f64;
            let monitor = Monitor::new(Clock::for_part(stop, deadline, context));
            monitor.prove(standing[index].1);
            let found = variants::search(
                bay,
                method.shared(self.bays.len()),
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

        let replayed = self.replay(&self.merge(&plans));
        let mut moves =
            replayed.map_err(|error| Error::Internal(format!("in our plan, {error}")))?;
        moves.retain(|step| step.target.is_some());
        let (relocations, lower_bound) = (moves.len(), context.bound_elsewhere);
        history.push(Progress { seconds: stop.seconds(), relocations, lower_bound });
        let history = improvements(history, relocations);
        Ok(Solution { moves, lower_bound, nodes, stopped, history })
    }

    /// A legal plan's moves, bay by bay.
    fn split(&self, moves: &[Move]) -> Result<Vec<Vec<Hop>>, Error> {
        let priorities = self.stacks.concat();
        let (mut plans, mut due) = (vec![Vec::new(); self.bays.len()], Priority(0));
        for step in self.replay(moves)?.iter().rev() {
            let (priority, (bay, source)) =
                (priorities[step.index as usize], self.places[step.source as usize]);
            match step.target {
                None => due = priority,
                Some(target) => {
                    let target = self.places[target as usize].1;
                    plans[bay as usize].push(Hop { source, target, priority, due });
                }
            }
        }
        plans.iter_mut().for_each(|plan| plan.reverse());
        Ok(plans)
    }

    /// The bays' plans as one, in the order of the targets that they dig out.
    fn merge(&self, plans: &[Vec<Hop>]) -> Vec<Move> {
        let mut timed = Vec::with_capacity(plans.iter().map(Vec::len).sum());
        for (bay, plan) in self.bays.iter().zip(plans) {
            timed.extend(plan.iter().map(|hop| {
                let stack = |local: u32| bay.members[local as usize] as usize;
                let (source, target) = (stack(hop.source), stack(hop.target));
                (hop.due, Move { priority: hop.priority, source, target })
            }));
        }
        timed.sort_by_key(|(due, _)| *due);
        timed.into_iter().map(|(_, relocation)| relocation).collect()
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
