//! The beam tree of any state that has a [`Guide`]: each child gets a bound and a rollout.

use super::{Bounds, Children, Edge, Expand, Parent, Tree};
use crate::runtime::Clock;
use crate::search::{Policy, State};
use crate::yard::Fingerprint;
use std::ops::Range;

/// For the time between looks at the clock, a state's size in blocks is guessed from its bytes.
const BYTES_PER_BLOCK: usize = 4;

pub trait Guide<S: State>: Policy<S> {
    /// Adds the moves worth a rollout.
    fn promising(&mut self, state: &S, moves: &mut Vec<S::Move>);

    /// A cost that no way of solving `state` can beat.
    fn lower_bound(&mut self, state: &S) -> usize;

    fn fingerprint(&self, state: &S) -> Fingerprint;
}

pub struct Plain<F> {
    pub new_guide: F,
    pub beta: usize,
    /// The most moves that a guide finds promising.
    pub branching: usize,
    /// The moves in a whole plan, and the work of a rollout that makes them all.
    pub depth: usize,
    pub pass_work: u64,
}

pub struct Expander<S: State, G> {
    guide: G,
    trial: S,
    moves: Vec<S::Move>,
    ending: Vec<S::Move>,
}

impl<S: State, G: Guide<S>, F: Fn() -> G + Sync> Tree<S> for Plain<F> {
    type Expander = Expander<S, G>;

    fn expander(&self, root: &S) -> Self::Expander {
        Expander { guide: (self.new_guide)(), trial: root.clone(), moves: vec![], ending: vec![] }
    }

    fn beta(&self) -> usize {
        self.beta
    }

    fn is_complete(&self) -> bool {
        false
    }

    fn branching(&self, _: &S) -> usize {
        self.branching
    }

    fn child_work(&self, _: &S, depth: usize, _: usize) -> u64 {
        self.pass_work * (1 + self.depth.saturating_sub(depth)) as u64 / (1 + self.depth) as u64
    }
}

impl<S: State, G: Guide<S>> Expand<S> for Expander<S, G> {
    fn expand(
        &mut self,
        parent: &Parent<S>,
        numbers: Range<usize>,
        children: &mut Children<S::Move>,
        clock: &Clock,
    ) {
        self.moves.clear();
        self.guide.promising(parent.yard, &mut self.moves);
        for (number, &mv) in self.moves.iter().enumerate().take(numbers.end).skip(numbers.start) {
            if children.must_stop(parent.yard.bytes() / BYTES_PER_BLOCK, clock) {
                return;
            }
            children.generated += 1;
            self.trial.copy_from(parent.yard);
            let cost = self.trial.play(mv);
            let spent = parent.node.spent as usize + cost;
            let lower = spent + self.guide.lower_bound(&self.trial);
            if lower >= children.limits.incumbent {
                continue;
            }
            let fingerprint = self.guide.fingerprint(&self.trial);
            self.ending.clear();
            let ceiling = children.limits.ceiling;
            let rest = if lower <= ceiling {
                self.guide.finish(&mut self.trial, ceiling - spent, &mut self.ending, clock)
            } else {
                None
            };
            let Some(rest) = rest else {
                children.hit_ceiling = true;
                continue;
            };
            let upper = spent + rest;
            let origin = (upper, parent.index, number);
            if children.wants(origin) {
                children.keep_plan(origin, mv, &self.ending);
            }
            children.add(parent, Edge { number, mv, cost }, Bounds { upper, lower }, fingerprint);
        }
    }
}
