//! How the globe answers a sweep's questions.

use std::cmp::Ordering;

use super::fault::{Flaw, Point};
use super::surface::Surface;
use crate::sphere::resolution::precise_vector;
use crate::sphere::{self, axis, edge_normal};
use crate::vector::Vector;

/// A vertex within the resolution of another is that vertex, and within it of an edge is on that edge.
pub(super) struct Globe {
    /// In radians.
    pub(super) resolution: f64,
}

impl Surface for Globe {
    type Position = Vector;
    /// On the sphere, an edge's course is the unit normal of its great circle.
    type Course = Vector;
    const ORIENTED: bool = true;
    const DISAGREEMENT: Flaw = Flaw::RingsDisagree;

    fn in_sweep_order(&self, points: &[Point]) -> Vec<(Vector, u32)> {
        let positions: Vec<_> =
            points.iter().map(|point| axis::tilted(precise_vector(*point))).collect();
        axis::in_sweep_order(&positions, self.resolution)
    }

    fn course(first: Vector, last: Vector) -> Vector {
        edge_normal(first, last).unit()
    }

    fn side(a: Vector, b: Vector, c: Vector) -> Ordering {
        sphere::exact_side(a, b, c)
    }

    fn clear_side(&self, normal: Vector, c: Vector) -> Option<Ordering> {
        sphere::clear_side(normal, c, self.resolution)
    }

    fn touches(normal: Vector, ends: [Vector; 2], c: Vector) -> bool {
        sphere::is_between(normal, ends, c)
    }

    /// A point on a slanted edge can only be written to the nearest digit. One on a meridian or on
    /// the equator can be written exactly, so there a last digit that differs is no touch.
    fn is_near_miss([[x0, y0], [x1, y1]]: [Point; 2], [x, y]: Point) -> bool {
        let misses_meridian = x0 == x1 && sphere::longitude_step(x0, x) != 0.0;
        let misses_equator = y0 == 0.0 && y1 == 0.0 && y != 0.0;
        misses_meridian || misses_equator
    }

    fn height_at_start(first: Vector, last: Vector) -> Option<f64> {
        axis::height_at_start(first, last)
    }

    fn crossing(one: [Point; 2], other: [Point; 2]) -> Point {
        sphere::to_degrees(sphere::crossing(
            one.map(sphere::to_vector),
            other.map(sphere::to_vector),
        ))
    }
}
