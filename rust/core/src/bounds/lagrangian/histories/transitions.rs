//! The transitions that a fill of the table keeps, for the subgradient to be found on.

use super::periods::Block;
use super::rows::Costs;
use crate::bounds::lagrangian::lanes::LANES;
use crate::settings::HISTORIES;

/// One landing in the recurrence: a stack whose σ is `row` receives a listed move.
#[derive(Clone, Copy, Default)]
pub struct Transition {
    pub move_id: u32,
    pub row: Block,
    /// The σ that the move lands on. It is a stand-in if it differs from `row`.
    pub sigma: Block,
}

/// The transitions that some lane took or nearly took, latest first.
#[derive(Default)]
pub struct CloseTransitions {
    transitions: Vec<Transition>,
    /// How much cheaper each was than passing.
    savings: Vec<Costs>,
    /// Those in use. The vectors are longer, so that the hot loop writes to them with no `push`.
    count: usize,
}

impl CloseTransitions {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions[..self.count]
    }

    pub fn savings(&self) -> &[Costs] {
        &self.savings[..self.count]
    }

    /// Space for this many more, to be followed by [`Self::keep`]. Past the limit on memory they
    /// replace the last ones, which only makes the next multipliers poorer.
    #[inline(always)]
    pub fn spare(&mut self, more: usize) -> (&mut [Transition], &mut [Costs]) {
        self.count = self.count.min(HISTORIES.most_close_transitions);
        let end = self.count + more;
        if self.transitions.len() < end {
            self.grow(end + end / 4);
        }
        (&mut self.transitions[self.count..end], &mut self.savings[self.count..end])
    }

    /// Keeps the first `written` of the spare ones.
    #[inline(always)]
    pub fn keep(&mut self, written: usize) {
        self.count += written;
    }

    #[inline(always)]
    pub fn push(&mut self, transition: Transition, saving: Costs) {
        let (transitions, savings) = self.spare(1);
        transitions[0] = transition;
        savings[0] = saving;
        self.keep(1);
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.transitions.resize(length, Transition::default());
        self.savings.resize(length, [0; LANES]);
    }

    pub fn bytes(&self) -> usize {
        self.savings.capacity() * size_of::<Costs>()
            + self.transitions.capacity() * size_of::<Transition>()
    }
}
