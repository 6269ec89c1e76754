//! Finding, exactly, straight edges in the plane that run along each other.
//!
//! Lines may cross any number of times, which a sweep cannot skip. So edges are sorted by the line
//! that they lie on, and then along it.

use std::cmp::Ordering;

use super::fault::{Checked, Flaw, Point};
use super::plane::{Plane, by_x_then_y, check_magnitude};
use super::surface::Surface;
use crate::sort;
use crate::vector::sign;
use robust::{Coord3D, orient3d};

pub(super) fn check(mut edges: Vec<[Point; 2]>) -> Checked {
    if edges.len() < 2 {
        return Ok(());
    }
    edges.iter().flatten().try_for_each(|point| check_magnitude(*point))?;
    edges.iter_mut().for_each(|edge| sort::by(edge, by_x_then_y));
    sort::by(&mut edges, |a, b| by_line(a, b).then_with(|| by_x_then_y(&a[0], &b[0])));
    match edges.windows(2).find(|it| it[1][0] < it[0][1] && by_line(&it[0], &it[1]).is_eq()) {
        Some(pair) => Err(Flaw::Overlap.at(pair[1][0])),
        None => Ok(()),
    }
}

/// Orders edges by their direction, and parallel edges from right to left.
fn by_line(a: &[Point; 2], b: &[Point; 2]) -> Ordering {
    let ahead = (a[1][0] - a[0][0]) * (b[1][1] - b[0][1]);
    let behind = (a[1][1] - a[0][1]) * (b[1][0] - b[0][0]);
    // Plain arithmetic decides, unless the two products are within rounding of each other.
    if (ahead - behind).abs() > 1e-15 * (ahead.abs() + behind.abs()) {
        return sign(behind - ahead);
    }
    // With the edges one unit apart in z, this volume is the cross product of their directions.
    let lift = |[x, y]: Point, z| Coord3D { x, y, z };
    let exact = orient3d(lift(a[0], 0.0), lift(a[1], 0.0), lift(b[0], 1.0), lift(b[1], 1.0));
    sign(-exact).then_with(|| Plane::side(b[0], b[1], a[0]))
}
