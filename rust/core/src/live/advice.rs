//! How a live yard chooses. Nothing here changes it.

use super::bay::Mover;
use super::expected::Search;
use super::guard::Guard;
use super::inventory::{Container, LAST, Location};
use super::lookahead::{Candidate, Lookahead};
use super::plain_cases;
use super::rule::{Rule, Scored, TRAINED};
use super::stacks::Position;
use super::usual::{Policy, UsualRule};
use super::view::{Need, Question, Ranks, View};
use super::{LiveYard, Refusal, checks};
use crate::runtime::{Budget, Clock, Random, Stop, sort_by_score};
use crate::settings::{EXPECTED, LOOKAHEAD};

/// A box that is about to arrive, and where it may go.
#[derive(Clone, Debug)]
pub struct Arrival {
    /// The box.
    pub container: Container,
    /// The stacks that take it. `None` allows all.
    pub allowed: Option<Vec<usize>>,
    /// Whether it may take a slot of the *reserve*: the free slots that a group needs so that any
    /// of its boxes can be dug out.
    pub may_use_reserve: bool,
}

impl LiveYard {
    /// The stacks for a box that arrives at the time `at`, best first. There is at least one. A wide
    /// yard names only the likely ones.
    pub fn stacks_for_arrival(
        &self,
        arrival: Arrival,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        let Arrival { mut container, allowed, may_use_reserve } = arrival;
        checks::time(at)?;
        self.check_arrival(&container)?;
        let mut open = self.in_rising_order(allowed)?;
        open.retain(|&stack| self.inventory.summaries[stack].has_room());
        if open.is_empty() {
            return Err(Refusal::Full(container.name));
        }
        let can_store: Vec<_> =
            self.inventory.groups.iter().map(|group| group.can_store(may_use_reserve)).collect();
        open.retain(|&stack| can_store[self.inventory.places[stack].group as usize]);
        if open.is_empty() {
            return Err(Refusal::Reserved(container.name));
        }
        let now = self.now(at);
        self.fill_in_facts(&mut container, now);
        let question = self.question(Need::Arrival(&container), &open, now);
        let clock = Clock::new(stop);
        Ok(self.ranked(question, &mut None, Budget::whole(None, &clock), &clock))
    }

    /// The allowed stacks, each once.
    fn in_rising_order(&self, allowed: Option<Vec<usize>>) -> Result<Vec<usize>, Refusal> {
        let width = self.inventory.places.len();
        let Some(mut stacks) = allowed else { return Ok((0..width).collect()) };
        if !stacks.is_sorted_by(|one, next| one < next) {
            stacks.sort_unstable();
            stacks.dedup();
        }
        match stacks.last() {
            Some(&last) if last >= width => Err(Refusal::NoSuchStack(last)),
            _ => Ok(stacks),
        }
    }

    /// The stacks for a box that is on top of its own, best first. There is at least one. They are
    /// judged as if the earliest box under it were wanted.
    pub fn stacks_for_relocation(
        &self,
        name: &str,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        checks::time(at)?;
        let Location { stack: source, index } = self.inventory.find(name)?;
        self.check_on_top(name, source, index)?;
        let open = self.inventory.destinations(source);
        if open.is_empty() {
            return Err(Refusal::Full(name.into()));
        }
        // Of equally early boxes the highest is taken. Tier 0 is the ground.
        let window_at = |&tier: &usize| self.inventory.stacks[source][tier - 1].window_or_last();
        let tier = (1..=index).rev().min_by_key(window_at).unwrap_or(0);
        // Rollouts finish the dig, so there must be a box to dig out, and room for its blockers.
        let blockers = index + 1 - tier;
        let can_dig = tier > 0 && blockers as u64 <= self.inventory.room_around(source);
        let clock = Clock::new(stop);
        let budget = if can_dig { Budget::whole(None, &clock) } else { Budget::work(0) };
        let need = Need::Dig(Position { stack: source, tier });
        Ok(self.ranked(self.question(need, &open, self.now(at)), &mut None, budget, &clock))
    }

