//! The optimum by trying every plan. It shares nothing with the product.

use std::collections::HashMap;

pub type Stacks = Vec<Vec<u8>>;

/// The fewest relocations under the widest reading of the rules: any due block may be the next
/// target, even one under an equal that could leave. The yard must be feasible.
pub fn optimum(stacks: &Stacks, height: usize) -> usize {
    let mut search = Search { stacks: stacks.clone(), height, refuted: HashMap::new() };
    (0..).find(|&limit| search.empties(limit)).expect("the range has no end")
}

struct Search {
    stacks: Stacks,
    height: usize,
    /// For a yard between two digs, a number of relocations that is too few.
    refuted: HashMap<Stacks, usize>,
}

/// The only cut: a block above a smaller one must move.
pub fn blocking(stacks: &Stacks) -> usize {
    let count = |stack: &Vec<u8>| {
        (0..stack.len()).filter(|&tier| stack[..tier].iter().any(|&b| b < stack[tier])).count()
    };
    stacks.iter().map(count).sum()
}

impl Search {
    fn empties(&mut self, left: usize) -> bool {
        let Some(&due) = self.stacks.iter().flatten().min() else { return true };
        let mut key = self.stacks.clone();
        key.sort();
        if self.refuted.get(&key).is_some_and(|&too_few| too_few >= left) {
            return false;
        }
        for source in 0..self.stacks.len() {
            for tier in (0..self.stacks[source].len()).rev() {
                if self.stacks[source][tier] == due && self.digs(source, tier, left) {
                    return true;
                }
            }
        }
        self.refuted.insert(key, left);
        false
    }

    fn digs(&mut self, source: usize, tier: usize, left: usize) -> bool {
        if blocking(&self.stacks) > left {
            return false;
        }
        let block = self.stacks[source].pop().expect("the target is there");
        let mut found = self.stacks[source].len() == tier && self.empties(left);
        for to in 0..self.stacks.len() {
            let is_blocker = self.stacks[source].len() > tier;
            let has_room = to != source && self.stacks[to].len() < self.height;
            if !found && is_blocker && has_room && left > 0 {
                self.stacks[to].push(block);
                found = self.digs(source, tier, left - 1);
                self.stacks[to].pop();
            }
        }
        self.stacks[source].push(block);
        found
    }
}
