use super::bins::Moment;
use super::curve::STEP_ENDS;
use super::*;
use crate::runtime::Random;

/// A box's dwell, its announced dwell and its label.
type Draw = (f64, Option<f64>, String);

/// A forecast with the boxes that it is fed, each with the time at which it leaves.
struct Depot {
    forecast: Forecast,
    boxes: Vec<(f64, Facts)>,
    now: f64,
    arrivals: u64,
    random: Random,
}

fn exponential(mean: f64, random: &mut Random) -> f64 {
    -mean * f64::from(random.unit()).ln()
}

fn arrival(now: f64, announced: Option<f64>, label: &str) -> Facts {
    let (due, labels) = (announced.map(|dwell| now + dwell), vec![label.into()]);
    Facts { arrived: now, due, announced_at: now, labels, ..Facts::default() }
}

impl Depot {
    fn new() -> Self {
        Self {
            forecast: Forecast::new(1, 0.0),
            boxes: vec![],
            now: 0.0,
            arrivals: 0,
            random: Random::new(1),
        }
    }

    fn run(&mut self, arrivals: usize, gap: f64, mut draw: impl FnMut(&mut Random) -> Draw) {
        for _ in 0..arrivals {
            self.now += exponential(gap, &mut self.random);
            let mut gone: Vec<_> = self.boxes.extract_if(.., |one| one.0 <= self.now).collect();
            gone.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (until, facts) in gone {
                self.forecast.note_end(Spell { facts, until, is_pickup: true });
            }
            let (dwell, announced, label) = draw(&mut self.random);
            self.arrivals += 1;
            let facts = Facts { turn: self.arrivals, ..arrival(self.now, announced, &label) };
            self.forecast.note_arrival(&facts, None);
            self.boxes.push((self.now + dwell, facts));
            if self.forecast.is_refit_due(self.boxes.len()) {
                let present: Vec<_> = self.boxes.iter().map(|one| &one.1).collect();
                self.forecast.refit(&present, self.now);
            }
        }
    }

    /// For a box that arrives now.
    fn median(&self, announced: Option<f64>, label: &str) -> f64 {
        self.forecast.waits(&arrival(self.now, announced, label), self.now, [0.5])[0]
    }
}

#[track_caller]
fn assert_near(found: f64, right: f64, share: f64) {
    assert!((found / right - 1.0).abs() < share, "{found} where {right} is right");
}

fn by_label(random: &mut Random, scale: f64) -> Draw {
    let (label, mean) = [("short", 1.0), ("long", 6.0)][random.below(2)];
    (exponential(scale * mean, random), None, label.into())
}

#[test]
fn dwell_times_are_learned_by_label_in_any_unit() {
    for scale in [1e-6, 1.0, 86400.0, 1e14] {
        let mut depot = Depot::new();
        depot.run(3000, 0.1 * scale, |random| by_label(random, scale));
        assert_near(depot.median(None, "short"), scale * 2f64.ln(), 0.15);
        assert_near(depot.median(None, "long"), scale * 6.0 * 2f64.ln(), 0.15);
    }
}

#[test]
fn the_first_forecasts_are_alike_in_any_unit() {
    for arrivals in [10, 30, 100] {
        let medians = [1.0, 1e-6, 24.0, 86400.0].map(|scale| {
            let mut depot = Depot::new();
            depot.run(arrivals, 0.1 * scale, |random| by_label(random, scale));
            depot.median(None, "long") / scale
        });
        for median in medians {
            assert_near(median, medians[0], 0.3);
        }
    }
}

#[test]
fn the_first_box_to_be_announced_is_expected_to_stay_about_as_others_do() {
    for scale in [1e-6, 1.0, 86400.0] {
        let mut depot = Depot::new();
        depot.run(1000, 0.01 * scale, |random| (exponential(scale, random), None, String::new()));
        let ratio = depot.median(Some(scale), "") / depot.median(None, "");
        assert!((0.4..2.5).contains(&ratio), "{ratio} at {scale}");
    }
}

