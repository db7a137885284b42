//! The subgradient: how much less often than once each first move is received.
//!
//! Each stack follows its cheapest choices forward through the table. Where choices are nearly
//! equal it is divided among them, in whole *portions*, which smooths the steps. That cannot make the
//! bound false, since the bound holds for any multipliers.

use super::stages::{FirstMove, Stages};
use super::table::{Row, Table, receiving};
use crate::bounds::lagrangian::lanes::{LANES, is_anywhere_under, least, plus};
use crate::runtime::{Clock, Random, per_cpu};
use crate::settings::{FIRST_MOVES, POLLING};
use crate::yard::has_room;
use std::ops::Range;

/// The portions of stacks that have one σ, by free slots.
#[derive(Clone, Copy, Default)]
struct Parts {
    by_free: [u32; LANES],
    /// A bit for each lane that has any.
    lanes: u32,
}

const _: () = assert!(LANES < u32::BITS as usize, "`Parts::lanes` needs a spare bit");

impl Parts {
    /// Set in `lanes` while portions with this σ wait in [`Flows::just_landed`], so that the σ is not
    /// skipped as having none.
    const AWAITED: u32 = 1 << LANES;

    #[inline(always)]
    fn add(&mut self, free: usize, portions: u32) {
        self.by_free[free % LANES] += portions;
        self.lanes |= u32::from(portions > 0) << free;
    }

    /// Empties it, and gives each number of free slots with its portions.
    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = (usize, u32)> + use<> {
        let Self { by_free, mut lanes } = std::mem::take(self);
        std::iter::from_fn(move || {
            let free = lanes.trailing_zeros() as usize;
            lanes &= lanes.wrapping_sub(1);
            Some((free, *by_free.get(free)?))
        })
    }
}

/// Parts of stacks that show this σ from some stage on.
#[derive(Clone, Copy)]
struct Uncovered {
    sigma: u32,
    free: u32,
    portions: u32,
}

/// A landing of a block that is smaller than σ.
struct SmallerLanding {
    /// Among the moves of the stage.
    position: usize,
    value: Row,
}

/// A landing of a block that equals σ.
#[derive(Clone, Copy)]
struct EqualLanding {
    position: usize,
    cost: i16,
    /// The stack's value if it passes this block.
    passing: Row,
}

/// What all σ share in one stage.
struct StageView<'a> {
    stages: &'a Stages,
    table: &'a Table,
    index: usize,
    moves: &'a [FirstMove],
    on_tops: &'a [Row],
    /// A choice that costs less than this many units more than the best gets some portions.
    spread: i16,
}

impl StageView<'_> {
    #[inline(always)]
    fn free_after_a_landing(&self, free: usize) -> usize {
        free - usize::from(!self.table.is_tall || free < LANES - 1)
    }
}

pub struct Flows {
    by_sigma: Vec<Parts>,
    /// For each stage, what is uncovered just before it.
    uncovered: Vec<Vec<Uncovered>>,
    subgradient: Vec<f32>,
    random: Random,
    /// For each move of the stage in hand, the portions that have received it as their new σ.
    just_landed: Vec<Parts>,
    /// For the σ in hand, the landings that are within the spread of the best choice.
    smaller: Vec<SmallerLanding>,
    equal: Vec<EqualLanding>,
}

impl Flows {
    pub fn new(stages: &Stages) -> Self {
        Self {
            by_sigma: vec![Parts::default(); stages.last_class + 1],
            uncovered: vec![Vec::new(); stages.list.len() + 1],
            subgradient: vec![0.0; stages.blocking],
            random: Random::new(0),
            just_landed: vec![],
            smaller: vec![],
            equal: vec![],
        }
    }

    /// For each multiplier, 1 less the stacks that receive its move. Choices within `spread`
    /// relocations of the best get some portions. `None` if time runs out.
    pub fn subgradient(
        &mut self,
        stages: &Stages,
        table: &Table,
        spread: f32,
        clock: &Clock,
    ) -> Option<&[f32]> {
        self.subgradient.fill(1.0);
        self.by_sigma.fill(Parts::default());
        for uncovered in &mut self.uncovered {
            uncovered.clear();
        }
        for shown in &stages.exposures {
            self.uncovered[shown.stage].push(Uncovered {
                sigma: shown.sigma as u32,
                free: shown.free.min(LANES - 1) as u32,
                portions: (1.0 / FIRST_MOVES.portion) as u32,
            });
        }
        send(self, stages, table, (spread * f32::from(table.unit)).ceil() as i16, clock)?;
        Some(&self.subgradient)
    }

    /// Moves the portions of one σ through one stage. The table went backward in time, taking the
    /// smaller blocks and then the equal ones, so the portions meet the equal ones first.
    #[inline(always)]
    fn advance(&mut self, stage: &StageView, sigma: usize) {
        let passing = stage.table.stage(stage.index + 1)[sigma];
        let smaller = stage.moves.partition_point(|first_move| first_move.class < sigma);
        self.by_sigma[sigma].lanes &= !Parts::AWAITED;
        let best = self.list_smaller(stage, sigma, smaller, passing);
        let equals = smaller..stage.moves.partition_point(|first_move| first_move.class <= sigma);
        self.list_equal(stage, equals.clone(), best);
        self.land_equal(stage, sigma, equals);
        if !self.smaller.is_empty() {
            self.land_smaller(stage, sigma, &passing, &best);
        }
    }

