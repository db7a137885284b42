//! The searches without the restriction: a restricted plan, and then annealing.

use super::anneal::Annealer;
use super::proof::UnrestrictedCursor;
use crate::bounds::Bound;
use crate::error::Error;
use crate::runtime::{Monitor, Stopped, work};
use crate::search::State;
use crate::search::anneal::{Anneal, Run, cool};
use crate::settings::{EARLY_MOVES, UNRESTRICTED};
use crate::variants::driver::{Round, Variant};
use crate::variants::tied_state::{TiedMove, TiedState};
use crate::variants::{self, Part};
use crate::yard::{Layout, Lift};

const _: () = assert!(UNRESTRICTED.most_start_percent <= 100, "it is subtracted from the whole");

pub struct Unrestricted<'a, L: Layout> {
    pub part: &'a Part,
    pub root: TiedState<L>,
    /// The peeling bound.
    pub bound: usize,
}

impl<L: Layout> Unrestricted<'_, L> {
    /// Offers any legal plan, changed so that each block leaves as soon as it can. If the plan moves
    /// a block after that time, the move is dropped. That harms no other: it only leaves more room.
    pub fn offer(&self, lifts: &[Lift], monitor: &Monitor<Lift>) {
        let mut stacks = self.part.ranked.clone();
        let mut state = self.root.clone();
        let mut moves = Vec::new();
        for lift in lifts {
            let block = stacks[lift.source()].pop().expect("the plan is legal");
            let Some(destination) = lift.destination() else { continue };
            stacks[destination].push(block);
            if state.yard.holds(block.index()) {
                moves.push(TiedMove::new(lift.source(), destination));
                state.play(TiedMove::new(lift.source(), destination));
            }
        }
        self.root.offer(&moves, monitor);
    }

    /// The work that the restricted plan is worth, out of the `whole`. On a large yard annealing is
    /// too slow to make up for a poor start, so that is most or all of it.
    fn start_work(&self, whole: u64) -> u64 {
        let blocks = self.part.blocks();
        let width = self.root.yard.width().max(1);
        // Taller stacks take more moves beyond the bound: about 4% more for each tier.
        let moves = self.bound * (25 + blocks / width) / 25;
        let most = whole / 100 * UNRESTRICTED.most_start_percent;
        let setups_left = (whole - most) / work::anneal_setup(blocks, moves).max(1);
        let most =
            if setups_left >= UNRESTRICTED.setups_too_short_to_anneal { most } else { whole };
        let step_for_each_move = moves as f64 * work::unrestricted_anneal_step(width, moves) as f64;
        let shortage = UNRESTRICTED.fewest_steps_per_move * step_for_each_move / whole as f64;
        let least = UNRESTRICTED.start_steps_per_move * step_for_each_move;
        most.min(least.max(shortage * shortage * whole as f64) as u64)
    }
}

impl<L: Layout> Variant for Unrestricted<'_, L> {
    type State = TiedState<L>;
    type Cursor = UnrestrictedCursor<L>;

    fn root(&self) -> &TiedState<L> {
        &self.root
    }

    fn lower_bound(&self) -> usize {
        self.bound
    }

    /// Takes the plan of a restricted search, but none of what that proves.
    fn first_plan(&mut self, round: &mut Round<Lift>) -> Result<(), Error> {
        let monitor = round.monitor;
        let bound = variants::lower_bound(self.part, Bound::Combined);
        let nested = monitor.under_other_rules(1.0);
        let request = round.delegate(self.start_work(round.work), self.part, bound);
        variants::drive_restricted(request, &nested)?;
        let mut found = nested.finish();
        // The end of its share is not the end of this search.
        found.stopped = Stopped::Finished;
        monitor.absorb(&found);
        self.offer(&found.plan, monitor);
        Ok(())
    }

    fn improve(&self, round: &mut Round<Lift>) {
        let monitor = round.monitor;
        let setup = work::anneal_setup(self.part.blocks(), monitor.best());
        round.anneal(2 * setup, |best, seed, mut budget| {
            budget.charge(setup);
            let mut annealer = Annealer::new(self.part, best, seed);
            let steps = budget.work_left(monitor) / annealer.step_work();
            let to_beat = annealer.cost();
            let run =
                Run { temperatures: temperatures(steps as f32 / to_beat as f32), budget, to_beat };
            let offer = |annealer: &Annealer| self.offer(&annealer.lifts(), monitor);
            cool(&mut annealer, run, monitor, offer, |_| ());
        });
    }

    fn can_deepen(&self) -> bool {
        self.root.yard.blocks() + self.root.yard.width() <= UNRESTRICTED.largest_provable
    }

    fn cursor(&self) -> UnrestrictedCursor<L> {
        UnrestrictedCursor::new(&self.root.yard)
    }

    fn proof_gap(&self, monitor: &Monitor<Lift>) -> Option<usize> {
        self.can_deepen().then(|| monitor.best() - monitor.lower_bound())
    }
}

/// At the start and the end of a run. A plan only recovers from heat if it has many steps per move.
fn temperatures(steps_per_move: f32) -> (f32, f32) {
    let (few, many) = EARLY_MOVES.steps_per_move;
    let (cold, hot) = EARLY_MOVES.first_temperatures;
    let warmth = (steps_per_move / few).log(many / few).clamp(0.0, 1.0);
    (cold + (hot - cold) * warmth, EARLY_MOVES.last_temperature)
}
