//! A yard as it is posed: any priorities, ties allowed, perhaps with blocks kept within groups of
//! stacks. This layer checks it, picks the variant, and replays every plan.

mod division;
mod follow;
mod lists;
mod replay;
mod replay_any_order;
mod solving;

pub use lists::{Move, Step};

use crate::bounds::{Bound, Form};
use crate::error::Error;
use crate::runtime::{Budget, Clock, Progress, Stop, Stopped, memory};
use crate::settings::PRICES;
use crate::variants::{self, Method, PartRules, Site, Spot, Times};
use crate::yard::{Lift, Priority};
use division::Division;

#[derive(Default)]
pub struct ProblemSpec {
    /// Bottom to top. A block's *index* counts through these, stack by stack.
    pub stacks: Vec<Vec<Priority>>,
    pub limits: Vec<usize>,
    /// Each stack's group, from 0 without gaps. No block leaves its group.
    pub groups: Option<Vec<u32>>,
    /// The blocks of this priority, which must be the last, are never retrieved.
    pub staying: Option<Priority>,
}

/// One crane for each zone.
#[derive(Clone)]
pub struct Cranes {
    pub times: Times,
    pub spots: Vec<Spot>,
    /// Each stack's zone, from 0 without gaps. A group lies within one zone.
    pub zones: Vec<u32>,
}

/// What may be moved, and what is minimised.
pub enum Rules {
    Restricted,
    Unrestricted,
    Timed(Cranes),
}

pub struct Problem {
    stacks: Vec<Vec<Priority>>,
    limits: Vec<usize>,
    groups: Division,
    staying: Option<Priority>,
    /// (priority, index) of every block that leaves, in order.
    order: Vec<(Priority, u32)>,
}

pub struct Solution {
    pub steps: Vec<Step>,
    /// On the relocations.
    pub lower_bound: usize,
    /// The plan's cost, and a bound on it: in relocations, or in the unit of the crane's times.
    pub cost: usize,
    pub cost_bound: usize,
    pub nodes: u64,
    pub stopped: Stopped,
    pub history: Vec<Progress>,
}

impl Solution {
    pub fn relocations(&self) -> usize {
        self.steps.iter().filter(|step| step.destination.is_some()).count()
    }
}

impl Problem {
    pub fn new(spec: ProblemSpec) -> Result<Self, Error> {
        let ProblemSpec { stacks, limits, groups, staying } = spec;
        if let Some(stack) = (0..stacks.len()).find(|&stack| stacks[stack].len() > limits[stack]) {
            return Err(Error::Overfull { stack });
        }
        let groups = Division::new(&stacks, &limits, groups.as_deref())?;
        let blocks = stacks.iter().flatten().copied().zip(0..);
        let mut order: Vec<_> = blocks.filter(|&(priority, _)| Some(priority) != staying).collect();
        order.sort_unstable();
        Ok(Self { stacks, limits, groups, staying, order })
    }

    pub fn lower_bound(&self, bound: Bound) -> usize {
        self.groups.parts.iter().map(|part| variants::lower_bound(part, bound)).sum()
    }

    pub fn unrestricted_bound(&self) -> usize {
        let bound = |part| PartRules::Unrestricted.relocation_bound(part, Bound::Combined);
        self.groups.parts.iter().map(bound).sum()
    }

    /// The larger of `Combined` and the price bound. With a time limit, it is fitted to that.
    pub fn price_bound(&self, form: Form, stop: &Stop) -> usize {
        let (clock, mut parts) = (Clock::new(stop), self.groups.parts.iter());
        let mut total = 0;
        while let Some(part) = parts.next() {
            let work = (clock.seconds_left() * 1e9).min(PRICES.most_work) as u64
                / (1 + parts.len() as u64);
            let has_limit = stop.time_limit().is_finite();
            let budget = if has_limit { Budget::whole(None, &clock) } else { Budget::UNLIMITED };
            let priced = variants::price_bound(part, form, work, budget, &clock);
            total += priced.max(variants::lower_bound(part, Bound::Combined));
        }
        total
    }

