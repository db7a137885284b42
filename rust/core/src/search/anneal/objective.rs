//! What the annealer minimises.

use super::hints::Shortlist;
use crate::runtime::Random;
use crate::settings::ANNEALING;

/// A relocation, with the stacks on which the blocks that leave just before and after now end up.
#[derive(Clone, Copy)]
pub struct Relocation {
    pub block: u32,
    pub from: u32,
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
    fn nearby(&self, _leg: Relocation, _random: &mut Random, _shortlist: &mut Shortlist) {}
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
