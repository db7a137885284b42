//! Made-up traffic, with all that a live yard would know at each event.
//!
//! What a yard learns does not depend on where it puts its boxes. So a real [`LiveYard`] takes the
//! events once, with a stack for each box, and what it knew is recorded for any number of plays.

use super::behaviour::Visit;
use super::shape::{Appointment, Pattern, Schedule, Shape};
use crate::live::bay::{Bay, GateEvent, Mover};
use crate::live::forecast::Outlook;
use crate::live::rule::Scene;
use crate::live::stacks::Window;
use crate::live::traffic::Habits;
use crate::live::usual::{Policy, UsualRule};
use crate::live::view::{Numbering, Ranks};
use crate::live::{Container, LiveSettings, LiveYard, Place};
use crate::runtime::Random;

/// A live yard numbers its windows and works out its curves for each choice. To save time, they are
/// kept here for a *stretch* of events: this many stretches make the yard's worth.
const STRETCHES_PER_YARD: f32 = 8.0;

struct Stretch {
    /// Each with the habits that the events before it have shown.
    events: Vec<(GateEvent, Habits)>,
    earlier: Vec<f32>,
    outlook: Option<Outlook>,
    /// By the box's number: its window, and when it truly leaves, which no rule is told.
    windows: Vec<Window>,
    leaves: Vec<f32>,
}

pub struct Stream {
    pub shape: Shape,
    /// The numbers of each stack's boxes.
    start: Vec<Vec<u32>>,
    stretches: Vec<Stretch>,
}

/// One landing that a play asks for.
pub struct Turn<'a> {
    pub event: usize,
    pub scene: Scene<'a>,
    pub mover: Mover,
    leaves: &'a [f32],
}

impl Turn<'_> {
    /// Whether the mover would have to move again from this stack, which only hindsight can tell.
    pub fn blocks_on(&self, stack: usize) -> bool {
        let own = self.leaves[self.scene.bay.id_of(self.mover) as usize];
        self.scene.bay.stacks.slots(stack)[1..]
            .iter()
            .any(|slot| self.leaves[slot.id as usize] < own)
    }
}

/// Feeds a schedule to a live yard, and notes what that knows. Each box has a stack to itself, whose
/// number is also the box's. Once the box has left, a later stretch may use the number again.
struct Recorder<'a> {
    yard: LiveYard,
    schedule: &'a Schedule,
    /// The length of a mean dwell time on the yard's clock, if it is told the time.
    time_scale: Option<f64>,
    /// Whether it is told only the window of each event, as by a log of bare dates.
    has_coarse_times: bool,
    /// The number of each visit's box.
    numbers: Vec<usize>,
    /// When the box with each number leaves.
    leaves: Vec<f32>,
    unused: Vec<usize>,
}

impl Recorder<'_> {
    fn clock(&self, time: f32) -> Option<f64> {
        self.time_scale.map(|scale| scale * f64::from(time))
    }

    /// The `at` of an event.
    fn at(&self, time: f32) -> Option<f64> {
        self.clock(if self.has_coarse_times { self.schedule.windows.start(time) } else { time })
    }

    fn container(&mut self, visit: usize) -> Container {
        let Visit { announced, leaves, kind, .. } = self.schedule.visits[visit];
        let number = self.unused.pop().expect("there is a number for each box");
        self.numbers[visit] = number;
        self.leaves[number] = leaves;
        let window = announced.map(|time| self.schedule.windows.number(time));
        let mut container = Container::new(number.to_string(), window);
        container.departure.time = announced.and_then(|time| self.clock(time));
        container.facts.labels = vec![kind.to_string()];
        container
    }

    /// Returns the box's number.
    fn take(&mut self, Appointment { time, visit, is_arrival }: Appointment) -> usize {
        let at = self.at(time);
        if is_arrival {
            let container = self.container(visit);
            let number = self.numbers[visit];
            self.yard.store(container, number, false, at).expect("its stack is empty");
            number
        } else {
            let number = self.numbers[visit];
            self.yard.fetch(&number.to_string(), &[], None, at).expect("it is alone on its stack");
            number
        }
    }

    fn stretch(&mut self, appointments: &[Appointment], has_forecast: bool) -> Stretch {
        let now = self.yard.now(self.at(appointments[0].time));
        let needs_curves = has_forecast && self.yard.habits().reliance() < 1.0;
        let present = self.yard.inventory.windows.clone();
        let ranks = Ranks::new(&present, &self.yard.traffic);
        let mut windows = vec![None; self.leaves.len()];
        let mut outlook = needs_curves.then(|| self.yard.forecast.outlook());
        let mut note = |yard: &LiveYard, number: usize| {
            if let Some(container) = yard.stacks()[number].first() {
                windows[number] = Some(ranks.of(container.departure.window));
                if let Some(outlook) = &mut outlook {
                    outlook.set(number, yard.forecast.curve(&container.facts, now));
                }
            }
        };
        for number in 0..self.leaves.len() {
            note(&self.yard, number);
        }

        let mut taken = Vec::new();
        for &appointment in appointments {
            let habits = self.yard.habits();
            let number = self.take(appointment);
            note(&self.yard, number);
            taken.push((number, appointment.is_arrival, habits));
        }
        let numbering = Numbering::new(windows.iter().flatten().copied());
        let windows: Vec<_> =
            windows.iter().map(|window| window.map_or(0, |own| numbering.number(own))).collect();
        let mut events = Vec::new();
        for (number, is_arrival, habits) in taken {
            let id = number as u32;
            if is_arrival {
                events.push((GateEvent::Arrival { id, window: windows[number] }, habits));
            } else {
                events.push((GateEvent::Pickup { id }, habits));
                self.unused.push(number);
            }
        }
        let earlier = numbering.earlier(&ranks, 0);
        Stretch { events, earlier, outlook, windows, leaves: self.leaves.clone() }
    }
}

