//! Throws bad input, mixed with good, at every public call. Each must answer or refuse.

use super::*;
use crate::runtime::{Random, Stop};
use crate::variants::{Spot, Times};

const ODD_NUMBERS: [f64; 9] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, 4e18, -4e18, 1e-300, -1.0, 0.0];
const ODD_WINDOWS: [i64; 5] = [i64::MIN, i64::MAX, i64::MAX - 1, 1 << 62, -(1 << 62)];

/// Makes up arguments. Each is usual, or else odd.
struct Caller {
    random: Random,
    /// One argument in so many is odd.
    odds: usize,
    width: usize,
    labels: usize,
    has_times: bool,
    now: f64,
    names: usize,
}

/// The arguments of [`LiveYard::new`], other than the boxes.
#[derive(Clone)]
struct Site {
    places: Vec<Place>,
    cranes: Option<Cranes>,
    settings: LiveSettings,
}

impl Caller {
    fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self {
            odds: [15, 60, 400][random.below(3)],
            // A group of 70 stacks is too wide to be scored whole.
            width: [0, 1, 2, 3, 4, 4, 6, 70][random.below(8)],
            labels: random.below(3),
            has_times: random.below(3) == 0,
            now: 0.0,
            names: 0,
            random,
        }
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.random.below(values.len())]
    }

    fn usual_or<T: Copy>(&mut self, usual: T, odd: &[T]) -> T {
        if self.one_in(self.odds) { self.pick(odd) } else { usual }
    }

    fn length(&mut self, usual: usize) -> usize {
        self.usual_or(usual, &[0, usual.saturating_sub(1), usual + 1])
    }

    fn stack(&mut self) -> usize {
        let usual = self.random.below(self.width);
        self.usual_or(usual, &[self.width, usize::MAX])
    }

    /// `None`, or a few stacks in any order.
    fn some_stacks(&mut self) -> Option<Vec<usize>> {
        self.one_in(4).then(|| (0..self.random.below(6)).map(|_| self.stack()).collect())
    }

    fn at(&mut self) -> Option<f64> {
        self.now += 0.1;
        self.has_times.then(|| self.usual_or(self.now, &ODD_NUMBERS))
    }

    /// Now and then it leaves time for rollouts and for the exact search.
    fn stop(&mut self) -> Stop<'static> {
        let seconds = if self.one_in(8) { 0.002 } else { 0.0 };
        Stop::new(self.usual_or(seconds, &[f64::NAN, -1.0]), 0.0, None)
    }

    fn departure(&mut self) -> Departure {
        if self.one_in(12) {
            return Departure::default();
        }
        let time = self.now + self.random.below(6) as f64;
        Departure {
            window: Some(self.usual_or(time as i64, &ODD_WINDOWS)),
            time: Some(self.usual_or(time, &ODD_NUMBERS)),
            text: String::new(),
        }
    }

    fn container(&mut self) -> Container {
        self.names += 1;
        let name = self.usual_or(self.names, &[1, self.names - 1]).to_string();
        let labels = (0..self.length(self.labels)).map(|_| self.pick(&["", "a", "b"]).into());
        let facts = Facts { labels: labels.collect(), ..Facts::default() };
        Container { name, departure: self.departure(), facts }
    }

    fn wanted_labels(&mut self) -> Vec<Option<String>> {
        (0..self.length(self.labels)).map(|_| self.one_in(3).then(|| "a".into())).collect()
    }

    fn name_in(&mut self, yard: &LiveYard) -> String {
        match yard.inventory.any_container(&mut self.random) {
            Some(container) if !self.one_in(self.odds) => container.name.clone(),
            _ => "nobody".into(),
        }
    }

    fn cranes(&mut self) -> Cranes {
        let [per_bay, per_row, start, handling] =
            [3, 1, 40, 30].map(|usual| self.usual_or(usual, &[0, 10_000_000, usize::MAX]));
        let spots = (0..self.length(self.width) as u32)
            .map(|stack| Spot {
                bay: self.usual_or(stack / 4, &[u32::MAX]),
                row: self.usual_or(stack % 4 + 1, &[0, u32::MAX]),
            })
            .collect();
        let zones = (0..self.length(self.width)).map(|_| self.usual_or(0, &[1, u32::MAX]));
        Cranes { times: Times { per_bay, per_row, start, handling }, spots, zones: zones.collect() }
    }

    fn site(&mut self) -> Site {
        let limit = 1 + self.random.below(5) as u32;
        let groups = self.pick(&[1, 1, 2]);
        let places = (0..self.width as u32)
            .map(|stack| Place {
                label: stack.to_string(),
                limit: self.usual_or(limit, &[0, 1, 9, u32::MAX]),
                group: self.usual_or(stack % groups, &[3, u32::MAX]),
            })
            .collect();
        let settings = LiveSettings {
            has_arrivals: !self.one_in(4),
            has_chosen_order: self.one_in(3),
            labels: self.usual_or(self.labels, &[usize::MAX]),
            policy: if self.one_in(4) { self.pick(&Policy::ALL).1 } else { Policy::Learned },
            threads: self.usual_or(1, &[0, 2, usize::MAX]),
            seed: self.random.word(),
        };
        Site { places, cranes: self.one_in(4).then(|| self.cranes()), settings }
    }

    fn stacks(&mut self, places: &[Place]) -> Vec<Vec<Container>> {
        let mut stacks = Vec::new();
        for place in places {
            let limit = place.limit.min(5) as usize;
            let usual = self.random.below(limit + 1);
            let height = self.usual_or(usual, &[limit + 1]);
            stacks.push((0..height).map(|_| self.container()).collect());
        }
        stacks.resize(self.length(places.len()), Vec::new());
        stacks
    }

    fn store(&mut self, yard: &mut LiveYard) -> Result<(), Refusal> {
        let container = self.container();
        let may_use_reserve = self.one_in(2);
        let allowed = self.some_stacks();
        let arrival = Arrival { container: container.clone(), allowed, may_use_reserve };
        if self.one_in(4) {
            return yard.store(container, self.stack(), may_use_reserve, self.at());
        }
        let best = yard.stacks_for_arrival(arrival, self.at(), &self.stop())?[0];
        yard.store(container, best, may_use_reserve, None).expect("the advice is legal");
        Ok(())
    }

    fn fetch(&mut self, yard: &mut LiveYard) -> Result<(), Refusal> {
        let window = if self.one_in(4) { self.departure().window } else { None };
        let wanted = Wanted { window, stacks: self.some_stacks(), labels: self.wanted_labels() };
        let name = match yard.cheapest_due(&wanted)? {
            Some(name) if !self.one_in(8) => name.to_string(),
            _ => self.name_in(yard),
        };
        let mut destinations = yard.plan_dig(&name, self.at(), &self.stop())?;
        if self.one_in(8) {
            destinations = (0..self.length(destinations.len())).map(|_| self.stack()).collect();
        }
        let chosen_by = self.one_in(2).then(|| self.wanted_labels());
        yard.fetch(&name, &destinations, chosen_by.as_deref(), self.at())?;
        Ok(())
    }

    fn damage_count(&mut self, count: &mut u64) {
        *count = self.usual_or(*count, &[0, 1 << 50, u64::MAX]);
    }

    fn damage_number(&mut self, number: &mut f64) {
        *number = self.usual_or(*number, &ODD_NUMBERS);
    }

    fn damage_list<T: Clone>(&mut self, list: &mut Vec<T>) {
        if let Some(first) = list.first().cloned() {
            list.resize(self.length(list.len()), first);
        }
    }

    fn damage_facts(&mut self, facts: &mut Facts) {
        self.damage_number(&mut facts.arrived);
        self.damage_number(&mut facts.announced_at);
        if let Some(due) = &mut facts.due {
            self.damage_number(due);
        }
        self.damage_count(&mut facts.turn);
        self.damage_list(&mut facts.labels);
    }

    fn damage_forecast(&mut self, forecast: &mut SavedForecast) {
        self.damage_number(&mut forecast.unit);
        self.damage_number(&mut forecast.last_refit);
        self.damage_count(&mut forecast.pickups);
        forecast.events_since_refit = self.usual_or(forecast.events_since_refit, &[usize::MAX]);
        for (value, weight) in &mut forecast.means {
            self.damage_number(value);
            self.damage_number(weight);
        }
        if let Some(spell) = forecast.spells.first_mut() {
            self.damage_facts(&mut spell.facts);
            self.damage_number(&mut spell.until);
        }
        for row in forecast.rows.iter_mut().filter(|row| !row.is_empty()) {
            let index = self.random.below(row.len());
            row[index] = self.usual_or(row[index], &[f32::NAN, -1.0, 0.0, 1e23]);
        }
        self.damage_list(&mut forecast.rows);
        self.damage_list(&mut forecast.labels);
        self.damage_list(&mut forecast.cohorts);
        self.damage_list(&mut forecast.untried);
        self.damage_list(&mut forecast.typical_arrival);
    }

    fn damage(&mut self, experience: &mut Experience) {
        self.damage_count(&mut experience.counts.arrivals);
        self.damage_count(&mut experience.counts.pickups);
        self.damage_count(&mut experience.counts.relocations);
        experience.time = self.usual_or(experience.time, &[None, Some(f64::NAN), Some(4e18)]);
        if let Some(seen) = experience.traffic.first_mut() {
            seen.from = self.usual_or(seen.from, &[0, Observation::WHOLE, u16::MAX]);
            seen.to = self.usual_or(seen.to, &[0, Observation::WHOLE, u16::MAX]);
        }
        self.damage_list(&mut experience.traffic);
        self.damage_list(&mut experience.crane_bays);
        if let Some(forecast) = &mut experience.forecast {
            self.damage_forecast(forecast);
        }
        if let Some(SavedGuard { standings, names }) = &mut experience.guard {
            standings.leader = self.usual_or(standings.leader, &[3, 4, usize::MAX]);
            self.damage_number(&mut standings.relocations[0]);
            for shadow in names.iter_mut() {
                if let Some(stack) = shadow.first_mut() {
                    self.damage_list(stack);
                }
                self.damage_list(shadow);
            }
            self.damage_list(names);
        }
        if self.one_in(self.odds) {
            experience.forecast = None;
        }
        if self.one_in(self.odds) {
            experience.guard = None;
        }
    }

    fn restore(&mut self, yard: &mut LiveYard, site: &Site) -> Result<(), Refusal> {
        let restored = |stacks, experience| {
            let Site { places, cranes, settings } = site.clone();
            LiveYard::restored(places, stacks, cranes, settings, experience)
        };
        let mut stacks = yard.stacks().to_vec();
        let mut experience = yard.experience();
        self.damage(&mut experience);
        if let Some(container) = stacks.iter_mut().flatten().next() {
            self.damage_facts(&mut container.facts);
        }
        *yard = restored(stacks, experience)?;
        Ok(())
    }

    fn call(&mut self, yard: &mut LiveYard, site: &Site) -> Result<(), Refusal> {
        let name = self.name_in(yard);
        match self.random.below(20) {
            0..7 => self.store(yard)?,
            7..13 => self.fetch(yard)?,
            13..15 => {
                let best = yard.stacks_for_relocation(&name, self.at(), &self.stop())?[0];
                yard.relocate(&name, best, false, None).expect("the advice is legal");
            }
            15 => yard.relocate(&name, self.stack(), self.one_in(2), self.at())?,
            16 => yard.announce(&name, self.departure(), self.at())?,
            17 => {
                let chances = [0.1, 0.5].map(|usual| self.usual_or(usual, &[f32::NAN, -1.0, 1.0]));
                if let Some([early, median]) = yard.waits(&name, self.at(), chances)? {
                    assert!(0.0 <= early && early <= median && median.is_finite());
                }
            }
            18 => {
                assert!((0.0..=1.0).contains(&yard.lessons().reliance_on_windows));
                assert_eq!(yard.holds(&name), yard.find(&name).is_ok());
            }
            _ => self.restore(yard, site)?,
        }
        Ok(())
    }
}

