//! The rings of some polygons as numbered vertices and the edges between them.

use std::cmp::Ordering;

use super::fault::{Checked, Flaw, Point};
use super::surface::Surface;
use crate::sort;

/// The closed rings of one polygon.
pub(crate) type Rings = Vec<Vec<Point>>;

/// An edge between two numbered vertices, which are in the order of the sweep.
#[derive(Clone, Copy)]
pub(super) struct Edge<Course> {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) ring: u32,
    pub(super) inside_above: bool,
    course: Course,
}

pub(super) struct Edges<S: Surface> {
    surface: S,
    /// In the order of the sweep, each with the point that it was given as.
    vertices: Vec<(S::Position, Point)>,
    /// The edges, sorted by their first vertex. Those that the sweep adds come after the rest.
    pub(super) all: Vec<Edge<S::Course>>,
    polygon_of_ring: Vec<u32>,
}

impl<S: Surface> Edges<S> {
    pub(super) fn new(surface: S, polygons: &[Rings]) -> Checked<Self> {
        let open_rings = || polygons.iter().flatten().map(|ring| &ring[1..]);
        let points: Vec<Point> = open_rings().flatten().copied().collect();
        let mut vertex_of_point = vec![0; points.len()];
        let mut vertices: Vec<(S::Position, Point)> = Vec::with_capacity(points.len());
        for (position, point) in surface.in_sweep_order(&points) {
            if vertices.last().is_none_or(|last| last.0 != position) {
                vertices.push((position, points[point as usize]));
            }
            vertex_of_point[point as usize] = vertices.len() as u32 - 1;
        }
        let mut edges = Self {
            surface,
            vertices,
            all: Vec::with_capacity(points.len()),
            polygon_of_ring: Vec::new(),
        };
        let mut unread = &vertex_of_point[..];
        for (rings, polygon) in polygons.iter().zip(0..) {
            for (index, ring) in rings.iter().enumerate() {
                let (open, rest) = unread.split_at(ring.len() - 1);
                unread = rest;
                if edges.add_ring(open, polygon, index == 0) < 3 {
                    return Err(Flaw::TooFewPoints.at(ring[0]));
                }
            }
        }
        sort::by_key(&mut edges.all, |edge| edge.first);
        Ok(edges)
    }

    /// Adds a ring's edges, and gives their number.
    fn add_ring(&mut self, open: &[u32], polygon: u32, is_first: bool) -> usize {
        let ring = self.polygon_of_ring.len() as u32;
        let before = self.all.len();
        self.polygon_of_ring.push(polygon);
        let next = open.iter().skip(1).chain(open.first());
        let steps = open.iter().copied().zip(next.copied()).filter(|(from, to)| from != to);
        let inside_is_left = S::ORIENTED || self.is_anticlockwise(steps.clone()) == is_first;
        for (from, to) in steps {
            let early = self.position(from.min(to));
            let late = self.position(from.max(to));
            let forward = (from < to) != S::height_at_start(early, late).is_some();
            let (first, last) = if forward { (from, to) } else { (to, from) };
            let course = S::course(self.position(first), self.position(last));
            self.all.push(Edge {
                first,
                last,
                ring,
                inside_above: forward == inside_is_left,
                course,
            });
        }
        self.all.len() - before
    }

    /// Where the sweep first meets a ring, the ring is above the lowest of its edges.
    fn is_anticlockwise(&self, steps: impl Iterator<Item = (u32, u32)>) -> bool {
        let lowest = steps.min_by(|&(a, b), &(c, d)| {
            a.min(b).cmp(&c.min(d)).then_with(|| self.upwards(a.min(b), a.max(b), c.max(d)))
        });
        lowest.is_some_and(|(from, to)| from < to)
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    pub(super) fn position(&self, vertex: u32) -> S::Position {
        self.vertices[vertex as usize].0
    }

    pub(super) fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize].1
    }

    pub(super) fn get(&self, edge: u32) -> &Edge<S::Course> {
        &self.all[edge as usize]
    }

    /// The points that an edge's ends were given as.
    pub(super) fn ends(&self, edge: u32) -> [Point; 2] {
        let &Edge { first, last, .. } = self.get(edge);
        [self.point(first), self.point(last)]
    }

    pub(super) fn polygon_of(&self, edge: u32) -> u32 {
        self.polygon_of_ring[self.get(edge).ring as usize]
    }

    /// The order, from the lowest up, of two edges that leave `vertex`.
    pub(super) fn upwards(&self, vertex: u32, end: u32, other_end: u32) -> Ordering {
        S::side(self.position(vertex), self.position(other_end), self.position(end))
    }

    /// `Greater` if the vertex is above the edge, and `Equal` if it is on it.
    #[inline]
    pub(super) fn side(&self, edge: u32, vertex: u32) -> Ordering {
        let &Edge { first, last, course, .. } = self.get(edge);
        if vertex == first || vertex == last {
            return Ordering::Equal;
        }
        let position = self.position(vertex);
        self.surface.clear_side(course, position).unwrap_or_else(|| {
            let ends = [first, last].map(|end| self.position(end));
            let is_in_sweep = vertex.wrapping_sub(first) < last.wrapping_sub(first);
            if is_in_sweep && S::touches(course, ends, position) {
                Ordering::Equal
            } else {
                S::side(ends[0], ends[1], position)
            }
        })
    }

    /// Whether the edges meet in a point inside both. The signs also rule out an antipodal meeting.
    pub(super) fn cross(&self, a: u32, b: u32) -> bool {
        let wanted = self.side(a, self.get(b).last);
        wanted != Ordering::Equal
            && self.side(a, self.get(b).first) == wanted.reverse()
            && self.side(b, self.get(a).first) == wanted
            && self.side(b, self.get(a).last) == wanted.reverse()
    }
}