    /// The whole crane sequence, retrievals included, if `moves` legally empty the yard.
    pub fn replay(&self, moves: &[Move], is_restricted: bool) -> Result<Vec<Step>, Error> {
        replay::replay(self, moves, is_restricted)
    }

    /// The same for a plan that lists its retrievals.
    pub fn follow(&self, lifts: &[Lift], is_restricted: bool) -> Result<Vec<Step>, Error> {
        follow::follow(self, lifts, is_restricted)
    }

    /// Runs `method`. The result is no worse than `initial`, and has been replayed.
    pub fn search(
        &self,
        method: Method,
        rules: &Rules,
        initial: Option<&[Lift]>,
        threads: usize,
        stop: &Stop,
    ) -> Result<Solution, Error> {
        let threads = memory::threads_that_fit(threads, self.order.len() + self.stacks.len());
        let is_restricted = !matches!(rules, Rules::Unrestricted);
        initial.map(|lifts| self.follow(lifts, is_restricted)).transpose()?;
        // To the variants, the blocks that stay are the last to leave.
        let initial = initial.map(|lifts| Lift::completed(self.stacks.iter().map(Vec::len), lifts));
        let for_each_group = |rules| vec![rules; self.groups.parts.len()];
        let zones;
        let (division, part_rules) = match rules {
            Rules::Restricted => (&self.groups, for_each_group(PartRules::Restricted)),
            Rules::Unrestricted => (&self.groups, for_each_group(PartRules::Unrestricted)),
            Rules::Timed(cranes) => {
                zones = Division::new(&self.stacks, &self.limits, Some(&cranes.zones))?;
                (&zones, self.sites(cranes, &zones))
            }
        };
        let (mut found, lower_bound) =
            solving::solve_parts(division, &part_rules, method, initial.as_deref(), threads, stop)?;

        let staying = self.stacks.iter().map(Vec::len).sum::<usize>() - self.order.len();
        found.plan.truncate(found.plan.len() - staying);
        let mut steps = self.follow(&found.plan, is_restricted);
        if matches!(method, Method::Greedy(_) | Method::Beam(_)) && self.has_ties() {
            steps = steps.and_then(|steps| self.in_replay_order(&steps, is_restricted));
        }
        Ok(Solution {
            steps: steps.map_err(|error| Error::Internal(format!("in our plan, {error}")))?,
            lower_bound,
            cost: found.cost,
            cost_bound: found.lower_bound,
            nodes: found.nodes,
            stopped: found.stopped,
            history: found.history,
        })
    }

    fn sites(&self, cranes: &Cranes, zones: &Division) -> Vec<PartRules> {
        let mut bounds = vec![0; zones.parts.len()];
        for group in &self.groups.parts {
            let zone = group.members.first().map_or(0, |&stack| cranes.zones[stack as usize]);
            bounds[zone as usize] += variants::lower_bound(group, Bound::Combined);
        }
        let site = |(zone, bound): (&variants::Part, usize)| {
            let stacks = || zone.members.iter().map(|&stack| stack as usize);
            let spots = stacks().map(|stack| cranes.spots[stack]).collect();
            let groups: Vec<_> = stacks().map(|stack| self.groups.places[stack].0).collect();
            let leaving = zone.priorities[1..].partition_point(|&p| Some(p) != self.staying);
            PartRules::Timed(Site::new(cranes.times, spots, &groups, leaving + 1, bound).into())
        };
        zones.parts.iter().zip(bounds).map(site).collect()
    }

    fn has_ties(&self) -> bool {
        self.order.windows(2).any(|pair| pair[0].0 == pair[1].0)
    }

    /// The paper's methods choose no order among equals: theirs is the one that a replay gives.
    fn in_replay_order(&self, steps: &[Step], is_restricted: bool) -> Result<Vec<Step>, Error> {
        let priorities = self.stacks.concat();
        let relocation = |step: &Step| {
            let (priority, source) = (priorities[step.index as usize], step.source as usize);
            Some(Move { priority, source, destination: step.destination? as usize })
        };
        self.replay(&steps.iter().filter_map(relocation).collect::<Vec<_>>(), is_restricted)
    }
}
