//! Empties a yard in sampled orders, as a live yard would with no time to look ahead.

use super::Part;
use crate::live::{Container, LiveSettings, LiveYard, Place};
use crate::runtime::{Budget, Clock, Random, Stop, in_parallel, sort_by_number};
use crate::settings::EXPECTED;

/// The mean relocations over the sampled orders.
pub struct Estimate {
    pub mean: f64,
    pub standard_error: f64,
}

/// The first two orders may run a little past the time limit. `None` if even so they are not finished.
pub fn estimate(part: &Part, threads: usize, budget: Budget, clock: &Clock) -> Option<Estimate> {
    let start = live_yard(part);
    let mut samplers: Vec<_> =
        (0..threads as u64).map(|seed| (Random::new(seed), Vec::new())).collect();
    let fewest = 2usize.div_ceil(threads);
    let most = EXPECTED.most_samples.div_ceil(threads);
    in_parallel(&mut samplers, clock, |(random, counts)| {
        while counts.len() < most {
            let is_needed = counts.len() < fewest;
            let must_stop = || {
                budget.exhausted(clock)
                    && (!is_needed || clock.is_overdue_by(EXPECTED.grace_seconds))
            };
            let Some(count) = relocations(start.clone(), random, must_stop) else { return };
            counts.push(count as f64);
        }
    });
    let counts: Vec<_> = samplers.into_iter().flat_map(|(_, counts)| counts).collect();
    if counts.len() < 2 {
        return None;
    }
    let samples = counts.len() as f64;
    let mean = counts.iter().sum::<f64>() / samples;
    let squares: f64 = counts.iter().map(|count| (count - mean).powi(2)).sum();
    Some(Estimate { mean, standard_error: (squares / (samples - 1.0) / samples).sqrt() })
}

fn live_yard(Part { stacks, staying }: &Part) -> LiveYard {
    let mut places = Vec::new();
    let mut containers = Vec::new();
    for stack in 0..stacks.width() {
        places.push(Place { label: String::new(), limit: stacks.limit(stack), group: 0 });
        let container = |tier: usize| {
            let window = Some(stacks.slots(stack)[tier].window).filter(|window| window < staying);
            Container::new(format!("{stack}-{tier}"), window.map(i64::from))
        };
        containers.push((1..=stacks.height(stack)).map(container).collect());
    }
    let settings = LiveSettings { has_arrivals: false, ..LiveSettings::default() };
    LiveYard::new(places, containers, None, settings).expect("the names differ, and the boxes fit")
}

/// Those of one random order. `None` if it must stop first.
fn relocations(
    mut yard: LiveYard,
    random: &mut Random,
    must_stop: impl Fn() -> bool,
) -> Option<u64> {
    let mut order = Vec::new();
    for container in yard.stacks().iter().flatten() {
        if let Some(window) = container.departure.window {
            // The key sorts by window, and at random within one.
            let key = ((window as u64) << 32) | (random.word() >> 32);
            order.push((key, container.name.clone()));
        }
    }
    sort_by_number(&mut order, |&(key, _)| key);
    let no_time = Stop::new(0.0, 0.0, None);
    for (_, name) in order {
        if must_stop() {
            return None;
        }
        let destinations =
            yard.plan_dig(&name, None, &no_time).expect("no order leaves a box stuck");
        yard.fetch(&name, &destinations, None, None).expect("the advice is legal");
    }
    Some(yard.counts().relocations)
}
