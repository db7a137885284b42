//! What a choice of stack costs the crane, measured in relocations.

use super::inventory::Inventory;
use super::rule::Scored;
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
        let (mut numbers, mut cells, mut cell_of) = (HashMap::new(), Vec::new(), Vec::new());
        for (stack, (place, spot)) in inventory.places.iter().zip(&cranes.spots).enumerate() {
            let cell = *numbers.entry((place.group, spot.bay)).or_insert(cells.len());
            cells.resize(cells.len().max(cell + 1), Vec::new());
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
        2 * times.per_row * (spots[stack].row.abs_diff(from) + spots[stack].row) as usize
    }

    /// A bay that is left too full to dig in will send its blockers to the next.
    fn crowding(&self, inventory: &Inventory, source: Option<usize>, stack: usize) -> f32 {
        let (cell, limit) = (self.cell_of[stack], inventory.places[stack].limit as f32);
        let free: f32 = self.cells[cell].iter().map(|&s| inventory.summaries[s].free as f32).sum();
        let is_new_here = source.is_none_or(|source| self.cell_of[source] != cell);
        let shortage =
            if is_new_here { (LIVE.roomy_bay - (free - 1.0) / limit).max(0.0) } else { 0.0 };
        LIVE.crowding * shortage * self.cranes.times.along(0, 1) as f32
    }

    pub fn cost(&self, inventory: &Inventory, source: Option<usize>, stack: usize) -> f32 {
        let times = self.cranes.times;
        let relocation = times.handling + 2 * LIVE.rows_per_relocation * times.per_row;
        let trips = self.between_bays(source, stack) + self.across_rows(source, stack);
        (trips as f32 + self.crowding(inventory, source, stack)) / relocation.max(1) as f32
    }

    /// The rule's scores are sound only near the best. So going to another bay is never taken to
    /// save much more than one relocation.
    pub fn limit_savings(&self, scores: &mut [Scored], stacks: &[usize]) {
        let least = |scores: &mut dyn Iterator<Item = &Scored>| {
            scores.map(|one| one.score).fold(f32::INFINITY, f32::min)
        };
        let (old, best) = (scores.to_vec(), least(&mut scores.iter()));
        for one in scores {
            let cell = self.cell_of[stacks[one.stack]];
            let best_in_bay =
                least(&mut old.iter().filter(|other| self.cell_of[stacks[other.stack]] == cell));
            one.score -= (best_in_bay - best - LIVE.most_saved).max(0.0);
        }
    }
}
