//! The searches for distinct blocks, and which of them suit which yard.

use super::proof::DistinctCursor;
use crate::bounds::Bound;
use crate::error::Error;
use crate::heuristics::tuned::{Tuned, Weights, trained_for};
use crate::heuristics::{Ceiling, Heuristic, Rollout, Rule, first_plan};
use crate::runtime::{Monitor, work};
use crate::search::anneal::{self, Relocations, Run};
use crate::search::{Plan, beam};
use crate::settings::{DISTINCT, PROOFS, SCHEDULE};
use crate::variants::BeamOptions;
use crate::variants::driver::{AcceptsDestinations, Round, Variant};
use crate::yard::{Layout, Yard};

pub struct Distinct<L: Layout> {
    pub root: Yard<L>,
    /// [`Bound::Combined`]. The gap to it tells how hard the yard is, however far the Lagrangian
    /// bound has come.
    pub plain_bound: usize,
    /// The tuned rule's best weights for this yard, with their plan.
    pub tuned: Option<(Weights, Plan<u32>)>,
}

impl<L: Layout> Variant for Distinct<L> {
    type State = Yard<L>;
    type Cursor = DistinctCursor<L>;

    fn root(&self) -> &Yard<L> {
        &self.root
    }

    fn lower_bound(&self) -> usize {
        self.plain_bound
    }

    /// Runs the tuned rule with the sets of weights nearest this shape, and then the paper's best
    /// rules, which win on some easy and some sorted yards.
    fn first_plan(&mut self, round: &mut Round<u32>) -> Result<(), Error> {
        let root = &self.root;
        let monitor = round.monitor;
        let mut rule = Tuned::new(root);
        let mut weights = rule.weights;
        let mut moves = first_plan(&mut rule, root, monitor)?;
        monitor.offer(&moves);
        let pass = work::tuned_pass(root.width(), moves.len());
        let affordable = round.work / DISTINCT.work_per_first_passes / pass;
        for &other in trained_for(root).into_iter().skip(1).take(1 + affordable as usize) {
            rule.weights = other;
            if let Some(plan) = self.try_to_beat(moves.len(), &mut rule, monitor) {
                weights = other;
                moves = plan;
            }
            round.charge(pass);
        }
        for heuristic in [Heuristic::ChainF, Heuristic::Difference1, Heuristic::Gah] {
            if !monitor.done() {
                self.try_to_beat(monitor.best(), &mut *heuristic.rollout(root), monitor);
            }
        }
        self.tuned = Some((weights, Plan { cost: moves.len(), moves }));
        Ok(())
    }

    fn improve(&self, round: &mut Round<u32>) {
        let root = &self.root;
        let monitor = round.monitor;
        let best = monitor.best();
        let gap = best - self.plain_bound;
        let setup = work::anneal_setup(root.blocks(), best);
        if self.affordable_beta(best, round.work / 3) >= DISTINCT.narrowest_beam {
            self.run_beams(round, gap);
        } else if gap <= DISTINCT.nearly_solved_gap
            && gap * DISTINCT.nearly_solved_moves_per_gap < best
        {
            // A large yard that is nearly solved has its trouble in the crowded first moves, which
            // even a beam that cannot finish gets through.
            let beta = DISTINCT.narrowest_beam;
            let tree = BeamOptions {
                beta,
                heuristic: Heuristic::ChainF,
                bound: Bound::Ubalb,
                root_bound: None,
            };
            round.beam_for(DISTINCT.beam_percent, root, &tree);
        } else {
            self.retune(round, round.work / setup);
        }
        round.anneal(2 * setup, |plan, seed, budget| {
            let work = budget.work_left(monitor).saturating_sub(setup);
            let temperatures = anneal::temperatures(root.width(), plan.len(), work);
            let run = Run { temperatures, budget, to_beat: plan.len() };
            let offer = &mut |plan: &[u32]| monitor.offer(plan);
            let start = anneal::Start { plan, cost: plan.len(), seed };
            anneal::anneal(root, start, &Relocations, run, monitor, offer);
        });
    }

