//! A yard with its crane. Every lift is a move, since a due block waits until the crane comes by.

use super::{Site, Spot};
use crate::runtime::Monitor;
use crate::search::State;
use crate::yard::{General, Lift, TiedYard};
use std::sync::Arc;

#[derive(Clone)]
pub struct Timed {
    pub yard: TiedYard<General>,
    pub site: Arc<Site>,
    /// `None` before the first lift.
    pub crane: Option<Spot>,
}

impl Timed {
    /// How many blocks have yet to leave.
    pub fn leaving(&self) -> usize {
        self.yard.remaining() - (self.yard.blocks() + 1 - self.site.first_staying)
    }

    /// Those blocks, in order.
    pub fn leavers(&self) -> impl Iterator<Item = usize> {
        (self.yard.due().start..self.site.first_staying).filter(|&block| self.yard.holds(block))
    }

    pub fn bay_of(&self, block: usize) -> u32 {
        self.site.spots[self.yard.stack_of(block)].bay
    }

    /// For each priority yet to leave, the bays of its `chosen` blocks, rising and distinct.
    pub fn bays_by_period(&self, chosen: impl Fn(usize) -> bool) -> Vec<Vec<u32>> {
        let blocks: Vec<_> = self.leavers().collect();
        let bays = |blocks: &[usize]| {
            let mut bays: Vec<_> =
                blocks.iter().filter(|&&b| chosen(b)).map(|&b| self.bay_of(b)).collect();
            bays.sort_unstable();
            bays.dedup();
            bays
        };
        blocks.chunk_by(|&a, &b| self.yard.class(a) == self.yard.class(b)).map(bays).collect()
    }

    /// A plan as the monitor keeps it: as if the blocks that stay then left too.
    pub fn lifts(&self, plan: &[Lift]) -> Vec<Lift> {
        let heights = (0..self.yard.width()).map(|stack| self.yard.contents(stack).count());
        Lift::completed(heights, plan)
    }
}

impl State for Timed {
    type Move = Lift;
    type Record = Lift;

    fn copy_from(&mut self, other: &Self) {
        self.yard.copy_from(&other.yard);
        self.crane = other.crane;
    }

    fn bytes(&self) -> usize {
        self.yard.bytes()
    }

    #[inline(always)]
    fn play(&mut self, lift: Lift) -> usize {
        let (time, spot) = self.site.lift(self.crane, lift);
        self.crane = Some(spot);
        if let Some(to) = lift.destination() {
            self.yard.shift(lift.source(), to);
            self.yard.digging = Some(lift.source());
        } else {
            self.yard.retrieve(lift.source());
        }
        time
    }

    fn offer(&self, plan: &[Lift], monitor: &Monitor<Lift>) {
        monitor.offer_at(self.site.time(plan), &self.lifts(plan));
    }
}
