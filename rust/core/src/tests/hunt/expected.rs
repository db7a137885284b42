//! Hunts the bound and the search for expected relocations.

use super::climb::{Ground, Verdict, hunt};
use super::oracle::Stacks;
use crate::live::bound_alone;
use crate::*;
use std::collections::HashMap;

/// Each stack's boxes, with `u8::MAX` for those that stay, and its height limit.
type Yard = Vec<(Vec<u8>, usize)>;

/// Tries every move in every order. It shares nothing with the product. Infinite if some order
/// leaves a blocker with nowhere to go.
#[derive(Default)]
struct Oracle(HashMap<(Yard, usize, usize), f64>);

impl Oracle {
    fn expected(&mut self, yard: &Yard) -> f64 {
        let due = yard.iter().flat_map(|stack| &stack.0).min().filter(|&&due| due < u8::MAX);
        let Some(&due) = due else { return 0.0 };
        let mut yard = yard.clone();
        yard.sort();
        let slots = (0..yard.len()).flat_map(|s| (0..yard[s].0.len()).map(move |t| (s, t)));
        let targets: Vec<_> = slots.filter(|&(s, t)| yard[s].0[t] == due).collect();
        targets.iter().map(|&(s, t)| self.dig(&yard, s, t)).sum::<f64>() / targets.len() as f64
    }

    fn dig(&mut self, yard: &Yard, source: usize, tier: usize) -> f64 {
        let key = (yard.clone(), source, tier);
        if let Some(&known) = self.0.get(&key) {
            return known;
        }
        let mut yard = yard.clone();
        let top = yard[source].0.pop().expect("the target is there");
        let mut least = f64::INFINITY;
        if yard[source].0.len() == tier {
            least = self.expected(&yard);
        }
        for to in (0..yard.len()).filter(|&to| to != source) {
            if yard[source].0.len() > tier && yard[to].0.len() < yard[to].1 {
                yard[to].0.push(top);
                least = least.min(1.0 + self.dig(&yard, source, tier));
                yard[to].0.pop();
            }
        }
        self.0.insert(key, least);
        least
    }
}

/// Some yards get boxes that stay, or a lower limit on one stack, by a property that a climb changes.
fn varied(stacks: &Stacks, height: usize) -> Yard {
    let stays = |block: u8| stacks[0].len() % 2 == 1 && block > 13;
    let blocks =
        |stack: &Vec<u8>| stack.iter().map(|&b| if stays(b) { u8::MAX } else { b }).collect();
    let mut yard: Yard = stacks.iter().map(|stack| (blocks(stack), height)).collect();
    if stacks[1].len() % 3 == 1 && stacks[1].len() < height {
        yard[1].1 -= 1;
    }
    yard
}

fn window(block: u8) -> Option<i64> {
    (block < u8::MAX).then_some(block.into())
}

fn places(yard: &Yard) -> Vec<Place> {
    let place =
        |stack: &(_, usize)| Place { label: String::new(), limit: stack.1 as u32, group: 0 };
    yard.iter().map(place).collect()
}

/// A live yard that is only being emptied must dig out any box, due or not, at the least cost.
fn check_dig(yard: &Yard, oracle: &mut Oracle) {
    let source = (0..yard.len()).max_by_key(|&stack| yard[stack].0.len()).expect("it has stacks");
    let container = |(s, stack): (usize, &(Vec<u8>, usize))| {
        let named = |(t, &block)| Container::new(format!("{s}:{t}"), window(block));
        stack.0.iter().enumerate().map(named).collect()
    };
    let settings = LiveSettings { has_arrivals: false, ..LiveSettings::default() };
    let mut live = LiveYard::new(
        places(yard),
        yard.iter().enumerate().map(container).collect(),
        None,
        settings,
    )
    .unwrap();
    let Ok(destinations) = live.plan_dig(&format!("{source}:1"), None, &Stop::never()) else {
        return;
    };
    let mut after = yard.clone();
    for &to in &destinations {
        let block = after[source].0.pop().unwrap();
        after[to].0.push(block);
    }
    let cost = destinations.len() as f64 + oracle.dig(&after, source, 1);
    assert!(cost < oracle.dig(yard, source, 1) + 1e-9, "the dig is not optimal");
}

fn judge(stacks: &Stacks, height: usize) -> Option<Verdict> {
    let yard = varied(stacks, height);
    let mut oracle = Oracle::default();
    let windows: Vec<Vec<_>> =
        yard.iter().map(|stack| stack.0.iter().map(|&b| window(b)).collect()).collect();
    let found = expected_relocations(&windows, &places(&yard), 1, &Stop::never());
    let truth = oracle.expected(&yard);
    assert_eq!(found.is_err(), truth.is_infinite(), "it is refused just if some order fails");
    let found = found.ok()?;
    assert!(found.is_optimal && found.lower_bound == found.mean);
    assert!((found.mean - truth).abs() < 1e-9, "{} is not {truth}", found.mean);
    check_dig(&yard, &mut oracle);
    let (at_start, to_come) = bound_alone(&windows, &places(&yard));
    let overshoot = ((at_start + to_come - truth) * 4.0 - 1e-9).ceil() as isize;
    Some(Verdict { overshoot, daring: (to_come * 4.0).min(12.0) as isize })
}

#[test]
fn no_expected_value_or_bound_is_false() {
    let shapes = [(3, 5, 8, 40), (4, 3, 9, 40), (3, 6, 9, 75), (4, 4, 9, 75), (2, 7, 7, 40)];
    hunt(
        &shapes.map(|(width, height, blocks, ties)| Ground { width, height, blocks, ties }),
        5,
        judge,
    );
}
