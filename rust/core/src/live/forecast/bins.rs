//! The bins of time in which the hazard is constant. Times here are in the hazard's own unit.

/// A box's age falls in one of these. The first ends at 1, and each later one √2 times as late.
pub const AGE_BINS: usize = 24;
/// Two neighbouring bins of age make a coarse one.
pub const COARSE_BINS: usize = AGE_BINS / 2;
/// The same bins on either side of the announced departure: first those before it, then those after.
pub const LATENESS_BINS: usize = 2 * AGE_BINS;

const AGE_ENDS: [f32; AGE_BINS] = {
    let mut ends = [f32::INFINITY; AGE_BINS];
    let mut bin = 0;
    while bin < AGE_BINS - 1 {
        let doubled = (1 << (bin / 2)) as f32;
        ends[bin] = if bin % 2 == 0 { doubled } else { doubled * std::f32::consts::SQRT_2 };
        bin += 1;
    }
    ends
};

const LATENESS_ENDS: [f32; LATENESS_BINS] = {
    let mut ends = [0.0; LATENESS_BINS];
    let mut bin = 0;
    while bin < AGE_BINS {
        ends[AGE_BINS + bin] = AGE_ENDS[bin];
        if bin < AGE_BINS - 1 {
            ends[AGE_BINS - 2 - bin] = -AGE_ENDS[bin];
        }
        bin += 1;
    }
    ends
};

/// A bin includes its end, so that a box which leaves exactly when it is due has spent time there.
pub fn age_bin(age: f32) -> usize {
    AGE_ENDS.partition_point(|&end| end < age)
}

/// A box at one moment.
#[derive(Clone, Copy)]
pub struct Moment {
    pub age: f32,
    /// The time since its announced departure, which is negative before that.
    pub lateness: Option<f32>,
}

#[derive(Clone, Copy)]
pub struct Bins {
    pub age: usize,
    pub lateness: Option<usize>,
}

/// A span of time after a [`Moment`], in which the box is in the same bins throughout.
pub struct Piece {
    pub start: f32,
    pub end: f32,
    pub bins: Bins,
}

impl Moment {
    pub fn bins(self) -> Bins {
        let lateness_bin = |lateness| LATENESS_ENDS.partition_point(|&end| end < lateness);
        Bins { age: age_bin(self.age), lateness: self.lateness.map(lateness_bin) }
    }

    /// All time from this moment on. The last piece has no end.
    pub fn pieces(self) -> impl Iterator<Item = Piece> {
        let mut start = 0.0;
        let mut bins = self.bins();
        std::iter::from_fn(move || {
            if start == f32::INFINITY {
                return None;
            }
            let age_end = AGE_ENDS[bins.age] - self.age;
            let lateness_end = match (bins.lateness, self.lateness) {
                (Some(bin), Some(lateness)) => LATENESS_ENDS[bin] - lateness,
                _ => f32::INFINITY,
            };
            let piece = Piece { start, end: age_end.min(lateness_end), bins };
            if age_end <= lateness_end {
                bins.age += 1;
            } else {
                bins.lateness = bins.lateness.map(|bin| bin + 1);
            }
            start = piece.end;
            Some(piece)
        })
    }
}

#[test]
fn pieces_follow_each_other_and_lie_in_their_bins() {
    let mut random = crate::runtime::Random::new(0);
    for _ in 0..300 {
        let age = 100.0 * random.unit().powi(3);
        let lateness = 60.0 * random.bell();
        let lateness = (random.unit() < 0.8).then_some(lateness);
        let mut reached = 0.0;
        for Piece { start, end, bins } in (Moment { age, lateness }).pieces() {
            assert!(start == reached && start <= end);
            reached = end;
            if end - start > 0.01 {
                let time = (start + end.min(1e6)) / 2.0;
                let inside = Moment { age: age + time, lateness: lateness.map(|late| late + time) };
                assert_eq!((inside.bins().age, inside.bins().lateness), (bins.age, bins.lateness));
            }
        }
        assert_eq!(reached, f32::INFINITY);
    }
}
