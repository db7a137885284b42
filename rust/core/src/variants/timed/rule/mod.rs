//! The greedy rule for time: it sweeps the bays, and prices each landing by its trip and its risk.

use super::state::Timed;
use super::{Spot, tour};
use crate::error::{Error, MAX_RELOCATIONS};
use crate::heuristics::terms;
use crate::runtime::{Clock, Monitor, Stop, work};
use crate::search::retune::Tunable;
use crate::search::{Plan, Policy, State};
use crate::settings::{CRANE, POLLING};
use crate::variants::open_stacks::OpenStacks;
use crate::yard::Lift;
use std::sync::Arc;

terms! {
    /// In typical moves. Blocks are scaled so that the due one is 0 and an empty stack's σ is 1.
    Risks {
        gap, root_gap, good_last_slot, good_free_by_block, next_fits,
        bad, bad_block, bad_root_sigma, bad_last_slot, bad_under_top,
        dig_top, dig_blockers,
    }
}

/// A start for retuning and annealing.
const USUAL: Risks = Risks {
    gap: 0.3,
    root_gap: 0.9,
    good_last_slot: 0.05,
    good_free_by_block: -0.2,
    next_fits: 0.2,
    bad: 1.6,
    bad_block: 0.0,
    bad_root_sigma: -0.7,
    bad_last_slot: 0.1,
    bad_under_top: -0.05,
    dig_top: -1.0,
    dig_blockers: 0.1,
};

#[derive(Clone)]
pub struct Sweep {
    weights: Risks,
    /// By class, the bay in which the shortest tour of the starting yard ends that period.
    last_bays: Arc<[u32]>,
    /// The free slots of each group.
    free: Vec<usize>,
    /// The due stacks with their turn, the next last.
    queue: Vec<(usize, usize)>,
    /// The stacks of a bay, and the bays to either side, that are scored for a landing.
    scan: (usize, usize),
    /// If this is set, blocks land by Min-Max instead, however long the trip.
    min_max: Option<OpenStacks>,
}

impl Sweep {
    pub fn new(root: &Timed) -> Self {
        let ends = tour::shortest(&root.site.times, None, &root.bays_by_period(|_| true)).1;
        let mut last_bays = vec![0; root.yard.blocks() + 1];
        let classes = root.leavers().filter(|&block| root.yard.class(block) == block);
        classes.zip(ends).for_each(|(class, bay)| last_bays[class] = bay);
        let scan = (CRANE.widest_scan, CRANE.furthest_scan);
        let last_bays = last_bays.into();
        Self { weights: USUAL, last_bays, free: vec![], queue: vec![], scan, min_max: None }
    }

    /// A whole plan, whatever the clock says. Once time is up, it is finished with a narrow scan.
    ///
    /// On tall stacks the nearby landings are nearly all bad, so each block moves dozens of times,
    /// and even that scan takes too long. There Min-Max goes first, and is the plan to beat.
    pub fn first_plan(
        mut self,
        root: &Timed,
        monitor: &Monitor<Lift>,
    ) -> Result<Plan<Lift>, Error> {
        let (mut state, mut moves, never) = (root.clone(), Vec::new(), Stop::never());
        let finish_anyway = |mut rule: Self, state: &mut Timed, mut moves: Vec<Lift>| {
            let finished = rule.finish(state, usize::MAX, &mut moves, &Clock::new(&never));
            finished.map(|_| Plan { cost: root.site.time(&moves), moves }).ok_or(Error::PlanTooLong)
        };
        let mut to_beat = None;
        if root.yard.blocks() > CRANE.tall_stack * root.yard.width() {
            let min_max = Some(OpenStacks::new(&root.yard, |stack| root.site.groups[stack]));
            let plan = finish_anyway(Self { min_max, ..self.clone() }, &mut root.clone(), vec![])?;
            root.offer(&plan.moves, monitor);
            to_beat = Some(plan);
        }
        let ceiling = to_beat.as_ref().map_or(usize::MAX, |plan| plan.cost);
        match (self.finish(&mut state, ceiling, &mut moves, monitor), to_beat) {
            (Some(cost), _) => Ok(Plan { cost, moves }),
            (None, Some(plan)) => Ok(plan),
            _ => finish_anyway(Self { scan: (CRANE.hurried_scan, 0), ..self }, &mut state, moves),
        }
    }

