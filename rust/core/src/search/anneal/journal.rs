//! A list whose entries can be changed for one step, and then kept or put back.

use std::ops::Deref;

pub struct Journal<T> {
    entries: Vec<T>,
    /// The entries that this step has changed.
    changed: Vec<u32>,
    /// Their old values, in the same order. Any further ones are spare buffers.
    old: Vec<T>,
}

impl<T> Deref for Journal<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.entries
    }
}

impl<T: Clone> Journal<T> {
    pub fn new(entries: Vec<T>) -> Self {
        Self { entries, changed: vec![], old: vec![] }
    }

    /// `copy(to, from)` saves the old value into a buffer, without allocating.
    #[inline(always)]
    pub fn change(&mut self, index: u32, copy: impl FnOnce(&mut T, &T)) -> &mut T {
        let entry = &mut self.entries[index as usize];
        if !self.changed.contains(&index) {
            match self.old.get_mut(self.changed.len()) {
                Some(buffer) => copy(buffer, entry),
                None => self.old.push(entry.clone()),
            }
            self.changed.push(index);
        }
        entry
    }

    /// Each changed entry's index, with its old value.
    #[inline(always)]
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (u32, &T)> {
        self.changed.iter().copied().zip(&self.old)
    }

    /// Ends the step, and keeps its changes.
    #[inline(always)]
    pub fn commit(&mut self) {
        self.changed.clear();
    }

    /// Ends the step, and puts the old values back.
    #[inline(always)]
    pub fn roll_back(&mut self) {
        for (index, old) in self.changed.drain(..).zip(&mut self.old) {
            std::mem::swap(&mut self.entries[index as usize], old);
        }
    }
}
