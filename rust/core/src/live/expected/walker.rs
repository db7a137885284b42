//! The exact search's place in the tree: a yard that can take moves back, and be recognised.

use crate::live::stacks::{Position, Slot, Stacks, Window};
use crate::runtime::mix;

/// Equal for yards that are equal up to the order of their stacks.
pub type Fingerprint = u128;

fn scrambled(old: Fingerprint, news: u64) -> Fingerprint {
    u128::from(mix((old >> 64) as u64 ^ news)) << 64 | u128::from(mix(old as u64 ^ !news))
}

enum Change {
    Put(usize),
    Lifted(usize, Slot),
}

/// How to get back to an earlier place.
#[derive(Clone, Copy)]
pub struct Bookmark {
    changes: usize,
    target: Option<Position>,
}

pub struct Walker {
    pub stacks: Stacks,
    /// The box that is being dug out. If there is none, chance picks the next.
    pub target: Option<Position>,
    /// The window of the boxes that never leave, or the ground's.
    staying: Window,
    /// For each stack and tier, the fingerprint of the stack up to there. It includes the limit.
    fingerprints: Vec<Vec<Fingerprint>>,
    /// The boxes that may yet have to move.
    at_risk: usize,
    trail: Vec<Change>,
}

impl Walker {
    pub fn new(start: &Stacks, staying: Window, target: Option<Position>) -> Self {
        let limits: Vec<_> = (0..start.width()).map(|stack| start.limit(stack)).collect();
        let fingerprints = limits.iter().map(|&limit| vec![scrambled(1, limit.into())]).collect();
        let stacks = Stacks::new(limits, start.slots(0)[0].window);
        let mut walker = Self { stacks, target, staying, fingerprints, at_risk: 0, trail: vec![] };
        for stack in 0..start.width() {
            for slot in &start.slots(stack)[1..] {
                walker.put(stack, slot.window);
            }
        }
        walker.go_on();
        walker
    }

    /// Whether no box will move again. A dig may be under way although no box is at risk, since a
    /// caller may ask for a box that is not due.
    pub fn is_settled(&self) -> bool {
        self.at_risk == 0 && self.target.is_none()
    }

    /// The chance that a box put on `stack` must move again.
    pub fn risk(&self, stack: usize, window: Window) -> f64 {
        let top = self.stacks.top(stack);
        if top.sigma < self.staying { top.risk(window) } else { 0.0 }
    }

    /// Names a stack by its contents, so that the name holds in any order of the stacks.
    pub fn name(&self, stack: usize) -> u64 {
        self.fingerprints[stack][self.stacks.height(stack)] as u64
    }

    pub fn fingerprint(&self) -> Fingerprint {
        let of = |stack: usize| self.fingerprints[stack][self.stacks.height(stack)];
        let dig = self.target.map_or(0, |at| scrambled(!of(at.stack), at.tier as u64));
        (0..self.stacks.width()).map(of).fold(dig, u128::wrapping_add)
    }

    /// The boxes of the earliest window.
    pub fn due(&self) -> impl Iterator<Item = Position> {
        let width = self.stacks.width();
        let window = (0..width).map(|stack| self.stacks.top(stack).sigma).min();
        let holders = (0..width).filter(move |&stack| Some(self.stacks.top(stack).sigma) == window);
        holders.flat_map(move |stack| {
            let slots = self.stacks.slots(stack).iter().enumerate();
            let due = slots.filter(move |(_, slot)| Some(slot.window) == window);
            due.map(move |(tier, _)| Position { stack, tier })
        })
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark { changes: self.trail.len(), target: self.target }
    }

    pub fn go_back(&mut self, bookmark: Bookmark) {
        while self.trail.len() > bookmark.changes {
            match self.trail.pop().expect("it is longer than that") {
                Change::Put(stack) => {
                    self.lift(stack);
                }
                Change::Lifted(stack, slot) => self.put(stack, slot.window),
            }
        }
        self.target = bookmark.target;
    }

    pub fn ask_for(&mut self, target: Position) {
        self.target = Some(target);
        self.go_on();
    }

    pub fn relocate(&mut self, source: usize, destination: usize) {
        let slot = self.lift(source);
        self.put(destination, slot.window);
        self.trail.extend([Change::Lifted(source, slot), Change::Put(destination)]);
        self.go_on();
    }

    /// Retrieves boxes until there is a choice to make, or an order that matters.
    fn go_on(&mut self) {
        while !self.is_settled() {
            if self.target.is_none() {
                self.target = self.next_without_a_draw();
            }
            let Some(target) = self.target else { return };
            if !self.is_on_top(target) {
                return;
            }
            self.target = None;
            let slot = self.lift(target.stack);
            self.trail.push(Change::Lifted(target.stack, slot));
        }
    }

    /// The box to fetch next, if chance has no say: it is the only one due, or all that are due lie on
    /// top and so can leave in any order.
    fn next_without_a_draw(&self) -> Option<Position> {
        let mut due = self.due();
        let first = due.next()?;
        for other in due {
            if !self.is_on_top(first) || !self.is_on_top(other) {
                return None;
            }
        }
        Some(first)
    }

    fn is_on_top(&self, at: Position) -> bool {
        at.tier == self.stacks.height(at.stack)
    }

    fn put(&mut self, stack: usize, window: Window) {
        self.at_risk += usize::from(self.is_at_risk(stack, window));
        let under = self.fingerprints[stack][self.stacks.height(stack)];
        self.fingerprints[stack].push(scrambled(under, window.into()));
        self.stacks.put(stack, 0, window);
    }

    fn lift(&mut self, stack: usize) -> Slot {
        let slot = self.stacks.lift(stack);
        self.fingerprints[stack].pop();
        self.at_risk -= usize::from(self.is_at_risk(stack, slot.window));
        slot
    }

    fn is_at_risk(&self, stack: usize, window: Window) -> bool {
        let sigma = self.stacks.top(stack).sigma;
        sigma <= window && sigma < self.staying
    }
}
