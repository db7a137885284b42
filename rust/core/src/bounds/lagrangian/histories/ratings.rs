//! The table's rows at every point in time, for rating the yards that a plan passes through.

use super::periods::{Block, Periods};
use super::rows::{Costs, lane_of};
use super::table::{Snapshots, Table};

pub struct Ratings<'a> {
    periods: &'a Periods,
    table: &'a Table,
    target: Block,
    /// For each σ of the target's period, its place in a snapshot.
    places: Vec<usize>,
}

#[inline(always)]
fn at(row: &Costs, free: u32) -> i32 {
    lane_of(free as usize).map_or(0, |lane| row[lane].into())
}

impl<'a> Ratings<'a> {
    pub fn new(periods: &'a Periods, table: &'a Table) -> Self {
        Self { periods, table, target: 0, places: vec![0; periods.list.len()] }
    }

    /// What one relocation is worth.
    pub fn unit(&self) -> i32 {
        self.table.unit.into()
    }

    #[inline(always)]
    pub fn units(&self, multiplier: f32) -> i32 {
        self.table.units(multiplier).into()
    }

    /// Goes on to the period of this target.
    pub fn enter(&mut self, target: Block) {
        self.target = target;
        for (place, &sigma) in self.periods.list[usize::from(target)].sigmas.iter().enumerate() {
            self.places[usize::from(sigma)] = place;
        }
    }

    /// What a stack pays once `block` has left it, by its σ and free slots then.
    #[inline(always)]
    pub fn after(&self, block: Block, sigma: Block, free: u32) -> i32 {
        at(&self.table.rows_after(block)[usize::from(sigma)], free)
    }

    /// What a stack pays from a move of this period on, by its σ and free slots. For
    /// [`super::NO_MOVE`], what it pays after this period.
    #[inline(always)]
    pub fn before(&self, move_id: u32) -> impl Fn(Block, u32) -> i32 {
        let Snapshots { rows, starts } = &self.table.snapshots;
        let start = starts.get(move_id as usize);
        let afterwards = self.table.rows_after(self.target);
        move |sigma, free| match start {
            Some(start) => at(&rows[start + self.places[usize::from(sigma)]], free),
            None => at(&afterwards[usize::from(sigma)], free),
        }
    }
}
