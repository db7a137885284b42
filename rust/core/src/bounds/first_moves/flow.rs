//! The subgradient: which way each price should go. Each stack follows its cheapest choices through
//! the table, and where choices are nearly equal it is split among them. That smooths the steps. It
//! cannot make the bound false, since the bound holds for any prices.

use super::events::{Events, Stage};
use super::values::{LANES, Row, Values, least, plus, receiving};
use crate::runtime::{Clock, Random, per_cpu};
use crate::settings::{POLLING, PRICES};

/// The shares of stacks that have one σ, by free slots.
#[derive(Clone, Copy, Default)]
struct Shares {
    of: [u32; LANES],
    /// A bit for each lane that has any.
    lanes: u32,
}

impl Shares {
    /// Marks a σ whose shares are still in `Flows::opened`.
    const AWAITED: u32 = 1 << LANES;

    #[inline(always)]
    fn add(&mut self, free: usize, share: u32) {
        self.of[free % LANES] += share;
        self.lanes |= u32::from(share > 0) << free;
    }

    #[inline(always)]
    fn take(&mut self) -> impl Iterator<Item = (usize, u32)> + use<> {
        let Self { of, mut lanes } = std::mem::take(self);
        std::iter::from_fn(move || {
            let free = lanes.trailing_zeros() as usize;
            lanes &= lanes.wrapping_sub(1);
            Some((free, *of.get(free)?))
        })
    }
}

pub struct Flows {
    by_sigma: Vec<Shares>,
    /// For each stage, the (σ, free slots, share) that are uncovered just before it.
    uncovered: Vec<Vec<(u32, u32, u32)>>,
    subgradient: Vec<f32>,
    random: Random,

    /// For each event of the stage, the shares that have just received it well.
    opened: Vec<Shares>,
    /// For the σ in hand: each good landing that is nearly best, by its place in the stage, with
    /// its value.
    good: Vec<(usize, Row)>,
    /// And each landing on an equal: its place, its cost, and the value without it.
    rests: Vec<(usize, i16, Row)>,
}

impl Flows {
    pub fn new(events: &Events) -> Self {
        Self {
            by_sigma: vec![Shares::default(); events.last_class + 1],
            uncovered: vec![Vec::new(); events.stages.len() + 1],
            subgradient: vec![0.0; events.count],
            random: Random::new(0),
            good: vec![],
            opened: vec![],
            rests: vec![],
        }
    }

    /// For each price, how much more often its event is due than received. Choices within `spread`
    /// moves of the best get a share. `None` if time runs out.
    pub fn subgradient(
        &mut self,
        events: &Events,
        values: &Values,
        spread: f32,
        clock: &Clock,
    ) -> Option<&[f32]> {
        self.subgradient.fill(1.0);
        self.by_sigma.fill(Shares::default());
        self.uncovered.iter_mut().for_each(Vec::clear);
        for shown in &events.exposures {
            let (free, whole_stack) = (shown.free.min(LANES - 1), (1.0 / PRICES.grain) as u32);
            self.uncovered[shown.stage].push((shown.sigma as u32, free as u32, whole_stack));
        }
        send(self, events, values, (spread * f32::from(values.unit)).ceil() as i16, clock)?;
        Some(&self.subgradient)
    }

