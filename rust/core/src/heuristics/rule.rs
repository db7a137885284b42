//! The contract of a greedy rule, and the loop that empties a yard with one.

use super::memo::{Memo, Memory};
use super::min_max::MinMax;
use crate::bounds::Profile;
use crate::error::{Error, MAX_RELOCATIONS};
use crate::runtime::{Clock, Stop, per_cpu};
use crate::yard::{Layout, Stack, Yard};

/// Chooses where the mover goes.
///
/// A rule that would otherwise scan all stacks keeps an index of them: each stack is withdrawn
/// before it changes and admitted after. The source is withdrawn while it is being dug.
pub trait Rule<L: Layout>: Send + 'static {
    /// The choice depends on the yard alone, so a rollout from the chosen child is the parent's.
    const MEMORYLESS: bool = true;
    /// Reordering the stacks cannot change the number of relocations.
    const ORDER_BLIND: bool = false;
    /// `choose` itself updates the index for the stack that it returns, so that stack is not
    /// withdrawn and admitted. The next choice then need not wait for the yard to be updated.
    const INDEXES_OWN_MOVE: bool = false;
    /// A default method spends its time in this rule, so its rollouts are also compiled for AVX2.
    const IS_HOT: bool = false;
    /// The moves between two looks at the clock. A power of two keeps the test for that cheap.
    const MOVES_PER_POLL: usize = 4096;

    fn new(yard: &Yard<L>) -> Self;

    /// Empties the index.
    #[inline(always)]
    fn clear(&mut self) {}

    #[inline(always)]
    fn admit(&mut self, _yard: &Yard<L>, _index: usize, _stack: Stack) {}

    #[inline(always)]
    fn withdraw(&mut self, _index: usize, _stack: Stack) {}

    /// A stack with room, other than the source, for `block`, the mover.
    fn choose(&mut self, yard: &Yard<L>, block: usize, clock: &Clock) -> usize;
}

/// Where a rollout may give up: once it is sure to take more than `relocations`.
#[derive(Clone, Copy)]
pub struct Ceiling<'a> {
    pub relocations: usize,
    /// A bound on the excess after each target, found for this yard or an earlier one. With it the
    /// rollout can give up sooner.
    pub ahead: Option<&'a Profile>,
}

impl Ceiling<'_> {
    pub const NONE: Self = Self::at(MAX_RELOCATIONS);

    pub const fn at(relocations: usize) -> Self {
        Self { relocations, ahead: None }
    }
}

/// A rule behind one dynamic call per rollout.
pub trait Rollout<L: Layout>: Send {
    /// The relocations that solve `yard`, or `None` if the ceiling or the clock ends the rollout
    /// first. `plan` gets the destination of each move that is played. With this rule's `memo`, the
    /// last moves may be recalled and not played.
    fn count(
        &mut self,
        yard: &mut Yard<L>,
        ceiling: Ceiling,
        plan: &mut Vec<u32>,
        memo: Option<&mut Memo<L>>,
        clock: &Clock,
    ) -> Option<usize>;

    /// Whether it played `yard` to the end.
    fn run(
        &mut self,
        yard: &mut Yard<L>,
        ceiling: Ceiling,
        plan: &mut Vec<u32>,
        clock: &Clock,
    ) -> bool {
        self.count(yard, ceiling, plan, None, clock).is_some()
    }

    /// The stack that the rule itself picks, if that child's rollout is the rest of this yard's.
    fn greedy_child(&mut self, yard: &Yard<L>, clock: &Clock) -> Option<usize>;

    fn order_blind(&self) -> bool;
}

impl<L: Layout, R: Rule<L>> Rollout<L> for R {
    fn count(
        &mut self,
        yard: &mut Yard<L>,
        ceiling: Ceiling,
        plan: &mut Vec<u32>,
        memo: Option<&mut Memo<L>>,
        clock: &Clock,
    ) -> Option<usize> {
        match memo {
            Some(memo) => roll_out(self, yard, ceiling, plan, memo, clock),
            None => roll_out(self, yard, ceiling, plan, &mut (), clock),
        }
    }

    fn greedy_child(&mut self, yard: &Yard<L>, clock: &Clock) -> Option<usize> {
        if R::MEMORYLESS { Some(first_choice(self, yard, clock)) } else { None }
    }

    fn order_blind(&self) -> bool {
        R::ORDER_BLIND
    }
}