    fn queue_period(&mut self, state: &Timed) {
        let bay = |stack: usize| state.site.spots[stack].bay;
        self.queue.clear();
        self.queue.extend(state.yard.due_stacks().map(|stack| (0, stack)));
        if self.queue.len() > 1 {
            let mut bays: Vec<_> = self.queue.iter().map(|&(_, stack)| bay(stack)).collect();
            bays.sort_unstable();
            bays.dedup();
            let last_bay = self.last_bays[state.yard.due().start];
            tour::visit(&mut bays, state.crane.map(|spot| spot.bay), last_bay);
            let mut turns: Vec<_> = bays.into_iter().zip(0..).collect();
            turns.sort_unstable();
            for (turn, stack) in &mut self.queue {
                *turn = turns[turns.partition_point(|entry| entry.0 < bay(*stack))].1;
            }
            // Within a bay, those with a due block on top come first.
            let is_covered = |stack: usize| !state.yard.is_due(state.yard.stack(stack).top);
            self.queue.sort_by_key(|&(turn, stack)| std::cmp::Reverse((turn, is_covered(stack))));
        }
    }

    /// The best dig in the first bay that has one which can be finished.
    fn next_dig(&mut self, state: &Timed) -> usize {
        let (yard, mut best) = (&state.yard, None::<(usize, f32, usize)>);
        let (mut position, mut compared) = (self.queue.len(), 0);
        while position > 0 && compared < CRANE.digs_compared {
            position -= 1;
            let (turn, stack) = self.queue[position];
            if best.is_some_and(|best| best.0 != turn) {
                break;
            } else if !yard.is_due(yard.stack(stack).sigma) {
                self.queue.remove(position);
            } else if yard.is_due(yard.stack(stack).top) {
                return stack;
            } else if yard.can_dig(stack, self.free[state.site.groups[stack] as usize]) {
                let top = yard.stack(stack).top as f32 / yard.blocks() as f32;
                let blockers = yard.blockers(stack).take(CRANE.digs_compared).count() as f32;
                let score = top * self.weights.dig_top + blockers * self.weights.dig_blockers;
                best = best.filter(|best| best.1 <= score).or(Some((turn, score, stack)));
                compared += 1;
            }
        }
        best.expect("a feasible yard has a dig that can be finished").2
    }

    #[inline(always)]
    fn risk(&self, state: &Timed, block: usize, to: usize) -> f32 {
        let (w, yard, stack) = (&self.weights, &state.yard, state.yard.stack(to));
        let due = yard.due().start;
        let at = |block: usize| (yard.class(block) - due) as f32 / (yard.blocks() + 1 - due) as f32;
        let (gap, last_slot) = (at(stack.sigma) - at(block), f32::from(stack.free == 1));
        if gap < 0.0 {
            return w.bad
                + w.bad_block * at(block)
                + w.bad_root_sigma * at(stack.sigma).sqrt()
                + w.bad_last_slot * last_slot
                + w.bad_under_top * f32::from(stack.top > block);
        }
        let next = yard.class(yard.under(block));
        w.gap * gap
            + w.root_gap * gap.sqrt()
            + w.good_last_slot * last_slot
            + w.good_free_by_block * at(block) * stack.free as f32 / yard.height_limit() as f32
            + w.next_fits * f32::from(yard.class(block) < next && next <= yard.class(stack.sigma))
    }

