//! The schedules of `solve` and `exact` without the restriction.

use super::anneal::Annealer;
use super::proof::{self, UnrestrictedCursor};
use super::state::Free;
use crate::error::Error;
use crate::runtime::random::Random;
use crate::runtime::threads::in_parallel;
use crate::runtime::{Budget, Monitor, Stopped, work};
use crate::search::deepening::Prover;
use crate::variants::rounds::{
    FIRST_ROUND, LONG_ROUND, PROOF_PER_SEARCH, in_rounds, in_spells, proof_share,
};
use crate::variants::{Method, Part, SolveOptions, search_restricted};
use crate::yard::Lift;
use crate::yard::layout::Layout;

/// The restricted start gets the work of this many annealing steps for each move. Where annealing is
/// too slow to make up for a poor start, that is most of the work, up to this percent.
const START_STEPS_PER_MOVE: u64 = 50;
const LARGEST_START: u64 = 88;
/// With less than this many times its setup, annealing does nothing.
const TOO_SHORT_TO_ANNEAL: u64 = 4;
const PROVABLE_GAP: usize = 2;
const STEPS_PER_POLL: u64 = 16;

/// At the start and the end of a run. A plan only recovers from as much heat as it has steps per move.
fn temperatures(steps_per_move: f32) -> (f32, f32) {
    let warmth = ((steps_per_move / 10.0).ln() / 4.0).clamp(0.0, 1.0);
    (0.08 + 0.19 * warmth, 0.06 + 0.06 * warmth)
}

pub struct Solver<'a, L: Layout> {
    part: &'a Part,
    root: Free<L>,
    monitor: &'a Monitor<'a, Lift>,
}

impl<'a, L: Layout> Solver<'a, L> {
    pub fn new(part: &'a Part, monitor: &'a Monitor<'a, Lift>) -> Self {
        Self { part, root: Free::new(part), monitor }
    }

    pub fn adopt(&self, lifts: &[Lift]) {
        self.root.adopt(self.part, lifts, self.monitor);
    }

    /// Takes the plan of a restricted search, but none of what it proves.
    pub fn search_restricted(
        &self,
        method: Method,
        share: f64,
        threads: usize,
    ) -> Result<(), Error> {
        let view = self.monitor.for_view(share, self.monitor.lower_bound());
        search_restricted(self.part, method, threads, &view)?;
        let mut found = view.finish();
        found.stopped = Stopped::Finished;
        self.monitor.absorb(&found);
        self.adopt(&found.plan);
        Ok(())
    }

    fn start(&self, seed: u64, threads: usize, budget: &mut Budget) -> Result<(), Error> {
        let (blocks, width) = (self.part.blocks(), self.root.yard.width().max(1));
        // Taller stacks take more moves beyond the bound.
        let moves = self.monitor.lower_bound() * (25 + blocks / width) / 25;
        let whole = budget.work_left(self.monitor);
        let can_anneal = (whole - whole / 100 * LARGEST_START) / TOO_SHORT_TO_ANNEAL
            > work::anneal_setup(blocks, moves);
        let most = if can_anneal { whole / 100 * LARGEST_START } else { whole };
        let work = most.min(
            (START_STEPS_PER_MOVE * moves as u64)
                .saturating_mul(work::unrestricted_anneal_step(width, moves)),
        );
        budget.charge(work);
        let (work_limit, share) = match budget.is_repeatable() || work < most {
            true => (Some(work / 1000), 1.0),
            false => (None, work as f64 / whole.max(1) as f64),
        };
        let threads = if work < LONG_ROUND / 16 { 1 } else { threads };
        self.search_restricted(
            Method::Solve(SolveOptions { seed, work_limit }),
            share.max(1e-9),
            threads,
        )
    }