#[test]
fn factors_that_no_counts_support_are_forgotten() {
    let mut depot = Depot::new();
    let unannounced = |random: &mut Random| (exponential(1.0, random), None, String::new());
    depot.run(1000, 0.1, unannounced);
    let before = depot.median(Some(1.0), "");
    for row in depot.forecast.hazard.age.iter_mut().filter(|row| row.is_unused()) {
        row.factors.fill(1000.0);
    }
    depot.run(20, 0.1, unannounced);
    assert_near(depot.median(Some(1.0), ""), before, 0.1);
}

#[test]
fn announcements_count_for_what_they_have_proved_to_be() {
    let median_for_8 = |dwell: fn(f64) -> f64| {
        let mut depot = Depot::new();
        depot.run(3000, 0.1, |random| {
            let announced = 10.0 * f64::from(random.unit());
            (dwell(announced), Some(announced), String::new())
        });
        depot.median(Some(8.0), "")
    };
    assert_near(median_for_8(|announced| announced), 8.0, 0.03);
    assert_near(median_for_8(|announced| announced + 1.0), 9.0, 0.05);
    assert_near(median_for_8(|announced| announced / 2.0), 4.0, 0.2);
    // Announced dwells share a bin with others up to √2 times as long, so this is only rough.
    assert_near(median_for_8(|announced| 10.0 - announced), 2.0, 0.6);
}

#[test]
fn boxes_that_have_not_left_count_too() {
    let mut depot = Depot::new();
    // None of the second sort leaves before the run ends.
    depot.run(400, 0.1, |random| match random.below(2) {
        0 => (exponential(2.0, random), None, "leaves".into()),
        _ => (1e9, None, "stays".into()),
    });
    assert!(depot.median(None, "stays") > 10.0 * depot.median(None, "leaves"));
}

#[test]
fn a_change_of_habit_is_followed_quickly() {
    let mut depot = Depot::new();
    depot.run(4000, 0.1, |random| by_label(random, 1.0));
    depot.run(600, 0.1, |random| {
        let (dwell, _, label) = by_label(random, 1.0);
        (dwell, None, if label == "short" { "long" } else { "short" }.into())
    });
    assert!(depot.median(None, "short") > 2.5 * depot.median(None, "long"));
}

#[test]
fn a_common_value_survives_among_thousands_of_rare_ones() {
    let mut depot = Depot::new();
    depot.run(5000, 0.1, |random| match random.below(10) {
        0 => (exponential(1.0, random), None, "common".into()),
        _ => (exponential(6.0, random), None, random.word().to_string()),
    });
    assert!(depot.forecast.dwell_by_label()[0].len() <= FORECAST.most_label_values);
    assert_near(depot.median(None, "common"), 2f64.ln(), 0.2);
    assert_near(depot.median(None, "new"), 6.0 * 2f64.ln(), 0.2);
}

/// Over the boxes in the yard, the typical share by which their cohorts change their forecasts.
fn spread_of_cohorts(depot: &Depot) -> f32 {
    let mut without = depot.forecast.clone();
    without.hazard.cohorts.rows.clear();
    let median = |one: &Forecast, facts| one.waits(facts, depot.now, [0.5])[0] as f32;
    let shift = |facts| (median(&depot.forecast, facts) / median(&without, facts)).ln();
    let squares: f32 = depot.boxes.iter().map(|(_, facts)| shift(facts).powi(2)).sum();
    (squares / depot.boxes.len() as f32).sqrt()
}

#[test]
fn a_cohort_that_is_leaving_fast_is_expected_to_go_on() {
    let mut depot = Depot::new();
    let train = |mean: f64, depot: &mut Depot| {
        let start = depot.now;
        depot.run(40, 0.001, |random| (exponential(mean, random), None, String::new()));
        // Some lone boxes pass the time until the next train.
        depot.run(20, 0.05, |random| (exponential(4.0, random), None, String::new()));
        arrival(start + 0.02, None, "")
    };
    let mut random = Random::new(3);
    let trials = 60;
    let mut right = 0;
    for _ in 0..trials {
        let is_fast = random.below(2) == 0;
        let facts = train(if is_fast { 1.0 } else { 9.0 }, &mut depot);
        let median = depot.forecast.waits(&facts, depot.now, [0.5])[0];
        if is_fast == (median < 2.0) {
            right += 1;
        }
    }
    assert!(right > trials * 8 / 10, "{right}");
}

