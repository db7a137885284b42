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
use crate::variants::driver::{Round, Variant};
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

    const HAS_PRICE_BOUND: bool = true;

    fn root(&self) -> &TiedState<L> {
        &self.root
    }

    fn lower_bound(&self) -> usize {
        self.bound
    }

    /// Runs the tuned rule with the sets of weights nearest this shape.
    fn first_plan(&mut self, round: &mut Round<Lift>) -> Result<(), Error> {
        let (root, monitor) = (&self.root, round.monitor);
        let pass = work::tied_pass(root.yard.width(), root.yard.blocking());
        let affordable = (round.work / TIES.work_per_first_passes / pass).max(2);
        for weights in trained_for(&root.yard).into_iter().take(affordable as usize) {
            let (mut policy, mut moves) = (TiedPolicy::new(root, weights), Vec::new());
            let ceiling = self.tuned.as_ref().map_or(MAX_RELOCATIONS, |best| best.1.cost - 1);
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
        let (part, root, monitor) = (self.part, &self.root, round.monitor);
        let Some((weights, plan)) = &self.tuned else { return };
        let (width, best) = (root.yard.width(), monitor.best());
        let run = tied_annealing::run_work::<Relocations>(part, best);
        let (branching, pass_work) =
            (TIES.beam_digs * TIES.beam_landings, work::tied_pass(width, best));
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
            round.retune(percent, (root, plan), new_guide);
        }
        round.anneal(run, |best, seed, budget| {
            let start =
                if reorder::is_sequential(best) { best.to_vec() } else { root.lifts(&plan.moves) };
            let temperatures =
                anneal::temperatures(width, Relocations.cost(best), budget.work_left(monitor));
            let cooling = Run { temperatures, budget, to_beat: Relocations.cost(&start) };
            tied_annealing::anneal::<L, _>(part, &Relocations, start, cooling, seed, monitor);
        });
    }

    /// The cursor counts the blocks that could wait on a stack in 16 bits.
    fn has_prover(&self) -> bool {
        self.root.yard.blocks() <= usize::from(u16::MAX)
    }

    fn cursor(&self) -> TiedCursor<L> {
        TiedCursor::new(&self.root, true)
    }

    /// For distinct blocks whose stacks have limits of their own.
    fn offer_destinations(&self, plan: &[u32], monitor: &Monitor<Lift>) {
        monitor.offer(&distinct::lifts(&self.part.ranked, plan));
    }

    fn proof_gap(&self, monitor: &Monitor<Lift>) -> Option<usize> {
        let is_small = self.has_prover() && self.root.yard.blocking() <= PROOFS.most_blocking;
        is_small.then(|| monitor.best() - monitor.lower_bound())
    }

    /// A plan in which no due block waits can be replayed from its relocations alone, so it is
    /// better.
    fn tidier_cursor(&self, plan: &[Lift]) -> Option<TiedCursor<L>> {
        let (mut state, mut moves) = (self.root.clone(), Vec::new());
        let mut relocations =
            plan.iter().filter_map(|lift| Some((lift.source(), lift.destination()?)));
        let is_legal_without_waiting = relocations.all(|(source, to)| {
            let yard = &state.yard;
            let is_legal =
                yard.is_due(yard.stack(source).sigma) && yard.digging.is_none_or(|s| s == source);
            moves.push(TiedMove::new(source, to));
            is_legal && state.play(TiedMove::new(source, to)) > 0
        });
        let is_tidy = is_legal_without_waiting && self.root.lifts(&moves) == plan;
        (!is_tidy).then(|| TiedCursor::new(&self.root, false))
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