#[test]
fn a_live_yard_answers_or_refuses_any_call_and_a_refusal_changes_nothing() {
    let mut answered = 0;
    let mut refused = 0;
    for seed in 0..200 {
        let mut caller = Caller::new(seed);
        let site = caller.site();
        let Site { places, cranes, settings } = site.clone();
        let stacks = caller.stacks(&places);
        let Ok(mut yard) = LiveYard::new(places, stacks, cranes, settings) else { continue };
        for _ in 0..700 {
            let before = (yard.stacks().to_vec(), yard.counts(), yard.time());
            if caller.call(&mut yard, &site).is_ok() {
                answered += 1;
            } else {
                refused += 1;
                assert_eq!((yard.stacks().to_vec(), yard.counts(), yard.time()), before, "{seed}");
            }
        }
    }
    assert!(answered > 10_000 && refused > 10_000, "{answered} {refused}");
}

#[test]
fn expected_relocations_are_found_or_refused_for_any_input() {
    let mut answered = 0;
    for seed in 0..400 {
        let mut caller = Caller::new(seed);
        let Site { places, settings, .. } = caller.site();
        let windows_of =
            |stack: &Vec<Container>| stack.iter().map(|one| one.departure.window).collect();
        let windows: Vec<_> = caller.stacks(&places).iter().map(windows_of).collect();
        if let Ok(found) = expected_relocations(&windows, &places, settings.threads, &caller.stop())
        {
            assert!(found.lower_bound <= found.mean || found.mean.is_nan(), "{seed}");
            answered += 1;
        }
    }
    assert!((100..380).contains(&answered), "{answered}");
}

