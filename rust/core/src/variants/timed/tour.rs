//! The quickest way along the bays, if each period's bays may be visited in any order.

use super::Times;

/// An end of a period's walk.
#[derive(Clone, Copy)]
struct End {
    bay: u32,
    time: usize,
    /// The position of the end that it follows, in the period before.
    previous: usize,
}

/// Its time from `start`, and the bay in which each period ends. A period is its bays, rising and
/// distinct; one that has none is passed over.
///
/// A walk serves the bay that it is in, goes to one extreme, and sweeps to the other. Then it may
/// turn back, to end in a bay that suits the next period. On a line, no other walk is shorter.
pub fn shortest(times: &Times, start: Option<u32>, periods: &[Vec<u32>]) -> (usize, Vec<u32>) {
    let mut ends: Vec<End> =
        start.map(|bay| End { bay, time: 0, previous: 0 }).into_iter().collect();
    let (mut last, mut count) = (0..ends.len(), 0);
    for bays in periods.iter().filter(|bays| !bays.is_empty()) {
        let extremes = [bays[0], bays[bays.len() - 1]];
        let distance = |from: u32, to: u32| times.per_bay * from.abs_diff(to) as usize;
        // For each first extreme, the two best ends to come from. The best may be the bay to end
        // in, and then takes a second stop.
        let entries = extremes.map(|extreme| {
            let mut best = [(usize::MAX >> 1, 0); 2];
            for previous in last.clone() {
                let End { bay, time, .. } = ends[previous];
                let stop = if bays.binary_search(&bay).is_ok() { 0 } else { times.start };
                let entry = (time + distance(bay, extreme) + stop, previous);
                best = [best[0].min(entry), best[1].min(entry.max(best[0]))];
            }
            if last.is_empty() { [(0, usize::MAX); 2] } else { best }
        });
        let (sweep, first) =
            (distance(extremes[0], extremes[1]) + times.start * (bays.len() - 1), ends.len());
        for &bay in bays {
            let option = |side: usize, (time, previous): (usize, usize)| {
                let returns =
                    bays.len() > 1 && ends.get(previous).is_some_and(|end| end.bay == bay);
                let second_stop = if returns { times.start } else { 0 };
                (time + sweep + distance(extremes[1 - side], bay) + second_stop, previous)
            };
            let options = [0, 1].map(|side| entries[side].map(|entry| option(side, entry)));
            let (time, previous) = options.into_iter().flatten().min().expect("there are four");
            ends.push(End { bay, time, previous });
        }
        (last, count) = (first..ends.len(), count + 1);
    }
    let best = last.min_by_key(|&end| ends[end].time);
    let trail = std::iter::successors(best, |&end| Some(ends.get(end)?.previous)).take(count);
    let mut bays: Vec<_> = trail.map(|end| ends[end].bay).collect();
    bays.reverse();
    (best.map_or(0, |end| ends[end].time), bays)
}

/// Puts rising `bays` in the order of a visit from `start`, to `end` if that is one of them.
pub fn visit(bays: &mut [u32], start: Option<u32>, end: u32) {
    let (low, high) = (bays[0], bays[bays.len() - 1]);
    let length =
        |first: u32, second: u32| start.map_or(0, |bay| bay.abs_diff(first)) + second.abs_diff(end);
    if length(high, low) < length(low, high) {
        bays.reverse();
    }
    bays.sort_by_key(|&bay| (Some(bay) != start, bay == end));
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
            let (time, _) = shortest(&times, start, &periods);
            assert_eq!(time, brute_force(&times, start, &[], &periods), "{start:?} {periods:?}");
        }
    }
}
