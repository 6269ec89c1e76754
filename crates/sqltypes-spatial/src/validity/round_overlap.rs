//! Finding arcs, and geography's edges, that run along each other.
//!
//! Two do if the shorter lies on the circle of the longer, within a tolerance, and they share a
//! stretch of it. Only those that are close both in place and in their circle are compared.

use std::f64::consts::TAU;

use super::box_tree::{Bounds, find_in_pairs};
use super::fault::{Checked, Flaw, Point};
use crate::arc::Arc;
use crate::sphere::{ASKEW, TOLERANCE, distance, edge_normal};
use crate::vector::Vector;

/// The tolerance of an arc in the plane, as a share of its size.
const PLANE_TOLERANCE: f64 = 1e-9;

/// A stretch of a circle, anticlockwise about `normal`.
pub(super) struct Span {
    start: Vector,
    normal: Vector,
    /// The unit vector from the centre to the start.
    outward: Vector,
    radius: f64,
    sweep: f64,
    is_great: bool,
    tolerance: f64,
    place: Point,
}

impl Span {
    pub(super) fn of_edge(start: Vector, end: Vector, tolerance: f64, place: Point) -> Self {
        let normal = edge_normal(start, end).unit();
        let sweep = distance(start, end);
        Self { start, normal, outward: start, radius: 1.0, sweep, is_great: true, tolerance, place }
    }

    pub(super) fn of_arc(arc: &Arc) -> Self {
        let Arc { start, normal, outward, radius, .. } = *arc;
        let in_plane = PLANE_TOLERANCE * radius * arc.sweep().min(1.0) + 1e-14 * start.length();
        let tolerance = if arc.geodetic { TOLERANCE } else { in_plane };
        let sweep = arc.sweep();
        let place = arc.points[0].xy();
        Self { start, normal, outward, radius, sweep, is_great: false, tolerance, place }
    }

    fn length(&self) -> f64 {
        self.radius * self.sweep
    }

    /// The point at this share of its length.
    fn at(&self, share: f64) -> Vector {
        let (sin, cos) = (self.sweep * share / 2.0).sin_cos();
        let direction = self.normal.cross(self.outward) * cos - self.outward * sin;
        self.start + direction * (2.0 * self.radius * sin)
    }

    /// Where it is, how its plane lies and how much it bends, each with the room that the
    /// tolerance leaves. The shorter a span, the less it says about its circle.
    fn bounds(&self) -> Bounds<6> {
        let middle = self.at(0.5);
        let reach = self.length() / 2.0 + self.tolerance;
        let size = self.length().min(self.radius);
        let slope = 64.0 * self.tolerance / size;
        // A great circle has the centre of the sphere to fix its plane.
        let (tilt, bend) = if self.is_great {
            (slope.min(1.0), 0.0)
        } else {
            ((slope * self.radius / size).min(1.0), slope / size)
        };
        let around = |value: f64, room: f64| [value - room, value + room];
        [
            around(middle.x, reach),
            around(middle.y, reach),
            around(middle.z, reach),
            around(self.normal.dot(ASKEW[0]).abs(), tilt),
            around(self.normal.dot(ASKEW[1]).abs(), tilt),
            around(self.radius.recip(), bend),
        ]
    }

    fn runs_along(&self, longer: &Self) -> bool {
        let Self { start, normal, outward, radius, .. } = *longer;
        let tolerance = self.tolerance.max(longer.tolerance);
        // Distances are measured from the start, since the centre of a flat arc is too far away to
        // be precise.
        let is_on_circle = |third: u8| {
            let to = self.at(f64::from(third) / 3.0) - start;
            to.dot(normal).hypot(to.dot(outward) + to.dot(to) / (2.0 * radius)) <= tolerance
        };
        if !(0..=3).all(is_on_circle) {
            return false;
        }
        let to = self.at(0.5) - start;
        let middle = to.dot(normal.cross(outward)).atan2(radius + to.dot(outward));
        let half = self.length() / radius / 2.0;
        [middle, middle + TAU].into_iter().any(|middle| {
            radius * ((middle + half).min(longer.sweep) - (middle - half).max(0.0)) > tolerance
        })
    }
}

pub(super) fn check(spans: &[Span]) -> Checked {
    let mut items: Vec<_> = spans.iter().map(|span| (span.bounds(), span)).collect();
    let found = find_in_pairs(&mut items, &|a: &Span, b: &Span| {
        let (shorter, longer) = if a.length() < b.length() { (a, b) } else { (b, a) };
        shorter.runs_along(longer).then_some(shorter.place)
    });
    found.map_or(Ok(()), |place| Err(Flaw::Overlap.at(place)))
}
