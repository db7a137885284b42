//! `solve`: greedy passes, then ever longer rounds of the other searches, shared out by the yard.

use super::exact::Prover;
use super::retune::{pass_work, retune};
use super::{BeamOptions, SolveOptions, anneal, beam};
use crate::bounds::Bound;
use crate::error::Error;
use crate::heuristics::tuned::{Tuned, Weights, trained_for};
use crate::heuristics::{Ceiling, Heuristic, Rollout, Rule, first_plan};
use crate::layout::Layout;
use crate::random::Random;
use crate::stop::{Budget, Monitor, Stopped};
use crate::threads::in_parallel;
use crate::yard::Yard;

/// The work of the first round, which settles an easy bay. Each is `GROWTH` times the last.
const FIRST_ROUND: u64 = 400_000;
const GROWTH: u64 = 4;
const LONG_ROUND: u64 = 250_000_000;
/// A plan this close to the bound may well meet it, however large the yard.
const NEAR_BOUND: usize = 8;
/// A round takes all that is left once that is less than this many times its size, since one long
/// run of annealing or of the beam beats several short ones.
const LAST_ROUND_FACTOR: u64 = 16;
/// Shorter rounds run on one thread.
const PARALLEL_ROUND: u64 = 2_000_000;
/// How many times slower a beam is with the tuned rule than with ChainF.
const TUNED_BEAM_COST: u64 = 5;
const NARROWEST_BEAM: usize = 15;
const WIDE: usize = 300;

pub fn solve<L: Layout>(
    root: &Yard<L>,
    options: SolveOptions,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    let mut budget = match options.work_limit {
        Some(microseconds) => Budget::work(microseconds.saturating_mul(1000)),
        None => Budget::Time { from: 0.0, until: monitor.seconds() + monitor.seconds_left() },
    };
    let tuned = greedy_passes(root, monitor, &mut budget)?;
    let mut solver = Solver { root, monitor, budget, tuned, random: Random::new(options.seed) };
    // Short rounds are for ending early with a proof. Without that hope, they only waste time.
    let hopeful = Prover::suits(root) || monitor.best() <= monitor.lower_bound() + NEAR_BOUND;
    let (mut prover, mut size) =
        (Prover::new(root), if hopeful { FIRST_ROUND } else { LONG_ROUND });
    while !monitor.done() {
        let left = solver.budget.work_left(monitor);
        let is_last = left < size.saturating_mul(LAST_ROUND_FACTOR);
        let work = if is_last { left } else { size };
        solver.round(work, if work < PARALLEL_ROUND { 1 } else { threads }, &mut prover);
        if is_last && budget.is_repeatable() {
            monitor.note(Stopped::WorkLimit);
            break;
        }
        size = size.saturating_mul(GROWTH);
    }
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
    let pass = pass_work(root, best.1.len());
    let affordable = budget.work_left(monitor) / 40 / pass;
    for weights in trained_for(root).into_iter().skip(1).take(1 + affordable.min(99) as usize) {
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

/// The percent of a round that goes to each search. Annealing gets the rest.
struct Shares {
    retune: u64,
    beam: u64,
    opening: u64,
    proof: u64,
}

struct Solver<'a, L: Layout> {
    root: &'a Yard<L>,
    monitor: &'a Monitor<'a>,
    budget: Budget,
    tuned: (Weights, Vec<u32>),
    random: Random,
}

impl<L: Layout> Solver<'_, L> {
    fn shares(&self, work: u64) -> Shares {
        let (root, best) = (self.root, self.monitor.best());
        // Each unit of gap multiplies the length of a proof.
        let gap = best - self.monitor.lower_bound();
        let proof = match gap {
            _ if !Prover::suits(root) => 0,
            ..=2 => 35,
            3..=4 => 15,
            5..=8 => 4,
            _ => 1,
        };
        // Annealing sticks in a nearly full yard. With room, and far to go, it leaves the beam behind.
        let free = root.width() * root.height_limit() - root.blocks();
        let beam = match beam::affordable(root, best, work / 3) {
            ..NARROWEST_BEAM => 0,
            _ if 2 * free >= 3 * root.height_limit() && gap > NEAR_BOUND => 8,
            _ => 30,
        };
        // A large yard that is nearly solved has its trouble in the crowded first moves, which even
        // a beam that cannot finish gets through.
        let opening = if beam == 0 && gap <= 40 && 40 * gap < best { 30 } else { 0 };
        // Annealing changes a few blocks at a time. Where that is too slow to tell, or the yard
        // too wide for local changes to matter, a change of weights moves them all.
        let retune = match work / anneal::setup_work(root, best) {
            _ if beam + opening > 0 => 0,
            ..8 => 100 - proof,
            8..200 => 40,
            _ if root.width() >= WIDE => 40,
            _ => 0,
        };
        Shares { retune, beam, opening, proof }
    }

    fn round(&mut self, work: u64, threads: usize, prover: &mut Prover<L>) {
        let (root, monitor, shares) = (self.root, self.monitor, self.shares(work));
        let percent = |share: u64| work / 100 * share;
        let mut round = self.budget.take(work, monitor);

        if percent(shares.retune) > 2 * pass_work(root, monitor.best()) {
            let budget = round.take(percent(shares.retune), monitor);
            let seeds = &mut self.seeds(threads);
            in_parallel(seeds, monitor, |seed| {
                retune(root, self.tuned.clone(), *seed, monitor, budget)
            });
        }

        // The two rules fail on different yards, so ChainF gets a fifth of the beam's share.
        for (heuristic, cost, part) in
            [(Heuristic::ChainF, 1, 1), (Heuristic::Tuned, TUNED_BEAM_COST, 4)]
        {
            let work = percent(shares.beam) / 5 * part;
            let beta = beam::affordable(root, monitor.best(), work * threads as u64 / cost);
            if beta > 0 {
                let options = BeamOptions { beta, heuristic, bound: Bound::Combined };
                // A beam finds its best plans late, so it may overrun its share.
                beam::improve(root, options, threads, monitor, round);
                round.charge(work);
            }
        }

        if shares.opening > 0 {
            let (heuristic, bound) = (Heuristic::ChainF, Bound::Ubalb);
            let options = BeamOptions { beta: NARROWEST_BEAM, heuristic, bound };
            beam::improve(
                root,
                options,
                threads,
                monitor,
                round.take(percent(shares.opening), monitor),
            );
        }

        let work = round.work_left(monitor).saturating_sub(percent(shares.proof));
        if work > 2 * anneal::setup_work(root, monitor.best()) && !monitor.done() {
            let (plan, budget) = (monitor.plan(), round.take(work, monitor));
            let seeds = &mut self.seeds(threads);
            in_parallel(seeds, monitor, |seed| anneal::anneal(root, &plan, *seed, monitor, budget));
        }

        if shares.proof > 0 {
            // Threads that share a table race, which would make the plan differ from run to run.
            let threads = if round.is_repeatable() { 1 } else { threads };
            prover.deepen(threads, monitor, round.take(percent(shares.proof), monitor));
        }
    }

    fn seeds(&mut self, threads: usize) -> Vec<u64> {
        (0..threads).map(|_| self.random.word()).collect()
    }
}
