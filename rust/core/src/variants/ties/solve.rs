//! The schedules of `solve` and `exact` with ties.

use super::proof::{self, TiedCursor};
use super::ranked;
use super::state::{BRANCHING, TiedMove, TiedPolicy, TiedState};
use crate::error::{Error, MAX_RELOCATIONS};
use crate::heuristics::tuned::tied::{TiedWeights, trained_for};
use crate::runtime::random::Random;
use crate::runtime::threads::in_parallel;
use crate::runtime::{Budget, Monitor, Record, work};
use crate::search::beam::{self, Plain};
use crate::search::deepening::Prover;
use crate::search::retune::retune;
use crate::search::{Plan, Policy, State, anneal};
use crate::variants::cooling::{self, TiedObjective};
use crate::variants::pricing::Pricing;
use crate::variants::reorder;
use crate::variants::rounds::{
    FIRST_ROUND, LONG_ROUND, PROOF_PER_SEARCH, in_rounds, in_spells, proof_share,
};
use crate::variants::{Part, SolveOptions};
use crate::yard::layout::Layout;
use crate::yard::{Lift, Rank};

/// The greedy passes may take one part in this many of the work.
const WORK_PER_PASSES: u64 = 20;
/// With less than this many runs, annealing does little.
const FEWEST_RUNS: u64 = 8;
/// Percent of a round.
const BEAM_SHARE: u64 = 60;
const RETUNE_SHARE: u64 = 15;
/// The work of looking for an equally short plan in which no block waits.
const TIDYING_WORK: u64 = 20_000_000;

pub fn solve<L: Layout>(
    part: &Part,
    options: SolveOptions,
    threads: usize,
    monitor: &Monitor<Lift>,
) -> Result<(), Error> {
    let (root, mut budget) =
        (TiedState::<L>::new(part), Budget::whole(options.work_limit, monitor));
    let mut solver = Solver::start(part, &root, options.seed, monitor, &mut budget)?;
    let mut prover = Prover::new(&root);
    let mut pricing = Pricing::new(part);
    let in_reach = proof::is_in_reach(&root.yard);
    let first = if in_reach { FIRST_ROUND } else { LONG_ROUND / 16 };
    in_rounds(first, budget, threads, monitor, |work, mut round, threads| {
        pricing.raise(&mut round, monitor);
        let proof =
            work / 100 * proof_share(monitor.best() - monitor.lower_bound()) * u64::from(in_reach);
        solver
            .improve(round.take(round.work_left(monitor).saturating_sub(proof), monitor), threads);
        if proof > 0 {
            // Threads that share a table race, which would make the plan differ from run to run.
            let (threads, before) =
                (if round.is_repeatable() { 1 } else { threads }, monitor.best());
            prover.deepen(
                || TiedCursor::new(&root, true),
                threads,
                monitor,
                round.take(proof, monitor),
            );
            avoid_waiting(&root, before, monitor);
        }
    });
    Ok(())
}

pub fn exact<L: Layout>(part: &Part, threads: usize, monitor: &Monitor<Lift>) -> Result<(), Error> {
    let root = TiedState::<L>::new(part);
    let mut solver = Solver::start(part, &root, 0, monitor, &mut Budget::work(FIRST_ROUND))?;
    let mut prover = Prover::new(&root);
    let mut pricing = Pricing::new(part);
    in_spells(threads, monitor, |work, threads| {
        pricing.raise(&mut Budget::work(work), monitor);
        let before = monitor.best();
        if root.yard.blocks() <= usize::from(u16::MAX) {
            prover.deepen(|| TiedCursor::new(&root, true), threads, monitor, Budget::work(work));
        }
        avoid_waiting(&root, before, monitor);
        solver.improve(Budget::work(work / PROOF_PER_SEARCH), threads);
    });
    Ok(())
}

/// A plan that lets no block wait can be replayed from its relocations alone, so the prover's plan
/// gives way to such a one if it is as short.
fn avoid_waiting<L: Layout>(root: &TiedState<L>, before: usize, monitor: &Monitor<Lift>) {
    if monitor.best() == before {
        return;
    }
    let plan = monitor.plan();
    let (mut state, mut moves) = (root.clone(), Vec::new());
    let is_prompt = plan.iter().filter_map(|lift| Some((lift.source(), lift.destination()?))).all(
        |(source, to)| {
            moves.push(TiedMove::new(source, to));
            let yard = &state.yard;
            let is_legal =
                yard.is_due(yard.stack(source).sigma) && yard.digging.is_none_or(|s| s == source);
            is_legal && state.play(TiedMove::new(source, to)) > 0
        },
    );
    if is_prompt && root.lifts(&moves) == plan {
        return;
    }
    let view = monitor.for_view(1.0, 0);
    let mut prover = Prover::new(root);
    prover.search(
        || TiedCursor::new(root, false),
        1,
        &view,
        Budget::work(TIDYING_WORK),
        || monitor.best(),
    );
    if view.best() <= monitor.best() {
        monitor.prefer(&view.plan());
    }
}