    /// Looks at the first `count` moves. Returns the value of the best choice, which may be to pass.
    #[inline(always)]
    fn list_smaller(&mut self, stage: &StageView, sigma: usize, count: usize, passing: Row) -> Row {
        let mut best = passing;
        self.smaller.clear();
        let moves = stage.moves[..count].iter().zip(stage.on_tops);
        for (position, (first_move, on_top)) in moves.enumerate() {
            let afterwards = &stage.table.stage(stage.stages.after[first_move.class])[sigma];
            let value = plus(on_top, afterwards);
            if is_anywhere_under(&value, &plus(&best, &[stage.spread; LANES])) {
                best = least(&best, &value);
                self.smaller.push(SmallerLanding { position, value });
            }
        }
        best
    }

    /// Repeats the table's work on the `equals`, since it did not keep the values between them.
    #[inline(always)]
    fn list_equal(&mut self, stage: &StageView, equals: Range<usize>, mut value: Row) {
        self.equal.clear();
        for position in equals {
            let cost = stage.table.unit - stage.table.multipliers[stage.moves[position].id];
            if cost < stage.spread {
                self.equal.push(EqualLanding { position, cost, passing: value });
                value = least(&value, &receiving(&value, cost, stage.table.is_tall));
            }
        }
    }

    /// A part that got this σ from a move of this stage joins only after that move, so that it
    /// cannot receive the same block twice.
    #[inline(always)]
    fn land_equal(&mut self, stage: &StageView, sigma: usize, equals: Range<usize>) {
        let Self { by_sigma, just_landed, equal, random, subgradient, .. } = self;
        let own = &mut by_sigma[sigma];
        let per_spread = 1.0 / f32::from(stage.spread);
        let mut not_joined = equals.end;
        for &EqualLanding { position, cost, passing } in equal.iter().rev() {
            join(own, &mut just_landed[position + 1..not_joined]);
            not_joined = position + 1;
            for (free, portions) in own.drain() {
                let saving = if has_room(free) {
                    let landing = passing[stage.free_after_a_landing(free)].saturating_add(cost);
                    passing[free].saturating_sub(landing)
                } else {
                    i16::MIN
                };
                if saving <= -stage.spread {
                    own.add(free, portions);
                    continue;
                }
                // Half of the portions land at a saving of 0, and all at a whole spread.
                let share = (0.5 + f32::from(saving) * per_spread / 2.0).min(1.0);
                let landed = ((share * portions as f32 + 1.0 - random.unit()) as u32).min(portions);
                own.add(stage.free_after_a_landing(free), landed);
                own.add(free, portions - landed);
                subgradient[stage.moves[position].id] -= FIRST_MOVES.portion * landed as f32;
            }
        }
        join(own, &mut just_landed[equals.start..not_joined]);
    }

    /// Divides the portions among passing and the listed landings, each by how near it is to `best`.
    #[inline(always)]
    fn land_smaller(&mut self, stage: &StageView, sigma: usize, passing: &Row, best: &Row) {
        for (free, portions) in self.by_sigma[sigma].drain() {
            let weight = |value: &Row| {
                let loss = value[free].saturating_sub(best[free]);
                f32::from(stage.spread.saturating_sub(loss).max(0))
            };
            let mut total = weight(passing);
            for landing in &self.smaller {
                total += weight(&landing.value);
            }
            let parts_per_weight = portions as f32 / total;
            // Fractions of a part carry over to the next landing. A random start makes that fair.
            let mut owed = 1.0 - self.random.unit();
            let mut left = portions;
            for landing in &self.smaller {
                owed += parts_per_weight * weight(&landing.value);
                if owed >= 1.0 && has_room(free) {
                    let FirstMove { class, id } = stage.moves[landing.position];
                    let landed = (owed as u32).min(left);
                    owed = owed.fract();
                    left -= landed;
                    self.subgradient[id] -= FIRST_MOVES.portion * landed as f32;
                    self.just_landed[landing.position]
                        .add(stage.free_after_a_landing(free), landed);
                    self.by_sigma[class].lanes |= Parts::AWAITED;
                    let again =
                        Uncovered { sigma: sigma as u32, free: free as u32, portions: landed };
                    self.uncovered[stage.stages.after[class]].push(again);
                }
            }
            self.by_sigma[sigma].add(free, left);
        }
    }
}

/// Moves all of `others` into `own`.
#[inline(always)]
fn join(own: &mut Parts, others: &mut [Parts]) {
    for other in others {
        for (free, portions) in other.drain() {
            own.add(free, portions);
        }
    }
}

per_cpu! {
    /// `None` if time runs out.
    fn send(
        flows: &mut Flows,
        stages: &Stages,
        table: &Table,
        spread: i16,
        clock: &Clock,
    ) -> Option<()> {
        for (index, stage) in stages.list.iter().enumerate() {
            for &Uncovered { sigma, free, portions } in &flows.uncovered[index] {
                flows.by_sigma[sigma as usize].add(free as usize, portions);
            }
            let moves = stages.moves_of(stage);
            if flows.just_landed.len() < moves.len() {
                flows.just_landed.resize(moves.len(), Parts::default());
            }
            let on_tops = &table.on_tops[stage.moves.clone()];
            let view = StageView { stages, table, index, moves, on_tops, spread };
            // By falling σ, since a landing leads to a smaller σ that may receive more in this stage.
            for sigma in (moves[0].class..=stages.last_class).rev() {
                if flows.by_sigma[sigma].lanes != 0 {
                    flows.advance(&view, sigma);
                }
            }
            if (index + 1).is_multiple_of(POLLING.lagrangian_stages) && clock.expired() {
                return None;
            }
        }
        Some(())
    }
}