    /// A stack for each box over this one, top first. The moves are tried out on the yard itself,
    /// and then taken back.
    pub fn plan_dig(
        &mut self,
        name: &str,
        at: Option<f64>,
        stop: &Stop,
    ) -> Result<Vec<usize>, Refusal> {
        checks::time(at)?;
        let Location { stack: source, index } = self.inventory.find(name)?;
        let blockers = self.inventory.stacks[source].len() - 1 - index;
        let room = self.inventory.room_around(source);
        if blockers as u64 > room {
            let stack = self.inventory.places[source].label.clone();
            return Err(Refusal::Buried { name: name.into(), stack, blockers, room });
        }
        let target = Position { stack: source, tier: index + 1 };
        let clock = Clock::new(stop);
        if blockers > 0
            && let Some(optimal) = self.optimal_dig(target, &clock)
        {
            return Ok(optimal);
        }
        let now = self.now(at);
        let mut destinations = Vec::new();
        let mut view = None;
        for left in (1..=blockers as u64).rev() {
            // The blockers that are left share the time that is left.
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
        let group = self.inventory.group_of(source);
        let habits = self.habits();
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
        // The search knows unannounced boxes only as boxes that never leave.
        let do_stay = Ranks::new(&group.windows, &self.traffic).unannounced == LAST;
        if group.windows.unannounced > 0 && !do_stay {
            return None;
        }
        let open = self.inventory.destinations(source);
        let view = View::new(self, self.question(Need::Dig(target), &open, self.now(None)));
        let Mover::Over(target) = view.mover else { return None };
        if !view.is_whole || view.bay.stacks.first_stuck(view.last, Some(target)).is_some() {
            return None;
        }
        let budget = budget.take(work, clock);
        let search = Search::new(&view.bay.stacks, view.last, Some(target), budget, clock);
        Some(search.best_dig()?.into_iter().map(|stack| view.stacks[stack]).collect())
    }

    /// The open stacks, best first. Uses `view` if there is one. If it has to make one, it leaves
    /// that in `view`, for the next blocker of the dig.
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
        let window = need.window(inventory);
        let has_chosen_order = self.settings.has_chosen_order;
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
        // Where some stacks are plainly the best, they go ahead of all others.
        let candidates = self.candidates(question, view);
        let plain = plain_cases::best_stacks(self, view, question);
        let is_favoured = |one: &Candidate| plain.is_empty() || plain.contains(&one.stack);
        let (mut ranked, others): (Vec<_>, Vec<_>) = candidates.partition(is_favoured);

        if self.can_play_out(view) && !budget.exhausted(clock) {
            let lookahead = Lookahead {
                bay: &view.bay,
                mover: view.mover,
                habits: view.habits,
                traffic: &self.traffic,
                budget,
                clock,
            };
            let seed = self.settings.seed ^ (self.counts.arrivals << 32) ^ self.counts.pickups;
            let best = lookahead.best(&ranked, self.settings.threads, &mut Random::new(seed));
            let place = ranked.iter().position(|one| one.stack == best).expect("it is one of them");
            ranked[..=place].rotate_right(1);
        }
        ranked.iter().chain(&others).map(|one| view.stacks[one.stack]).collect()
    }

    /// The open stacks of the view's bay, by the rule's score plus the crane's trip. Best first.
    fn candidates(&self, question: Question, view: &View) -> impl Iterator<Item = Candidate> {
        let Question { inventory, need, open, .. } = question;
        let mut scores = Rule::new(&TRAINED).scores(view.scene(), view.mover).to_vec();
        scores.retain(|one| open.binary_search(&view.stacks[one.stack]).is_ok());
        if let Some(trips) = &self.trips {
            trips.limit_savings(&mut scores, &view.stacks);
        }
        let mut ranked = Vec::with_capacity(scores.len());
        for Scored { stack, score } in scores {
            let trip = match &self.trips {
                Some(trips) => trips.cost(inventory, need.source(), view.stacks[stack]),
                None => 0.0,
            };
            ranked.push((score + trip, Candidate { stack, score, trip }));
        }
        sort_by_score(&mut ranked);
        ranked.into_iter().map(|(_, candidate)| candidate)
    }

    /// Rollouts know nothing of the forecast or of trips between bays, and need some traffic to
    /// draw arrivals from.
    fn can_play_out(&self, view: &View) -> bool {
        let knows_traffic =
            !view.habits.has_arrivals || self.traffic.recent.len() >= LOOKAHEAD.fewest_observations;
        view.is_whole
            && knows_traffic
            && view.habits.reliance() >= LOOKAHEAD.least_reliance
            && self.trips.as_ref().is_none_or(|trips| trips.is_one_bay(&view.stacks))
    }
}
