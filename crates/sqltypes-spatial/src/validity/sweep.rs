//! One sweep over the rings of some polygons, which stops at the first fault (Shamos and Hoey).
//!
//! Each edge knows which polygon lies on which side of it. Whenever two edges become neighbours on
//! the sweep line, they must not cross, and must agree about what is between them.

use std::cmp::Ordering;

use sqltypes_core::Result;

use super::status::Status;
use super::surface::Surface;
use super::{Point, Rings, invalid};

/// Its ends are vertex numbers, in the direction of the sweep.
#[derive(Clone, Copy)]
struct Edge {
    first: u32,
    last: u32,
    ring: u32,
    inside_above: bool,
}

/// What lies on one side of an edge.
#[derive(Clone, Copy)]
enum Face {
    Outside,
    /// The interior of the polygon that has this ring.
    Inside(u32),
}

struct Sweep<S: Surface> {
    /// In the order of the sweep, each with the point that it was given as.
    vertices: Vec<(S::Position, Point)>,
    /// Sorted by their first vertex.
    edges: Vec<Edge>,
    polygon_of_ring: Vec<u32>,
    /// The face below all edges. On the sphere, the first edge decides.
    lowest_face: Option<Face>,
    /// Rings that bound the same piece of interior.
    same_piece: Groups,
    /// Rings of one polygon that touch. A loop of touches cuts a piece off.
    touching: Groups,
}

pub(super) fn check<S: Surface>(polygons: &[Rings]) -> Result<()> {
    let mut sweep = Sweep::<S>::new(polygons);
    sweep.run()?;
    let mut ring = 0;
    for rings in polygons {
        let first = ring;
        for points in rings {
            if sweep.same_piece.find(ring) != sweep.same_piece.find(first) {
                return Err(invalid("a polygon's interior is in separate pieces", points[0]));
            }
            ring += 1;
        }
    }
    Ok(())
}

