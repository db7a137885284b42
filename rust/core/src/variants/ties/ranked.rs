//! Plays a tied part so that every block leaves as soon as it can.

use crate::error::{Error, MAX_RELOCATIONS};
use crate::variants::Part;
use crate::yard::layout::with_layout;
use crate::yard::{Lift, Rank, Yard};
use std::collections::BTreeSet;

/// Digs out the blocks in the order of `ranked`, except that equals leave whenever they surface.
///
/// Each block follows `plan`, a plan for `ranked`, for as long as that stays possible. Otherwise it
/// goes by Min-Max, for which a stack with an equal σ is good.
pub fn play(part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Result<Vec<Lift>, Error> {
    let wishes = wishes(part, ranked, plan);
    let (mut unread, mut wished) = (&wishes[..], vec![None; part.classes.len()]);
    let mut yard = Lists::new(part, ranked);
    let (mut relocations, mut first) = (0, 1);
    for group in part.classes[1..].chunk_by(|a, b| a == b) {
        let (due, members) = (group[0].0, first..first + group.len());
        first = members.end;
        members.clone().for_each(|block| yard.retrieve_due(yard.stack_of[block], due));
        for target in members {
            while let Some(wish) = unread.first().filter(|wish| wish.due as usize == target) {
                wished[wish.block as usize] = Some(wish.to as usize);
                unread = &unread[1..];
            }
            let source = yard.stack_of[target];
            while !yard.has_left[target] {
                let block = *yard.stacks[source].last().expect("the target is in the stack");
                let to = yard.destination(block, source, wished[block as usize].take());
                yard.lifts.push(Lift::new(source, Some(to)));
                relocations += 1;
                if relocations > MAX_RELOCATIONS {
                    return Err(Error::PlanTooLong);
                }
                yard.pop(source);
                yard.push(to, block);
                yard.retrieve_due(source, due);
            }
        }
    }
    Ok(yard.lifts)
}

/// For each height of a stack from 0 up, its σ.
fn running_minima(classes: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut minima = vec![u32::MAX];
    for class in classes {
        minima.push(class.min(minima[minima.len() - 1]));
    }
    minima
}

#[derive(Clone, Copy)]
struct Wish {
    due: u32,
    block: u32,
    to: u32,
}

fn wishes(part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Vec<Wish> {
    with_layout!(ranked, |L| {
        let mut yard = Yard::<L>::new(ranked, &part.limits);
        let wish = |&to: &u32| {
            let wish = Wish { due: yard.target() as u32, block: yard.mover() as u32, to };
            yard.relocate(to as usize);
            wish
        };
        plan.iter().map(wish).collect()
    })
}

struct Lists<'a> {
    part: &'a Part,
    stacks: Vec<Vec<u32>>,
    minima: Vec<Vec<u32>>,
    stack_of: Vec<usize>,
    /// (σ, stack) of the stacks with room.
    open: BTreeSet<(u32, usize)>,
    has_left: Vec<bool>,
    lifts: Vec<Lift>,
}

impl<'a> Lists<'a> {
    fn new(part: &'a Part, ranked: &[Vec<Rank>]) -> Self {
        let class = |block: &Rank| part.classes[block.index()].0;
        let mut yard = Self {
            part,
            stacks: ranked.iter().map(|stack| stack.iter().map(|rank| rank.0).collect()).collect(),
            minima: ranked.iter().map(|stack| running_minima(stack.iter().map(class))).collect(),
            stack_of: vec![0; part.classes.len()],
            open: BTreeSet::new(),
            has_left: vec![false; part.classes.len()],
            lifts: Vec::new(),
        };
        for (stack, contents) in ranked.iter().enumerate() {
            contents.iter().for_each(|block| yard.stack_of[block.index()] = stack);
            if contents.len() < part.limits[stack] {
                yard.open.insert((yard.sigma(stack), stack));
            }
        }
        yard
    }

    fn sigma(&self, stack: usize) -> u32 {
        self.minima[stack][self.stacks[stack].len()]
    }

    /// Applies `change` to a stack, and keeps `open` in step.
    fn update(&mut self, stack: usize, change: impl FnOnce(&mut Self)) {
        let entry = |yard: &Self| {
            (yard.stacks[stack].len() < yard.part.limits[stack]).then(|| (yard.sigma(stack), stack))
        };
        let before = entry(self);
        change(self);
        let after = entry(self);
        if before != after {
            before.map(|entry| self.open.remove(&entry));
            self.open.extend(after);
        }
    }

    fn pop(&mut self, stack: usize) {
        self.update(stack, |yard| {
            yard.stacks[stack].pop();
            yard.minima[stack].pop();
        });
    }

    fn push(&mut self, stack: usize, block: u32) {
        let sigma = self.sigma(stack).min(self.part.classes[block as usize].0);
        self.stack_of[block as usize] = stack;
        self.update(stack, |yard| {
            yard.stacks[stack].push(block);
            yard.minima[stack].push(sigma);
        });
    }

    fn retrieve_due(&mut self, stack: usize, due: u32) {
        while let Some(&top) = self.stacks[stack].last()
            && self.part.classes[top as usize].0 == due
        {
            self.has_left[top as usize] = true;
            self.lifts.push(Lift::new(stack, None));
            self.pop(stack);
        }
    }

    fn destination(&self, block: u32, source: usize, wished: Option<usize>) -> usize {
        let class = self.part.classes[block as usize].0;
        let good = || self.open.range((class, 0)..).next();
        let latest = || self.open.iter().rev().find(|entry| entry.1 != source);
        wished
            .filter(|&stack| stack != source && self.stacks[stack].len() < self.part.limits[stack])
            .or_else(|| good().or_else(latest).map(|entry| entry.1))
            .expect("a feasible order leaves room for every blocker")
    }
}
