//! Hill-climbs toward a yard on which a claim is false.

use super::oracle::Stacks;
use crate::runtime::Random;
use std::panic::catch_unwind;

const STEPS_PER_CLIMB: usize = 400;

type Judge = fn(&Stacks, usize) -> Option<Verdict>;

/// Where a climb starts and stays.
#[derive(Clone, Copy, Debug)]
pub struct Ground {
    pub width: usize,
    pub height: usize,
    pub blocks: usize,
    /// The chance in 100 that a change makes one block equal to another.
    pub ties: usize,
}

/// How close a yard comes to a false claim.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Verdict {
    /// The claim less the truth. Above 0, the claim is false.
    pub overshoot: isize,
    /// How much of the claim rests on the argument under test. Most claims are exactly true, so
    /// this is what gives the plateau a slope.
    pub daring: isize,
}

/// The random changes of a climb.
impl Random {
    fn slot(&mut self, stacks: &Stacks) -> (usize, usize) {
        let slots = (0..stacks.len()).flat_map(|s| (0..stacks[s].len()).map(move |t| (s, t)));
        let slots: Vec<_> = slots.collect();
        slots[self.below(slots.len())]
    }

    /// Taller stacks attract more, which makes the lopsided yards that uniform draws miss.
    fn insert(&mut self, stacks: &mut Stacks, height: usize, block: u8) {
        let open = (0..stacks.len()).filter(|&stack| stacks[stack].len() < height);
        let gaps: Vec<_> = open.flat_map(|s| (0..=stacks[s].len()).map(move |t| (s, t))).collect();
        let (stack, tier) = gaps[self.below(gaps.len())];
        stacks[stack].insert(tier, block);
    }

    fn change(&mut self, stacks: &mut Stacks, ground: Ground) {
        let (stack, tier) = self.slot(stacks);
        let (other, other_tier) = self.slot(stacks);
        let block = stacks[stack][tier];
        if self.below(100) < ground.ties {
            let least = *stacks.iter().flatten().min().expect("the yard has blocks");
            let fresh = 1 + self.below(2 * ground.blocks) as u8;
            stacks[stack][tier] = [least, stacks[other][other_tier], fresh, fresh][self.below(4)];
        } else if self.below(2) == 0 {
            stacks[stack][tier] = stacks[other][other_tier];
            stacks[other][other_tier] = block;
        } else {
            stacks[stack].remove(tier);
            self.insert(stacks, ground.height, block);
        }
    }
}

/// Panics with the first yard whose verdict overshoots. `judge` gives `None` for one to pass over.
/// `HUNT_SCALE` multiplies the number of climbs.
pub fn hunt(grounds: &[Ground], climbs: usize, judge: Judge) {
    hunt_briefly(grounds, climbs, STEPS_PER_CLIMB, judge);
}

/// The same with fewer `steps` in a climb, for a judge that is slow.
pub fn hunt_briefly(grounds: &[Ground], climbs: usize, steps: usize, judge: Judge) {
    let scale = std::env::var("HUNT_SCALE").map_or(1, |text| text.parse().expect("a whole number"));
    let mut judged = 0;
    for (seed, &ground) in grounds.iter().cycle().take(climbs * scale).enumerate() {
        let mut random = Random::new(seed as u64);
        let mut stacks = vec![Vec::new(); ground.width];
        // Even numbers leave room for a change to put a block between any two.
        for rank in 1..=ground.blocks as u8 {
            random.insert(&mut stacks, ground.height, 2 * rank);
        }
        let mut best = None;
        for _ in 0..steps {
            let mut next = stacks.clone();
            for _ in 0..=random.below(2) {
                random.change(&mut next, ground);
            }
            let failed = |_| panic!("climb {seed}: failed on {next:?}, h={}", ground.height);
            let verdict = catch_unwind(|| judge(&next, ground.height)).unwrap_or_else(failed);
            if verdict.is_some() {
                judged += 1;
            }
            let overshoot = verdict.map_or(0, |verdict| verdict.overshoot);
            assert!(overshoot <= 0, "climb {seed}: false on {next:?}, h={}", ground.height);
            if verdict >= best {
                stacks = next;
                best = verdict;
            }
        }
    }
    assert!(judged > climbs * steps / 4, "most yards were passed over");
}