#[test]
fn a_refusal_names_the_argument_that_is_wrong() {
    let place = Place { label: "A".into(), limit: 1, group: 0 };
    let new = |place: &Place, stacks: usize, settings| {
        LiveYard::new(vec![place.clone()], vec![Vec::new(); stacks], None, settings)
    };
    let usual = LiveSettings::default();
    let mut yard = new(&place, 1, usual).unwrap();
    let mut store = |window, labels: usize, at| {
        let mut container = Container::new("a".into(), Some(window));
        container.facts.labels = vec![String::new(); labels];
        yard.store(container, 0, true, at).err()
    };
    let overfull = [vec![Some(1), Some(1)]];
    let refusals = [
        (new(&place, 2, usual).err(), "stacks has 2 entries where 1 are needed"),
        (new(&Place { group: 1, ..place.clone() }, 1, usual).err(), "a group must be less"),
        (new(&place, 1, LiveSettings { threads: 0, ..usual }).err(), "threads must be from 1"),
        (store(i64::MAX, 0, None), "the departure of container 'a' is out of range"),
        (store(1, 1, None), "labels has 1 entries where 0 are needed"),
        (store(1, 0, Some(f64::NAN)), "at must be a number"),
        (expected_relocations(&overfull, &[place], 1, &Stop::never()).err(), "A is full"),
    ];
    for (refusal, start) in refusals {
        let text = refusal.expect(start).to_string();
        assert!(text.starts_with(start), "{text}");
    }
}