#[test]
fn cohorts_count_for_little_where_boxes_leave_independently() {
    let mut depot = Depot::new();
    let mut spreads = 0.0;
    for _ in 0..20 {
        depot.run(300, 0.1, |random| (exponential(4.0, random), None, String::new()));
        spreads += spread_of_cohorts(&depot);
    }
    assert!(spreads / 20.0 < 0.05, "{}", spreads / 20.0);
    assert_eq!(depot.forecast.hazard.cohorts.rows.len(), FORECAST.most_cohorts);
}

#[test]
fn a_sample_of_a_large_yard_counts_as_all_its_boxes_would() {
    // Labels that repeat with the tiers would fool a sample of every third box.
    let of_number = |number: usize| arrival(0.0, None, ["low", "middle", "top"][number % 3]);
    let boxes: Vec<_> = (0..3 * FORECAST.most_boxes_counted).map(of_number).collect();
    let mut sampled = Forecast::new(1, 0.0);
    for facts in &boxes {
        sampled.hazard.count_arrival(facts);
    }
    let mut whole = sampled.hazard.clone();
    for facts in &boxes {
        whole.count(Spell { facts, until: 20.0, is_pickup: false }, 0.0, 1.0);
    }
    sampled.count_waiting(&Vec::from_iter(&boxes), 20.0);
    for value in ["low", "middle", "top"] {
        let exposure = |hazard: &Hazard| f64::from(hazard.labels[0].row(value).totals().1);
        assert_near(exposure(&sampled.hazard), exposure(&whole), 0.05);
    }
}

#[test]
fn a_value_that_never_leaves_is_only_one_of_those_that_a_new_value_may_be_like() {
    let mut depot = Depot::new();
    depot.run(4000, 0.1, |random| match random.below(50) {
        0 => (1e9, None, "held".into()),
        _ => by_label(random, 1.0),
    });
    let median = depot.median(None, "new");
    assert!((1.0..12.0).contains(&median), "{median}");
}

#[test]
fn waiting_boxes_have_cohorts_again_after_the_unit_has_changed() {
    let Depot { mut forecast, boxes, now, .. } = mixed_depot();
    let hazard = &mut forecast.hazard;
    hazard.follow(2.01 * hazard.unit * f64::from(FORECAST.units_per_dwell));
    forecast.count_waiting(&Vec::from_iter(boxes.iter().map(|one| &one.1)), now);
    for (_, facts) in &boxes {
        assert!(forecast.hazard.cohorts.rows.contains_key(&forecast.hazard.cohort(facts).unwrap()));
    }
}

#[test]
fn impossible_cohorts_are_not_restored() {
    let Depot { forecast, now, .. } = mixed_depot();
    let damages: [fn(&mut SavedForecast); 5] = [
        |saved| saved.cohorts[0].0 = i64::MAX,
        |saved| saved.cohorts[0].0 = saved.cohorts[1].0,
        |saved| saved.cohorts.extend((-99..0).map(|number| (number, Vec::new()))),
        |saved| saved.untried.truncate(1),
        |saved| saved.untried[0][0] = 1.0,
    ];
    for damage in damages {
        let mut saved = forecast.saved();
        damage(&mut saved);
        assert_eq!(Forecast::restored(saved, 1, now), None);
    }
}

fn mixed_depot() -> Depot {
    let mut depot = Depot::new();
    depot.run(1501, 0.1, |random| {
        let (dwell, _, label) = by_label(random, 1.0);
        let announced = dwell * f64::from(random.unit() + 0.5);
        (dwell, (random.below(3) > 0).then_some(announced), label)
    });
    depot
}

