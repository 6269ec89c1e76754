//! The questions that a sweep asks, in the plane and on the sphere.

use std::cmp::Ordering;

use robust::{Coord, Coord3D, orient2d, orient3d};
use sqltypes_core::Result;

use super::fault::{Point, invalid};
use super::resolution::precise_vector;
use crate::sphere::{self, TOLERANCE, edge_normal, is_within};
use crate::vector::Vector;

/// A position, and the number of the point that it was made from.
pub(super) type Numbered<S> = (<S as Surface>::Position, u32);

pub(super) trait Surface: Sized {
    type Position: Copy + PartialEq;
    /// What is worked out once for each edge.
    type Course: Copy;
    /// Whether a ring's direction says which side is inside. If not, the first ring is the shell.
    const ORIENTED: bool;

    /// The points in the order in which the sweep meets them. Those at one place are made equal.
    fn in_sweep_order(&self, points: &[Point]) -> Vec<Numbered<Self>>;
    fn course(first: Self::Position, last: Self::Position) -> Self::Course;
    /// `Greater` if `c` is left of the way from `a` to `b`, and `Equal` if it is exactly on it.
    fn side(a: Self::Position, b: Self::Position, c: Self::Position) -> Ordering;

    /// The side of an edge that `c` is on, unless it is close to the edge's line.
    fn clear_side(&self, _: Self::Course, _c: Self::Position) -> Option<Ordering> {
        None
    }

    /// Whether `c`, for which there is no clear side, counts as on the edge without being so.
    fn touches(_: Self::Course, _ends: [Self::Position; 2], _c: Self::Position) -> bool {
        false
    }

    /// Whether a point that counts as on an edge is known to miss it, by too little to be sure what
    /// the server will say.
    fn is_near_miss(_ends: [Point; 2], _point: Point) -> bool {
        false
    }

    /// For an edge that passes through the place where the sweep starts, how high it is there.
    fn height_at_start(_first: Self::Position, _last: Self::Position) -> Option<f64> {
        None
    }

    /// About where two edges that cross do so.
    fn crossing(one: [Point; 2], other: [Point; 2]) -> Point;
}

pub(super) fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

pub(super) fn by_x_then_y(a: &Point, b: &Point) -> Ordering {
    // Adding zero turns -0 into 0, which `total_cmp` would tell apart.
    let by_axis = |axis: usize| (a[axis] + 0.0).total_cmp(&(b[axis] + 0.0));
    by_axis(0).then(by_axis(1))
}

/// Fails for a coordinate so large or so small that the exact predicates would overflow or
/// underflow.
pub(super) fn check_magnitude(point: Point) -> Result<()> {
    if point.iter().all(|&value| value == 0.0 || (1e-130..1e130).contains(&value.abs())) {
        Ok(())
    } else {
        Err(invalid("a coordinate is too large or too small to be checked", point))
    }
}

/// The plane is swept from left to right, and judged exactly.
pub(super) struct Plane;

impl Surface for Plane {
    type Position = Point;
    type Course = ();
    const ORIENTED: bool = false;

    fn in_sweep_order(&self, points: &[Point]) -> Vec<(Point, u32)> {
        let mut sorted: Vec<_> = points.iter().copied().zip(0..).collect();
        sorted.sort_unstable_by(|a, b| by_x_then_y(&a.0, &b.0));
        sorted
    }

    fn course(_: Point, _: Point) {}

    fn side(a: Point, b: Point, c: Point) -> Ordering {
        let [a, b, c] = [a, b, c].map(|[x, y]| Coord { x, y });
        sign(orient2d(a, b, c))
    }

    fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Point {
        let side = |[x, y]: Point| ((d[0] - c[0]) * (y - c[1]) - (d[1] - c[1]) * (x - c[0])).abs();
        // If the sizes overflow, the start of the first edge stands for the crossing.
        let share = Some(side(a) / (side(a) + side(b))).filter(|it| it.is_finite()).unwrap_or(0.0);
        [0, 1].map(|axis| a[axis] * (1.0 - share) + b[axis] * share)
    }
}

/// Swept by a meridian that turns once about an axis. The axis is askew, so that real data has no
/// vertex on it, and the earth's own poles and antimeridian are places like any other.
///
/// A vertex within the resolution of another is that vertex, and within it of an edge is on that edge.
pub(super) struct Sphere {
    /// In radians.
    pub(super) resolution: f64,
}

impl Surface for Sphere {
    type Position = Vector;
    /// On the sphere, an edge's course is the unit normal of its great circle.
    type Course = Vector;
    const ORIENTED: bool = true;

