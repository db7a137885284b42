//! Where a thread keeps its work and its yards, so that other cores rarely touch them.

use crate::search::State;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A claim takes one part in this many of the tasks left.
const PARTS_PER_CLAIM: usize = 8;

/// A store keeps twice the yards that it last used, and this many more.
const SPARE_YARDS: usize = 8;

/// Keeps what one thread writes off the cache lines that the others read.
#[derive(Default)]
#[repr(align(128))]
pub struct Padded<T>(pub T);

/// Rising task numbers, which any thread may claim.
#[derive(Default)]
pub struct Queue {
    pub tasks: Vec<u32>,
    claimed: AtomicUsize,
}

impl Queue {
    pub fn clear(&mut self) {
        self.tasks.clear();
        *self.claimed.get_mut() = 0;
    }

    /// Claims shrink as the queue empties, for the threads to finish together.
    pub fn claim(&self) -> Option<&[u32]> {
        let size = self.tasks.len().checked_sub(self.claimed.load(Relaxed))? / PARTS_PER_CLAIM + 1;
        let first = self.claimed.fetch_add(size, Relaxed);
        self.tasks.get(first..)?.chunks(size).next()
    }
}

/// Where a yard is kept: in which thread's [`YardStore`], and where in that.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub thread: u32,
    pub position: u32,
}

/// The yards that one thread expanded in one level. Their memory is used again two levels later.
pub struct YardStore<S: State> {
    // Boxed, so that growing the list moves no yard.
    yards: Vec<Box<S>>,
    used: usize,
}

impl<S: State> Default for YardStore<S> {
    fn default() -> Self {
        Self { yards: Vec::new(), used: 0 }
    }
}

impl<S: State> YardStore<S> {
    pub fn clear(&mut self) {
        // The threads' shares vary. If each kept its largest, each could come to hold a whole
        // level.
        self.yards.truncate(2 * self.used + SPARE_YARDS);
        self.used = 0;
    }

    pub fn capacity(&self) -> usize {
        self.yards.len()
    }

    pub fn get(&self, position: u32) -> &S {
        &self.yards[position as usize]
    }

    /// Stores a copy of `yard`, and returns it with its position.
    pub fn add(&mut self, yard: &S) -> (&mut S, u32) {
        match self.yards.get_mut(self.used) {
            Some(old) => old.copy_from(yard),
            None => self.yards.push(Box::new(yard.clone())),
        }
        self.used += 1;
        (&mut self.yards[self.used - 1], self.used as u32 - 1)
    }
}
