//! A yard divided into parts that can be solved one at a time.

use crate::error::Error;
use crate::runtime::sort_by_number;
use crate::variants::Part;
use crate::yard::{Lift, Priority};

pub struct Division {
    pub parts: Vec<Part>,
    /// For each stack of the yard.
    pub places: Vec<PlaceInPart>,
}

#[derive(Clone, Copy)]
pub struct PlaceInPart {
    pub part: u32,
    /// The stack's number within that part.
    pub stack: u32,
}

impl Division {
    /// `numbers` gives each stack's part, from 0 without gaps.
    pub fn new(
        stacks: &[Vec<Priority>],
        limits: &[usize],
        numbers: Option<&[u32]>,
    ) -> Result<Self, Error> {
        let mut members: Vec<Vec<u32>> = vec![Vec::new()];
        let mut places = Vec::with_capacity(stacks.len());
        for stack in 0..stacks.len() {
            let part = numbers.map_or(0, |numbers| numbers[stack] as usize);
            members.resize(members.len().max(part + 1), Vec::new());
            places.push(PlaceInPart { part: part as u32, stack: members[part].len() as u32 });
            members[part].push(stack as u32);
        }
        let parts = members.into_iter().map(|members| Part::new(stacks, members, limits));
        Ok(Self { parts: parts.collect::<Result<_, _>>()?, places })
    }

    /// A legal plan's lifts, part by part.
    pub fn split(&self, lifts: &[Lift]) -> Vec<Vec<Lift>> {
        let mut plans = vec![Vec::new(); self.parts.len()];
        for lift in lifts {
            let source = self.places[lift.source()];
            let destination =
                lift.destination().map(|destination| self.places[destination].stack as usize);
            plans[source.part as usize].push(Lift::new(source.stack as usize, destination));
        }
        plans
    }

    /// The parts' plans as one, in the order of the priorities that they retrieve.
    pub fn merge(&self, mut plans: Vec<Vec<Lift>>) -> Vec<Lift> {
        if plans.len() == 1 {
            return plans.remove(0);
        }
        let mut by_period = Vec::with_capacity(plans.iter().map(Vec::len).sum());
        for (part, plan) in self.parts.iter().zip(plans) {
            let stack = |local: usize| part.members[local] as usize;
            let mut next_rank = 1;
            for lift in plan {
                let lift = Lift::new(stack(lift.source()), lift.destination().map(stack));
                by_period.push((part.priorities[next_rank], lift));
                if lift.destination().is_none() {
                    next_rank += 1;
                }
            }
        }
        sort_by_number(&mut by_period, |(due, _)| due.0.abs_diff(i64::MIN));
        by_period.into_iter().map(|(_, lift)| lift).collect()
    }
}
