//! `solve` and `exact`: greedy passes, then ever longer rounds of the other searches, shared out by the yard.

use super::affordable_beta;
use super::proof::{self, DistinctCursor};
use crate::bounds::{Bound, Walk};
use crate::error::Error;
use crate::heuristics::tuned::{Tuned, Weights, trained_for};
use crate::heuristics::{Ceiling, Heuristic, Rollout, Rule, first_plan};
use crate::runtime::random::Random;
use crate::runtime::threads::in_parallel;
use crate::runtime::{Budget, Monitor, work};
use crate::search::deepening::Prover;
use crate::search::retune::retune;
use crate::search::{Plan, anneal, beam};
use crate::variants::pricing::Pricing;
use crate::variants::rounds::{
    FIRST_ROUND, LONG_ROUND, PROOF_PER_SEARCH, in_rounds, in_spells, proof_share,
};
use crate::variants::{BeamOptions, Part, SolveOptions};
use crate::yard::Yard;
use crate::yard::layout::Layout;

/// The greedy passes may take one part in this many of the work.
const WORK_PER_PASSES: u64 = 40;
/// A plan this close to the bound may well meet it, however large the yard.
const NEAR_BOUND: usize = 8;
/// A plan is nearly solved if its gap is at most this, and under one in this many of its moves.
const NEARLY_SOLVED: usize = 40;
/// Up to this gap, or this many moves, a proof takes as long as the gap to the priced bound suggests.
const PROVABLE_GAP: usize = 6;
const PROVABLE_PLAN: usize = 68;
const NARROWEST_BEAM: usize = 15;
/// From this many stacks, local changes matter less than the rule's weights.
const WIDE: usize = 300;
/// With less than this many times its setup, annealing does nothing; with less than this, little.
const TOO_SHORT_TO_ANNEAL: u64 = 8;
const SHORT_FOR_ANNEALING: u64 = 200;
/// `exact` offers the prices a round of this many times a spell of proving.
const PRICING_PER_PROOF: u64 = 3;
/// Percent of a round.
const BEAM_SHARE: u64 = 30;
const ROOMY_BEAM_SHARE: u64 = 8;
const RETUNE_SHARE: u64 = 40;

pub fn solve<L: Layout>(
    part: &Part,
    root: &Yard<L>,
    options: SolveOptions,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    let mut budget = Budget::whole(options.work_limit, monitor);
    let mut solver = Solver::start(root, options.seed, monitor, &mut budget)?;
    // Short rounds are for ending early with a proof. Without that hope, they only waste time.
    let hopeful = proof::is_in_reach(root) || monitor.best() <= monitor.lower_bound() + NEAR_BOUND;
    let (mut prover, mut pricing) = (Prover::new(root), Pricing::new(part));
    let first = if hopeful { FIRST_ROUND } else { LONG_ROUND };
    in_rounds(first, budget, threads, monitor, |_, mut round, threads| {
        // Threads that share a table or a bound race, which would make the plan differ from run to run.
        let racers = if round.is_repeatable() { 1 } else { threads };
        if racers == 1 {
            pricing.raise(&mut round, monitor);
        }
        let shares = solver.shares(round.work_left(monitor));
        solver.improve(&shares, &mut round, threads, (racers > 1).then_some(&mut pricing));
        if shares.proof > 0 {
            let new_cursor = || DistinctCursor::new(root, pricing.rating.clone());
            prover.deepen(new_cursor, racers, monitor, round.take(shares.proof, monitor));
        }
    });
    Ok(())
}

