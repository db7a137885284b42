//! Finds plans with a beam that the Lagrangian table guides.
//!
//! The sum that bounds the starting yard can be taken over the rest of any later yard. It is the
//! moves so far, the multiplier of each blocking block's next move, and the least that each stack
//! still pays. That *rating* rises only when a move goes against the table, so it shows a mistake
//! at once.

use crate::bounds::histories::{Block, NO_MOVE, Periods, Ratings, Tree};
use crate::runtime::{Budget, Clock, mix, work};
use crate::settings::BRANCHING;
use crate::yard::has_room;

/// In place of the index of a cell or a link.
const NOTHING: u32 = u32::MAX;

/// A block on a stack, or the ground. Yards share their cells, so a move makes just one.
#[derive(Clone, Copy)]
struct Cell {
    block: Block,
    sigma: Block,
    free: u32,
    under: u32,
    /// The block's next move, if that is listed.
    next_move: u32,
    /// Its part of the rating: that move's multiplier, or for a well-placed block what the stack
    /// pays once it has left.
    worth: i32,
    /// Of the blocks from here down.
    fingerprint: u64,
}

impl Cell {
    fn ground(ground: Block, limit: usize) -> Self {
        Self {
            block: ground,
            sigma: ground,
            free: limit as u32,
            under: NOTHING,
            next_move: NO_MOVE,
            worth: 0,
            fingerprint: mix(ground.into()),
        }
    }
}

/// One relocation of a plan. Plans share their starts, so each is a list linked from its end.
struct Link {
    destination: u32,
    previous: u32,
}

/// A yard of the beam. The top cell of each of its stacks is kept apart, in `tops`.
#[derive(Clone, Copy)]
struct Member {
    /// The rating, less what the stacks pay under their present σ.
    settled: i32,
    fingerprint: u64,
    last_link: u32,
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

pub struct Beam<'a> {
    periods: &'a Periods,
    tree: &'a Tree,
    ratings: Ratings<'a>,
    cells: Vec<Cell>,
    links: Vec<Link>,
    members: Vec<Member>,
    tops: Vec<u32>,
    children: Vec<Child>,
}

impl<'a> Beam<'a> {
    pub fn new(periods: &'a Periods, tree: &'a Tree, ratings: Ratings<'a>) -> Self {
        let mut beam = Self {
            periods,
            tree,
            ratings,
            cells: Vec::new(),
            links: Vec::new(),
            members: Vec::new(),
            tops: Vec::new(),
            children: Vec::new(),
        };
        let first_moves = tree.first_moves();
        let mut start = Member { settled: 0, fingerprint: 0, last_link: NOTHING };
        for stack in &periods.stacks {
            beam.cells.push(Cell::ground(stack.ground, stack.limit));
            for &block in &stack.blocks {
                let next_move = first_moves[usize::from(block)].map_or(NO_MOVE, |id| id as u32);
                let cell = beam.cell_on(beam.cells.len() as u32 - 1, block, next_move);
                start.settled += cell.worth;
                beam.cells.push(cell);
            }
            beam.tops.push(beam.cells.len() as u32 - 1);
        }
        beam.members.push(start);
        beam
    }

    /// The destinations of the best plan that it finds, if that has fewer moves than `to_beat`.
    pub fn run(mut self, to_beat: usize, budget: &mut Budget, clock: &Clock) -> Option<Vec<u32>> {
        let ceiling = (to_beat as i64 - 1).saturating_mul(self.ratings.unit().into());
        let ceiling = ceiling.min(i32::MAX.into()) as i32;
        for target in 1..=self.periods.blocks {
            self.ratings.enter(target);
            while self.is_digging(target) {
                self.expand(target, ceiling);
                budget.charge(work::GUIDED_CHILD * self.tops.len() as u64);
                self.select(BRANCHING.beam_width);
                if self.members.is_empty() || clock.expired() {
                    return None;
                }
            }
            self.retrieve(target);
        }
        let mut last = self.members.iter().min_by_key(|member| member.settled)?.last_link;
        let mut plan = Vec::new();
        while let Some(link) = self.links.get(last as usize) {
            plan.push(link.destination);
            last = link.previous;
        }
        plan.reverse();
        if plan.len() < to_beat { Some(plan) } else { None }
    }

