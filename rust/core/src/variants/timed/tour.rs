//! The quickest way along the bays, if each period's bays may be visited in any order.

use super::Times;
use crate::runtime::sort_by_number;

pub struct Tour {
    pub time: usize,
    /// The bay in which each period's walk ends.
    pub last_bays: Vec<u32>,
}

/// A way to get somewhere. The least is the quickest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    time: usize,
    /// The position of the [`End`] that it comes from, in the period before.
    previous: usize,
}

impl Way {
    /// That of a crane which may start anywhere.
    const FREE: Self = Self { time: 0, previous: usize::MAX };
    /// Slower than any other, even with a trip added.
    const NONE: Self = Self { time: usize::MAX >> 1, previous: 0 };
}

/// The quickest way to end a period's walk in one of its bays.
#[derive(Clone, Copy)]
struct End {
    bay: u32,
    way: Way,
}

/// The quickest tour from `start`. A period is its bays, rising and distinct; one that has none is
/// passed over.
///
/// A walk serves the bay that it is in, goes to one extreme, and sweeps to the other. Then it may
/// turn back, to end in a bay that suits the next period. On a line, no other walk is shorter.
pub fn shortest(times: &Times, start: Option<u32>, periods: &[Vec<u32>]) -> Tour {
    let distance = |from: u32, to: u32| times.per_bay * from.abs_diff(to) as usize;
    // The ends of all periods so far. Those of the latest are at the positions `last`.
    let mut ends = Vec::new();
    if let Some(bay) = start {
        ends.push(End { bay, way: Way::FREE });
    }
    let mut last = 0..ends.len();
    let mut walks = 0;
    for bays in periods.iter().filter(|bays| !bays.is_empty()) {
        let extremes = [bays[0], bays[bays.len() - 1]];
        // The two quickest ways to each extreme. The second is needed because a walk that ends in
        // the bay that it came from must stop there twice, so the quickest may not suit that end.
        let entries = extremes.map(|extreme| {
            if last.is_empty() {
                return [Way::FREE; 2];
            }
            let mut best = [Way::NONE; 2];
            for previous in last.clone() {
                let End { bay, way } = ends[previous];
                let stop = if bays.binary_search(&bay).is_ok() { 0 } else { times.start };
                let entry = Way { time: way.time + distance(bay, extreme) + stop, previous };
                best = [best[0].min(entry), best[1].min(entry.max(best[0]))];
            }
            best
        });
        let sweep = distance(extremes[0], extremes[1]) + times.start * (bays.len() - 1);
        let first = ends.len();
        for &bay in bays {
            let mut way = Way { time: usize::MAX, ..Way::NONE };
            for side in [0, 1] {
                for Way { time, previous } in entries[side] {
                    let returns =
                        bays.len() > 1 && ends.get(previous).is_some_and(|end| end.bay == bay);
                    let second_stop = if returns { times.start } else { 0 };
                    let time = time + sweep + distance(extremes[1 - side], bay) + second_stop;
                    way = way.min(Way { time, previous });
                }
            }
            ends.push(End { bay, way });
        }
        last = first..ends.len();
        walks += 1;
    }
    let Some(mut position) = last.min_by_key(|&end| ends[end].way.time) else {
        return Tour { time: 0, last_bays: Vec::new() };
    };
    let mut tour = Tour { time: ends[position].way.time, last_bays: vec![0; walks] };
    for bay in tour.last_bays.iter_mut().rev() {
        *bay = ends[position].bay;
        position = ends[position].way.previous;
    }
    tour
}

/// Puts rising `bays` in the order of a visit from `start`, to `end` if that is one of them.
pub fn visit(bays: &mut [u32], start: Option<u32>, end: u32) {
    let (low, high) = (bays[0], bays[bays.len() - 1]);
    let length =
        |first: u32, second: u32| start.map_or(0, |bay| bay.abs_diff(first)) + second.abs_diff(end);
    if length(high, low) < length(low, high) {
        bays.reverse();
    }
    // The start goes first and the end last, and the rest keep their order.
    sort_by_number(bays, |&bay| 2 * u64::from(Some(bay) != start) + u64::from(bay == end));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;

    fn brute_force(times: &Times, at: Option<u32>, left: &[u32], later: &[Vec<u32>]) -> usize {
        if left.is_empty() {
            return later
                .split_first()
                .map_or(0, |(next, rest)| brute_force(times, at, next, rest));
        }
        let via = |&bay: &u32| {
            let rest: Vec<_> = left.iter().copied().filter(|&other| other != bay).collect();
            times.along(at.unwrap_or(bay), bay) + brute_force(times, Some(bay), &rest, later)
        };
        left.iter().map(via).min().unwrap()
    }

    #[test]
    fn the_tour_equals_the_best_of_all_orders() {
        let mut random = Random::new(1);
        for _ in 0..1500 {
            let times = Times {
                per_bay: random.below(9),
                per_row: 0,
                start: random.below(30),
                handling: 0,
            };
            let period = |_| (0..6).filter(|_| random.below(5) < 2).collect();
            let periods: Vec<Vec<u32>> = (0..3).map(period).collect();
            let start = Some(random.below(8) as u32).filter(|&bay| bay < 6);
            let time = shortest(&times, start, &periods).time;
            assert_eq!(time, brute_force(&times, start, &[], &periods), "{start:?} {periods:?}");
        }
    }
}
