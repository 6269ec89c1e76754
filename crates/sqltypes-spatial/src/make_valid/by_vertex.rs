//! Edges, filed under a vertex of each.

/// The edges of each vertex form a chain, from which they are taken in the order of their numbers.
pub(super) struct EdgesByVertex {
    first: Vec<Option<u32>>,
    next: Vec<Option<u32>>,
}

impl EdgesByVertex {
    /// `vertices` has the vertex of each edge, in order.
    pub(super) fn new(
        vertex_count: u32,
        vertices: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator,
    ) -> Self {
        let mut first = vec![None; vertex_count as usize];
        let mut next = vec![None; vertices.len()];
        for (edge, vertex) in vertices.enumerate().rev() {
            next[edge] = first[vertex as usize].replace(edge as u32);
        }
        Self { first, next }
    }

    /// Takes a vertex's next edge, if that is one that is wanted.
    pub(super) fn take_if(&mut self, vertex: u32, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let edge = self.first[vertex as usize].filter(|edge| is_wanted(*edge))?;
        self.first[vertex as usize] = self.next[edge as usize];
        Some(edge)
    }

    /// Replaces the contents of `edges` with all that a vertex has.
    pub(super) fn take_all(&mut self, vertex: u32, edges: &mut Vec<u32>) {
        edges.clear();
        while let Some(edge) = self.take_if(vertex, |_| true) {
            edges.push(edge);
        }
    }
}
