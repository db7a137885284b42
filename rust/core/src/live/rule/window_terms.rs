//! What the rule sees of one choice when it goes by the announced windows.

use super::terms::{flag, followers, tiers, yard_terms};
use crate::live::bay::{Bay, Mover};
use crate::live::stacks::{Fit, Slot, Window};
use crate::live::traffic::Habits;

pub const SCENE_TERMS: usize = 16;
pub const LANDING_TERMS: usize = 17;

pub struct Choice<'a> {
    bay: &'a Bay,
    mover: Mover,
    window: Window,
    /// The blockers that move after this one, in the same dig.
    followers: &'a [Slot],
    /// The σ of each stack that the mover may go to.
    sigmas: &'a [Window],
    per_box: f32,
}

impl<'a> Choice<'a> {
    /// `sigmas` is scratch space.
    #[inline(always)]
    pub fn new(bay: &'a Bay, mover: Mover, sigmas: &'a mut Vec<Window>) -> Self {
        sigmas.clear();
        sigmas.extend(bay.stacks.destinations(mover.source()).map(|to| bay.stacks.top(to).sigma));
        let window = bay.window_of(mover);
        let per_box = 1.0 / bay.boxes();
        Self { bay, mover, window, followers: followers(bay, mover), sigmas, per_box }
    }

    /// The share of all boxes that are announced for before `window`.
    #[inline(always)]
    fn before(&self, window: Window) -> f32 {
        self.bay.earlier(window) * self.per_box
    }

    /// The rank of the middle of a window.
    #[inline(always)]
    fn rank(&self, window: Window) -> f32 {
        (self.before(window) + self.before(window + 1)) / 2.0
    }

    /// Near 1 if few stacks with room have a σ of `window` or later, and near 0 if many do.
    #[inline(always)]
    fn scarcity(&self, window: Window) -> f32 {
        let count: u32 = self.sigmas.iter().map(|&sigma| u32::from(sigma >= window)).sum();
        2.0 / (2.0 + count as f32 + self.bay.beyond.good_stacks as f32)
    }

    /// The terms that are the same for every stack.
    #[inline(always)]
    pub fn scene(&self, habits: &Habits, reliance: f32) -> [f32; SCENE_TERMS] {
        let [narrowness, room, height, empty_stacks] = yard_terms(self.bay);
        let with_arrivals = flag(habits.has_arrivals);
        [
            1.0,
            // The mover: how late it is, how large its window, and how few stacks are good for it.
            2.0 * self.rank(self.window) - 1.0,
            2.0 * (self.before(self.window + 1) - self.before(self.window)).sqrt() - 1.0,
            2.0 * self.scarcity(self.window + 1) - 1.0,
            // The dig.
            flag(matches!(self.mover, Mover::Arriving { .. })),
            tiers(self.followers.len() as f32),
            // The yard.
            narrowness,
            room,
            height,
            empty_stacks,
            // The traffic.
            3.0 * habits.straying.sqrt(),
            1.0 - with_arrivals,
            with_arrivals * 4.0 * (habits.arrival_rank - 0.6),
            with_arrivals * 2.0 * (habits.inflow - 0.5),
            2.0 * habits.filling.sqrt(),
            2.0 * (1.0 - reliance),
        ]
    }

    #[inline(always)]
    pub fn landing(&self, stack: usize) -> (Fit, [f32; LANDING_TERMS]) {
        let stacks = &self.bay.stacks;
        let window = self.window;
        let top = stacks.top(stack);
        let free = stacks.free(stack) as f32;
        let first = window.min(top.sigma);
        let last = window.max(top.sigma);
        // Of the followers, those that could land well on the mover, and those that could have
        // landed well here if the mover had gone elsewhere.
        let (mut welcome, mut shut_out) = (0, 0);
        for follower in self.followers {
            welcome += u32::from(follower.window < first);
            shut_out += u32::from((first <= follower.window) & (follower.window < top.sigma));
        }
        let is_last_slot = flag(free == 1.0);
        let terms = [
            // The gap between the mover and σ, with their own windows and without.
            2.0 * (self.rank(last) - self.rank(first)),
            2.0 * (self.before(last) - self.before(first + 1)).max(0.0).sqrt(),
            // σ: how late it is, what follows it, how few stacks are as good, and how many share it.
            2.0 * self.before(top.sigma).sqrt() - 1.0,
            2.0 * (self.rank(top.next_sigma) - self.rank(top.sigma)),
            2.0 * self.scarcity(top.sigma) - 1.0,
            2.0 / (1 + top.sigma_count) as f32 - 1.0,
            // The room and the height.
            tiers(free) - 0.5,
            2.0 / free - 1.0,
            is_last_slot,
            tiers(stacks.height(stack) as f32) - 0.5,
            // The pile over σ, and how the mover compares with it and with the top box.
            tiers(top.pile as f32),
            flag(top.pile > 0),
            flag((top.pile > 0) & (window >= top.pile_latest)),
            2.0 * (self.rank(window) - self.rank(top.window)),
            flag(window > top.window) - flag(window < top.window),
            // The rest of the dig.
            (shut_out as f32).sqrt(),
            (welcome as f32).sqrt() * (1.0 - 2.0 * is_last_slot),
        ];
        (top.fit(window), terms)
    }
}
