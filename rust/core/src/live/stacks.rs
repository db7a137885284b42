//! Stacks of boxes whose order of leaving is known only by windows.

use crate::yard::has_room;

/// A departure window, numbered from 0 in order of time.
pub type Window = u32;

/// How a box fits on a stack: the stack's σ is a later window than the box's, the same, or earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Good,
    Tied,
    Blocking,
}

/// A box, with a summary of its stack from the ground up to it. Lifting a box then costs nothing.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub id: u32,
    pub window: Window,
    pub sigma: Window,
    /// The boxes in the window σ.
    pub sigma_count: u32,
    /// What σ becomes once those have left.
    pub next_sigma: Window,
    /// The *pile* is what lies over the highest of them: its size, and its latest window.
    pub pile: u32,
    pub pile_latest: Window,
}

impl Slot {
    fn ground(window: Window) -> Self {
        Self {
            id: u32::MAX,
            window,
            sigma: window,
            sigma_count: 0,
            next_sigma: window,
            pile: 0,
            pile_latest: 0,
        }
    }

    #[inline(always)]
    pub fn fit(&self, window: Window) -> Fit {
        match self.sigma.cmp(&window) {
            std::cmp::Ordering::Greater => Fit::Good,
            std::cmp::Ordering::Equal => Fit::Tied,
            std::cmp::Ordering::Less => Fit::Blocking,
        }
    }

    /// The chance that a box put here must be relocated, if all boxes keep to their windows. On
    /// `k` boxes of its own window, it is spared only if it is the first of the `k + 1` to leave.
    #[inline(always)]
    pub fn risk(&self, window: Window) -> f64 {
        match self.fit(window) {
            Fit::Good => 0.0,
            Fit::Tied => f64::from(self.sigma_count) / f64::from(self.sigma_count + 1),
            Fit::Blocking => 1.0,
        }
    }

    /// The slot of a box that is put on this one.
    #[inline(always)]
    pub fn with(&self, id: u32, window: Window) -> Self {
        let on_sigma = Self { id, window, pile: 0, pile_latest: 0, ..*self };
        match self.fit(window) {
            Fit::Good => Self { sigma: window, sigma_count: 1, next_sigma: self.sigma, ..on_sigma },
            Fit::Tied => Self { sigma_count: self.sigma_count + 1, ..on_sigma },
            Fit::Blocking => {
                Self { pile: self.pile + 1, pile_latest: self.pile_latest.max(window), ..on_sigma }
            }
        }
    }
}

/// Where a box lies. Tiers count from 1, since the ground is tier 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub stack: usize,
    pub tier: usize,
}

#[derive(Clone)]
pub struct Stacks {
    /// Each stack starts with a slot for the ground, whose window is later than any box's.
    slots: Vec<Vec<Slot>>,
    free: Vec<u32>,
}

impl Stacks {
    /// Empty stacks, for boxes whose windows are under `ground`.
    pub fn new(limits: Vec<u32>, ground: Window) -> Self {
        Self { slots: vec![vec![Slot::ground(ground)]; limits.len()], free: limits }
    }

    /// Gives each box the window that `windows` has at its number.
    pub fn renumber(&mut self, windows: &[Window], ground: Window) {
        for slots in &mut self.slots {
            slots[0] = Slot::ground(ground);
            for tier in 1..slots.len() {
                let id = slots[tier].id;
                slots[tier] = slots[tier - 1].with(id, windows[id as usize]);
            }
        }
    }

    /// Calls the box here by another number.
    #[inline(always)]
    pub fn rename(&mut self, at: Position, id: u32) {
        self.slots[at.stack][at.tier].id = id;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.slots.clone_from(&other.slots);
        self.free.clone_from(&other.free);
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.free.len()
    }

    #[inline(always)]
    pub fn free(&self, stack: usize) -> u32 {
        self.free[stack]
    }

    #[inline(always)]
    pub fn has_room(&self, stack: usize) -> bool {
        has_room(self.free[stack] as usize)
    }

    /// The most boxes that the stack may hold.
    pub fn limit(&self, stack: usize) -> u32 {
        self.free[stack] + self.height(stack) as u32
    }

    /// By tier, and so with the ground first.
    #[inline(always)]
    pub fn slots(&self, stack: usize) -> &[Slot] {
        &self.slots[stack]
    }

    #[inline(always)]
    pub fn height(&self, stack: usize) -> usize {
        self.slots[stack].len() - 1
    }

    #[inline(always)]
    pub fn top(&self, stack: usize) -> &Slot {
        &self.slots[stack][self.height(stack)]
    }

    pub fn boxes(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter().flat_map(|slots| &slots[1..])
    }

    /// The stacks with room, other than `source`.
    #[inline(always)]
    pub fn destinations(&self, source: Option<usize>) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(move |&stack| self.has_room(stack) && Some(stack) != source)
    }

    #[inline(always)]
    pub fn put(&mut self, stack: usize, id: u32, window: Window) {
        let slot = self.top(stack).with(id, window);
        self.slots[stack].push(slot);
        self.free[stack] -= 1;
    }

    #[inline(always)]
    pub fn lift(&mut self, stack: usize) -> Slot {
        debug_assert!(self.height(stack) > 0);
        self.free[stack] += 1;
        self.slots[stack].pop().expect("a stack has a slot for its ground")
    }

    /// A box that cannot be dug out if it is the first of its window to be asked for. The box at
    /// `gone` leaves before all others, and those of the window `staying` never do.
    ///
    /// It is enough to check the boxes where they lie now. Once a box has been relocated, only the
    /// slots that were then free on its new stack can come to lie over it. Nothing arrives, so the
    /// yard always has at least that many free slots.
    pub fn first_stuck(&self, staying: Window, gone: Option<Position>) -> Option<Position> {
        let positions = || {
            (0..self.width()).flat_map(|stack| {
                (1..=self.height(stack)).map(move |tier| Position { stack, tier })
            })
        };
        let window = |at: Position| self.slots[at.stack][at.tier].window;
        let mut windows: Vec<_> = positions().filter(|&at| Some(at) != gone).map(window).collect();
        windows.sort_unstable();
        let mut free: u64 = self.free.iter().map(|&free| u64::from(free)).sum();
        if gone.is_some() {
            free += 1;
        }
        positions().find(|&at| {
            let slots_over =
                (self.height(at.stack) - at.tier) as u64 + u64::from(self.free[at.stack]);
            let earlier = windows.partition_point(|&other| other < window(at)) as u64;
            window(at) < staying && slots_over > free + earlier
        })
    }

    /// How many boxes can be expected to be relocated from where they lie. Those of the window
    /// `staying` never leave, so they do not stand in each other's way.
    pub fn expected_blocking(&self, staying: Window) -> f64 {
        let pairs = self.slots.iter().flat_map(|slots| slots.windows(2));
        let in_the_way = pairs.filter(|pair| pair[0].sigma < staying);
        in_the_way.map(|pair| pair[0].risk(pair[1].window)).sum()
    }
}