/// Takes turns between bounds, proving, and the searches that supply the incumbent.
pub fn exact<L: Layout>(
    part: &Part,
    root: &Yard<L>,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    let mut solver = Solver::start(root, 0, monitor, &mut Budget::work(0))?;
    let (mut prover, mut pricing) = (Prover::new(root), Pricing::new(part));
    in_spells(threads, monitor, |work, threads| {
        prover.deepen(
            || DistinctCursor::new(root, pricing.rating.clone()),
            threads,
            monitor,
            Budget::work(work),
        );
        if !monitor.done() {
            pricing.raise(&mut Budget::work(PRICING_PER_PROOF * work), monitor);
            let shares = Shares { proof: 0, ..solver.shares(work / PROOF_PER_SEARCH) };
            solver.improve(&shares, &mut Budget::work(work / PROOF_PER_SEARCH), threads, None);
        }
    });
    Ok(())
}

/// Runs the tuned rule with the sets of weights nearest this shape, and the paper's best rules.
/// Returns the best weights with their plan.
fn greedy_passes<L: Layout>(
    root: &Yard<L>,
    monitor: &Monitor,
    budget: &mut Budget,
) -> Result<(Weights, Vec<u32>), Error> {
    let (mut rule, mut trial) = (Tuned::new(root), root.clone());
    let mut best = (rule.weights, first_plan(&mut rule, root, monitor)?);
    monitor.offer(&best.1);
    let pass = work::tuned_pass(root.width(), best.1.len());
    let affordable = budget.work_left(monitor) / WORK_PER_PASSES / pass;
    for weights in trained_for(root).into_iter().skip(1).take(1 + affordable as usize) {
        if monitor.done() {
            break;
        }
        let mut plan = Vec::new();
        rule.weights = *weights;
        trial.copy_from(root);
        if rule.run(&mut trial, Ceiling::at(best.1.len() - 1), &mut plan, monitor) {
            monitor.offer(&plan);
            best = (*weights, plan);
        }
        budget.charge(pass);
    }
    // These win on some easy and some sorted yards.
    for heuristic in [Heuristic::ChainF, Heuristic::Difference1, Heuristic::Gah] {
        if monitor.done() {
            break;
        }
        let (mut plan, ceiling) = (Vec::new(), Ceiling::at(monitor.best() - 1));
        trial.copy_from(root);
        if heuristic.rollout(root).run(&mut trial, ceiling, &mut plan, monitor) {
            monitor.offer(&plan);
        }
    }
    Ok(best)
}

/// The work of a round that goes to each search. Annealing gets the rest.
struct Shares {
    retune: u64,
    beam: u64,
    opening: u64,
    proof: u64,
}

struct Solver<'a, L: Layout> {
    root: &'a Yard<L>,
    monitor: &'a Monitor<'a>,
    /// The gap to this bound tells how hard the yard is, however well it has been priced.
    plain_bound: usize,
    tuned: (Weights, Vec<u32>),
    random: Random,
}

impl<'a, L: Layout> Solver<'a, L> {
    fn start(
        root: &'a Yard<L>,
        seed: u64,
        monitor: &'a Monitor<'a>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let plain_bound = Walk::new(Bound::Combined, root).lower_bound(root);
        monitor.prove(plain_bound);
        let tuned = greedy_passes(root, monitor, budget)?;
        Ok(Self { root, monitor, plain_bound, tuned, random: Random::new(seed) })
    }

