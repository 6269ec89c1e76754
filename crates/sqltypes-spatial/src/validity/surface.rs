//! The exact questions that a sweep asks, in the plane and on the sphere.

use std::cmp::Ordering;

use robust::{Coord, Coord3D, orient2d, orient3d};
use sqltypes_core::Result;

use super::{Point, invalid};
use crate::sphere;
use crate::vector::Vector;

pub(super) trait Surface {
    type Position: Copy + PartialEq;
    /// Whether a ring's direction says which side is inside. If not, the first ring is the shell.
    const ORIENTED: bool;

    fn position(point: Point) -> Self::Position;
    /// The order in which the sweep meets positions.
    fn order(a: &Self::Position, b: &Self::Position) -> Ordering;
    /// `Greater` if `c` is left of the way from `a` to `b`, and `Equal` if it is on it.
    fn side(a: Self::Position, b: Self::Position, c: Self::Position) -> Ordering;
    /// For an edge that passes through the place where the sweep starts, how high it is there.
    fn height_at_start(_first: Self::Position, _last: Self::Position) -> Option<f64> {
        None
    }
}

pub(super) fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

pub(super) fn by_x_then_y(a: &Point, b: &Point) -> Ordering {
    a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
}

/// The exact predicates multiply differences, which must neither overflow nor underflow.
pub(super) fn check_magnitude(point: Point) -> Result<()> {
    match point.iter().all(|&value| value == 0.0 || (1e-130..1e130).contains(&value.abs())) {
        true => Ok(()),
        false => Err(invalid("a coordinate is too large or too small to be checked", point)),
    }
}

/// Swept from left to right.
pub(super) struct Plane;

impl Surface for Plane {
    type Position = Point;
    const ORIENTED: bool = false;

    fn position(point: Point) -> Point {
        point
    }

    fn order(a: &Point, b: &Point) -> Ordering {
        by_x_then_y(a, b)
    }

    fn side(a: Point, b: Point, c: Point) -> Ordering {
        let [a, b, c] = [a, b, c].map(|[x, y]| Coord { x, y });
        sign(orient2d(a, b, c))
    }
}

/// Swept by a meridian that turns once about an axis. The axis is askew, so that real data has no
/// vertex on it, and the earth's own poles and antimeridian are places like any other.
pub(super) struct Sphere;

impl Surface for Sphere {
    type Position = Vector;
    const ORIENTED: bool = true;

    fn position(point: Point) -> Vector {
        let turn = |(a, b): (f64, f64), angle: f64| {
            (a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos())
        };
        let Vector { x, y, z } = sphere::to_vector(point);
        let (x, y) = turn((x, y), 0.3);
        let (y, z) = turn((y, z), 0.7);
        let (x, y) = turn((x, y), 1.1);
        Vector::new(x, y, z)
    }

    fn order(a: &Vector, b: &Vector) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let half = |position: &Vector| position.y >= 0.0;
        (half(a).cmp(&half(b)))
            .then_with(|| turn(*b, *a))
            .then(a.z.total_cmp(&b.z))
            .then(by_x_then_y(&[a.x, a.y], &[b.x, b.y]))
    }

    fn side(a: Vector, b: Vector, c: Vector) -> Ordering {
        let [a, b, c, centre] =
            [a, b, c, Vector::ZERO].map(|Vector { x, y, z }| Coord3D { x, y, z });
        // Measured from `a`, near points give small terms, and the fast path can decide.
        sign(-orient3d(b, c, centre, a))
    }

    fn height_at_start(first: Vector, last: Vector) -> Option<f64> {
        (turn(first, last) == Ordering::Less).then(|| {
            let crossing = first + (last - first) * (first.y / (first.y - last.y));
            crossing.z / -crossing.x
        })
    }
}

/// `Greater` if the short way about the axis from `a` to `b` is the way of the sweep.
fn turn(a: Vector, b: Vector) -> Ordering {
    Plane::side([b.x, b.y], [0.0; 2], [a.x, a.y])
}