impl Stream {
    pub fn new(shape: Shape, random: &mut Random) -> Self {
        let schedule = shape.schedule(random);
        let has_arrivals = shape.pattern != Pattern::Emptying;
        let length = ((shape.usual_boxes() / STRETCHES_PER_YARD) as usize).max(2);
        let numbers = shape.capacity() + length;
        let places = vec![Place { label: String::new(), limit: 1, group: 0 }; numbers];
        let has_chosen_order = shape.has_chosen_order;
        // This yard gives no advice, and under a usual rule it is spared the work of a guard.
        let policy = Policy::Usual(UsualRule::Levelling);
        let settings = LiveSettings {
            has_arrivals,
            has_chosen_order,
            labels: 1,
            policy,
            ..LiveSettings::default()
        };
        let new_yard = |mut stacks: Vec<Vec<Container>>| {
            stacks.resize(numbers, Vec::new());
            LiveYard::new(places.clone(), stacks, None, settings).expect("each box has a stack")
        };
        let mut recorder = Recorder {
            yard: new_yard(Vec::new()),
            schedule: &schedule,
            time_scale: shape.has_times.then(|| random.scale(0.1, 1e6).into()),
            has_coarse_times: schedule.windows.hides_the_hour && random.chance(0.3),
            numbers: vec![0; schedule.visits.len()],
            leaves: vec![0.0; numbers],
            unused: (0..numbers).rev().collect(),
        };
        if !has_arrivals {
            let visits = 0..schedule.visits.len();
            recorder.yard = new_yard(visits.map(|visit| vec![recorder.container(visit)]).collect());
        }

        let events = schedule.appointments(has_arrivals);
        let (warm_up, played) = events.split_at(shape.warm_up.min(events.len() * 19 / 20));
        for &appointment in warm_up {
            let number = recorder.take(appointment);
            if !appointment.is_arrival {
                recorder.unused.push(number);
            }
        }
        let start = scattered(&recorder.yard, &shape, random);
        let most_events = shape.most_events().min(played.len());
        let stretches = played[..most_events].chunks(length);
        let stretches =
            stretches.map(|events| recorder.stretch(events, shape.has_forecast)).collect();
        Self { shape, start, stretches }
    }

    pub fn events(&self) -> usize {
        self.stretches.iter().map(|stretch| stretch.events.len()).sum()
    }

    /// Returns the relocations.
    #[inline(always)]
    pub fn play(&self, mut choose: impl FnMut(Turn) -> usize) -> usize {
        let limits = vec![self.shape.height as u32; self.shape.width];
        let mut bay = Bay::new(limits, vec![0.0; 2], self.shape.has_chosen_order);
        for (stack, ids) in self.start.iter().enumerate() {
            // The windows are filled in at the start of each stretch.
            for &id in ids {
                bay.put(stack, id, 0);
            }
        }
        let mut relocations = 0;
        let mut event = 0;
        for Stretch { events, earlier, outlook, windows, leaves } in &self.stretches {
            bay.renumber(windows, earlier);
            for (own_event, habits) in events {
                relocations += bay.play(*own_event, |bay, mover| {
                    let scene = Scene { bay, habits, outlook: outlook.as_ref() };
                    choose(Turn { event, scene, mover, leaves })
                });
                event += 1;
            }
        }
        relocations
    }
}

/// The yard's boxes on the stacks of this shape, at random: level, or of any heights.
fn scattered(yard: &LiveYard, shape: &Shape, random: &mut Random) -> Vec<Vec<u32>> {
    let mut numbers: Vec<_> =
        (0..).zip(yard.stacks()).filter(|(_, stack)| !stack.is_empty()).map(|(id, _)| id).collect();
    let level = numbers.len().div_ceil(shape.width);
    let limit = if random.chance(0.5) { level } else { shape.height };
    let mut stacks = vec![Vec::new(); shape.width];
    while !numbers.is_empty() {
        let stack = &mut stacks[random.below(shape.width)];
        if stack.len() < limit {
            stack.push(numbers.swap_remove(random.below(numbers.len())));
        }
    }
    stacks
}