#[inline(always)]
fn index_all<L: Layout, R: Rule<L>>(rule: &mut R, yard: &Yard<L>) {
    rule.clear();
    for index in 0..yard.width() {
        rule.admit(yard, index, yard.stack(index));
    }
}

pub fn first_choice<L: Layout, R: Rule<L>>(rule: &mut R, yard: &Yard<L>, clock: &Clock) -> usize {
    index_all(rule, yard);
    rule.withdraw(yard.source(), yard.stack(yard.source()));
    rule.choose(yard, yard.mover(), clock)
}

per_cpu! {
    /// The number of relocations. `plan` gets those that were played, and not recalled.
    if R::IS_HOT,
    fn roll_out<L: Layout, R: Rule<L>, M: Memory<L>>(
        rule: &mut R,
        yard: &mut Yard<L>,
        ceiling: Ceiling,
        plan: &mut Vec<u32>,
        memory: &mut M,
        clock: &Clock,
    ) -> Option<usize> {
        // Every blocking block moves once, and once more each time that it lands blocking.
        let mut certain = yard.blocking();
        let mut hash = memory.start(yard);
        index_all(rule, yard);
        let (total, exact) = loop {
            if yard.blocking() == 0 {
                break (certain, true);
            }
            let (target, source) = (yard.target(), yard.source());
            let mut block = yard.stack(source).top;
            rule.withdraw(source, yard.stack(source));
            if block != target {
                let made = certain - yard.blocking();
                let (to_come, exact) = memory.recall(hash, made);
                if exact || made + to_come > ceiling.relocations {
                    break (made + to_come, exact);
                }
                while block != target {
                    let polls = plan.len() % R::MOVES_PER_POLL == R::MOVES_PER_POLL - 1;
                    if polls && clock.expired() {
                        return None;
                    }
                    let to = rule.choose(yard, block, clock);
                    let next = yard.under(block);
                    hash = hash.wrapping_sub(memory.pair(block, next));
                    hash = hash.wrapping_add(memory.pair(block, yard.stack(to).top));
                    if !R::INDEXES_OWN_MOVE {
                        rule.withdraw(to, yard.stack(to));
                    }
                    certain += usize::from(yard.shift(block, source, to));
                    if !R::INDEXES_OWN_MOVE {
                        rule.admit(yard, to, yard.stack(to));
                    }
                    plan.push(to as u32);
                    block = next;
                }
                let least = certain + ceiling.ahead.map_or(0, |profile| profile.after(target));
                if least > ceiling.relocations {
                    break (least, false);
                }
            }
            hash = hash.wrapping_sub(memory.pair(target, yard.under(target)));
            yard.retrieve(source);
            rule.admit(yard, source, yard.stack(source));
        };
        memory.learn(total, exact);
        (total <= ceiling.relocations).then_some(total)
    }
}

/// A whole plan, whatever the clock says: if `rollout` runs out of time, the fastest rule ends it.
pub fn first_plan<L: Layout>(
    rollout: &mut dyn Rollout<L>,
    yard: &Yard<L>,
    clock: &Clock,
) -> Result<Vec<u32>, Error> {
    let mut yard = yard.clone();
    let mut plan = Vec::with_capacity(yard.blocking());
    if !rollout.run(&mut yard, Ceiling::NONE, &mut plan, clock) {
        let never = Stop::never();
        let left = Ceiling::at(MAX_RELOCATIONS.saturating_sub(plan.len()));
        if !MinMax::new(&yard).run(&mut yard, left, &mut plan, &Clock::new(&never)) {
            return Err(Error::PlanTooLong);
        }
    }
    Ok(plan)
}

/// Implements a rule's index by handing it on to one or more fields.
macro_rules! indexed_by {
    ($($field:tt),+) => {
        #[inline(always)]
        fn clear(&mut self) {
            $(Rule::<L>::clear(&mut self.$field);)+
        }

        #[inline(always)]
        fn admit(&mut self, yard: &Yard<L>, index: usize, stack: $crate::yard::Stack) {
            $(self.$field.admit(yard, index, stack);)+
        }

        #[inline(always)]
        fn withdraw(&mut self, index: usize, stack: $crate::yard::Stack) {
            $(Rule::<L>::withdraw(&mut self.$field, index, stack);)+
        }
    };
}
pub(super) use indexed_by;
