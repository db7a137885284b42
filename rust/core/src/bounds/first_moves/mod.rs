//! The price bound on first moves. It is weaker than that over histories, but it holds with ties,
//! and fits yards of any width. `docs/prices.md` has more.
//!
//! An *event* is a blocking block's first move, and each has a price of at most 2. Every stack
//! chooses by itself which events to receive, and only where they land well. Receiving one costs
//! the stack 1, less the event's price.
//!
//! In a real plan, a block that no stack receives in that way lands blocking, and so moves at least
//! twice, which covers its price. So the plan's relocations are at least the stacks' costs plus all
//! the prices. Put each stack's cheapest choice in place of its real one, and the sum is a lower
//! bound, whatever the prices are. Subgradient steps then look for prices that make it high.

mod events;
mod flow;
mod values;

use crate::runtime::{Adam, Budget, Clock, Moments, work};
use crate::settings::PRICES;
use crate::yard::{Layout, TiedYard};
use events::Events;
use flow::Flows;
use values::Values;

/// A move costs this much in the tables, unless they would overflow.
const FINEST_UNIT: i32 = 256;

/// A block that lands blocking moves at least this often.
const HIGHEST_PRICE: f32 = 2.0;

pub struct Pricer {
    events: Events,
    values: Values,
    flows: Flows,
    prices: Vec<f32>,
    unit: i32,
}

impl Pricer {
    /// `None` if the tables would be too large, or a step take more than `step_work`.
    pub fn new<L: Layout>(yard: &TiedYard<L>, step_work: u64) -> Option<Self> {
        let events = Events::new(yard, (step_work / work::PRICE_ROW) as usize)?;
        let prices = vec![PRICES.first_price; events.count];
        let (values, flows) = (Values::new(&events), Flows::new(&events));
        Some(Self { events, values, flows, prices, unit: FINEST_UNIT })
    }

    pub fn step_work(&self) -> u64 {
        self.events.rows_per_step as u64 * work::PRICE_ROW
    }

    /// Whether no classes were merged.
    pub fn is_finest(&self) -> bool {
        !self.events.is_merged
    }

    /// Fills the tables, and returns their bound. It is exact: a whole number of units, and the
    /// unit is a power of two.
    fn evaluate(&mut self, clock: &Clock) -> Option<f64> {
        loop {
            match self.values.fill(&self.events, &self.prices, self.unit, clock)? {
                Ok(total) => return Some(total as f64 / f64::from(self.unit)),
                Err(values::Overflow) if self.unit > 1 => self.unit /= 2,
                Err(values::Overflow) => return None,
            }
        }
    }

    /// Climbs for `steps`, or for `budget` if that ends first. `raised` hears each bound, and
    /// returns whether to go on.
    pub fn climb(
        mut self,
        steps: usize,
        mut budget: Budget,
        clock: &Clock,
        raised: &dyn Fn(usize) -> bool,
    ) {
        let mut moments = vec![Moments::default(); self.prices.len()];
        for step in 1..=steps {
            let Some(value) = self.evaluate(clock) else { return };
            budget.charge(self.step_work());
            let used = (step as f32 / steps as f32).max(budget.used(clock) as f32);
            if !raised(value.ceil() as usize) || used >= 1.0 {
                return;
            }
            let size =
                PRICES.last_step + (PRICES.first_step - PRICES.last_step) * (1.0 - used).powf(1.5);
            let Some(subgradient) =
                self.flows.subgradient(&self.events, &self.values, PRICES.spread * size, clock)
            else {
                return;
            };
            let adam = Adam::new(PRICES.adam, step);
            for ((price, moments), &slope) in
                self.prices.iter_mut().zip(&mut moments).zip(subgradient)
            {
                *price = (*price + size * adam.direction(moments, slope)).clamp(1.0, HIGHEST_PRICE);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Random, Stop};
    use crate::yard::{Arrangement, Class, General, Rank, generate};

    fn yard(seed: u64) -> TiedYard<General> {
        let stacks = Rank::of_all(&generate(8, 7, 50, Arrangement::Random, seed));
        let mut yard = TiedYard::new(&stacks, &[7; 8], &Vec::from_iter((0..=50).map(Class)));
        yard.retrieve_all_due(|_, _| ());
        yard
    }

    #[test]
    fn merging_classes_never_raises_the_bound_at_any_prices() {
        let never = Stop::never();
        for seed in 0..200 {
            let (yard, mut random) = (yard(seed), Random::new(seed));
            let [whole, merged] = [1, 2 + seed as usize % 5].map(|size| {
                let class = |block: usize| {
                    if block > 50 { 50usize.div_ceil(size) + 1 } else { block.div_ceil(size) }
                };
                Events::listed(&yard, &(0..=51).map(class).collect::<Vec<_>>())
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
}
