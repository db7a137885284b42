//! Finds plans with a beam that the price table guides.
//!
//! The sum that bounds the starting yard can be taken over the rest of any later yard. It is the
//! moves so far, the price of each blocking block's next move, and what each stack can still earn.
//! That *rating* rises only when a move goes against the table, so it shows a mistake at once.

use crate::bounds::histories::{Block, NONE, Periods, Ratings, Tree};
use crate::runtime::{Budget, Clock, mix, work};
use crate::settings::BRANCHING;

/// A block on a stack, or the ground. Yards share their cells, so a move makes just one.
#[derive(Clone, Copy)]
struct Cell {
    block: Block,
    sigma: Block,
    free: u32,
    under: u32,
    /// The block's next move, if that is listed.
    event: u32,
    /// Its part of the rating: that move's price, or what the stack earns once the block has left.
    worth: i32,
    /// Of the blocks from here down.
    fingerprint: u64,
}

/// A yard of the beam. The top cell of each of its stacks is kept apart, in `tops`.
#[derive(Clone, Copy)]
struct Member {
    /// The rating, less what the stacks can earn under their present σ.
    settled: i32,
    fingerprint: u64,
    last_move: u32,
}

/// A member's successor, before it is made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    rating: i32,
    fingerprint: u64,
    member: u32,
    /// The source again if the member's dig is over.
    destination: u32,
    source: u32,
}

struct Beam<'a> {
    periods: &'a Periods,
    tree: &'a Tree,
    ratings: Ratings<'a>,
    cells: Vec<Cell>,
    /// Each move's destination, and the move before it.
    moves: Vec<(u32, u32)>,
    members: Vec<Member>,
    tops: Vec<u32>,
    children: Vec<Child>,
}

/// The destinations of the best plan that the beam finds, if it has fewer moves than
/// `to_beat`.
pub fn guided_plan(
    (periods, tree, ratings): (&Periods, &Tree, Ratings),
    to_beat: usize,
    budget: &mut Budget,
    clock: &Clock,
) -> Option<Vec<u32>> {
    let ceiling = (to_beat as i64 - 1).saturating_mul(ratings.unit().into()).min(i32::MAX.into());
    let mut beam = Beam::new(periods, tree, ratings);
    for target in 1..=periods.blocks {
        beam.ratings.enter(target);
        while beam.is_digging(target) {
            beam.expand(target, ceiling as i32);
            budget.charge(work::GUIDED_CHILD * beam.tops.len() as u64);
            beam.select(BRANCHING.beam_width);
            (!beam.members.is_empty() && !clock.expired()).then_some(())?;
        }
        beam.retrieve(target);
    }
    let mut last = beam.members.iter().min_by_key(|member| member.settled)?.last_move;
    let mut plan = Vec::new();
    while let Some(&(destination, before)) = beam.moves.get(last as usize) {
        plan.push(destination);
        last = before;
    }
    plan.reverse();
    Some(plan).filter(|plan| plan.len() < to_beat)
}

impl<'a> Beam<'a> {
    fn new(periods: &'a Periods, tree: &'a Tree, ratings: Ratings<'a>) -> Self {
        let (cells, moves, members, tops, children) = Default::default();
        let mut beam = Self { periods, tree, ratings, cells, moves, members, tops, children };
        let first_events = tree.first_events();
        let mut start = Member { settled: 0, fingerprint: 0, last_move: NONE };
        for stack in &periods.stacks {
            let (block, sigma, free) = (stack.ground, stack.ground, stack.limit as u32);
            let fingerprint = mix(block.into());
            beam.cells.push(Cell {
                block,
                sigma,
                free,
                under: NONE,
                event: NONE,
                worth: 0,
                fingerprint,
            });
            for &block in &stack.blocks {
                let event = first_events[usize::from(block)].map_or(NONE, |event| event as u32);
                let cell = beam.cell_on(beam.cells.len() as u32 - 1, block, event);
                start.settled += cell.worth;
                beam.cells.push(cell);
            }
            beam.tops.push(beam.cells.len() as u32 - 1);
        }
        beam.members.push(start);
        beam
    }

    #[inline(always)]
    fn cell_on(&self, under: u32, block: Block, event: u32) -> Cell {
        let Cell { sigma, free, fingerprint, .. } = self.cells[under as usize];
        let worth = match self.tree.events.get(event as usize) {
            _ if block < sigma => self.ratings.after(block, sigma, free),
            Some(event) => self.ratings.units(event.price),
            None => self.ratings.units(self.tree.base_prices[usize::from(block)]),
        };
        let fingerprint = mix(fingerprint ^ u64::from(block));
        Cell { block, sigma: sigma.min(block), free: free - 1, under, event, worth, fingerprint }
    }

