//! The states from the root to a node, for a cursor that copies a state rather than undo a move.

pub struct Path<T> {
    /// Those beyond `depth` are spare.
    states: Vec<T>,
    depth: usize,
}

impl<T: Clone> Path<T> {
    pub fn new(root: T) -> Self {
        Self { states: vec![root], depth: 0 }
    }

    pub fn restart(&mut self) {
        self.depth = 0;
    }

    #[inline(always)]
    pub fn last(&self) -> &T {
        &self.states[self.depth]
    }

    /// Adds a copy of the last state, and returns it.
    #[inline(always)]
    pub fn push(&mut self, copy: impl FnOnce(&mut T, &T)) -> &mut T {
        self.depth += 1;
        match self.states.get_disjoint_mut([self.depth - 1, self.depth]) {
            Ok([parent, child]) => copy(child, parent),
            Err(_) => self.states.push(self.states[self.depth - 1].clone()),
        }
        &mut self.states[self.depth]
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.depth -= 1;
    }
}