struct Solver<'a, L: Layout> {
    part: &'a Part,
    root: &'a TiedState<L>,
    monitor: &'a Monitor<'a, Lift>,
    /// The best weights, with their plan.
    tuned: Option<(TiedWeights, Plan<TiedMove>)>,
    random: Random,
}

impl<'a, L: Layout> Solver<'a, L> {
    /// Runs the rule with the sets of weights nearest this shape.
    fn start(
        part: &'a Part,
        root: &'a TiedState<L>,
        seed: u64,
        monitor: &'a Monitor<'a, Lift>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut tuned: Option<(TiedWeights, Plan<TiedMove>)> = None;
        let pass = work::tied_pass(root.yard.width(), root.yard.blocking());
        let affordable = (budget.work_left(monitor) / WORK_PER_PASSES / pass).max(2);
        for weights in trained_for(&root.yard).into_iter().take(affordable as usize) {
            let (mut moves, ceiling) =
                (Vec::new(), tuned.as_ref().map_or(MAX_RELOCATIONS, |best| best.1.cost - 1));
            if let Some(cost) = TiedPolicy::new(root, weights).finish(
                &mut root.clone(),
                ceiling,
                &mut moves,
                monitor,
            ) {
                root.offer(&moves, monitor);
                tuned = Some((weights, Plan { cost, moves }));
            }
            budget.charge(pass);
            if monitor.done() {
                break;
            }
        }
        if monitor.best() == usize::MAX {
            monitor.offer(&ranked::play(part, &part.ranked, &[])?);
        }
        Ok(Self { part, root, monitor, tuned, random: Random::new(seed) })
    }

    fn improve(&mut self, mut round: Budget, threads: usize) {
        let (root, monitor) = (self.root, self.monitor);
        let Some((weights, plan)) = self.tuned.as_ref().filter(|_| !monitor.done()) else { return };
        let (percent, width) = (round.work_left(monitor) / 100, root.yard.width());
        let run = cooling::run_work::<Fewest>(self.part, monitor.best());
        let tree = Plain {
            new_guide: || TiedPolicy::new(root, *weights),
            branching: BRANCHING[0] * BRANCHING[1],
            depth: monitor.best(),
            pass_work: work::tied_pass(width, monitor.best()),
        };
        // Most nodes are in the middle of a dig, and so have a third of the children.
        let beta = tree.affordable(root, 2 * BEAM_SHARE * percent * threads as u64);
        if beta > 0 {
            beam::improve(root, &tree, beta, threads, monitor, round);
            round.charge(BEAM_SHARE * percent);
        } else {
            let share = if 100 * percent < FEWEST_RUNS * run { 100 } else { RETUNE_SHARE };
            let budget = round.take(share * percent, monitor);
            in_parallel(&mut self.random.seeds(threads), monitor, |&mut seed| {
                retune(
                    root,
                    &mut TiedPolicy::new(root, *weights),
                    plan.clone(),
                    seed,
                    monitor,
                    budget,
                );
            });
        }
        if round.work_left(monitor) > run && !monitor.done() {
            let start = Some(monitor.plan()).filter(|lifts| reorder::is_sequential(lifts));
            let start = start.unwrap_or_else(|| root.lifts(&plan.moves));
            let budget = round.take(u64::MAX, monitor);
            let temperatures = anneal::cooling(width, monitor.best(), budget.work_left(monitor));
            in_parallel(&mut self.random.seeds(threads), monitor, |&mut seed| {
                cooling::cool::<L, _>(
                    self.part,
                    &Fewest,
                    start.clone(),
                    temperatures,
                    seed,
                    monitor,
                    budget,
                );
            });
        }
    }
}

struct Fewest;

impl TiedObjective for Fewest {
    const RUN_PER_SETUP: u64 = 16;

    type Objective<'a> = anneal::Relocations;

    fn objective(&self, _: &[Vec<Rank>]) -> anneal::Relocations {
        anneal::Relocations
    }

    fn lifts(&self, part: &Part, ranked: &[Vec<Rank>], plan: &[u32]) -> Option<Vec<Lift>> {
        ranked::play(part, ranked, plan).ok()
    }

    fn cost(&self, lifts: &[Lift]) -> usize {
        Lift::relocations(lifts)
    }
}
