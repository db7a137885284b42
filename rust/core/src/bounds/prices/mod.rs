//! A Lagrangian bound. Its multipliers are called *prices*. `docs/prices.md` has more.
//!
//! An *event* is one block's move in one period, and each event has a price. Every stack chooses by
//! itself which events to receive. Receiving one costs the stack 1, less the event's price. If the
//! block lands blocking it must move again, and the stack also pays the price of that later event.
//!
//! Add up what the stacks pay in a real plan. Each move adds 1. The price of a later move is paid
//! once, by the stack that forced it, and refunded once, to the stack that receives it. The price
//! of a first move is only refunded. So the plan's relocations equal the stacks' costs plus the
//! prices of all first moves. Put each stack's cheapest choice in place of its real one, and the
//! sum is a lower bound, whatever the prices are. Subgradient steps then look for prices that make
//! it high.
//!
//! The cheaper form, [`Form::FirstMoves`], knows only first moves that land well. A block that no
//! stack receives lands blocking and so moves at least twice, which covers any price up to 2. This
//! form needs only that a block which lands well stays until it is due, so it holds with ties too.

mod events;
mod flow;
mod rating;
mod values;

pub use events::Form;
pub use rating::Rating;

use crate::runtime::{Budget, Clock, work};
use crate::settings::PRICES;
use crate::yard::{Layout, TiedYard};
use events::Events;
use flow::Flows;
use std::sync::Arc;
use values::Values;

/// A move costs this much in the tables, unless they would overflow.
const FINEST_UNIT: i32 = 256;

impl Form {
    pub const ALL: [(&str, Self); 2] =
        [("first_prices", Self::FirstMoves), ("prices", Self::AllMoves)];

    fn row_work(self) -> u64 {
        match self {
            Self::FirstMoves => work::FIRST_PRICE_ROW,
            Self::AllMoves => work::PRICE_ROW,
        }
    }
}

pub struct Pricer {
    events: Arc<Events>,
    values: Values,
    flows: Flows,
    prices: Vec<f32>,
    /// The prices of the best bound, and that bound in relocations.
    best: (f64, Vec<f32>),
    unit: i32,
    runs: u32,
}

impl Pricer {
    /// `None` if the tables would be too large, or a step take more than `step_work`.
    pub fn new<L: Layout>(yard: &TiedYard<L>, form: Form, step_work: u64) -> Option<Self> {
        let events = Events::new(yard, form, (step_work / form.row_work()) as usize)?;
        let prices = vec![PRICES.first_price; events.count];
        let (values, flows) = (Values::new(&events), Flows::new(&events));
        Some(Self {
            events: events.into(),
            values,
            flows,
            best: (0.0, prices.clone()),
            prices,
            unit: FINEST_UNIT,
            runs: 0,
        })
    }

    /// Starts from the best prices of `first_moves`, the cheaper form for the same yard.
    pub fn start_from(&mut self, first_moves: &Self) {
        self.best.1.fill(PRICES.later_price);
        self.best.1[..self.events.firsts].copy_from_slice(&first_moves.best.1);
    }

    pub fn step_work(&self) -> u64 {
        self.events.rows_per_step as u64 * self.form().row_work()
    }

    /// Whether no classes were merged.
    pub fn is_finest(&self) -> bool {
        !self.events.is_merged
    }

    pub fn form(&self) -> Form {
        self.events.form
    }

    /// The best bound so far, before it is rounded up.
    pub fn value(&self) -> f64 {
        self.best.0
    }

    /// Exact: the value is a whole number of units, and the unit a power of two.
    pub fn bound(&self) -> usize {
        self.best.0.ceil() as usize
    }

    /// Fills the tables, and returns their bound.
    fn evaluate(&mut self, clock: &Clock) -> Option<f64> {
        loop {
            match self.values.fill(&self.events, &self.prices, self.unit, clock)? {
                Ok(total) => return Some(total as f64 / f64::from(self.unit)),
                Err(values::Overflow) if self.unit > 1 => self.unit /= 2,
                Err(values::Overflow) => return None,
            }
        }
    }