    #[inline(always)]
    fn landing(&self, mover: &Cell, under: u32) -> Cell {
        let sigma = self.cells[under as usize].sigma;
        let is_listed = mover.event != NONE && sigma < mover.block;
        let event = is_listed.then(|| self.tree.child(mover.event as usize, sigma)).flatten();
        self.cell_on(under, mover.block, event.map_or(NONE, |event| event as u32))
    }

    fn tops_of(&self, member: usize) -> &[u32] {
        let width = self.periods.stacks.len();
        &self.tops[member * width..][..width]
    }

    /// The target's stack, and its top cell.
    fn source(&self, member: usize, target: Block) -> (usize, Cell) {
        let tops = self.tops_of(member).iter().map(|&top| self.cells[top as usize]);
        tops.enumerate().find(|(_, top)| top.sigma == target).expect("the target is in the yard")
    }

    fn is_digging(&self, target: Block) -> bool {
        (0..self.members.len()).any(|member| self.source(member, target).1.block != target)
    }

    /// The first listed move under `cell` in this dig.
    fn next_event(&self, mut cell: Cell, target: Block) -> u32 {
        while cell.block != target {
            cell = self.cells[cell.under as usize];
            if cell.event != NONE {
                return cell.event;
            }
        }
        NONE
    }

    fn expand(&mut self, target: Block, ceiling: i32) {
        let mut children = std::mem::take(&mut self.children);
        children.clear();
        for (index, member) in self.members.iter().enumerate() {
            let (source, mover) = self.source(index, target);
            let rows = self.ratings.before(self.next_event(mover, target));
            let others =
                self.tops_of(index).iter().enumerate().filter(|&(stack, _)| stack != source);
            let earned = |cell: &Cell| rows(cell.sigma, cell.free);
            let rating = member.settled
                + others.clone().map(|(_, &top)| earned(&self.cells[top as usize])).sum::<i32>();
            let (fingerprint, source) = (member.fingerprint, source as u32);
            let waiting =
                Child { rating, fingerprint, member: index as u32, destination: source, source };
            if mover.block == target {
                children.push(waiting);
                continue;
            }
            let lifted = rating + self.ratings.unit() - mover.worth;
            for (stack, &top) in others.filter(|&(_, &top)| self.cells[top as usize].free > 0) {
                let (old, new) = (&self.cells[top as usize], self.landing(&mover, top));
                let rating = lifted + new.worth + earned(&new) - earned(old);
                if rating <= ceiling {
                    let change = [&mover, &self.cells[mover.under as usize], old, &new];
                    let fingerprint =
                        change.iter().fold(fingerprint, |all, cell| all ^ cell.fingerprint);
                    children.push(Child {
                        rating,
                        fingerprint,
                        destination: stack as u32,
                        ..waiting
                    });
                }
            }
        }
        self.children = children;
    }

    fn select(&mut self, width: usize) {
        // A margin is kept for the children that turn out to be the same yard.
        let shortlist = width + width / 2;
        if self.children.len() > shortlist {
            self.children.select_nth_unstable(shortlist);
            self.children.truncate(shortlist);
        }
        self.children.sort_unstable();
        self.children.dedup_by_key(|child| child.fingerprint);
        self.children.truncate(width);
        let (mut members, mut tops) =
            (Vec::with_capacity(width), Vec::with_capacity(self.tops.len()));
        for &Child { member, source, destination, fingerprint, .. } in &self.children {
            let (first, mut new) = (tops.len(), self.members[member as usize]);
            tops.extend_from_slice(self.tops_of(member as usize));
            if source != destination {
                let (from, to) = (first + source as usize, first + destination as usize);
                let mover = self.cells[tops[from] as usize];
                let cell = self.landing(&mover, tops[to]);
                (tops[from], tops[to]) = (mover.under, self.cells.len() as u32);
                let settled = new.settled + self.ratings.unit() - mover.worth + cell.worth;
                self.cells.push(cell);
                self.moves.push((destination, new.last_move));
                new = Member { settled, fingerprint, last_move: self.moves.len() as u32 - 1 };
            }
            members.push(new);
        }
        (self.members, self.tops) = (members, tops);
    }

    fn retrieve(&mut self, target: Block) {
        for index in 0..self.members.len() {
            let (source, cell) = self.source(index, target);
            self.tops[index * self.periods.stacks.len() + source] = cell.under;
            self.members[index].settled -= cell.worth;
            self.members[index].fingerprint ^=
                cell.fingerprint ^ self.cells[cell.under as usize].fingerprint;
        }
    }
}
