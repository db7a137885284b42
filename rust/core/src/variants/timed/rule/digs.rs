//! Which due stack the crane serves next. It takes the bays in the order of the shortest tour, and
//! within a bay goes by the rule's weights.

use super::Risks;
use crate::settings::CRANE;
use crate::variants::timed::state::Timed;
use crate::variants::timed::tour;
use std::cmp::Reverse;
use std::sync::Arc;

#[derive(Clone, Copy)]
struct DueStack {
    /// Its bay's place in the period's walk.
    turn: usize,
    stack: usize,
}

#[derive(Clone)]
pub struct DigOrder {
    /// By class, the bay in which the shortest tour of the starting yard ends that period.
    last_bays: Arc<[u32]>,
    /// The free slots of each group.
    free: Vec<usize>,
    /// The due stacks of `queued_class`. The next is at the end.
    queue: Vec<DueStack>,
    queued_class: usize,
}

impl DigOrder {
    pub fn new(root: &Timed) -> Self {
        let tour = tour::shortest(&root.site.times, None, &root.bays_by_period(|_| true));
        let classes = root.leavers().filter(|&block| root.yard.class(block) == block);
        let mut last_bays = vec![0; root.yard.blocks() + 1];
        for (class, bay) in classes.zip(tour.last_bays) {
            last_bays[class] = bay;
        }
        Self { last_bays: last_bays.into(), free: vec![], queue: vec![], queued_class: 0 }
    }

    /// Call this before each pass.
    pub fn restart(&mut self, state: &Timed) {
        self.queued_class = 0;
        self.free.clear();
        self.free.resize(state.yard.width(), 0);
        for (stack, &group) in state.site.groups.iter().enumerate() {
            self.free[group as usize] += state.yard.stack(stack).free;
        }
    }

    #[inline(always)]
    pub fn note_retrieval(&mut self, state: &Timed, stack: usize) {
        self.free[state.site.groups[stack] as usize] += 1;
    }

    /// The stack of the next lift. A dig that has begun goes on.
    #[inline(always)]
    pub fn next_source(&mut self, state: &Timed, weights: &Risks) -> usize {
        if self.queued_class != state.yard.due().start {
            self.queue_period(state);
        }
        match state.yard.digging {
            Some(source) => source,
            None => self.next_dig(state, weights),
        }
    }

    fn queue_period(&mut self, state: &Timed) {
        let yard = &state.yard;
        self.queued_class = yard.due().start;
        self.queue.clear();
        self.queue.extend(yard.due_stacks().map(|stack| DueStack { turn: 0, stack }));
        if self.queue.len() <= 1 {
            return;
        }
        let bay_of = |stack: usize| state.site.spots[stack].bay;
        let mut bays: Vec<_> = self.queue.iter().map(|due| bay_of(due.stack)).collect();
        bays.sort_unstable();
        bays.dedup();
        tour::visit(&mut bays, state.crane.map(|spot| spot.bay), self.last_bays[self.queued_class]);
        let mut turns: Vec<_> = bays.into_iter().zip(0..).collect();
        turns.sort_unstable();
        for due in &mut self.queue {
            let (_, turn) = turns[turns.partition_point(|&(bay, _)| bay < bay_of(due.stack))];
            due.turn = turn;
        }
        // Within a bay, those with a due block on top come first.
        let is_covered = |stack: usize| !yard.is_due(yard.stack(stack).top);
        self.queue.sort_by_key(|due| Reverse((due.turn, is_covered(due.stack))));
    }

    /// The best dig in the first bay that has one which can be finished.
    fn next_dig(&mut self, state: &Timed, weights: &Risks) -> usize {
        let yard = &state.yard;
        let mut best: Option<DueStack> = None;
        let mut least = f32::INFINITY;
        let mut compared = 0;
        for position in (0..self.queue.len()).rev() {
            let due = self.queue[position];
            if compared == CRANE.digs_compared || best.is_some_and(|best| best.turn != due.turn) {
                break;
            }
            let stack = yard.stack(due.stack);
            if !yard.is_due(stack.sigma) {
                self.queue.remove(position);
            } else if yard.is_due(stack.top) {
                return due.stack;
            } else if yard.can_dig(due.stack, self.free[state.site.groups[due.stack] as usize]) {
                let top = stack.top as f32 / yard.blocks() as f32;
                let blockers = yard.blockers(due.stack).take(CRANE.digs_compared).count() as f32;
                let score = top * weights.dig_top + blockers * weights.dig_blockers;
                if score < least {
                    best = Some(due);
                    least = score;
                }
                compared += 1;
            }
        }
        best.expect("a feasible yard has a dig that can be finished").stack
    }
}
