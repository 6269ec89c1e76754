//! A shape's paths as numbered vertices, and the edges between them.

use super::flat_map::borders_along;
use super::ground::Ground;
use super::parts::Path;
use crate::Coord;
use crate::sort;
use crate::sphere::axis;
use crate::vector::Vector;

#[derive(Clone, Copy)]
struct Vertex {
    coord: Coord,
    position: Vector,
    /// Of vertices at one place, the one with the least rank stays. Those that were given come first.
    rank: u32,
}

/// All that runs between two vertices, in the direction in which it was first given.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    /// Whether it was given an odd number of times. Only such an edge is a boundary.
    pub(super) is_odd: bool,
    /// Whether it was given an odd number of times on a flat map's left border, and on its right one.
    on_borders: [bool; 2],
}

impl Edge {
    /// Whether a flat map has cut the area open along this edge.
    pub(super) fn is_seam(&self) -> bool {
        self.on_borders == [true; 2] && !self.is_odd
    }

    fn absorb(&mut self, other: Self) {
        self.is_odd ^= other.is_odd;
        self.on_borders[0] ^= other.on_borders[0];
        self.on_borders[1] ^= other.on_borders[1];
    }
}

/// The places where edges must be cut.
#[derive(Default)]
pub(super) struct Cuts {
    /// An edge, and a vertex that lies on it.
    pub(super) touches: Vec<(u32, u32)>,
    /// Two edges that cross.
    pub(super) crossings: Vec<[u32; 2]>,
}

impl Cuts {
    pub(super) fn count(&self) -> usize {
        self.touches.len() + self.crossings.len()
    }
}

/// No two vertices are at one place, and no two edges have the same ends.
pub(super) struct Graph {
    ground: Ground,
    /// Places that are this close, in radians, are the same place.
    pub(super) tolerance: f64,
    /// In the order of the sweep.
    vertices: Vec<Vertex>,
    /// In the order in which they were given.
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    /// `lies_flat` says whether the paths may have been cut open by a flat map.
    pub(super) fn new(paths: &[&Path], ground: Ground, tolerance: f64, lies_flat: bool) -> Self {
        let count = paths.iter().map(|path| path.len()).sum();
        let mut graph = Self {
            ground,
            tolerance,
            vertices: Vec::with_capacity(count),
            edges: Vec::with_capacity(count),
        };
        for path in paths {
            let mut from = graph.add_vertex(path[0], graph.vertex_count());
            for ends in path.windows(2) {
                let to = graph.add_vertex(ends[1], graph.vertex_count());
                let on_borders =
                    if lies_flat { borders_along(ends[0], ends[1]) } else { [false; 2] };
                graph.edges.push(Edge { from, to, is_odd: true, on_borders });
                from = to;
            }
        }
        graph.tidy();
        graph
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    pub(super) fn coord(&self, vertex: u32) -> Coord {
        self.vertices[vertex as usize].coord
    }

    pub(super) fn position(&self, vertex: u32) -> Vector {
        self.vertices[vertex as usize].position
    }

    /// How many vertices the sweep meets before a place.
    pub(super) fn vertices_before(&self, place: Vector) -> u32 {
        self.vertices.partition_point(|vertex| axis::by_angle(vertex.position, place).is_lt())
            as u32
    }

    fn add_vertex(&mut self, coord: Coord, rank: u32) -> u32 {
        self.vertices.push(Vertex { coord, position: self.ground.position(coord), rank });
        self.vertex_count() - 1
    }

    /// Makes a vertex of each crossing, and leads each edge through the vertices that lie on it.
    pub(super) fn cut(&mut self, Cuts { mut touches, crossings }: Cuts) {
        for [a, b] in crossings {
            let [earlier, later] = [a.min(b), a.max(b)].map(|edge| {
                let Edge { from, to, .. } = self.edges[edge as usize];
                [self.coord(from), self.coord(to)]
            });
            let vertex = self.add_vertex(self.ground.crossing(earlier, later), u32::MAX);
            touches.extend([(a, vertex), (b, vertex)]);
        }
        let mut stops: Vec<_> = touches
            .into_iter()
            .map(|(edge, vertex)| (edge, self.progress(edge, vertex), vertex))
            .collect();
        sort::by(&mut stops, |a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut pieces = Vec::with_capacity(self.edges.len() + stops.len());
        let mut stops = stops.into_iter().peekable();
        for (mut rest, number) in self.edges.iter().copied().zip(0..) {
            while let Some((.., vertex)) = stops.next_if(|(edge, ..)| *edge == number) {
                pieces.push(Edge { to: vertex, ..rest });
                rest.from = vertex;
            }
            pieces.push(rest);
        }
        self.edges = pieces;
        self.tidy();
    }

    /// A number that grows as a vertex lies further along an edge.
    fn progress(&self, edge: u32, vertex: u32) -> f64 {
        let Edge { from, to, .. } = self.edges[edge as usize];
        let start = self.position(from);
        (self.position(vertex) - start).dot(self.position(to) - start)
    }

    fn tidy(&mut self) {
        while !self.merge_vertices() {}
        self.merge_edges();
    }

    /// Sorts the vertices, and keeps one of those at each place. Gives false if that one is not quite
    /// where its place was sorted, so that the order must be found again.
    fn merge_vertices(&mut self) -> bool {
        let positions: Vec<Vector> = self.vertices.iter().map(|vertex| vertex.position).collect();
        let mut new_number = vec![0; positions.len()];
        let mut kept = Vec::with_capacity(positions.len());
        let mut is_in_order = true;
        for place in axis::in_sweep_order(&positions, self.tolerance).chunk_by(|a, b| a.0 == b.0) {
            let mut survivor = self.vertices[place[0].1 as usize];
            for &(_, number) in place {
                new_number[number as usize] = kept.len() as u32;
                let vertex = self.vertices[number as usize];
                if vertex.rank < survivor.rank {
                    survivor = vertex;
                }
            }
            is_in_order &= survivor.position == place[0].0;
            kept.push(survivor);
        }
        self.vertices = kept;
        for edge in &mut self.edges {
            edge.from = new_number[edge.from as usize];
            edge.to = new_number[edge.to as usize];
        }
        is_in_order
    }

    /// Drops the edges that have no length, and keeps the first of those that have the same ends.
    fn merge_edges(&mut self) {
        let ends = |edge: &Edge| {
            u64::from(edge.from.min(edge.to)) << 32 | u64::from(edge.from.max(edge.to))
        };
        let mut by_ends: Vec<(u64, usize)> = self.edges.iter().map(ends).zip(0..).collect();
        sort::by(&mut by_ends, Ord::cmp);
        for same in by_ends.chunk_by(|a, b| a.0 == b.0) {
            for &(_, later) in &same[1..] {
                let repeated = self.edges[later];
                self.edges[same[0].1].absorb(repeated);
                self.edges[later].to = repeated.from;
            }
        }
        self.edges.retain(|edge| edge.from != edge.to);
    }
}