    fn shares(&self, work: u64) -> Shares {
        let (root, best) = (self.root, self.monitor.best());
        let gap = best - self.plain_bound;
        let proof = if proof::is_in_reach(root) {
            proof_share(if gap <= PROVABLE_GAP || best <= PROVABLE_PLAN {
                best - self.monitor.lower_bound()
            } else {
                gap
            })
        } else {
            0
        };
        // Annealing sticks in a nearly full yard. With room, and far to go, it leaves the beam behind.
        let free = root.width() * root.height_limit() - root.blocks();
        let is_roomy = 2 * free >= 3 * root.height_limit();
        let beam = match affordable_beta(root, best, work / 3) {
            ..NARROWEST_BEAM => 0,
            _ if is_roomy && gap > NEAR_BOUND => ROOMY_BEAM_SHARE,
            _ => BEAM_SHARE,
        };
        // A large yard that is nearly solved has its trouble in the crowded first moves, which even
        // a beam that cannot finish gets through.
        let is_nearly_solved = gap <= NEARLY_SOLVED && NEARLY_SOLVED * gap < best;
        let opening = if beam == 0 && is_nearly_solved { BEAM_SHARE } else { 0 };
        // Annealing changes a few blocks at a time. Where that is too slow to tell, or the yard
        // too wide for local changes to matter, a change of weights moves them all.
        let retune = match work / work::anneal_setup(root.blocks(), best) {
            _ if beam + opening > 0 => 0,
            ..TOO_SHORT_TO_ANNEAL => 100 - proof,
            TOO_SHORT_TO_ANNEAL..SHORT_FOR_ANNEALING => RETUNE_SHARE,
            _ if root.width() >= WIDE => RETUNE_SHARE,
            _ => 0,
        };
        let [retune, beam, opening, proof] = [retune, beam, opening, proof].map(|s| work / 100 * s);
        Shares { retune, beam, opening, proof }
    }

    /// With `pricing`, one thread runs that while the others anneal.
    fn improve(
        &mut self,
        shares: &Shares,
        round: &mut Budget,
        threads: usize,
        pricing: Option<&mut Pricing>,
    ) {
        let (root, monitor) = (self.root, self.monitor);
        if shares.retune > 2 * work::tuned_pass(root.width(), monitor.best()) {
            let budget = round.take(shares.retune, monitor);
            in_parallel(&mut self.random.seeds(threads), monitor, |seed| {
                let (mut rule, moves) = (Tuned::new(root), self.tuned.1.clone());
                rule.weights = self.tuned.0;
                retune(root, &mut rule, Plan { cost: moves.len(), moves }, *seed, monitor, budget)
            });
        }

        // The two rules fail on different yards, so ChainF gets a fifth of the beam's share.
        for (heuristic, slowness, fifths) in
            [(Heuristic::ChainF, 1, 1), (Heuristic::Tuned, work::TUNED_BEAM_FACTOR, 4)]
        {
            let work = shares.beam / 5 * fifths;
            let beta = affordable_beta(root, monitor.best(), work * threads as u64 / slowness);
            if beta > 0 {
                let options = BeamOptions { beta, heuristic, bound: Bound::Combined };
                // A beam finds its best plans late, so it may overrun its share.
                beam::improve(root, &options, beta, threads, monitor, *round);
                round.charge(work);
            }
        }

        if shares.opening > 0 {
            let (beta, heuristic, bound) = (NARROWEST_BEAM, Heuristic::ChainF, Bound::Ubalb);
            let budget = round.take(shares.opening, monitor);
            beam::improve(
                root,
                &BeamOptions { beta, heuristic, bound },
                beta,
                threads,
                monitor,
                budget,
            );
        }

        let work = round.work_left(monitor).saturating_sub(shares.proof);
        let (plan, setup) = (monitor.plan(), work::anneal_setup(root.blocks(), monitor.best()));
        if (work > 2 * setup || pricing.is_some()) && !monitor.done() {
            let (whole_round, budget) = (*round, round.take(work, monitor));
            let temperatures =
                anneal::cooling(root.width(), plan.len(), work.saturating_sub(setup));
            let mut jobs: Vec<_> =
                self.random.seeds(threads).into_iter().map(|seed| (seed, None)).collect();
            jobs[threads - 1].1 = pricing;
            in_parallel(&mut jobs, monitor, |(seed, pricing)| {
                if let Some(pricing) = pricing {
                    pricing.raise(&mut { whole_round }, monitor);
                }
                let run = anneal::Run {
                    temperatures,
                    cost: plan.len(),
                    seed: *seed,
                    budget,
                    to_beat: plan.len(),
                };
                if budget.work_left(monitor) > 2 * setup {
                    anneal::anneal(root, &plan, &anneal::Relocations, run, monitor, |plan| {
                        monitor.offer(plan)
                    });
                }
            });
        }
    }
}
