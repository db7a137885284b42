//! The live yard's rule, on the traffic that it is trained for but has not seen.

use crate::live::{Bay, Mover, Rule, Shape, trained};
use crate::runtime::Random;

fn expected_min_max(bay: &Bay, mover: Mover) -> usize {
    let window = bay.identify(mover).1;
    let key = |&stack: &usize| match bay.stacks.top(stack) {
        top if top.sigma > window => (0, top.sigma, 0, !bay.stacks.height(stack)),
        top => (1, !top.sigma, top.sigma_count, !bay.stacks.height(stack)),
    };
    bay.stacks.destinations(mover.source()).min_by_key(key).unwrap()
}

#[test]
fn the_rule_needs_far_fewer_relocations_than_em() {
    let (mut random, mut ours, mut theirs) = (Random::new(1 << 40), 0, 0);
    for _ in 0..60 {
        let stream = Shape::draw(&mut random).stream(&mut random);
        let (mut own_bay, mut other_bay) = (stream.start.clone(), stream.start);
        for (event, habits) in stream.events {
            ours += own_bay.play(event, |bay, mover| Rule::new(habits).choose(bay, mover));
            theirs += other_bay.play(event, expected_min_max);
        }
    }
    assert!(4 * ours < 3 * theirs, "{ours} against {theirs}");
}

#[test]
fn training_depends_on_the_seed_alone() {
    let output = |seed| trained(1, seed)[0].output;
    assert_eq!(output(0), output(0));
    assert_ne!(output(0), output(1));
}