    pub fn solve(&self, options: SolveOptions, threads: usize) -> Result<(), Error> {
        let (monitor, mut budget) = (self.monitor, Budget::whole(options.work_limit, self.monitor));
        self.start(options.seed, threads, &mut budget)?;
        let (mut prover, mut random) = (Prover::new(&self.root), Random::new(options.seed));
        let in_reach = proof::is_in_reach(&self.root.yard);
        in_rounds(
            if in_reach { FIRST_ROUND } else { LONG_ROUND },
            budget,
            threads,
            monitor,
            |work, mut round, threads| {
                let proof = work / 100
                    * proof_share(monitor.best() - monitor.lower_bound())
                    * u64::from(in_reach);
                self.improve(round.take(work - proof, monitor), &mut random, threads);
                if proof > 0 {
                    // Threads that share a table race, which would make the plan differ from run to run.
                    let threads = if round.is_repeatable() { 1 } else { threads };
                    prover.deepen(
                        || UnrestrictedCursor::new(&self.root),
                        threads,
                        monitor,
                        round.take(proof, monitor),
                    );
                }
            },
        );
        Ok(())
    }

    pub fn exact(&self, threads: usize) -> Result<(), Error> {
        let work = if proof::is_in_reach(&self.root.yard) { FIRST_ROUND } else { LONG_ROUND };
        self.start(0, threads, &mut Budget::work(work))?;
        let (monitor, mut prover, mut random) =
            (self.monitor, Prover::new(&self.root), Random::new(0));
        in_spells(threads, monitor, |work, threads| {
            if proof::is_in_reach(&self.root.yard) {
                prover.deepen(
                    || UnrestrictedCursor::new(&self.root),
                    threads,
                    monitor,
                    Budget::work(work),
                );
            }
            // Far from a proof, a better plan is all that there is to gain.
            let is_far = monitor.best() > monitor.lower_bound() + PROVABLE_GAP;
            let work = if is_far { 2 * work } else { work / PROOF_PER_SEARCH };
            // A run that the time limit cuts short never gets cold.
            let work = work.min((monitor.seconds_left() * 1e9) as u64);
            self.improve(Budget::work(work), &mut random, threads);
        });
        Ok(())
    }

    fn improve(&self, round: Budget, random: &mut Random, threads: usize) {
        let setup = work::anneal_setup(self.part.blocks(), self.monitor.best());
        if !self.monitor.done() && round.work_left(self.monitor) > 2 * setup {
            let start = self.monitor.plan();
            in_parallel(&mut random.seeds(threads), self.monitor, |&mut seed| {
                let mut budget = round;
                budget.charge(setup);
                self.cool(Annealer::new(self.part, &start, seed), budget);
            });
        }
    }

    fn cool(&self, mut annealer: Annealer, mut budget: Budget) {
        let (monitor, blocks, mut offered) =
            (self.monitor, self.part.blocks() as u64, annealer.moves());
        let step_work = work::unrestricted_anneal_step(self.root.yard.width(), offered);
        let (hot, cold) =
            temperatures((budget.work_left(monitor) / step_work) as f32 / offered as f32);
        // Writing a large plan out takes as long as many steps, so not every improvement is offered.
        let (spacing, mut steps, mut next_offer) =
            ((blocks * blocks / 20_000).min(4 * blocks), 0, 0);
        loop {
            let used = budget.used(monitor) as f32;
            if used >= 1.0 || offered <= monitor.lower_bound() || budget.overtaken(monitor) {
                break;
            }
            for _ in 0..STEPS_PER_POLL {
                annealer.step(hot + (cold - hot) * used);
                steps += 1;
                if annealer.moves() < offered && steps >= next_offer {
                    self.adopt(&annealer.lifts());
                    (offered, next_offer) = (annealer.moves(), steps + spacing);
                }
            }
            budget.charge(STEPS_PER_POLL * step_work);
        }
        if annealer.moves() < offered {
            self.adopt(&annealer.lifts());
        }
        monitor.count_nodes(steps);
    }
}