    fn in_sweep_order(&self, points: &[Point]) -> Vec<(Vector, u32)> {
        let positions: Vec<_> = points.iter().map(|point| tilted(*point)).collect();
        let mut keys: Vec<_> = positions.iter().map(rough_angle).zip(0_u32..).collect();
        keys.sort_unstable_by_key(|key| key.0);
        let mut sorted: Vec<_> =
            keys.into_iter().map(|(_, point)| (positions[point as usize], point)).collect();
        let is_abreast = |a: &(Vector, u32), b: &(Vector, u32)| {
            (a.0.x * b.0.y - a.0.y * b.0.x).abs() <= TOLERANCE
        };
        for abreast in sorted.chunk_by_mut(is_abreast).filter(|run| run.len() > 1) {
            merge_close(abreast, self.resolution);
            abreast.sort_unstable_by(|a, b| by_angle(a.0, b.0));
        }
        sorted
    }

    fn course(first: Vector, last: Vector) -> Vector {
        edge_normal(first, last).unit()
    }

    fn side(a: Vector, b: Vector, c: Vector) -> Ordering {
        let [a, b, c, centre] =
            [a, b, c, Vector::ZERO].map(|Vector { x, y, z }| Coord3D { x, y, z });
        // Measured from `a`, near points give small terms, and the fast path can decide.
        sign(-orient3d(b, c, centre, a))
    }

    fn clear_side(&self, normal: Vector, c: Vector) -> Option<Ordering> {
        let distance = normal.dot(c);
        (distance.abs() > self.resolution).then(|| sign(distance))
    }

    fn touches(normal: Vector, [first, last]: [Vector; 2], c: Vector) -> bool {
        edge_normal(first, c).dot(normal) > 0.0 && edge_normal(c, last).dot(normal) > 0.0
    }

    /// A point on a slanted edge can only be written to the nearest digit. One on a meridian or on
    /// the equator can be written exactly, so there a last digit that differs is no touch.
    fn is_near_miss([[x0, y0], [x1, y1]]: [Point; 2], [x, y]: Point) -> bool {
        let misses_meridian = x0 == x1 && sphere::longitude_step(x0, x) != 0.0;
        let misses_equator = y0 == 0.0 && y1 == 0.0 && y != 0.0;
        misses_meridian || misses_equator
    }

    fn height_at_start(first: Vector, last: Vector) -> Option<f64> {
        (turn(first, last) == Ordering::Less).then(|| {
            let crossing = first + (last - first) * (first.y / (first.y - last.y));
            crossing.z / -crossing.x
        })
    }

    fn crossing(one: [Point; 2], other: [Point; 2]) -> Point {
        let ([a, b], [c, d]) = (one.map(sphere::to_vector), other.map(sphere::to_vector));
        let normal = edge_normal(c, d);
        sphere::to_degrees((a * normal.dot(b).abs() + b * normal.dot(a).abs()).unit())
    }
}

/// Gives a place as a vector, in a frame whose z is the sweep's axis.
fn tilted(point: Point) -> Vector {
    let turn = |(a, b): (f64, f64), angle: f64| {
        (a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos())
    };
    let Vector { x, y, z } = precise_vector(point);
    let (x, y) = turn((x, y), 0.3);
    let (y, z) = turn((y, z), 0.7);
    let (x, y) = turn((x, y), 1.1);
    Vector::new(x, y, z)
}

/// Gives a cheap number that grows with the angle about the axis, except for rounding.
fn rough_angle(&Vector { x, y, .. }: &Vector) -> i64 {
    ((1.0 - x / (x.abs() + y.abs())).copysign(y) * 1e18) as i64
}

fn by_angle(a: Vector, b: Vector) -> Ordering {
    (a.y >= 0.0)
        .cmp(&(b.y >= 0.0))
        .then_with(|| turn(b, a))
        .then(a.z.total_cmp(&b.z))
        .then(by_x_then_y(&[a.x, a.y], &[b.x, b.y]))
}

/// `Greater` if the short way about the axis from `a` to `b` is the way of the sweep.
fn turn(a: Vector, b: Vector) -> Ordering {
    Plane::side([b.x, b.y], [0.0; 2], [a.x, a.y])
}

/// Gives one position to the points that are at the same place.
fn merge_close(abreast: &mut [(Vector, u32)], resolution: f64) {
    /// Bounds the search where vertices lie only nanometres apart.
    const LOOK_BACK: usize = 16;
    abreast.sort_unstable_by(|a, b| a.0.z.total_cmp(&b.0.z));
    for index in 1..abreast.len() {
        let before = &abreast[index.saturating_sub(LOOK_BACK)..index];
        let position = abreast[index].0;
        if let Some(same) = before.iter().rfind(|other| is_within(resolution, other.0, position)) {
            abreast[index].0 = same.0;
        }
    }
}
