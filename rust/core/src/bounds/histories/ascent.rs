//! Raises the bound by changing the prices, and the tree with them.
//!
//! A *sweep* fills the table, which gives a true bound, and shortlists its offers. A few steps of
//! Adam on that list follow. Then the events that have come into use are listed.

use super::flows::{Flows, Landing};
use super::lanes::Costs;
use super::periods::Periods;
use super::ratings::Ratings;
use super::shortlist::Shortlist;
use super::table::{Keep, Table};
use super::tree::{NONE, Tree};
use crate::runtime::{Adam, Clock, Moments, sort_by_number, work};
use crate::settings::{HISTORIES, Pace};

/// With what their vectors hold in reserve.
const BYTES_PER_CLOSE_OFFER: usize = 60;
const BYTES_PER_FORK: usize = 250;

/// A run of sweeps whose steps get shorter. It can be paused between any two.
pub struct Climb {
    pub tree: Tree,
    /// The best so far, in relocations.
    pub bound: f64,
    pace: Pace,
    sweeps: usize,
    /// For each of [`Tree::prices`].
    moments: Vec<Moments>,
    /// Those of the last few sweeps.
    landings: Vec<Landing>,
}

impl Climb {
    pub fn new(tree: Tree, pace: Pace) -> Self {
        let moments = vec![Moments::default(); tree.prices().count()];
        Self { tree, bound: 0.0, pace, sweeps: 0, moments, landings: Vec::new() }
    }

    pub fn is_over(&self) -> bool {
        self.sweeps == self.pace.sweeps
    }

    /// The mean flow of each landing in the last sweeps, by event and σ.
    pub fn mean_landings(&mut self) -> Vec<Landing> {
        let key = |landing: &Landing| u64::from(landing.event) << 16 | u64::from(landing.sigma);
        sort_by_number(&mut self.landings, key);
        let mean = |same: &[Landing]| {
            let flow: f32 = same.iter().map(|landing| landing.flow).sum();
            Landing { flow: flow / HISTORIES.averaged_sweeps as f32, ..same[0] }
        };
        self.landings.chunk_by(|a, b| key(a) == key(b)).map(mean).collect()
    }

    /// Steps count from 0, through all sweeps.
    fn step_size(&self, step: usize) -> f32 {
        let Pace { sweeps, first_step, last_step, .. } = self.pace;
        let progress = step as f32 / (sweeps * HISTORIES.steps_per_sweep) as f32;
        first_step * (last_step / first_step).powf(progress.powf(HISTORIES.cooling_power))
    }

    /// Lists the events that these landings force, and drops those that are no longer needed.
    fn edit_tree(&mut self, landings: impl Iterator<Item = Landing>, step_size: f32) {
        let (old_events, tree) = (self.tree.events.len(), &mut self.tree);
        let most_events = HISTORIES.most_events.min(HISTORIES.most_rows / tree.base_prices.len());
        for Landing { event, sigma, flow } in landings {
            let block = tree.events[event as usize].block;
            if sigma < block && flow > self.pace.listing_flow && tree.events.len() < most_events {
                let base_price = tree.base_prices[usize::from(block)];
                tree.list(event as usize, sigma, base_price + HISTORIES.listing_rise * step_size);
            }
        }
        let new_index = tree.tidy();
        let mut moments = vec![Moments::default(); tree.events.len()];
        for (&new, &old) in
            new_index.iter().zip(&self.moments[..old_events]).filter(|(new, _)| **new != NONE)
        {
            moments[new as usize] = old;
        }
        self.moments.splice(..old_events, moments);
        self.landings.retain_mut(|landing| {
            landing.event = new_index[landing.event as usize];
            landing.event != NONE
        });
    }
}

/// One thread's tables.
pub struct Climber {
    table: Table,
    shortlist: Shortlist,
    flows: Flows,
}

impl Climber {
    pub fn new(periods: &Periods) -> Self {
        Self {
            table: Table::new(periods),
            shortlist: Shortlist::new(periods),
            flows: Flows::new(periods),
        }
    }