    fn can_deepen(&self) -> bool {
        true
    }

    fn cursor(&self) -> DistinctCursor<L> {
        DistinctCursor::new(&self.root)
    }

    fn with_lagrangian_bound(&self) -> Option<&dyn AcceptsDestinations<u32>> {
        Some(self)
    }

    /// On a tall bay the Lagrangian bound nearly closes the gap, but deepening does not use that
    /// bound and stays as slow as before. So unless the bay is easy, the plain gap is what counts.
    fn proof_gap(&self, monitor: &Monitor) -> Option<usize> {
        if self.root.blocking() > PROOFS.most_blocking {
            return None;
        }
        let best = monitor.best();
        let plain_gap = best - self.plain_bound;
        let is_easy = plain_gap <= DISTINCT.provable_gap || best <= DISTINCT.provable_plan;
        Some(if is_easy { best - monitor.lower_bound() } else { plain_gap })
    }
}

impl<L: Layout> AcceptsDestinations<u32> for Distinct<L> {
    fn offer_destinations(&self, plan: &[u32], monitor: &Monitor) {
        monitor.offer(plan);
    }
}

impl<L: Layout> Distinct<L> {
    /// Offers and returns the rule's plan, if it has fewer moves than `to_beat`.
    fn try_to_beat(
        &self,
        to_beat: usize,
        rule: &mut dyn Rollout<L>,
        monitor: &Monitor,
    ) -> Option<Vec<u32>> {
        let mut plan = Vec::new();
        if monitor.done()
            || !rule.run(&mut self.root.clone(), Ceiling::at(to_beat - 1), &mut plan, monitor)
        {
            return None;
        }
        monitor.offer(&plan);
        Some(plan)
    }

    fn affordable_beta(&self, depth: usize, work: u64) -> usize {
        beam::affordable(&self.root, self.root.width(), depth, work::mean_beam_child(depth), work)
    }

    /// Annealing sticks in a nearly full yard, so the beams get much of the round there. With room,
    /// and far to go, annealing does better.
    fn run_beams(&self, round: &mut Round<u32>, gap: usize) {
        let root = &self.root;
        let free = root.width() * root.height_limit() - root.blocks();
        let is_roomy = 2 * free >= 3 * root.height_limit() && gap > SCHEDULE.near_bound;
        let percent = if is_roomy { DISTINCT.roomy_beam_percent } else { DISTINCT.beam_percent };
        // The two rules fail on different yards, so ChainF gets a fifth of the beams' share.
        let chain = percent.div_ceil(5);
        let beams = [
            (Heuristic::ChainF, 1, chain),
            (Heuristic::Tuned, work::TUNED_BEAM_FACTOR, percent - chain),
        ];
        for (heuristic, slowness, percent) in beams {
            let beta =
                self.affordable_beta(round.monitor.best(), round.beam_work(percent) / slowness);
            if beta > 0 {
                round.beam(
                    percent,
                    root,
                    &BeamOptions { beta, heuristic, bound: Bound::Combined, root_bound: None },
                );
            }
        }
    }

    /// Annealing changes a few blocks at a time, while a change of weights moves them all. That
    /// pays if the round is short, at only a few `setups` of the annealer, or the yard is very
    /// wide.
    fn retune(&self, round: &mut Round<u32>, setups: u64) {
        let root = &self.root;
        let Some((weights, plan)) = &self.tuned else { return };
        let pays = setups < DISTINCT.setups_short_for_annealing || root.width() >= DISTINCT.wide;
        let usual = if pays { DISTINCT.retune_percent } else { 0 };
        let percent = if setups < DISTINCT.setups_too_short_to_anneal { 100 } else { usual };
        if round.work / 100 * percent > 2 * work::tuned_pass(root.width(), round.monitor.best()) {
            round.retune(percent, root, plan, || Tuned::with_weights(root, *weights));
        }
    }
}
