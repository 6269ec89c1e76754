//! The pieces into which a graph's edges divide the sphere, and which of them are filled.
//!
//! Stepping over an edge that was given an odd number of times leads from a filled face to an empty one, or
//! back. An edge that was given an even number of times divides nothing.

use super::graph::{Edge, Graph};
use super::sweep::Layout;
use crate::groups::Groups;

/// An edge of the boundary, directed so that the filled face is on its left.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) face: u32,
    pub(super) from: u32,
    pub(super) to: u32,
}

pub(super) struct Faces {
    layout: Layout,
    /// For each edge, whether the face above it is filled.
    is_filled_above: Vec<bool>,
    /// Whether the face below all edges is filled.
    is_bottom_filled: bool,
    /// The sides of edges that look onto the same face. The two ends of the sweep line come last.
    sides: Groups,
}

fn side_below(edge: u32) -> u32 {
    2 * edge
}

fn side_above(edge: u32) -> u32 {
    2 * edge + 1
}

impl Faces {
    /// At first, the face below all edges is taken to be empty.
    pub(super) fn new(graph: &Graph, layout: Layout) -> Self {
        let count = graph.edges.len() as u32;
        let mut sides = Groups::default();
        sides.grow_to(2 * graph.edges.len() + 2);
        let mut is_filled_above = vec![false; graph.edges.len()];
        for &[lower, upper] in &layout.neighbours {
            sides.join(side_above(lower.unwrap_or(count)), side_below(upper.unwrap_or(count)));
            if let Some(upper) = upper {
                let is_filled_between = lower.is_some_and(|lower| is_filled_above[lower as usize]);
                is_filled_above[upper as usize] =
                    is_filled_between != graph.edges[upper as usize].is_odd;
            }
        }
        for (_, edge) in graph.edges.iter().zip(0..).filter(|(edge, _)| !edge.is_odd) {
            sides.join(side_below(edge), side_above(edge));
        }
        Self { layout, is_filled_above, is_bottom_filled: false, sides }
    }

    /// Fills the empty faces, and empties the filled ones.
    pub(super) fn fill_the_others(&mut self) {
        self.is_bottom_filled = !self.is_bottom_filled;
        self.is_filled_above.iter_mut().for_each(|is_filled| *is_filled = !*is_filled);
    }

    /// If a flat map has cut the area open, this says whether the filled faces are the ones that it cut.
    pub(super) fn is_seam_filled(&self, graph: &Graph) -> Option<bool> {
        graph.edges.iter().position(Edge::is_seam).map(|edge| self.is_filled_above[edge])
    }

    pub(super) fn boundary(&mut self, graph: &Graph) -> Vec<Step> {
        let mut steps = Vec::with_capacity(graph.edges.len());
        for (&Edge { from, to, .. }, edge) in
            graph.edges.iter().zip(0..).filter(|(edge, _)| edge.is_odd)
        {
            let is_filled_above = self.is_filled_above[edge as usize];
            let face =
                self.sides.find(if is_filled_above { side_above(edge) } else { side_below(edge) });
            let is_filled_left = is_filled_above == self.layout.is_forward[edge as usize];
            steps.push(if is_filled_left {
                Step { face, from, to }
            } else {
                Step { face, from: to, to: from }
            });
        }
        steps
    }

    /// The edges that have no filled face on either side. A seam is the map's, and not the shape's.
    pub(super) fn loose_edges(&self, graph: &Graph) -> impl Iterator<Item = u32> {
        let is_loose = |&number: &u32| {
            let edge = graph.edges[number as usize];
            !edge.is_odd && !edge.is_seam() && !self.is_filled_above[number as usize]
        };
        (0..graph.edges.len() as u32).filter(is_loose).collect::<Vec<_>>().into_iter()
    }

    /// The vertices that have no edge, and lie in an empty face.
    pub(super) fn loose_vertices(&self) -> impl Iterator<Item = u32> {
        self.layout.lone_vertices.iter().filter_map(|lone| {
            let is_filled = lone
                .edge_below
                .map_or(self.is_bottom_filled, |edge| self.is_filled_above[edge as usize]);
            (!is_filled).then_some(lone.vertex)
        })
    }
}