    /// Climbs for `steps`, or for `budget` if that ends first. `raised` hears each better bound,
    /// and returns whether to go on.
    pub fn climb(
        &mut self,
        steps: usize,
        mut budget: Budget,
        clock: &Clock,
        mut raised: impl FnMut(usize) -> bool,
    ) {
        let first_step = if self.runs == 0 { PRICES.first_step } else { PRICES.resumed_step };
        let highest = if self.form() == Form::FirstMoves { 2.0 } else { PRICES.highest_price };
        let mut moments = vec![(0.0, 0.0); self.prices.len()];
        self.prices.clone_from(&self.best.1);
        self.runs += 1;
        for step in 1..=steps {
            let Some(value) = self.evaluate(clock) else { return };
            if value > self.best.0 {
                self.best.0 = value;
                self.best.1.clone_from(&self.prices);
            }
            budget.charge(self.step_work());
            let used = (step as f32 / steps as f32).max(budget.used(clock) as f32);
            if !raised(self.bound()) || used >= 1.0 {
                return;
            }
            let size = PRICES.last_step + (first_step - PRICES.last_step) * (1.0 - used).powf(1.5);
            let Some(subgradient) =
                self.flows.subgradient(&self.events, &self.values, PRICES.spread * size, clock)
            else {
                return;
            };
            self.events.smooth(subgradient, PRICES.reach * (1.0 - used));
            let (young, young_square) =
                (1.0 - PRICES.momentum.powi(step as i32), 1.0 - PRICES.memory.powi(step as i32));
            for ((price, (mean, square)), &mut slope) in
                self.prices.iter_mut().zip(&mut moments).zip(subgradient)
            {
                // The tiny terms keep idle prices clear of subnormal numbers, which are slow.
                *mean = PRICES.momentum * *mean + (1.0 - PRICES.momentum) * slope + 1e-20;
                *square = PRICES.memory * *square + (1.0 - PRICES.memory) * slope * slope + 1e-20;
                let change = *mean / young / (f32::sqrt(*square / young_square) + PRICES.epsilon);
                *price = (*price + size * change).clamp(1.0, highest);
            }
        }
    }

    /// The tables of the best prices, if they are for every move of distinct blocks.
    pub fn rating(&mut self, clock: &Clock) -> Option<Rating> {
        self.prices.clone_from(&self.best.1);
        (self.form() == Form::AllMoves).then(|| self.evaluate(clock))??;
        Some(Rating::new(self.events.clone(), self.values.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Random, Stop};
    use crate::yard::{Arrangement, Class, General, Rank, Yard, generate};

    fn yards(
        width: usize,
        height: usize,
        blocks: usize,
        seed: u64,
    ) -> (TiedYard<General>, Yard<General>) {
        let stacks = Rank::of_all(&generate(width, height, blocks, Arrangement::Random, seed));
        let (classes, limits): (Vec<_>, _) =
            ((0..=blocks as u32).map(Class).collect(), vec![height; width]);
        let mut yard = TiedYard::new(&stacks, &limits, &classes);
        yard.retrieve_all_due(|_, _| ());
        (yard, Yard::new(&stacks, &limits))
    }

    #[test]
    fn merging_classes_never_raises_the_bound_at_any_prices() {
        let never = Stop::never();
        for seed in 0..200 {
            let (yard, mut random) = (yards(8, 7, 50, seed).0, Random::new(seed));
            let [whole, merged] = [1, 2 + seed as usize % 5].map(|size| {
                let class = |block: usize| {
                    if block > 50 { 50usize.div_ceil(size) + 1 } else { block.div_ceil(size) }
                };
                Events::listed(&yard, Form::FirstMoves, &(0..=51).map(class).collect::<Vec<_>>())
            });
            // An event that merging leaves out has the price 1.
            let mut prices = vec![1.0; yard.blocking()];
            merged.listed.iter().for_each(|event| prices[event.id] += random.unit());
            let [whole, merged] = [whole, merged].map(|events| {
                Values::new(&events)
                    .fill(&events, &prices, 256, &Clock::new(&never))
                    .unwrap()
                    .ok()
                    .unwrap()
            });
            assert!(merged <= whole, "seed {seed}");
        }
    }

    /// With 0 at the end, that makes the rating a bound at every yard of every plan.
    #[test]
    fn no_move_lowers_the_rating_by_more_than_it_costs() {
        let never = Stop::never();
        for seed in 0..60 {
            let (width, height, blocks) = [(5, 6, 26), (3, 20, 40), (4, 9, 20)][seed as usize % 3];
            let ((tied, root), clock) = (yards(width, height, blocks, seed), Clock::new(&never));
            let mut pricer = Pricer::new(&tied, Form::AllMoves, u64::MAX).unwrap();
            pricer.climb(20, Budget::UNLIMITED, &clock, |_| true);
            let (rating, mut random) = (pricer.rating(&clock).unwrap(), Random::new(seed));
            assert!(f64::from(rating.rate(&root)) >= pricer.value() * f64::from(rating.unit()));
            for _ in 0..20 {
                let mut yard = root.clone();
                while yard.blocking() > 0 {
                    let (before, candidates) =
                        (rating.rate(&yard), yard.candidates().collect::<Vec<_>>());
                    let (to, mut children) = (candidates[random.below(candidates.len())], vec![]);
                    rating.rate_children(&mut yard, &mut children);
                    yard.relocate(to);
                    assert!(children.contains(&(to, rating.rate(&yard))), "seed {seed}");
                    assert!(before <= rating.unit() + rating.rate(&yard), "seed {seed}");
                }
            }
        }
    }
}
