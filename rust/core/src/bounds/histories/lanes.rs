//! Vectors with a lane for each number of free slots, from 1 up. A full stack needs no lane, since
//! it can receive nothing. The last lane stands for any larger number too.

use std::hint::black_box;

pub const LANES: usize = 16;

pub type Lanes<T> = [T; LANES];
/// In whole units.
pub type Costs = Lanes<i16>;
/// Parts of a stack, or of a choice.
pub type Shares = Lanes<i16>;

pub fn lane_of(free: usize) -> Option<usize> {
    free.min(LANES).checked_sub(1)
}

/// As [`std::array::from_fn`], which is not always inlined.
#[inline(always)]
pub fn from_fn(value: impl Fn(usize) -> i16) -> Lanes<i16> {
    let mut lanes = [0; LANES];
    for (lane, cell) in lanes.iter_mut().enumerate() {
        *cell = value(lane);
    }
    lanes
}

#[inline(always)]
pub fn zip(a: &Lanes<i16>, b: &Lanes<i16>, join: impl Fn(i16, i16) -> i16) -> Lanes<i16> {
    from_fn(|lane| join(a[lane], b[lane]))
}

#[inline(always)]
pub fn plus(a: &Costs, b: &Costs) -> Costs {
    zip(a, b, i16::saturating_add)
}

#[inline(always)]
pub fn is_anywhere_under(a: &Costs, b: &Costs) -> bool {
    (0..LANES).fold(false, |any, lane| any | (a[lane] < b[lane]))
}

/// The upper half of the product, for numbers without a sign.
#[inline(always)]
pub fn high_product(a: i16, b: i16) -> i16 {
    ((u32::from(a as u16) * u32::from(b as u16)) >> 16) as i16
}

/// A vector for each σ, which can also be read with its lanes moved by one.
pub struct Rows {
    cells: Vec<i16>,
    /// The cell at which row 0 starts. No row then straddles two cache lines.
    start: usize,
    shifter: Shifter,
}

impl Rows {
    pub fn new(rows: usize) -> Self {
        let cells = vec![0; (rows + 4) * LANES];
        let start = LANES + cells.as_ptr().align_offset(size_of::<Costs>()) % LANES;
        Self { cells, start, shifter: Shifter::new() }
    }

    #[inline(always)]
    pub fn all(&self) -> &[Lanes<i16>] {
        self.cells[self.start..].as_chunks().0
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [Lanes<i16>] {
        self.cells[self.start..].as_chunks_mut().0
    }

    /// For a loop that should keep the masks in registers.
    #[inline(always)]
    pub fn view(&mut self) -> View<'_> {
        View { cells: &mut self.cells[self.start - LANES..], shifter: self.shifter }
    }

    /// For costs: each lane gets that of going on with one slot less.
    #[inline(always)]
    pub fn with_a_slot_less(&self, row: usize) -> Costs {
        self.shifter.with_a_slot_less(&self.cells[self.start - LANES..], row)
    }

    /// For stacks: where they are once each has received a block.
    #[inline(always)]
    pub fn after_a_landing(&self, row: usize) -> Shares {
        self.shifter.after_a_landing(&self.cells[self.start - LANES..], row)
    }
}

pub struct View<'a> {
    cells: &'a mut [i16],
    shifter: Shifter,
}

impl View<'_> {
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut Lanes<i16> {
        &mut self.cells.as_chunks_mut().0[row + 1]
    }

    #[inline(always)]
    pub fn with_a_slot_less(&self, row: usize) -> Costs {
        self.shifter.with_a_slot_less(self.cells, row)
    }

    #[inline(always)]
    pub fn after_a_landing(&self, row: usize) -> Shares {
        self.shifter.after_a_landing(self.cells, row)
    }
}

/// Moves lanes by loading a row from one cell further on, and masking its ends. The compiler must
/// not see through these numbers, or it takes the vector apart to shuffle it.
#[derive(Clone, Copy)]
struct Shifter {
    one: usize,
    last: Lanes<i16>,
    inner: Lanes<i16>,
    lower: Lanes<i16>,
}

impl Shifter {
    fn new() -> Self {
        let mask =
            |lanes: std::ops::Range<usize>| from_fn(|lane| -i16::from(lanes.contains(&lane)));
        black_box(Self {
            one: 1,
            last: mask(LANES - 1..LANES),
            inner: mask(1..LANES - 1),
            lower: mask(0..LANES - 2),
        })
    }

    /// `cells` start with a row of padding.
    #[inline(always)]
    fn moved(&self, cells: &[i16], row: usize, by: usize, mask: &Lanes<i16>) -> Lanes<i16> {
        let own = &cells.as_chunks::<LANES>().0[row + 1];
        let moved: &Lanes<i16> =
            cells[row * LANES + by..].first_chunk().expect("the rows are padded");
        from_fn(|lane| moved[lane] & mask[lane] | own[lane] & self.last[lane])
    }

    #[inline(always)]
    fn with_a_slot_less(&self, cells: &[i16], row: usize) -> Costs {
        self.moved(cells, row, LANES - self.one, &self.inner)
    }

    #[inline(always)]
    fn after_a_landing(&self, cells: &[i16], row: usize) -> Shares {
        self.moved(cells, row, LANES + self.one, &self.lower)
    }
}