    /// Bays are scanned outward, until the trip alone rules them out.
    fn landing(&self, state: &Timed, source: usize) -> usize {
        let (yard, site, block) = (&state.yard, &*state.site, state.yard.stack(source).top);
        let (from, per_time, own) =
            (site.spots[source], 1.0 / site.typical(), site.cell_of(source));
        let bay_of = |other: usize| {
            (other < site.first_staying && yard.holds(other)).then(|| state.bay_of(other))
        };
        // With ties, the crane comes to this bay anyway, and perhaps to no other.
        let is_alone = yard.equals(block).len() == 1;
        let neighbours =
            if is_alone { [block - 1, block + 1].map(bay_of) } else { [Some(from.bay), None] };
        let detour =
            |to| site.detour(from, to, neighbours, block < site.first_staying) as f32 * per_time;
        // Prices a cell, and returns whether one further out could still be better.
        let price = |cell: usize, width: usize, best: &mut (f32, usize)| {
            let Some(stacks) = site.cell(cell, source) else { return false };
            let is_in_reach =
                detour(Spot { bay: site.spots[stacks[0] as usize].bay, ..from }) < best.0;
            for to in site.around(stacks, source, width).iter().map(|&to| to as usize) {
                if is_in_reach && to != source && yard.stack(to).has_room() {
                    let score = detour(site.spots[to]) + self.risk(state, block, to);
                    *best = if score < best.0 { (score, to) } else { *best };
                }
            }
            is_in_reach
        };
        let mut best = (f32::INFINITY, source);
        for width in [self.scan.0, usize::MAX] {
            price(own, width, &mut best);
            if let [Some(bay), Some(same)] = neighbours
                && bay == same
                && bay != from.bay
            {
                price(site.cell_in(bay, source), width, &mut best);
            }
            let (mut sides, mut distance) = ([true; 2], 1);
            while sides != [false; 2] && (distance <= self.scan.1 || best.1 == source) {
                let cells = [own.wrapping_sub(distance), own + distance];
                sides = [0, 1].map(|side| sides[side] && price(cells[side], width, &mut best));
                distance += 1;
            }
            if best.1 != source {
                break;
            }
        }
        best.1
    }
}

impl Policy<Timed> for Sweep {
    fn finish(
        &mut self,
        state: &mut Timed,
        ceiling: usize,
        plan: &mut Vec<Lift>,
        clock: &Clock,
    ) -> Option<usize> {
        self.free.clear();
        self.free.resize(state.yard.width(), 0);
        (0..state.yard.width())
            .for_each(|s| self.free[state.site.groups[s] as usize] += state.yard.stack(s).free);
        let (mut time, mut period) = (0, 0);
        while state.leaving() > 0 {
            if std::mem::replace(&mut period, state.yard.due().start) != period {
                self.queue_period(state);
            }
            let source = state.yard.digging.unwrap_or_else(|| self.next_dig(state));
            let leaves = state.yard.is_due(state.yard.stack(source).top);
            self.free[state.site.groups[source] as usize] += usize::from(leaves);
            let destination = (!leaves).then(|| match &self.min_max {
                Some(open) => open.min_max(&state.yard, source),
                None => self.landing(state, source),
            });
            plan.push(Lift::new(source, destination));
            time += state.play(plan[plan.len() - 1]);
            if let Some(open) = &mut self.min_max {
                destination.iter().chain([&source]).for_each(|&s| open.refresh(&state.yard, s));
            }
            let is_too_long = plan.len() > MAX_RELOCATIONS + state.yard.blocks();
            if time > ceiling
                || is_too_long
                || (plan.len().is_multiple_of(POLLING.greedy_moves) && clock.expired())
            {
                return None;
            }
        }
        Some(time)
    }
}

impl Tunable<Timed> for Sweep {
    type Weights = Risks;

    fn weights(&mut self) -> &mut Risks {
        &mut self.weights
    }

    fn pass_work(&self, _: &Timed, lifts: usize) -> u64 {
        work::timed_pass(lifts)
    }
}
