//! A yard divided into parts that can be solved one at a time.

use crate::error::Error;
use crate::variants::Part;
use crate::yard::{Lift, Priority};

pub struct Division {
    pub parts: Vec<Part>,
    /// For each stack, its part and its position there.
    pub places: Vec<(u32, u32)>,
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
            places.push((part as u32, members[part].len() as u32));
            members[part].push(stack as u32);
        }
        let parts = members.into_iter().map(|members| Part::new(stacks, members, limits));
        Ok(Self { parts: parts.collect::<Result<_, _>>()?, places })
    }

    /// A legal plan's lifts, part by part.
    pub fn split(&self, lifts: &[Lift]) -> Vec<Vec<Lift>> {
        let mut plans = vec![Vec::new(); self.parts.len()];
        for lift in lifts {
            let (part, source) = self.places[lift.source()];
            let destination =
                lift.destination().map(|destination| self.places[destination].1 as usize);
            plans[part as usize].push(Lift::new(source as usize, destination));
        }
        plans
    }

    /// The parts' plans as one, in the order of the priorities that they retrieve.
    pub fn merge(&self, mut plans: Vec<Vec<Lift>>) -> Vec<Lift> {
        if plans.len() == 1 {
            return plans.remove(0);
        }
        let mut timed = Vec::with_capacity(plans.iter().map(Vec::len).sum());
        for (part, plan) in self.parts.iter().zip(plans) {
            let (stack, mut next_rank) = (|local: usize| part.members[local] as usize, 1);
            for lift in plan {
                let lift = Lift::new(stack(lift.source()), lift.destination().map(stack));
                timed.push((part.priorities[next_rank], lift));
                next_rank += usize::from(lift.destination().is_none());
            }
        }
        timed.sort_by_key(|(due, _)| *due);
        timed.into_iter().map(|(_, lift)| lift).collect()
    }
}
