//! Chooses the form of the price bound, and its number of steps, by the yard and the work in hand.

use crate::bounds::{Form, Pricer, Rating};
use crate::runtime::{Budget, Clock, Monitor, Record};
use crate::settings::PRICES;
use crate::variants::Part;
use crate::yard::{General, TiedYard};
use std::cell::OnceCell;
use std::sync::Arc;

pub struct Pricing<'a> {
    part: &'a Part,
    yard: OnceCell<TiedYard<General>>,
    /// Each with the steps of its last run.
    first_moves: Option<(Pricer, u64)>,
    all_moves: Option<(Pricer, u64)>,
    pub rating: Option<Arc<Rating>>,
}

impl<'a> Pricing<'a> {
    pub fn new(part: &'a Part) -> Self {
        Self { part, yard: OnceCell::new(), first_moves: None, all_moves: None, rating: None }
    }

    fn pricer(&self, form: Form, work: u64) -> Option<Pricer> {
        let yard = self.yard.get_or_init(|| {
            let mut yard = self.part.tied_yard();
            yard.retrieve_all_due(|_, _| ());
            yard
        });
        Pricer::new(yard, form, work / PRICES.fewest_steps)
    }

    /// Uses up to `work`, and returns how much. `raised` hears each bound, and says whether to go
    /// on.
    pub fn run(
        &mut self,
        last: Form,
        work: u64,
        budget: Budget,
        clock: &Clock,
        raised: impl Fn(usize) -> bool,
    ) -> u64 {
        let mut spent = 0;
        let climb = |pricer: &mut Pricer, most: u64, work: u64| {
            let steps = most.min(work / pricer.step_work().max(1));
            let work = steps * pricer.step_work();
            // The estimate may be low, and a run that is cut short has not settled.
            let budget = if budget.is_repeatable() {
                Budget::UNLIMITED
            } else {
                { budget }.take(work + work / 2, clock)
            };
            pricer.climb(steps as usize, budget, clock, &raised);
            (steps, work)
        };
        let share =
            if last == Form::FirstMoves { work } else { work / PRICES.work_per_first_moves };
        let has_settled =
            |(old, steps): &(Pricer, u64)| *steps >= PRICES.enough_first_steps && old.is_finest();
        if self.all_moves.is_none()
            && !self.first_moves.as_ref().is_some_and(has_settled)
            && let Some(mut pricer) = self.pricer(Form::FirstMoves, share / 2)
        {
            let steps;
            (steps, spent) = climb(&mut pricer, PRICES.enough_first_steps, share);
            self.first_moves = Some((pricer, steps));
        }
        if last == Form::FirstMoves || !raised(0) {
            return spent;
        }
        let work = work.saturating_sub(spent);
        if self.all_moves.is_none() {
            self.all_moves = self.pricer(Form::AllMoves, work).map(|mut pricer| {
                self.first_moves.take().inspect(|first| pricer.start_from(&first.0));
                (pricer, 0)
            });
        }
        if let Some((pricer, steps)) = &mut self.all_moves {
            let could_gain = pricer.value() * (1.0 + PRICES.likely_gain) > pricer.bound() as f64;
            if (*steps < PRICES.enough_steps || could_gain)
                && work / pricer.step_work().max(1) >= PRICES.fewest_steps.max(*steps)
            {
                let (made, work) =
                    climb(pricer, PRICES.enough_steps.max(PRICES.step_growth * *steps), work);
                (*steps, spent) = (made, spent + work);
                self.rating = pricer.rating(clock).map(Arc::new);
            }
        }
        spent
    }

    /// Takes what it needs of a round of `work`, up to its share. Returns how much that was.
    pub fn raise<M: Record>(&mut self, work: u64, budget: Budget, monitor: &Monitor<M>) -> u64 {
        self.run(Form::AllMoves, work / 100 * PRICES.most_percent, budget, monitor, |bound| {
            monitor.prove(bound);
            !monitor.proven()
        })
    }
}
