//! Vectors with a lane for each number of free slots, so that one instruction serves all heights.
//!
//! The two forms share this arithmetic, but each moves the lanes in its own way, because they
//! number them differently. On first moves, lane `i` is for `i` free slots: the flows there also
//! track full stacks. Over histories it is for `i + 1`, which keeps one more height exact.

pub const LANES: usize = 16;

pub type Lanes = [i16; LANES];

/// As [`std::array::from_fn`], which is not always inlined.
#[inline(always)]
pub fn from_fn(value: impl Fn(usize) -> i16) -> Lanes {
    let mut lanes = [0; LANES];
    for (lane, cell) in lanes.iter_mut().enumerate() {
        *cell = value(lane);
    }
    lanes
}

#[inline(always)]
pub fn zip(a: &Lanes, b: &Lanes, join: impl Fn(i16, i16) -> i16) -> Lanes {
    from_fn(|lane| join(a[lane], b[lane]))
}

#[inline(always)]
pub fn plus(a: &Lanes, b: &Lanes) -> Lanes {
    zip(a, b, i16::saturating_add)
}

#[inline(always)]
pub fn minus(a: &Lanes, b: &Lanes) -> Lanes {
    zip(a, b, i16::saturating_sub)
}

#[inline(always)]
pub fn least(a: &Lanes, b: &Lanes) -> Lanes {
    zip(a, b, i16::min)
}

#[inline(always)]
pub fn greatest(a: &Lanes, b: &Lanes) -> Lanes {
    zip(a, b, i16::max)
}

/// It reads every lane, where `any` would stop early and so not be one vector comparison.
#[inline(always)]
pub fn is_anywhere_under(a: &Lanes, b: &Lanes) -> bool {
    (0..LANES).fold(false, |any, lane| any | (a[lane] < b[lane]))
}
