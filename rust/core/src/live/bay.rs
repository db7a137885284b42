//! The few dozen stacks among which one choice is made, in a form that is quick to play out.

use super::stacks::{Fit, Position, Stacks, Window};

/// What happens next at the gate. Boxes are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub enum GateEvent {
    Arrival { id: u32, window: Window },
    Pickup { id: u32 },
}

/// The box that needs a stack.
#[derive(Clone, Copy, Debug)]
pub enum Mover {
    Arriving {
        id: u32,
        window: Window,
    },
    /// The top box of the stack in which this position is being dug out.
    Over(Position),
}

/// The stacks of a wide yard that a bay leaves out.
#[derive(Clone, Copy, Default)]
pub struct Beyond {
    pub stacks: usize,
    pub empty_stacks: usize,
    pub free_slots: f32,
    /// Those with room that are good for the mover.
    pub good_stacks: usize,
}

#[derive(Clone)]
pub struct Bay {
    pub stacks: Stacks,
    pub beyond: Beyond,
    /// Whether any box of a window will do when one of them is asked for.
    pub has_chosen_order: bool,
    /// `earlier[w]` counts the boxes whose window is before `w`. It runs to one past the ground's
    /// window, so its last entry counts all boxes.
    earlier: Vec<f32>,
    /// By the box's number.
    positions: Vec<Position>,
}

impl Bay {
    /// Empty stacks. `earlier` counts the boxes of the whole yard, which may be wider than the bay.
    pub fn new(limits: Vec<u32>, earlier: Vec<f32>, has_chosen_order: bool) -> Self {
        let stacks = Stacks::new(limits, earlier.len() as Window - 2);
        Self { stacks, beyond: Beyond::default(), has_chosen_order, earlier, positions: Vec::new() }
    }

    /// Takes new numbers for the windows. `windows` has each box's, at the box's number.
    pub fn renumber(&mut self, windows: &[Window], earlier: &[f32]) {
        earlier.clone_into(&mut self.earlier);
        self.stacks.renumber(windows, self.ground());
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.stacks.copy_from(&other.stacks);
        self.earlier.clone_from(&other.earlier);
        self.positions.clone_from(&other.positions);
    }

    /// The ground's window, which is one after the last that a box can have.
    pub fn ground(&self) -> Window {
        self.earlier.len() as Window - 2
    }

    /// The boxes that are announced for before `window`.
    #[inline(always)]
    pub fn earlier(&self, window: Window) -> f32 {
        self.earlier[window as usize]
    }

    #[inline(always)]
    pub fn boxes(&self) -> f32 {
        self.earlier[self.earlier.len() - 1]
    }

    /// Counts a box of this window in (`change` is 1) or out (-1).
    #[inline(always)]
    pub fn count(&mut self, window: Window, change: f32) {
        for count in &mut self.earlier[window as usize + 1..] {
            *count += change;
        }
    }

    /// The chance that a box put on this stack must be relocated, if all keep to their windows.
    #[inline(always)]
    pub fn risk(&self, stack: usize, window: Window) -> f64 {
        let top = self.stacks.top(stack);
        if self.has_chosen_order && top.fit(window) == Fit::Tied { 0.0 } else { top.risk(window) }
    }

    /// The sum of the boxes' risks where they lie.
    pub fn expected_blocking(&self) -> f64 {
        if !self.has_chosen_order {
            return self.stacks.expected_blocking(self.ground());
        }
        self.stacks.boxes().filter(|slot| slot.sigma < slot.window).count() as f64
    }

    /// Sets a box down, without counting it.
    #[inline(always)]
    pub fn put(&mut self, stack: usize, id: u32, window: Window) {
        self.stacks.put(stack, id, window);
        let position = Position { stack, tier: self.stacks.height(stack) };
        if self.positions.len() <= id as usize {
            self.positions.resize(id as usize + 1, position);
        }
        self.positions[id as usize] = position;
    }

    #[inline(always)]
    pub fn id_of(&self, mover: Mover) -> u32 {
        match mover {
            Mover::Arriving { id, .. } => id,
            Mover::Over(target) => self.stacks.top(target.stack).id,
        }
    }

    #[inline(always)]
    pub fn window_of(&self, mover: Mover) -> Window {
        match mover {
            Mover::Arriving { window, .. } => window,
            Mover::Over(target) => self.stacks.top(target.stack).window,
        }
    }

    #[inline(always)]
    pub fn land(&mut self, mover: Mover, stack: usize) {
        match mover {
            Mover::Arriving { id, window } => self.put(stack, id, window),
            Mover::Over(target) => {
                let lifted = self.stacks.lift(target.stack);
                self.put(stack, lifted.id, lifted.window);
            }
        }
    }

    /// Plays one event, with `choose` naming each mover's stack. Returns the relocations.
    #[inline(always)]
    pub fn play(
        &mut self,
        event: GateEvent,
        mut choose: impl FnMut(&Self, Mover) -> usize,
    ) -> usize {
        match event {
            GateEvent::Arrival { id, window } => {
                self.count(window, 1.0);
                let stack = choose(self, Mover::Arriving { id, window });
                self.put(stack, id, window);
                0
            }
            GateEvent::Pickup { id } => {
                if self.has_chosen_order {
                    self.trade_for_cheapest(id);
                }
                self.dig(self.positions[id as usize], choose)
            }
        }
    }

    /// Takes out the box at `target`. Returns the relocations.
    #[inline(always)]
    pub fn dig(
        &mut self,
        target: Position,
        mut choose: impl FnMut(&Self, Mover) -> usize,
    ) -> usize {
        let blockers = self.stacks.height(target.stack) - target.tier;
        for _ in 0..blockers {
            self.land(Mover::Over(target), choose(self, Mover::Over(target)));
        }
        let window = self.stacks.lift(target.stack).window;
        self.count(window, -1.0);
        blockers
    }

    /// Swaps this box's number with that of the box of its window that is cheapest to reach, as
    /// `due.rs` would choose it. Later events can then still name boxes by number.
    fn trade_for_cheapest(&mut self, id: u32) {
        let stacks = &self.stacks;
        let own = self.positions[id as usize];
        let window = stacks.slots(own.stack)[own.tier].window;
        let highest = |stack: usize| {
            let slots = stacks.slots(stack);
            let tier = slots.iter().rposition(|slot| slot.window == window)?;
            let alike = slots.iter().filter(|slot| slot.window == window).count();
            Some((stacks.height(stack) - tier, alike, stack, tier))
        };
        let cheapest = (0..stacks.width()).filter_map(highest).min();
        let (.., stack, tier) = cheapest.expect("the box itself has that window");
        let other = stacks.slots(stack)[tier].id;
        self.stacks.rename(own, other);
        self.stacks.rename(Position { stack, tier }, id);
        self.positions.swap(id as usize, other as usize);
    }
}

impl Mover {
    #[inline(always)]
    pub fn source(self) -> Option<usize> {
        match self {
            Self::Arriving { .. } => None,
            Self::Over(target) => Some(target.stack),
        }
    }
}
