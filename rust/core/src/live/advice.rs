//! How a live yard chooses. Nothing here changes it.

use super::bay::Mover;
use super::expected::Search;
use super::future::Futures;
use super::lookahead::{Candidate, Lookahead};
use super::rule::Rule;
use super::stacks::Position;
use super::usual::Policy;
use super::view::{LAST, Need, Ranks, View};
use super::{LiveYard, Refusal};
use crate::runtime::{Budget, Clock, Random, Stop, sort_by_score};
use crate::settings::{EXPECTED, LOOKAHEAD};

impl LiveYard {
    /// The best few stacks for an arriving box, best first. `allowed` are in rising order, and
    /// `None` allows all.
    pub fn stacks_for_arrival(
        &self,
        (name, window): (&str, Option<i64>),
        allowed: Option<&[usize]>,
        may_use_reserve: bool,
        count: usize,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        self.check_arrival(name)?;
        let has_room =
            |&stack: &usize| self.inventory.summaries.get(stack).is_some_and(|one| one.free > 0);
        let mut open: Vec<_> = match allowed {
            Some(allowed) => allowed.iter().copied().filter(has_room).collect(),
            None => (0..self.inventory.places.len()).filter(has_room).collect(),
        };
        if open.is_empty() {
            return Err(Refusal::Full(name.into()));
        }
        let can_store: Vec<_> =
            self.inventory.groups.iter().map(|group| group.can_store(may_use_reserve)).collect();
        open.retain(|&stack| can_store[self.inventory.places[stack].group as usize]);
        if open.is_empty() {
            return Err(Refusal::Reserved(name.into()));
        }
        let clock = Clock::new(stop);
        Ok(self.ranked(Need::Arrival(window), &open, count, Budget::whole(None, &clock), &clock))
    }

    /// The same for a box in the yard, which must be on top, as if the earliest box under it were
    /// wanted.
    pub fn stacks_for_relocation(
        &self,
        name: &str,
        count: usize,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        let (source, index) = self.inventory.find(name)?;
        self.check_on_top(name, source, index)?;
        let open = self.destinations(source);
        if open.is_empty() {
            return Err(Refusal::Full(name.into()));
        }
        let under = self.inventory.stacks[source][..index].iter().zip(1..index + 1).rev();
        let earliest = under.min_by_key(|(container, _)| container.window.unwrap_or(LAST));
        let (tier, clock) = (earliest.map_or(0, |(_, tier)| tier), Clock::new(stop));
        // With only the ground under it, there is no dig for rollouts to finish.
        let budget = if tier == 0 { Budget::work(0) } else { Budget::whole(None, &clock) };
        Ok(self.ranked(Need::Dig(Position { stack: source, tier }), &open, count, budget, &clock))
    }

    /// A stack for each box over this one, top first.
    pub fn plan_dig(&mut self, name: &str, stop: &Stop) -> Result<Vec<usize>, Refusal> {
        let (source, index) = self.inventory.find(name)?;
        let blockers = self.inventory.stacks[source].len() - 1 - index;
        let room =
            self.inventory.group_of(source).free - u64::from(self.inventory.summaries[source].free);
        if blockers as u64 > room {
            let (name, stack) = (name.into(), self.inventory.places[source].label.clone());
            return Err(Refusal::Buried { name, stack, blockers, room });
        }
        let (target, clock) = (Position { stack: source, tier: index + 1 }, Clock::new(stop));
        if blockers > 0
            && let Some(optimal) = self.optimal_dig(target, &clock)
        {
            return Ok(optimal);
        }
        let mut destinations = Vec::new();
        for left in (1..=blockers as u64).rev() {
            let mut budget = Budget::whole(None, &clock);
            let share = budget.take(budget.work_left(&clock) / left, &clock);
            let best =
                self.ranked(Need::Dig(target), &self.destinations(source), 1, share, &clock)[0];
            self.inventory.relocate(source, best);
            destinations.push(best);
        }
        self.inventory.undo_dig(source, &destinations);
        Ok(destinations)
    }

    fn destinations(&self, source: usize) -> Vec<usize> {
        let group = self.inventory.group_of(source).stacks.iter().copied();
        group.filter(|&stack| stack != source && self.inventory.summaries[stack].free > 0).collect()
    }

