//! Rows of lanes, with a lane for each number of free slots from 1 up. A full stack needs no lane,
//! since it can receive nothing. The last lane stands for any larger number too.

use crate::bounds::lagrangian::lanes::{LANES, Lanes, from_fn};
use crate::yard::has_room;
use std::hint::black_box;

/// In whole units.
pub type Costs = Lanes;
/// Parts of a stack, or shares of a choice.
pub type Shares = Lanes;

/// `None` for a full stack.
#[inline(always)]
pub fn lane_of(free: usize) -> Option<usize> {
    if has_room(free) { Some(free.min(LANES) - 1) } else { None }
}

/// A list of rows, each of which can also be read with its lanes moved by one.
pub struct Rows {
    cells: Vec<i16>,
    /// The cell at which row 0 starts. No row then straddles two cache lines.
    start: usize,
    shifter: Shifter,
}

impl Rows {
    pub fn new(rows: usize) -> Self {
        // The spare rows are for alignment, and for reading one cell past either end.
        let cells = vec![0; (rows + 4) * LANES];
        let start = LANES + cells.as_ptr().align_offset(size_of::<Costs>()) % LANES;
        Self { cells, start, shifter: Shifter::new() }
    }

    #[inline(always)]
    pub fn all(&self) -> &[Lanes] {
        self.cells[self.start..].as_chunks().0
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [Lanes] {
        self.cells[self.start..].as_chunks_mut().0
    }

    /// For a loop that should keep the masks in registers.
    #[inline(always)]
    pub fn view(&mut self) -> View<'_> {
        View { cells: &mut self.cells[self.start - LANES..], shifter: self.shifter }
    }

    /// For costs: the lane for `f` free slots gets the cost with `f − 1`.
    #[inline(always)]
    pub fn with_a_slot_less(&self, row: usize) -> Costs {
        self.shifter.with_a_slot_less(&self.cells[self.start - LANES..], row)
    }

    /// For parts of stacks: those with `f` free slots go to the lane for `f − 1`.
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
    pub fn row(&mut self, row: usize) -> &mut Lanes {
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
    /// The last lane keeps its own value, since a landing does not use up "any number" of slots.
    last: Lanes,
    /// The lanes that take a neighbour's value, for costs and for parts.
    inner: Lanes,
    lower: Lanes,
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
    fn moved(&self, cells: &[i16], row: usize, by: usize, mask: &Lanes) -> Lanes {
        let own = &cells.as_chunks::<LANES>().0[row + 1];
        let moved: &Lanes = cells[row * LANES + by..].first_chunk().expect("the rows are padded");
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
