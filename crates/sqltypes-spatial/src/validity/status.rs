//! The edges that the sweep line cuts, from the lowest up.
//!
//! The order is by place, not by key, so a standard tree cannot keep it. A list of short blocks
//! gives a binary search and small moves.

use std::cmp::Ordering;

const BLOCK: usize = 256;

/// The edges that the sweep line cuts, from the lowest up, in blocks. No block is empty unless it
/// is the only one.
pub(super) struct Status {
    blocks: Vec<Vec<u32>>,
}

/// A place between two edges.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    block: usize,
    index: usize,
}

impl Status {
    pub(super) fn new() -> Self {
        Self { blocks: vec![Vec::new()] }
    }

    /// Moves the edges that a vertex is on into `taken`. `side` is `Greater` for edges below it.
    pub(super) fn take_at(&mut self, side: impl Fn(u32) -> Ordering, taken: &mut Vec<u32>) -> Gap {
        let below = |edge: &u32| side(*edge) == Ordering::Greater;
        let full_blocks = &self.blocks[..self.blocks.len() - 1];
        let block = full_blocks.partition_point(|edges| edges.last().is_some_and(below));
        let index = self.blocks[block].partition_point(below);
        loop {
            let edges = &mut self.blocks[block];
            let count =
                edges[index..].iter().take_while(|edge| side(**edge) == Ordering::Equal).count();
            taken.extend(edges.drain(index..index + count));
            if index < edges.len() || block + 1 == self.blocks.len() {
                return Gap { block, index };
            }
            let next = self.blocks.remove(block + 1);
            self.blocks[block].extend(next);
        }
    }

    /// Puts `edges` into a gap that `take_at` just gave, and gives the edges below and above it.
    pub(super) fn fill(&mut self, Gap { block, index }: Gap, edges: &[u32]) -> [Option<u32>; 2] {
        let below = match index {
            0 => block.checked_sub(1).and_then(|before| self.blocks[before].last()),
            _ => self.blocks[block].get(index - 1),
        };
        let neighbours = [below.copied(), self.blocks[block].get(index).copied()];
        self.blocks[block].splice(index..index, edges.iter().copied());
        let length = self.blocks[block].len();
        if length > 2 * BLOCK || (length == 0 && self.blocks.len() > 1) {
            let whole = std::mem::take(&mut self.blocks[block]);
            self.blocks.splice(block..=block, whole.chunks(BLOCK).map(<[u32]>::to_vec));
        }
        neighbours
    }
}
