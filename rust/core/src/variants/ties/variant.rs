//! The searches for equal priorities, and which of them suit which yard.

use super::policy::TiedPolicy;
use super::proof::TiedCursor;
use super::ranked;
use crate::error::{Error, MAX_RELOCATIONS};
use crate::heuristics::tuned::tied::{TiedWeights, trained_for};
use crate::runtime::{Monitor, Record, work};
use crate::search::anneal::{self, Relocations, Run};
use crate::search::beam::{self, Plain};
use crate::search::{Plan, Policy, State};
use crate::settings::{PROOFS, TIES};
use crate::variants::driver::{AcceptsDestinations, Round, Variant};
use crate::variants::tied_annealing::{self, TiedObjective};
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::variants::{Part, distinct, reorder};
use crate::yard::{Layout, Lift, Rank};

pub struct Ties<'a, L: Layout> {
    pub part: &'a Part,
    pub root: TiedState<L>,
    pub bound: usize,
    /// The tuned rule's best weights for this yard, with their plan, unless time ran out first.
    pub tuned: Option<(TiedWeights, Plan<TiedMove>)>,
}

impl<L: Layout> Variant for Ties<'_, L> {
    type State = TiedState<L>;
    type Cursor = TiedCursor<L>;

    fn root(&self) -> &TiedState<L> {
        &self.root
    }

    fn lower_bound(&self) -> usize {
        self.bound
    }

    /// Runs the tuned rule with the sets of weights nearest this shape.
    fn first_plan(&mut self, round: &mut Round<Lift>) -> Result<(), Error> {
        let root = &self.root;
        let monitor = round.monitor;
        let pass = work::tied_pass(root.yard.width(), root.yard.blocking());
        let affordable = (round.work / TIES.work_per_first_passes / pass).max(2);
        for weights in trained_for(&root.yard).into_iter().take(affordable as usize) {
            let mut policy = TiedPolicy::new(root, weights);
            let mut moves = Vec::new();
            let ceiling = self.tuned.as_ref().map_or(MAX_RELOCATIONS, |(_, best)| best.cost - 1);
            if let Some(cost) = policy.finish(&mut root.clone(), ceiling, &mut moves, monitor) {
                root.offer(&moves, monitor);
                self.tuned = Some((weights, Plan { cost, moves }));
            }
            round.charge(pass);
            if monitor.done() {
                break;
            }
        }
        if monitor.best() == usize::MAX {
            monitor.offer(&ranked::play(self.part, &self.part.ranked, &[])?);
        }
        Ok(())
    }

    fn improve(&self, round: &mut Round<Lift>) {
        let Self { part, root, .. } = self;
        let monitor = round.monitor;
        let Some((weights, plan)) = &self.tuned else { return };
        let width = root.yard.width();
        let best = monitor.best();
        let run = tied_annealing::run_work::<Relocations>(part, best);
        let branching = TIES.beam_digs * TIES.beam_landings;
        let pass_work = work::tied_pass(width, best);
        // Most nodes are in the middle of a dig and have fewer children, so twice the β is
        // affordable.
        let beam_work = round.beam_work(2 * TIES.beam_percent);
        let beta = beam::affordable(root, branching, best, pass_work / 2, beam_work);
        let new_guide = || TiedPolicy::new(root, *weights);
        if beta > 0 {
            let tree = Plain { new_guide, beta, branching, depth: best, pass_work };
            round.beam(TIES.beam_percent, root, &tree);
        } else {
            let is_too_short_to_anneal = round.work < TIES.fewest_annealing_runs * run;
            let percent = if is_too_short_to_anneal { 100 } else { TIES.retune_percent };
            round.retune(percent, root, plan, new_guide);
        }
        round.anneal(run, |best, seed, budget| {
            let start =
                if reorder::is_sequential(best) { best.to_vec() } else { root.lifts(&plan.moves) };
            let temperatures =
                anneal::temperatures(width, Lift::relocations(best), budget.work_left(monitor));
            let cooling = Run { temperatures, budget, to_beat: Lift::relocations(&start) };
            tied_annealing::anneal::<L, _>(part, &Relocations, start, cooling, seed, monitor);
        });
    }

    /// The cursor counts the blocks that could wait on a stack in 16 bits.
    fn can_deepen(&self) -> bool {
        self.root.yard.blocks() <= usize::from(u16::MAX)
    }

    fn cursor(&self) -> TiedCursor<L> {
        TiedCursor::new(&self.root, true)
    }

    fn with_lagrangian_bound(&self) -> Option<&dyn AcceptsDestinations<Lift>> {
        Some(self)
    }

    fn proof_gap(&self, monitor: &Monitor<Lift>) -> Option<usize> {
        let is_small = self.can_deepen() && self.root.yard.blocking() <= PROOFS.most_blocking;
        is_small.then(|| monitor.best() - monitor.lower_bound())
    }

    /// A plan in which no due block waits can be replayed from its relocations alone, so it is
    /// better.
    fn tidier_cursor(&self, plan: &[Lift]) -> Option<TiedCursor<L>> {
        if self.lets_no_block_wait(plan) { None } else { Some(TiedCursor::new(&self.root, false)) }
    }
}

impl<L: Layout> Ties<'_, L> {
    /// Whether `plan` is what its relocations give if each due block leaves as soon as it can.
    fn lets_no_block_wait(&self, plan: &[Lift]) -> bool {
        let mut state = self.root.clone();
        let mut moves = Vec::new();
        for lift in plan {
            let source = lift.source();
            let Some(to) = lift.destination() else { continue };
            let yard = &state.yard;
            let may_dig = yard.digging.is_none_or(|digging| digging == source);
            if !may_dig || !yard.is_due(yard.stack(source).sigma) {
                return false;
            }
            moves.push(TiedMove::new(source, to));
            state.play(TiedMove::new(source, to));
        }
        self.root.lifts(&moves) == plan
    }
}

/// This variant also serves distinct blocks whose stacks have limits of their own.
impl<L: Layout> AcceptsDestinations<Lift> for Ties<'_, L> {
    fn offer_destinations(&self, plan: &[u32], monitor: &Monitor<Lift>) {
        monitor.offer(&distinct::lifts(&self.part.ranked, plan));
    }
}

impl TiedObjective for Relocations {
    const SETUPS_PER_RUN: u64 = TIES.setups_per_annealing_run;

    type Objective<'a> = Self;

    fn objective(&self, _: &[Vec<Rank>]) -> Self {
        Self
    }

    fn lifts(&self, part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>> {
        ranked::play(part, ranked, plan).ok()
    }

    fn cost(&self, lifts: &[Lift]) -> usize {
        Lift::relocations(lifts)
    }
}