    /// The most that one can take, for a yard of so many blocks.
    pub fn most_bytes(blocks: usize) -> usize {
        let rows = HISTORIES.most_rows.min(HISTORIES.most_events * blocks);
        let close_offers = rows.min(HISTORIES.most_close_offers);
        size_of::<Costs>() * (rows + blocks * blocks / 2)
            + BYTES_PER_CLOSE_OFFER * close_offers
            + BYTES_PER_FORK * HISTORIES.most_forks
    }

    /// About what it takes now.
    pub fn bytes(&self) -> usize {
        self.table.bytes() + BYTES_PER_FORK * self.flows.forks()
    }

    /// Valid straight after the sweep that ended a climb.
    pub fn ratings<'a>(&'a self, periods: &'a Periods) -> Ratings<'a> {
        Ratings::new(periods, &self.table)
    }

    /// Takes no steps if the bound is over `enough` already. Returns the work, or `None` if time
    /// runs out.
    pub fn sweep(
        &mut self,
        periods: &Periods,
        climb: &mut Climb,
        enough: f64,
        clock: &Clock,
    ) -> Option<u64> {
        let step_size = climb.step_size(climb.sweeps * HISTORIES.steps_per_sweep);
        let reach = HISTORIES.least_reach + HISTORIES.reach_per_step * step_size;
        let mut work = self.fill(periods, climb, Keep::CloseOffers(reach), clock)?;
        if climb.bound > enough {
            return Some(work);
        }
        self.shortlist.pick(periods, &climb.tree, &self.table, reach);
        self.flows.link(periods, &climb.tree, &self.shortlist.offers);
        self.take_steps(climb, clock)?;
        work += work::history_steps(
            HISTORIES.steps_per_sweep,
            self.flows.forks(),
            climb.tree.events.len(),
        );
        let sweeps_left = climb.pace.sweeps - climb.sweeps - 1;
        if sweeps_left < HISTORIES.averaged_sweeps {
            climb.landings.extend(self.flows.landings());
        }
        if sweeps_left == 0 {
            work += self.fill(periods, climb, Keep::Snapshots, clock)?;
        } else {
            climb.edit_tree(self.flows.landings(), step_size);
        }
        climb.sweeps += 1;
        Some(work)
    }

    fn fill(
        &mut self,
        periods: &Periods,
        climb: &mut Climb,
        keep: Keep,
        clock: &Clock,
    ) -> Option<u64> {
        climb.bound = climb.bound.max(self.table.fill(periods, &climb.tree, keep, clock)?);
        Some(work::history_fill(self.table.offers, self.table.close_offers().0.len()))
    }

    fn take_steps(&mut self, climb: &mut Climb, clock: &Clock) -> Option<()> {
        let (table, events) = (&self.table, climb.tree.events.len());
        let mut prices: Vec<_> = climb.tree.prices().collect();
        // A first move must be received although nothing forces it.
        let firsts =
            climb.tree.events.iter().map(|event| f32::from(u8::from(event.parent == NONE)));
        let mut demands: Vec<_> = firsts.map(|demand| demand - HISTORIES.decay).collect();
        demands.resize(prices.len(), 0.0);
        let (mut units, mut balances) = (vec![0; prices.len() + 1], vec![0; prices.len() + 1]);
        for step in (climb.sweeps * HISTORIES.steps_per_sweep..).take(HISTORIES.steps_per_sweep) {
            (!clock.expired()).then_some(())?;
            let (size, adam) = (climb.step_size(step), Adam::new(HISTORIES.adam, step + 1));
            units.iter_mut().zip(&prices).for_each(|(units, &price)| *units = table.units(price));
            balances.fill(0);
            let part = self.flows.send(
                &units,
                table.unit,
                table.units(HISTORIES.margin * size),
                &mut balances,
            );
            let kinds = [
                (0..events, size, HISTORIES.highest_price),
                (events..prices.len(), HISTORIES.base_step * size, 1.0),
            ];
            for (range, size, highest) in kinds {
                let slopes = demands[range.clone()].iter().zip(&balances[range.clone()]);
                let own = prices[range.clone()].iter_mut().zip(&mut climb.moments[range]);
                for ((price, moments), (demand, &balance)) in own.zip(slopes) {
                    let direction = adam.direction(moments, demand + part * balance as f32);
                    *price = (*price + size * direction).clamp(HISTORIES.lowest_price, highest);
                }
            }
        }
        climb.tree.set_prices(&prices);
        Some(())
    }
}
