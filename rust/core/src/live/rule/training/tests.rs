//! The rule on traffic that it is trained for but has not seen.

use super::stream::Turn;
use super::*;
use crate::live::rule::{Rule, Scene, TRAINED};
use periods::Periods;
use shape::Pattern;

fn expected_min_max(Turn { scene: Scene { bay, .. }, mover, .. }: Turn) -> usize {
    let window = bay.window_of(mover);
    let key = |&stack: &usize| match bay.stacks.top(stack) {
        top if bay.risk(stack, window) == 0.0 => (0, top.sigma, 0, !bay.stacks.height(stack)),
        top => (1, !top.sigma, top.sigma_count, !bay.stacks.height(stack)),
    };
    bay.stacks.destinations(mover.source()).min_by_key(key).unwrap()
}

fn levelling(Turn { scene: Scene { bay, .. }, mover, .. }: Turn) -> usize {
    bay.stacks.destinations(mover.source()).min_by_key(|&stack| bay.stacks.height(stack)).unwrap()
}

/// Our relocations over those of the better usual rule, on streams of this sort from this stage.
fn share_of_usual(stage: usize, is_wanted: fn(&Shape) -> bool, streams: usize) -> f64 {
    let mut random = Random::new(1 << 40);
    let mut ours = 0;
    let mut theirs = 0;
    for _ in 0..streams {
        let shape = std::iter::repeat_with(|| Shape::draw(&TRAINING.stages[stage], &mut random))
            .find(is_wanted)
            .unwrap();
        let stream = Stream::new(shape, &mut random);
        let mut rule = Rule::new(&TRAINED);
        ours += stream.play(|turn| rule.choose(turn.scene, turn.mover));
        theirs += stream.play(expected_min_max).min(stream.play(levelling));
    }
    ours as f64 / theirs as f64
}

#[test]
fn the_rule_needs_far_fewer_relocations_where_departures_are_kept() {
    let share = share_of_usual(0, |shape| shape.pattern == Pattern::Flow && shape.is_orderly, 30);
    assert!(share < 0.75, "{share}");
}

#[test]
fn the_rule_needs_fewer_where_they_are_loose() {
    let share = share_of_usual(0, |shape| shape.pattern == Pattern::Flow && !shape.is_orderly, 600);
    assert!(share < 0.97, "{share}");
}

#[test]
fn the_rule_needs_fewer_with_surges_and_closed_gates() {
    let share = share_of_usual(3, |shape| shape.periods != Periods::STEADY, 60);
    assert!(share < 0.95, "{share}");
}

#[test]
fn the_rule_needs_fewer_in_a_chosen_order() {
    let share = share_of_usual(0, |shape| shape.has_chosen_order, 150);
    assert!(share < 1.0, "{share}");
}

#[test]
fn training_depends_on_the_seed_alone() {
    let stage = Stage { rounds: 2, ..TRAINING.stages[0] };
    let source = |seed| source::of(&trained(TRAINED.clone(), &stage, 200, &mut Random::new(seed)));
    assert_eq!(source(0), source(0));
    assert_ne!(source(0), source(1));
}

#[test]
fn a_later_stage_changes_only_the_networks_of_its_subject() {
    // As written, but as numbers: a weight of 0 may come out as -0.000.
    let numbers = |weights: &Weights| -> Vec<f32> {
        weights.clone().each().map(|weight| source::as_written(*weight)).collect()
    };
    for stage in &TRAINING.stages[1..] {
        let stage = Stage { rounds: 2, ..*stage };
        let mut after = trained(TRAINED.clone(), &stage, 5000, &mut Random::new(0));
        assert!(numbers(&after) != numbers(&TRAINED));
        match stage.subject {
            Subject::ChosenOrder => after.by_window[1] = TRAINED.by_window[1].clone(),
            _ => after.by_forecast = TRAINED.by_forecast.clone(),
        }
        assert!(numbers(&after) == numbers(&TRAINED));
    }
}
