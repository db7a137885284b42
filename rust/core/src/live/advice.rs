//! How a live yard chooses. Nothing here changes it.

use super::bay::Mover;
use super::expected::Search;
use super::guard::Guard;
use super::inventory::Container;
use super::lookahead::{Candidate, Lookahead};
use super::plain_cases;
use super::rule::{Rule, TRAINED};
use super::stacks::Position;
use super::usual::{Policy, UsualRule};
use super::view::{LAST, Need, Question, Ranks, View};
use super::{LiveYard, Refusal};
use crate::runtime::{Budget, Clock, Random, Stop, sort_by_score};
use crate::settings::{EXPECTED, LOOKAHEAD};

pub struct Arrival {
    pub container: Container,
    /// The stacks that take it, in rising order. `None` allows all.
    pub allowed: Option<Vec<usize>>,
    pub may_use_reserve: bool,
}

impl LiveYard {
    /// The stacks for a box that arrives at the time `at`, best first. A wide yard names only the
    /// likely ones.
    pub fn stacks_for_arrival(
        &self,
        Arrival { mut container, allowed, may_use_reserve }: Arrival,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        self.check_arrival(&container.name)?;
        let mut open = allowed.unwrap_or_else(|| (0..self.inventory.places.len()).collect());
        open.retain(|&stack| self.inventory.summaries.get(stack).is_some_and(|one| one.free > 0));
        if open.is_empty() {
            return Err(Refusal::Full(container.name));
        }
        let can_store: Vec<_> =
            self.inventory.groups.iter().map(|group| group.can_store(may_use_reserve)).collect();
        open.retain(|&stack| can_store[self.inventory.places[stack].group as usize]);
        if open.is_empty() {
            return Err(Refusal::Reserved(container.name));
        }
        let (now, clock) = (self.now(at), Clock::new(stop));
        self.fill_in_facts(&mut container, now);
        let question = self.question(Need::Arrival(&container), &open, now);
        Ok(self.ranked(question, &mut None, Budget::whole(None, &clock), &clock))
    }

    /// The same for a box in the yard, which must be on top, as if the earliest box under it were
    /// wanted.
    pub fn stacks_for_relocation(
        &self,
        name: &str,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        let (source, index) = self.inventory.find(name)?;
        self.check_on_top(name, source, index)?;
        let open = self.inventory.destinations(source);
        if open.is_empty() {
            return Err(Refusal::Full(name.into()));
        }
        let under = self.inventory.stacks[source][..index].iter().zip(1..index + 1).rev();
        let earliest = under.min_by_key(|(container, _)| container.window_or_last());
        let (tier, clock) = (earliest.map_or(0, |(_, tier)| tier), Clock::new(stop));
        // With only the ground under it, there is no dig for rollouts to finish.
        let budget = if tier == 0 { Budget::work(0) } else { Budget::whole(None, &clock) };
        let need = Need::Dig(Position { stack: source, tier });
        Ok(self.ranked(self.question(need, &open, self.now(at)), &mut None, budget, &clock))
    }

    /// A stack for each box over this one, top first.
    pub fn plan_dig(
        &mut self,
        name: &str,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        let (source, index) = self.inventory.find(name)?;
        let blockers = self.inventory.stacks[source].len() - 1 - index;
        let room = self.inventory.room_around(source);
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
        let (mut destinations, mut view, now) = (Vec::new(), None, self.now(at));
        for left in (1..=blockers as u64).rev() {
            let mut budget = Budget::whole(None, &clock);
            let share = budget.take(budget.work_left(&clock) / left, &clock);
            let open = self.inventory.destinations(source);
            let question = self.question(Need::Dig(target), &open, now);
            let best = self.stack_for_blocker(question, &mut view, share, &clock);
            self.inventory.relocate(source, best);
            destinations.push(best);
        }
        self.inventory.undo_dig(source, &destinations);
        Ok(destinations)
    }

    /// `view` is kept from one blocker of a dig to the next.
    pub(super) fn stack_for_blocker(
        &self,
        question: Question,
        view: &mut Option<View>,
        budget: Budget,
        clock: &Clock,
    ) -> usize {
        let best = self.ranked(question, view, budget, clock)[0];
        match view {
            Some(view) if view.is_whole => view.relocate(best),
            // A wide yard's view has only the stacks that suited this blocker.
            _ => *view = None,
        }
        best
    }

    /// The policy that the yard follows now.
    pub(super) fn policy(&self) -> Policy {
        self.guard.as_ref().map_or(self.settings.policy, Guard::leader)
    }