    #[inline(always)]
    fn cell_on(&self, under: u32, block: Block, next_move: u32) -> Cell {
        let Cell { sigma, free, fingerprint, .. } = self.cells[under as usize];
        let worth = if block < sigma {
            self.ratings.after(block, sigma, free)
        } else if let Some(listed) = self.tree.moves.get(next_move as usize) {
            self.ratings.units(listed.multiplier)
        } else {
            self.ratings.units(self.tree.base_multipliers[usize::from(block)])
        };
        let fingerprint = mix(fingerprint ^ u64::from(block));
        Cell {
            block,
            sigma: sigma.min(block),
            free: free - 1,
            under,
            next_move,
            worth,
            fingerprint,
        }
    }

    /// The cell that `mover` becomes on the cell `under`.
    #[inline(always)]
    fn landing(&self, mover: &Cell, under: u32) -> Cell {
        let sigma = self.cells[under as usize].sigma;
        let mut next_move = NO_MOVE;
        if mover.next_move != NO_MOVE
            && sigma < mover.block
            && let Some(child) = self.tree.child(mover.next_move as usize, sigma)
        {
            next_move = child as u32;
        }
        self.cell_on(under, mover.block, next_move)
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
    fn next_listed_move(&self, mut cell: Cell, target: Block) -> u32 {
        while cell.block != target {
            cell = self.cells[cell.under as usize];
            if cell.next_move != NO_MOVE {
                return cell.next_move;
            }
        }
        NO_MOVE
    }

    /// Lists each member's children whose rating is within `ceiling`.
    fn expand(&mut self, target: Block, ceiling: i32) {
        let mut children = std::mem::take(&mut self.children);
        children.clear();
        for (index, member) in self.members.iter().enumerate() {
            let (source, mover) = self.source(index, target);
            let rows = self.ratings.before(self.next_listed_move(mover, target));
            let to_pay = |cell: &Cell| rows(cell.sigma, cell.free);
            let others =
                self.tops_of(index).iter().enumerate().filter(|&(stack, _)| stack != source);
            let others_pay: i32 =
                others.clone().map(|(_, &top)| to_pay(&self.cells[top as usize])).sum();
            let unmoved = Child {
                rating: member.settled + others_pay,
                fingerprint: member.fingerprint,
                member: index as u32,
                destination: source as u32,
                source: source as u32,
            };
            if mover.block == target {
                children.push(unmoved);
                continue;
            }
            let lifted = unmoved.rating + self.ratings.unit() - mover.worth;
            for (stack, &top) in others {
                let old = &self.cells[top as usize];
                if !has_room(old.free as usize) {
                    continue;
                }
                let new = self.landing(&mover, top);
                let rating = lifted + new.worth + to_pay(&new) - to_pay(old);
                if rating <= ceiling {
                    let fingerprint = member.fingerprint
                        ^ mover.fingerprint
                        ^ self.cells[mover.under as usize].fingerprint
                        ^ old.fingerprint
                        ^ new.fingerprint;
                    children.push(Child {
                        rating,
                        fingerprint,
                        destination: stack as u32,
                        ..unmoved
                    });
                }
            }
        }
        self.children = children;
    }

    /// Makes the best `width` different children the new members.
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
        let mut members = Vec::with_capacity(width);
        let mut tops = Vec::with_capacity(self.tops.len());
        for &Child { member, source, destination, fingerprint, .. } in &self.children {
            let first = tops.len();
            let mut new = self.members[member as usize];
            tops.extend_from_slice(self.tops_of(member as usize));
            if source != destination {
                let (from, to) = (first + source as usize, first + destination as usize);
                let mover = self.cells[tops[from] as usize];
                let cell = self.landing(&mover, tops[to]);
                tops[from] = mover.under;
                tops[to] = self.cells.len() as u32;
                self.cells.push(cell);
                self.links.push(Link { destination, previous: new.last_link });
                let settled = new.settled + self.ratings.unit() - mover.worth + cell.worth;
                new = Member { settled, fingerprint, last_link: self.links.len() as u32 - 1 };
            }
            members.push(new);
        }
        self.members = members;
        self.tops = tops;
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
