//! Gives tied blocks distinct ranks, in such a way that a given plan also solves the ranked yard.
//!
//! The annealer knows no ties, so it works on ranks. Between its runs the ranks are drawn again,
//! from all the orders of retrieval that its plan allows.

use crate::runtime::{Random, sort_by_score};
use crate::settings::TIES;
use crate::variants::Part;
use crate::yard::{Lift, Rank};
use std::ops::Range;

/// The lifts up to and including a retrieval.
pub struct Dig {
    pub lifts: Range<usize>,
    /// The block that leaves, by its rank in the part.
    pub block: Rank,
    was_relocated: bool,
}

/// Whether each relocation is followed by a lift from the same stack, as with distinct blocks. The
/// plan is then a sequence of whole digs.
pub fn is_sequential(lifts: &[Lift]) -> bool {
    lifts
        .windows(2)
        .all(|pair| pair[0].destination().is_none() || pair[0].source() == pair[1].source())
}

pub fn digs(part: &Part, lifts: &[Lift]) -> Vec<Dig> {
    let mut stacks = part.ranked.clone();
    let mut relocated = vec![false; part.blocks() + 1];
    let mut digs = Vec::with_capacity(part.blocks());
    let mut start = 0;
    for (position, lift) in lifts.iter().enumerate() {
        let block = stacks[lift.source()].pop().expect("the plan is legal");
        if let Some(to) = lift.destination() {
            stacks[to].push(block);
            relocated[block.index()] = true;
        } else {
            digs.push(Dig {
                lifts: start..position + 1,
                block,
                was_relocated: relocated[block.index()],
            });
            start = position + 1;
        }
    }
    digs
}

/// The stacks ranked in the order of `digs`, and the plan for them.
fn ranked_by<'a>(
    part: &Part,
    lifts: &[Lift],
    digs: impl Iterator<Item = &'a Dig>,
) -> (Vec<Vec<Rank>>, Vec<u32>) {
    let mut new_rank = vec![Rank(0); part.blocks() + 1];
    let mut plan = Vec::new();
    for (rank, dig) in (1..).zip(digs) {
        new_rank[dig.block.index()] = Rank(rank);
        plan.extend(
            lifts[dig.lifts.clone()].iter().filter_map(|lift| Some(lift.destination()? as u32)),
        );
    }
    let rerank = |stack: &Vec<Rank>| stack.iter().map(|block| new_rank[block.index()]).collect();
    (part.ranked.iter().map(rerank).collect(), plan)
}

/// The stacks ranked in the order in which `lifts` retrieves the blocks, and the plan for them.
pub fn as_played(part: &Part, lifts: &[Lift]) -> (Vec<Vec<Rank>>, Vec<u32>) {
    ranked_by(part, lifts, digs(part, lifts).iter())
}

/// As [`as_played`], but in a random one of the orders that the plan allows.
///
/// Two digs of one priority may change places if they touch no stack in common. So each dig is
/// given a time, a random delay after the last dig that touched one of its stacks, and the digs are
/// sorted by that. They stay within their run of digs whose sources have the same `bay`.
pub fn shuffled(
    part: &Part,
    lifts: &[Lift],
    bay: impl Fn(usize) -> u32,
    random: &mut Random,
) -> (Vec<Vec<Rank>>, Vec<u32>) {
    let digs = digs(part, lifts);
    let run = |dig: &Dig| (part.classes[dig.block.index()], bay(lifts[dig.lifts.start].source()));
    let mut order = Vec::with_capacity(digs.len());
    let mut busy_until = vec![0.0f32; part.ranked.len()];
    for digs in digs.chunk_by(|a, b| run(a) == run(b)) {
        let touched = |dig: &Dig| {
            lifts[dig.lifts.clone()].iter().map(|lift| lift.destination().unwrap_or(lift.source()))
        };
        let first = order.len();
        for dig in digs {
            let delay = match dig.lifts.len() {
                1 if dig.was_relocated => TIES.relocated_delay * random.unit(),
                1 => TIES.unmoved_delay * random.unit(),
                _ => TIES.unmoved_delay - random.unit().ln(),
            };
            let time = touched(dig).map(|stack| busy_until[stack]).fold(0.0, f32::max) + delay;
            for stack in touched(dig) {
                busy_until[stack] = time;
            }
            order.push((time, dig));
        }
        sort_by_score(&mut order[first..]);
        for stack in digs.iter().flat_map(touched) {
            busy_until[stack] = 0.0;
        }
    }
    ranked_by(part, lifts, order.into_iter().map(|(_, dig)| dig))
}