    /// Moves the shares of one σ through one stage, making the table's choices in reverse.
    #[inline(always)]
    fn pass(
        &mut self,
        events: &Events,
        values: &Values,
        (index, stage): (usize, &Stage),
        sigma: usize,
        spread: i16,
    ) {
        let listed = events.of(stage);
        let fewer = |free: usize| free - usize::from(!values.is_endless || free < LANES - 1);
        let per_spread = 1.0 / f32::from(spread);
        let (passing, smaller) =
            (values.stage(index + 1)[sigma], listed.partition_point(|event| event.class < sigma));
        self.by_sigma[sigma].lanes &= !Shares::AWAITED;
        let mut best = passing;
        self.good.clear();
        for (position, (event, on_top)) in
            listed[..smaller].iter().zip(&values.on_tops[stage.events.clone()]).enumerate()
        {
            let value = plus(on_top, &values.stage(events.after[event.class])[sigma]);
            if (0..LANES)
                .fold(false, |any, lane| any | (value[lane] < best[lane].saturating_add(spread)))
            {
                best = least(&best, &value);
                self.good.push((position, value));
            }
        }
        self.rests.clear();
        let mut value = best;
        let equals = smaller..listed.partition_point(|event| event.class <= sigma);
        for position in equals.clone() {
            let cost = values.unit - values.prices[listed[position].id];
            if cost < spread {
                self.rests.push((position, cost, value));
                value = least(&value, &receiving(&value, cost, values.is_endless));
            }
        }

        // A block that opens this σ is followed only by the equals that are listed before it.
        let mut openers = equals.rev().peekable();
        let mut admit = |from: usize, shares: &mut Shares| {
            while let Some(position) = openers.next_if(|&position| position >= from) {
                self.opened[position].take().for_each(|(free, share)| shares.add(free, share));
            }
        };
        for &(position, cost, without) in self.rests.iter().rev() {
            admit(position + 1, &mut self.by_sigma[sigma]);
            for (free, share) in self.by_sigma[sigma].take() {
                let gain = if free == 0 {
                    i16::MIN
                } else {
                    without[free].saturating_sub(without[fewer(free)].saturating_add(cost))
                };
                if gain <= -spread {
                    self.by_sigma[sigma].add(free, share);
                    continue;
                }
                let part = (0.5 + f32::from(gain) * per_spread / 2.0).min(1.0);
                let taken = ((part * share as f32 + 1.0 - self.random.unit()) as u32).min(share);
                self.by_sigma[sigma].add(fewer(free), taken);
                self.by_sigma[sigma].add(free, share - taken);
                self.subgradient[listed[position].id] -= PRICES.grain * taken as f32;
            }
        }
        admit(0, &mut self.by_sigma[sigma]);
        if self.good.is_empty() {
            return;
        }
        for (free, share) in self.by_sigma[sigma].take() {
            let weight = |value: &Row| {
                f32::from(spread.saturating_sub(value[free].saturating_sub(best[free])).max(0))
            };
            let mut total = weight(&passing);
            for (_, value) in &self.good {
                total += weight(value);
            }
            let (per_weight, mut owed, mut left) =
                (share as f32 / total, 1.0 - self.random.unit(), share);
            for &(position, ref value) in &self.good {
                owed += per_weight * weight(value);
                if owed >= 1.0 && free > 0 {
                    let (event, taken) = (listed[position], (owed as u32).min(left));
                    (owed, left) = (owed.fract(), left - taken);
                    self.subgradient[event.id] -= PRICES.grain * taken as f32;
                    self.opened[position].add(fewer(free), taken);
                    self.by_sigma[event.class].lanes |= Shares::AWAITED;
                    let resumes = events.after[event.class];
                    self.uncovered[resumes].push((sigma as u32, free as u32, taken));
                }
            }
            self.by_sigma[sigma].add(free, left);
        }
    }
}

per_cpu! {
    fn send(flows: &mut Flows, events: &Events, values: &Values, spread: i16, clock: &Clock) -> Option<()> {
        for (index, stage) in events.stages.iter().enumerate() {
            for &(sigma, free, share) in &flows.uncovered[index] {
                flows.by_sigma[sigma as usize].add(free as usize, share);
            }
            flows.opened.resize(flows.opened.len().max(stage.events.len()), Shares::default());
            let lowest = events.of(stage)[0].class;
            // A good landing leads to a smaller σ in the same stage.
            for sigma in (lowest..=events.last_class).rev() {
                if flows.by_sigma[sigma].lanes != 0 {
                    flows.pass(events, values, (index, stage), sigma, spread);
                }
            }
            (index % POLLING.price_stages < POLLING.price_stages - 1 || !clock.expired()).then_some(())?;
        }
        Some(())
    }
}
