//! A single sweep over the rings of some polygons, which stops at the first fault (Shamos and Hoey).
//!
//! Each edge knows which polygon lies on which side of it. Whenever two edges become neighbours on
//! the sweep line, they must not cross, and must agree about what is between them. If that is
//! interior, they bound the same piece of it, and in the end each polygon must be one piece.

use std::cmp::Ordering;

use super::edges::{Edges, Rings};
use super::fault::{Checked, Doubt, Flaw};
use super::status::Status;
use super::surface::Surface;
use crate::groups::Groups;
use crate::sort;

/// What lies on one side of an edge.
#[derive(Clone, Copy)]
enum Face {
    Outside,
    /// The piece of interior that this edge bounds.
    Inside(u32),
}

struct Sweep<S: Surface> {
    edges: Edges<S>,
    /// The faces below and above all edges. On the sphere, the first edges decide.
    outermost: [Option<Face>; 2],
    /// The edges that bound the same piece of interior.
    same_piece: Groups,
}

pub(super) fn check<S: Surface>(surface: S, polygons: &[Rings]) -> Checked {
    let mut sweep = Sweep::over(surface, polygons)?;
    let mut piece_of_polygon = vec![None; polygons.len()];
    for edge in 0..sweep.edges.all.len() as u32 {
        let piece = sweep.same_piece.find(edge);
        if *piece_of_polygon[sweep.edges.polygon_of(edge) as usize].get_or_insert(piece) != piece {
            let place = sweep.edges.point(sweep.edges.get(edge).first);
            return Err(Flaw::InteriorInPieces.at(place));
        }
    }
    Ok(())
}

/// For each ring of a polygon that may be in several pieces, a number for the piece that it bounds.
pub(super) fn piece_of_each_ring<S: Surface>(surface: S, rings: &Rings) -> Checked<Vec<u32>> {
    let mut sweep = Sweep::over(surface, std::slice::from_ref(rings))?;
    let mut pieces = vec![0; rings.len()];
    for edge in 0..sweep.edges.all.len() as u32 {
        pieces[sweep.edges.get(edge).ring as usize] = sweep.same_piece.find(edge);
    }
    Ok(pieces)
}

impl<S: Surface> Sweep<S> {
    /// Sweeps the polygons from end to end.
    fn over(surface: S, polygons: &[Rings]) -> Checked<Self> {
        let mut sweep = Self {
            edges: Edges::new(surface, polygons)?,
            outermost: [(!S::ORIENTED).then_some(Face::Outside); 2],
            same_piece: Groups::default(),
        };
        sweep.run()?;
        Ok(sweep)
    }

    fn run(&mut self) -> Checked {
        let mut waiting = (0..self.edges.all.len() as u32).peekable();
        self.same_piece.grow_to(self.edges.all.len());
        let mut status = Status::new();
        let at_start = self.edges_at_start();
        let mut met = Vec::new();
        let mut leaving = Vec::new();
        let gap = status.take_at(|_| Ordering::Less, &mut met);
        self.check_neighbours(status.fill(gap, &at_start), &at_start)?;
        for vertex in 0..self.edges.vertex_count() {
            met.clear();
            leaving.clear();
            let gap = status.take_at(|edge| self.edges.side(edge, vertex), &mut met);
            leaving.extend(std::iter::from_fn(|| {
                waiting.next_if(|&edge| self.edges.get(edge).first == vertex)
            }));
            if met.len() + leaving.len() != 2 {
                self.check_junction(vertex, &met, &mut leaving)?;
            }
            self.sort_upwards(vertex, &mut leaving)?;
            self.check_neighbours(status.fill(gap, &leaving), &leaving)?;
        }
        // On the sphere, the sweep is now back where it started.
        met.clear();
        status.take_at(|_| Ordering::Equal, &mut met);
        at_start.into_iter().zip(met).for_each(|(start, end)| self.same_piece.join(start, end));
        Ok(())
    }

    /// Adds the rest of an edge as an edge of its own, which may bound another piece.
    fn add_rest(&mut self, edge: u32, first: u32) -> u32 {
        let mut rest = *self.edges.get(edge);
        rest.first = first;
        self.edges.all.push(rest);
        self.same_piece.grow_to(self.edges.all.len());
        self.edges.all.len() as u32 - 1
    }

