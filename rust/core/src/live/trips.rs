//! What a choice of stack costs the crane, measured in relocations.
//!
//! The timed variant's `Site` has cells too, but is not used here. It belongs to one crane and one
//! fixed set of blocks, and prices whole plans. This has a crane for each zone, remembers where each
//! stands, and prices a single choice. They share `Times`, which says what a trip takes.

use super::inventory::Inventory;
use super::rule::{Scored, least_score};
use crate::problem::Cranes;
use crate::settings::LIVE;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Trips {
    cranes: Cranes,
    /// For each zone, the bay in which its crane last worked.
    pub bays: Vec<Option<u32>>,
    /// For each stack, the number of its *cell*: the stacks of one group in one bay.
    cell_of: Vec<usize>,
    cells: Vec<Vec<usize>>,
}

impl Trips {
    pub fn new(cranes: Cranes, inventory: &Inventory) -> Self {
        let mut numbers = HashMap::new();
        let mut cells = Vec::new();
        let mut cell_of = Vec::new();
        for (stack, (place, spot)) in inventory.places.iter().zip(&cranes.spots).enumerate() {
            let cell = *numbers.entry((place.group, spot.bay)).or_insert(cells.len());
            if cell == cells.len() {
                cells.push(Vec::new());
            }
            cells[cell].push(stack);
            cell_of.push(cell);
        }
        let zones = cranes.zones.iter().max().map_or(0, |&last| last as usize + 1);
        Self { cranes, bays: vec![None; zones], cell_of, cells }
    }

    pub fn work_at(&mut self, stack: usize) {
        self.bays[self.cranes.zones[stack] as usize] = Some(self.cranes.spots[stack].bay);
    }

    pub fn is_one_bay(&self, stacks: &[usize]) -> bool {
        stacks.iter().all(|&stack| self.cell_of[stack] == self.cell_of[stacks[0]])
    }

    /// The time along the bays: with a blocker there and back, or else from where the crane is.
    pub fn between_bays(&self, source: Option<usize>, stack: usize) -> usize {
        let Cranes { times, spots, zones } = &self.cranes;
        match source {
            Some(source) => 2 * times.along(spots[source].bay, spots[stack].bay),
            None => {
                self.bays[zones[stack] as usize].map_or(0, |bay| times.along(bay, spots[stack].bay))
            }
        }
    }

    /// The time across the rows, there and back, now and when the box is fetched.
    fn across_rows(&self, source: Option<usize>, stack: usize) -> usize {
        let Cranes { times, spots, .. } = &self.cranes;
        let from = source.map_or(0, |source| spots[source].row);
        let row = spots[stack].row;
        2 * times.per_row * (row.abs_diff(from) as usize + row as usize)
    }

    /// The time that a box may cost later by coming to this bay. A bay that is left too full to dig
    /// in will send its blockers to the next.
    fn crowding(&self, inventory: &Inventory, source: Option<usize>, stack: usize) -> f32 {
        let cell = self.cell_of[stack];
        if source.is_some_and(|source| self.cell_of[source] == cell) {
            return 0.0;
        }
        let limit = inventory.places[stack].limit as f32;
        let free: f32 = self.cells[cell].iter().map(|&s| inventory.summaries[s].free as f32).sum();
        let shortage = (LIVE.roomy_bay - (free - 1.0) / limit).max(0.0);
        LIVE.crowding * shortage * self.cranes.times.along(0, 1) as f32
    }

    pub fn cost(&self, inventory: &Inventory, source: Option<usize>, stack: usize) -> f32 {
        let times = self.cranes.times;
        let relocation = times.handling + 2 * LIVE.rows_per_relocation * times.per_row;
        let trips = self.between_bays(source, stack) + self.across_rows(source, stack);
        (trips as f32 + self.crowding(inventory, source, stack)) / relocation.max(1) as f32
    }

    /// The rule is trained to find the best stack, so its scores for poor ones may be far too high.
    /// If a whole bay scores much worse than the best stack, its scores are therefore lowered. Going
    /// to another bay is then never taken to save much more than one relocation.
    pub fn limit_savings(&self, scores: &mut [Scored], stacks: &[usize]) {
        let old = scores.to_vec();
        let best = least_score(old.iter());
        let cell_of = |one: &Scored| self.cell_of[stacks[one.stack]];
        for one in scores {
            let cell = cell_of(one);
            let best_in_bay = least_score(old.iter().filter(|other| cell_of(other) == cell));
            one.score -= (best_in_bay - best - LIVE.most_saved).max(0.0);
        }
    }
}