    /// The exact search assumes that nothing arrives, that trucks keep to their windows, and that
    /// only relocations count.
    fn optimal_dig(&self, target: Position, clock: &Clock) -> Option<Vec<usize>> {
        let source = target.stack;
        let (group, habits) = (self.inventory.group_of(source), self.habits());
        let is_modelled = !habits.has_arrivals && habits.straying == 0.0 && self.trips.is_none();
        let mut budget = Budget::whole(None, clock);
        let work = budget.work_left(clock) / 100 * LOOKAHEAD.exact_percent;
        let is_small = group.windows.len() <= EXPECTED.most_boxes;
        (self.settings.policy == Policy::Learned && is_modelled && is_small && work > 0)
            .then_some(())?;
        let is_last = Ranks::new(&group.windows, &self.traffic).unannounced == LAST;
        (is_last || group.windows.unannounced == 0).then_some(())?;
        let view = View::new(
            &self.inventory,
            &self.traffic,
            Need::Dig(target),
            &self.destinations(source),
            None,
        );
        let Mover::Over(target) = view.mover else { return None };
        (view.is_whole && view.bay.stacks.first_stuck(view.last, Some(target)).is_none())
            .then_some(())?;
        let search = Search::new(
            &view.bay.stacks,
            view.last,
            Some(target),
            (budget.take(work, clock), clock),
        );
        Some(search.best_dig()?.into_iter().map(|stack| view.stacks[stack]).collect())
    }

    fn ranked(
        &self,
        need: Need,
        open: &[usize],
        count: usize,
        budget: Budget,
        clock: &Clock,
    ) -> Vec<usize> {
        let mut stacks = match self.settings.policy {
            Policy::Learned if open.len() > 1 => self.ranked_by_rule(need, open, budget, clock),
            Policy::Learned => open.to_vec(),
            Policy::Usual(rule) => {
                let window = need.window(&self.inventory);
                let key = |&stack: &usize| (rule.key(window, &self.inventory.stacks[stack]), stack);
                let mut keys: Vec<_> = open.iter().map(key).collect();
                keys.sort_unstable();
                keys.into_iter().map(|(_, stack)| stack).collect()
            }
        };
        stacks.truncate(count);
        stacks
    }

    fn ranked_by_rule(
        &self,
        need: Need,
        open: &[usize],
        budget: Budget,
        clock: &Clock,
    ) -> Vec<usize> {
        let (inventory, trips, habits) = (&self.inventory, self.trips.as_ref(), self.habits());
        let View { bay, mover, stacks, is_whole, .. } =
            &View::new(inventory, &self.traffic, need, open, trips);
        let mut scores = Rule::new(habits).scores(bay, *mover).to_vec();
        scores.retain(|one| open.binary_search(&stacks[one.stack]).is_ok());
        trips.inspect(|trips| trips.limit_savings(&mut scores, stacks));
        let with_trip = |one: Candidate| {
            let trip =
                trips.map_or(0.0, |trips| trips.cost(inventory, need.source(), stacks[one.stack]));
            (one.score + trip, Candidate { trip, ..one })
        };
        let mut ranked: Vec<_> = scores.into_iter().map(Candidate::from).map(with_trip).collect();
        sort_by_score(&mut ranked);
        let mut ranked: Vec<_> = ranked.into_iter().map(|(_, one)| one).collect();

        // Rollouts know nothing of trips between bays, and need some traffic to draw arrivals from.
        let knows_traffic =
            !habits.has_arrivals || self.traffic.recent.len() >= LOOKAHEAD.fewest_observations;
        let can_play =
            *is_whole && knows_traffic && trips.is_none_or(|trips| trips.is_one_bay(stacks));
        if can_play
            && !budget.exhausted(clock)
            && let Some(futures) = Futures::new(bay, *mover, &self.traffic, habits.has_arrivals)
        {
            let lookahead = Lookahead { bay, mover: *mover, habits, futures };
            let mut random =
                Random::new(self.settings.seed ^ self.counts.arrivals << 32 ^ self.counts.pickups);
            let best = lookahead.best(&ranked, self.settings.threads, &mut random, budget, clock);
            let place = ranked.iter().position(|one| one.stack == best).expect("it is one of them");
            ranked[..=place].rotate_right(1);
        }
        ranked.iter().map(|one| stacks[one.stack]).collect()
    }
}