impl<S: Surface> Sweep<S> {
    fn new(polygons: &[Rings]) -> Self {
        let points = polygons.iter().flatten().flatten();
        let mut sorted: Vec<_> =
            points.zip(0..).map(|(&point, index)| (S::position(point), point, index)).collect();
        sorted.sort_unstable_by(|a, b| S::order(&a.0, &b.0));
        let mut vertex_of_point = vec![0; sorted.len()];
        let mut vertices = Vec::with_capacity(sorted.len());
        for same in sorted.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(.., index): &(_, _, usize)| {
                vertex_of_point[index] = vertices.len() as u32
            });
            vertices.push((same[0].0, same[0].1));
        }
        let ring_count = polygons.iter().map(Vec::len).sum();
        let mut sweep = Self {
            vertices,
            edges: Vec::with_capacity(sorted.len()),
            polygon_of_ring: Vec::new(),
            lowest_face: (!S::ORIENTED).then_some(Face::Outside),
            same_piece: Groups::new(ring_count),
            touching: Groups::new(ring_count),
        };
        let mut unread = &vertex_of_point[..];
        for (rings, polygon) in polygons.iter().zip(0..) {
            for (index, ring) in rings.iter().enumerate() {
                let ring = unread.split_off(..ring.len()).expect("each point has a vertex");
                sweep.add_ring(ring, polygon, index == 0);
            }
        }
        sweep.edges.sort_unstable_by_key(|edge| edge.first);
        sweep
    }

    fn add_ring(&mut self, closed: &[u32], polygon: u32, is_first: bool) {
        let ring = self.polygon_of_ring.len() as u32;
        self.polygon_of_ring.push(polygon);
        let inside_is_left = S::ORIENTED || self.is_anticlockwise(&closed[1..]) == is_first;
        for &[from, to] in closed.array_windows().filter(|[from, to]| from != to) {
            let wraps =
                S::height_at_start(self.position(from.min(to)), self.position(from.max(to)))
                    .is_some();
            let forward = (from < to) != wraps;
            let (first, last) = if forward { (from, to) } else { (to, from) };
            self.edges.push(Edge { first, last, ring, inside_above: forward == inside_is_left });
        }
    }

    /// A simple ring is convex at the vertex that the sweep meets first.
    fn is_anticlockwise(&self, open: &[u32]) -> bool {
        let corner = (0..open.len()).min_by_key(|&index| open[index]).unwrap_or(0);
        let at = |step: usize| open[(corner + step) % open.len()];
        self.side(at(open.len() - 1), at(0), at(1)) == Ordering::Greater
    }

    fn position(&self, vertex: u32) -> S::Position {
        self.vertices[vertex as usize].0
    }

    fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize].1
    }

    fn edge(&self, edge: u32) -> Edge {
        self.edges[edge as usize]
    }

    fn side(&self, from: u32, to: u32, vertex: u32) -> Ordering {
        if vertex == from || vertex == to {
            return Ordering::Equal;
        }
        S::side(self.position(from), self.position(to), self.position(vertex))
    }

    fn run(&mut self) -> Result<()> {
        let mut status = Status::new();
        let (mut met, mut leaving, mut rings) = (Vec::new(), self.edges_at_start(), Vec::new());
        let gap = status.take_at(|_| Ordering::Less, &mut met);
        self.check_neighbours(status.fill(gap, &leaving), &leaving)?;
        let mut next_edge = 0;
        for vertex in 0..self.vertices.len() as u32 {
            met.clear();
            let side = |edge| self.side(self.edge(edge).first, self.edge(edge).last, vertex);
            let gap = status.take_at(side, &mut met);
            leaving.clear();
            leaving.extend(met.iter().filter(|&&edge| self.edge(edge).last != vertex));
            while self.edges.get(next_edge as usize).is_some_and(|edge| edge.first == vertex) {
                leaving.push(next_edge);
                next_edge += 1;
            }
            let upwards =
                |a: &u32, b: &u32| self.side(vertex, self.edge(*b).last, self.edge(*a).last);
            leaving.sort_unstable_by(upwards);
            if leaving.array_windows().any(|[a, b]| upwards(a, b) == Ordering::Equal) {
                return Err(invalid("two edges overlap", self.point(vertex)));
            }
            rings.clear();
            rings.extend(met.iter().chain(&leaving).map(|&edge| self.edge(edge).ring));
            self.check_touches(&mut rings, vertex)?;
            self.check_neighbours(status.fill(gap, &leaving), &leaving)?;
        }
        Ok(())
    }

    /// The edges that the sweep line cuts before it has moved, from the lowest up.
    fn edges_at_start(&self) -> Vec<u32> {
        let wrapped = self.edges.iter().zip(0..).filter(|(edge, _)| edge.first > edge.last);
        let height =
            |edge: &Edge| S::height_at_start(self.position(edge.last), self.position(edge.first));
        let mut edges: Vec<_> =
            wrapped.filter_map(|(edge, index)| Some((height(edge)?, index))).collect();
        edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        edges.into_iter().map(|(_, index)| index).collect()
    }

    /// `rings` has the ring of each edge that reaches or leaves the vertex.
    fn check_touches(&mut self, rings: &mut [u32], vertex: u32) -> Result<()> {
        rings.sort_unstable();
        if rings.chunk_by(|a, b| a == b).any(|visits| visits.len() != 2) {
            return Err(invalid("a ring touches or crosses itself", self.point(vertex)));
        }
        for &[a, b] in rings.array_windows() {
            if a != b && self.same_polygon(a, b) && !self.touching.join(a, b) {
                return Err(invalid(
                    "rings that touch cut a polygon's interior apart",
                    self.point(vertex),
                ));
            }
        }
        Ok(())
    }

    fn same_polygon(&self, ring: u32, other: u32) -> bool {
        self.polygon_of_ring[ring as usize] == self.polygon_of_ring[other as usize]
    }

    fn check_neighbours(
        &mut self,
        [mut below, above]: [Option<u32>; 2],
        new: &[u32],
    ) -> Result<()> {
        for upper in new.iter().copied().chain(above) {
            self.check_pair(below.map(|edge| self.edge(edge)), self.edge(upper))?;
            below = Some(upper);
        }
        Ok(())
    }

    fn check_pair(&mut self, lower: Option<Edge>, upper: Edge) -> Result<()> {
        if let Some(lower) = lower.filter(|&lower| self.cross(lower, upper)) {
            let [x, y] = self.point(lower.first);
            let reason = format!("two edges cross: one starts at ({x:?} {y:?}), the other");
            return Err(invalid(&reason, self.point(upper.first)));
        }
        let face =
            |edge: Edge, inside: bool| if inside { Face::Inside(edge.ring) } else { Face::Outside };
        let from_above = face(upper, !upper.inside_above);
        let from_below = match lower {
            Some(lower) => face(lower, lower.inside_above),
            None => *self.lowest_face.get_or_insert(from_above),
        };
        match (from_below, from_above) {
            (Face::Outside, Face::Outside) => Ok(()),
            (Face::Inside(a), Face::Inside(b)) if self.same_polygon(a, b) => {
                self.same_piece.join(a, b);
                Ok(())
            }
            _ if S::ORIENTED => Err(invalid(
                "rings disagree about the inside (a ring winds the wrong way, a hole is outside \
                 its shell, or polygons overlap)",
                self.point(upper.first),
            )),
            _ => Err(invalid(
                "a hole is outside its shell, or rings overlap,",
                self.point(upper.first),
            )),
        }
    }

    /// Whether the edges meet in a point inside both. The signs also rule out an antipodal meeting.
    fn cross(&self, a: Edge, b: Edge) -> bool {
        let wanted = self.side(a.first, a.last, b.last);
        wanted != Ordering::Equal
            && self.side(a.last, a.first, b.first) == wanted
            && self.side(b.first, b.last, a.first) == wanted
            && self.side(b.last, b.first, a.last) == wanted
    }
}

/// Disjoint sets of rings.
struct Groups(Vec<u32>);

impl Groups {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn find(&mut self, mut ring: u32) -> u32 {
        while self.0[ring as usize] != ring {
            self.0[ring as usize] = self.0[self.0[ring as usize] as usize];
            ring = self.0[ring as usize];
        }
        ring
    }

    /// False if they were in one set already.
    fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
