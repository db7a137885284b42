//! The events that have a price of their own. They form a tree: a block's first move is a root, and
//! each σ that an event can land blocking on gives it a child, in the period of that σ.

use super::periods::{Block, Periods};

/// Stands for no event.
pub const NONE: u32 = u32::MAX;

/// One block's move, after one history of earlier moves.
#[derive(Clone, Copy)]
pub struct Event {
    pub block: Block,
    pub period: Block,
    /// The range of σ that it may land on. Only branching narrows it.
    pub lowest: Block,
    pub highest: Block,
    /// In relocations.
    pub price: f32,
    pub parent: u32,
    first_child: u32,
    next_sibling: u32,
}

#[derive(Clone)]
pub struct Tree {
    /// In the order in which they would happen, once [`Self::tidy`] has run.
    pub events: Vec<Event>,
    /// For each block, the price of all its events that are not listed. It is at most 1.
    pub base_prices: Vec<f32>,
}

impl Tree {
    /// The first moves alone.
    pub fn new(periods: &Periods, price: f32) -> Self {
        let base_prices = vec![1.0; periods.list.len()];
        let mut tree = Self { events: Vec::new(), base_prices };
        for (period, facts) in (0..).zip(&periods.list) {
            for &block in &facts.first_moves {
                tree.push(block, period, NONE, price);
            }
        }
        tree
    }

    fn push(&mut self, block: Block, period: Block, parent: u32, price: f32) -> u32 {
        let (highest, first_child, next_sibling) = (Block::MAX, NONE, NONE);
        let event =
            Event { block, period, lowest: 0, highest, price, parent, first_child, next_sibling };
        self.append(event)
    }

    fn append(&mut self, mut event: Event) -> u32 {
        let index = self.events.len() as u32;
        event.first_child = NONE;
        if let Some(parent) = self.events.get_mut(event.parent as usize) {
            event.next_sibling = std::mem::replace(&mut parent.first_child, index);
        }
        self.events.push(event);
        index
    }

    /// Those of the events, and then the base prices.
    pub fn prices(&self) -> impl Iterator<Item = f32> {
        self.events.iter().map(|event| event.price).chain(self.base_prices.iter().copied())
    }

    pub fn set_prices(&mut self, prices: &[f32]) {
        self.base_prices.copy_from_slice(&prices[self.events.len()..]);
        self.events.iter_mut().zip(prices).for_each(|(event, &price)| event.price = price);
    }

    /// For each block, its first move.
    pub fn first_events(&self) -> Vec<Option<usize>> {
        let mut firsts = vec![None; self.base_prices.len()];
        for (index, event) in self.events.iter().enumerate().filter(|(_, e)| e.parent == NONE) {
            firsts[usize::from(event.block)] = Some(index);
        }
        firsts
    }

    #[inline(always)]
    pub fn children(&self, parent: usize) -> impl Iterator<Item = (usize, &Event)> {
        let mut next = self.events[parent].first_child as usize;
        std::iter::from_fn(move || {
            let child = self.events.get(next)?;
            Some((std::mem::replace(&mut next, child.next_sibling as usize), child))
        })
    }

    /// The event that `parent` forces by landing blocking on `sigma`, if it is listed.
    #[inline(always)]
    pub fn child(&self, parent: usize, sigma: Block) -> Option<usize> {
        self.children(parent).find(|(_, child)| child.period == sigma).map(|(index, _)| index)
    }

    /// The price of that event, listed or not.
    pub fn forced_price(&self, parent: usize, sigma: Block) -> f32 {
        let base_price = self.base_prices[usize::from(self.events[parent].block)];
        self.child(parent, sigma).map_or(base_price, |child| self.events[child].price)
    }

    /// That event, listed at `price` if it was not. The tree then needs tidying.
    pub fn list(&mut self, parent: usize, sigma: Block, price: f32) -> usize {
        let block = self.events[parent].block;
        self.child(parent, sigma)
            .unwrap_or_else(|| self.push(block, sigma, parent as u32, price) as usize)
    }

    /// Puts the events in order, and drops those that no longer need a price of their own. Returns
    /// each event's new index, or [`NONE`].
    pub fn tidy(&mut self) -> Vec<u32> {
        self.reorder(vec![false; self.events.len()])
    }

    /// The same, but this event stays. Returns its new index.
    pub fn tidy_keeping(&mut self, event: usize) -> usize {
        self.reorder((0..self.events.len()).map(|index| index == event).collect())[event] as usize
    }

    /// The blocks that move in one period all lie on the target. Those that were relocated there
    /// come off first, in the reverse of the order in which they landed, and then the first moves.
    fn reorder(&mut self, mut is_kept: Vec<bool>) -> Vec<u32> {
        for (index, event) in self.events.iter().enumerate().rev() {
            is_kept[index] |= event.parent == NONE
                || event.price > self.base_prices[usize::from(event.block)]
                || (event.lowest, event.highest) != (0, Block::MAX);
            if is_kept[index] && event.parent != NONE {
                is_kept[event.parent as usize] = true;
            }
        }
        let events = Vec::with_capacity(self.events.len());
        let old = Self { events: std::mem::replace(&mut self.events, events), base_prices: vec![] };
        // For each period, a linked list of the events that wait for it, the latest to land first.
        let mut latest = vec![NONE; self.base_prices.len()];
        let (mut beneath, mut new_index) = (vec![NONE; is_kept.len()], vec![NONE; is_kept.len()]);
        for (index, event) in old.events.iter().enumerate().rev().filter(|(_, e)| e.parent == NONE)
        {
            beneath[index] =
                std::mem::replace(&mut latest[usize::from(event.period)], index as u32);
        }
        for period in 0..latest.len() {
            let mut index = latest[period] as usize;
            while let Some(&event) = old.events.get(index) {
                let parent = new_index.get(event.parent as usize).copied().unwrap_or(NONE);
                new_index[index] = self.append(Event { parent, ..event });
                for (child, event) in old.children(index).filter(|&(child, _)| is_kept[child]) {
                    beneath[child] =
                        std::mem::replace(&mut latest[usize::from(event.period)], child as u32);
                }
                index = beneath[index] as usize;
            }
        }
        new_index
    }

    pub fn bytes(&self) -> usize {
        self.events.capacity() * size_of::<Event>() + self.base_prices.len() * size_of::<f32>()
    }
}