    fn question<'a>(&'a self, need: Need<'a>, open: &'a [usize], now: f64) -> Question<'a> {
        Question { inventory: &self.inventory, policy: self.policy(), need, open, now }
    }

    /// The exact search assumes that nothing arrives, that trucks keep to their windows and come in
    /// any order within them, and that only relocations count.
    fn optimal_dig(&self, target: Position, clock: &Clock) -> Option<Vec<usize>> {
        let source = target.stack;
        let (group, habits) = (self.inventory.group_of(source), self.habits());
        let is_modelled = !habits.has_arrivals
            && !habits.has_chosen_order
            && habits.straying == 0.0
            && self.trips.is_none();
        let mut budget = Budget::whole(None, clock);
        let work = budget.work_left(clock) / 100 * LOOKAHEAD.exact_percent;
        let is_small = group.windows.len() <= EXPECTED.most_boxes;
        if self.settings.policy != Policy::Learned || !is_modelled || !is_small || work == 0 {
            return None;
        }
        let is_last = Ranks::new(&group.windows, &self.traffic).unannounced == LAST;
        if !is_last && group.windows.unannounced > 0 {
            return None;
        }
        let open = self.inventory.destinations(source);
        let view = View::new(self, self.question(Need::Dig(target), &open, self.now(None)));
        let Mover::Over(target) = view.mover else { return None };
        if !view.is_whole || view.bay.stacks.first_stuck(view.last, Some(target)).is_some() {
            return None;
        }
        let limit = (budget.take(work, clock), clock);
        let search = Search::new(&view.bay.stacks, view.last, Some(target), limit);
        Some(search.best_dig()?.into_iter().map(|stack| view.stacks[stack]).collect())
    }

    /// Uses `view` if there is one, and else leaves there any that it makes.
    pub(super) fn ranked(
        &self,
        question: Question,
        view: &mut Option<View>,
        budget: Budget,
        clock: &Clock,
    ) -> Vec<usize> {
        match question.policy {
            Policy::Learned if question.open.len() > 1 => {
                let view = view.get_or_insert_with(|| View::new(self, question));
                self.ranked_by_rule(question, view, budget, clock)
            }
            Policy::Learned => question.open.to_vec(),
            Policy::Usual(rule) => self.ranked_by_usual_rule(question, rule),
        }
    }

    fn ranked_by_usual_rule(
        &self,
        Question { inventory, need, open, .. }: Question,
        rule: UsualRule,
    ) -> Vec<usize> {
        let (window, has_chosen_order) = (need.window(inventory), self.settings.has_chosen_order);
        let key = |stack: usize| rule.key(window, &inventory.stacks[stack], has_chosen_order);
        let mut keys: Vec<_> = open.iter().map(|&stack| (key(stack), stack)).collect();
        keys.sort_unstable();
        keys.into_iter().map(|(_, stack)| stack).collect()
    }

    fn ranked_by_rule(
        &self,
        question: Question,
        view: &View,
        budget: Budget,
        clock: &Clock,
    ) -> Vec<usize> {
        let (Question { inventory, need, open, .. }, trips) = (question, self.trips.as_ref());
        let &View { ref bay, mover, habits, ref stacks, is_whole, .. } = view;
        let mut scores = Rule::new(&TRAINED).scores(view.scene(), mover).to_vec();
        scores.retain(|one| open.binary_search(&stacks[one.stack]).is_ok());
        if let Some(trips) = trips {
            trips.limit_savings(&mut scores, stacks);
        }
        let with_trip = |one: Candidate| {
            let trip =
                trips.map_or(0.0, |trips| trips.cost(inventory, need.source(), stacks[one.stack]));
            (one.score + trip, Candidate { trip, ..one })
        };
        let mut ranked: Vec<_> = scores.into_iter().map(Candidate::from).map(with_trip).collect();
        sort_by_score(&mut ranked);

        // Where some stacks are plainly the best, the rule only ranks those, and then the others.
        let plain = plain_cases::best_stacks(self, view, question);
        let is_favoured = |one: &Candidate| plain.is_empty() || plain.contains(&one.stack);
        let (mut ranked, others): (Vec<_>, Vec<_>) =
            ranked.into_iter().map(|(_, one)| one).partition(is_favoured);

        // Rollouts know nothing of the forecast or of trips between bays, and need some traffic to
        // draw arrivals from.
        let knows_traffic =
            !habits.has_arrivals || self.traffic.recent.len() >= LOOKAHEAD.fewest_observations;
        let can_play = is_whole
            && knows_traffic
            && habits.reliance() >= LOOKAHEAD.least_reliance
            && trips.is_none_or(|trips| trips.is_one_bay(stacks));
        if can_play && !budget.exhausted(clock) {
            let lookahead = Lookahead { bay, mover, habits, traffic: &self.traffic };
            let mut random =
                Random::new(self.settings.seed ^ self.counts.arrivals << 32 ^ self.counts.pickups);
            let best = lookahead.best(&ranked, self.settings.threads, &mut random, budget, clock);
            let place = ranked.iter().position(|one| one.stack == best).expect("it is one of them");
            ranked[..=place].rotate_right(1);
        }
        ranked.iter().chain(&others).map(|one| stacks[one.stack]).collect()
    }
}