    /// The edges that the sweep line cuts before it has moved, from the lowest up.
    fn edges_at_start(&mut self) -> Vec<u32> {
        let edges = &self.edges;
        let wrapped = edges.all.iter().zip(0..).filter(|(edge, _)| edge.first > edge.last);
        let mut cut: Vec<_> = wrapped
            .filter_map(|(edge, number)| {
                let height =
                    S::height_at_start(edges.position(edge.last), edges.position(edge.first));
                Some((height?, number, edge.first))
            })
            .collect();
        sort::by(&mut cut, |a, b| a.0.total_cmp(&b.0));
        cut.into_iter().map(|(_, edge, first)| self.add_rest(edge, first)).collect()
    }

    /// Checks a vertex with more than a ring's two edges, and splits an edge that runs through it.
    fn check_junction(&mut self, vertex: u32, met: &[u32], leaving: &mut Vec<u32>) -> Checked {
        let edges = &self.edges;
        let place = self.edges.point(vertex);
        let mut passing = met.iter().copied().filter(|&edge| edges.get(edge).last != vertex);
        let (passing, None) = (passing.next(), passing.next()) else {
            return Err(Flaw::CrossingOrOverlap.at(place));
        };
        let Some(passing) = passing else { return Ok(()) };
        // A ring may come back to one of its own vertices, but not touch one of its own edges.
        let is_of_its_ring = |edge: &&u32| edges.get(**edge).ring == edges.get(passing).ring;
        if met.iter().chain(&*leaving).filter(is_of_its_ring).count() > 1 {
            return Err(Flaw::RingTouchesItself.at(place));
        }
        if S::is_near_miss(edges.ends(passing), place) {
            return Err(Doubt::NearMiss.at(place));
        }
        leaving.push(self.add_rest(passing, vertex));
        Ok(())
    }

    fn sort_upwards(&self, vertex: u32, leaving: &mut [u32]) -> Checked {
        let edges = &self.edges;
        sort::by(leaving, |&a, &b| edges.upwards(vertex, edges.get(a).last, edges.get(b).last));
        let ends_on = |edge, other| edges.side(other, edges.get(edge).last) == Ordering::Equal;
        if leaving.windows(2).any(|pair| ends_on(pair[0], pair[1]) || ends_on(pair[1], pair[0])) {
            return Err(Flaw::Overlap.at(edges.point(vertex)));
        }
        Ok(())
    }

    fn check_neighbours(&mut self, [mut lower, above]: [Option<u32>; 2], new: &[u32]) -> Checked {
        for upper in new.iter().copied().map(Some).chain([above]) {
            self.check_pair(lower, upper)?;
            lower = upper;
        }
        Ok(())
    }

    fn check_pair(&mut self, lower: Option<u32>, upper: Option<u32>) -> Checked {
        let edges = &self.edges;
        let start = |edge| edges.point(edges.get(edge).first);
        if let Some((lower, upper)) = lower.zip(upper).filter(|&(a, b)| edges.cross(a, b)) {
            let place = S::crossing(edges.ends(lower), edges.ends(upper));
            return Err(Flaw::Crossing.at(place));
        }
        let face = |edge: u32, above: bool| {
            if edges.get(edge).inside_above == above { Face::Inside(edge) } else { Face::Outside }
        };
        let from_below = lower.map(|edge| face(edge, true)).or(self.outermost[0]);
        let from_above = upper.map(|edge| face(edge, false)).or(self.outermost[1]);
        match (from_below, from_above) {
            (None, _) => self.outermost[0] = from_above,
            (_, None) => self.outermost[1] = from_below,
            (Some(Face::Outside), Some(Face::Outside)) => {}
            (Some(Face::Inside(a)), Some(Face::Inside(b)))
                if edges.polygon_of(a) == edges.polygon_of(b) =>
            {
                self.same_piece.join(a, b)
            }
            _ => return Err(S::DISAGREEMENT.at(start(upper.or(lower).unwrap_or(0)))),
        }
        Ok(())
    }
}
