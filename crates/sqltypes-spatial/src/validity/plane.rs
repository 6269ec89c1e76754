//! How the plane answers a sweep's questions.

use std::cmp::Ordering;

use robust::{Coord, orient2d};

use super::fault::{Checked, Doubt, Flaw, Point};
use super::surface::Surface;
use crate::sort;
use crate::vector::sign;

pub(super) fn by_x_then_y(a: &Point, b: &Point) -> Ordering {
    // Adding zero turns -0 into 0, which `total_cmp` would tell apart.
    let by_axis = |axis: usize| (a[axis] + 0.0).total_cmp(&(b[axis] + 0.0));
    by_axis(0).then(by_axis(1))
}

/// Fails for a coordinate so large or so small that the exact predicates would overflow or
/// underflow.
pub(super) fn check_magnitude(point: Point) -> Checked {
    if point.iter().all(|&value| value == 0.0 || (1e-130..1e130).contains(&value.abs())) {
        Ok(())
    } else {
        Err(Doubt::Magnitude.at(point))
    }
}

/// The plane is swept from left to right, and judged exactly.
pub(super) struct Plane;

impl Surface for Plane {
    type Position = Point;
    type Course = ();
    const ORIENTED: bool = false;
    const DISAGREEMENT: Flaw = Flaw::RingsMisplaced;

    fn in_sweep_order(&self, points: &[Point]) -> Vec<(Point, u32)> {
        let mut sorted: Vec<_> = points.iter().copied().zip(0..).collect();
        sort::by(&mut sorted, |a, b| by_x_then_y(&a.0, &b.0));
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
