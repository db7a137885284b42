//! What the annealer minimises.

use super::shortlist::Shortlist;
use crate::runtime::Random;
use crate::settings::ANNEALING;

/// A relocation whose destination is yet to be chosen.
#[derive(Clone, Copy)]
pub struct Relocation {
    pub block: u32,
    pub from: u32,
    /// The stacks from which the blocks just before and after this one are retrieved. A crane's
    /// trips to and from this block's retrieval depend on them.
    pub neighbours: [Option<u32>; 2],
}

pub trait Objective {
    /// Whether every relocation costs 1, and may go to any stack.
    const IS_FLAT: bool;
    /// How often a step starts from a block that moves more than once.
    const REPEATER_CHANCE: f32;

    /// What the plan's cost gains by this move, were the block to leave from where it lands.
    fn move_cost(&self, relocation: Relocation, to: u32) -> usize;

    /// No move costs less.
    fn least(&self) -> usize;

    /// The cost of a typical move, which is the unit of temperature.
    fn typical(&self) -> f32;

    /// Lists the stacks worth trying, unless the objective is flat.
    fn nearby(&self, _relocation: Relocation, _random: &mut Random, _shortlist: &mut Shortlist) {}
}

pub struct Relocations;

impl Objective for Relocations {
    const IS_FLAT: bool = true;
    const REPEATER_CHANCE: f32 = ANNEALING.repeater_chance;

    #[inline(always)]
    fn move_cost(&self, _: Relocation, _: u32) -> usize {
        1
    }

    #[inline(always)]
    fn least(&self) -> usize {
        1
    }

    #[inline(always)]
    fn typical(&self) -> f32 {
        1.0
    }
}