#[test]
fn a_curve_is_the_hazard_summed_in_tiny_steps() {
    let Depot { forecast, boxes, now, .. } = mixed_depot();
    let hazard = &forecast.hazard;
    let tiny = 0.005;
    let dwell = hazard.in_units(forecast.record.time_in_yard.value);
    for (_, facts) in &boxes {
        let curve = forecast.curve(facts, now);
        let rates = hazard.rates(facts);
        let Moment { age, lateness } = hazard.moment(facts, now);
        let (mut ticks, mut sum, mut gone) = (0.0, 0.0, 0.0);
        for (end, leaving) in STEP_ENDS.iter().zip(curve.leaving).take(STEPS - 1) {
            while ticks * tiny < end * dwell {
                let time = (ticks + 0.5) * tiny;
                let moment = Moment { age: age + time, lateness: lateness.map(|late| late + time) };
                sum += f64::from(rates.at(moment.bins()) * tiny);
                ticks += 1.0;
            }
            gone += f64::from(leaving);
            assert!((1.0 - gone - (-sum).exp()).abs() < 0.01);
            assert_eq!(gone > 0.5, curve.median < *end);
        }
    }
}

#[test]
fn another_unit_keeps_what_was_learned() {
    let Depot { forecast, boxes, now, .. } = mixed_depot();
    for growth in [0.49, 2.01] {
        let mut moved = forecast.clone();
        moved.hazard.follow(growth * forecast.hazard.unit * f64::from(FORECAST.units_per_dwell));
        assert_ne!(moved.hazard.unit, forecast.hazard.unit);
        let medians = |one: &Forecast| -> f64 {
            boxes.iter().map(|(_, facts)| one.waits(facts, now, [0.5])[0]).sum()
        };
        assert_near(medians(&moved), medians(&forecast), 0.05);
    }
}

#[test]
fn no_clock_however_odd_leads_to_a_forecast_that_cannot_be_used_or_saved() {
    let mut random = Random::new(2);
    for _ in 0..60 {
        let mut depot = Depot::new();
        for _ in 0..4 {
            let mut odd = || [0.0, 1e-13, 1e-5, 1.0, 1e9, 1e16][random.below(6)];
            let (gap, dwell, announced) = (odd(), odd(), odd() - odd());
            depot.run(50, gap, |random| (dwell, Some(announced), random.below(3).to_string()));
            let Depot { forecast, boxes, now, .. } = &depot;
            for (_, facts) in boxes {
                let Curve { leaving, median, spread, .. } = forecast.curve(facts, *now);
                assert!((leaving.iter().sum::<f32>() - 1.0).abs() < 1e-3);
                assert!(median.is_finite() && spread.is_finite());
            }
            assert_eq!(Forecast::restored(forecast.saved(), 1, *now).as_ref(), Some(forecast));
        }
    }
}

/// Trains of eight come at once. `dwell` is given the train's dwell and the box's place on it.
fn company_of_trains(dwell: fn(f64, f64, &mut Random) -> f64) -> [f32; 2] {
    let mut depot = Depot::new();
    for _ in 0..400 {
        let of_train = exponential(10.0, &mut depot.random);
        let mut place = 0.0;
        let mut draw = |random: &mut Random| {
            place += 1.0;
            (dwell(of_train, place, random), None, String::new())
        };
        depot.run(1, 1.0, &mut draw);
        depot.run(7, 0.0, &mut draw);
    }
    depot.forecast.record.unexplained_company()
}

#[test]
fn company_shows_whether_a_train_leaves_together_and_in_which_order() {
    let [togetherness, reversal] = company_of_trains(|train, place, _| train + 1e-6 * place);
    assert!(togetherness > 0.4 && reversal < -0.5, "{togetherness} {reversal}");
    let [togetherness, reversal] = company_of_trains(|train, place, _| train + 1e-6 / place);
    assert!(togetherness > 0.4 && reversal > 0.5, "{togetherness} {reversal}");
    let [togetherness, reversal] = company_of_trains(|_, _, random| exponential(10.0, random));
    assert!(togetherness.abs() < 0.05 && reversal.abs() < 0.05, "{togetherness} {reversal}");
}
