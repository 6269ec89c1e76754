//! What a shape lies on, and how it is put on the unit sphere.
//!
//! Think of a geometry's plane as touching the sphere. Seen from the sphere's centre, each of its straight
//! edges then covers an arc of a great circle, and edges cross on the sphere just where they do in the
//! plane. So one algorithm mends both types.

use robust::orient2d;

use super::parts::Path;
use crate::Coord;
use crate::sphere::resolution::{precise_vector, resolution};
use crate::sphere::{self, axis};
use crate::vector::Vector;

/// In the plane, this is about 1e-14 of the greatest coordinate. The server judges geometry on a grid of
/// about that size, so it might take a narrower gap for a touch.
const PLANE_TOLERANCE: f64 = 4e-15;
/// On the globe, the server's verdict is certain only for gaps of ten times its resolution.
const GLOBE_RESOLUTIONS: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) enum Ground {
    /// `reach` is the size of the greatest coordinate.
    Plane {
        reach: f64,
    },
    Globe,
}

impl Ground {
    pub(super) fn under(paths: &[&Path], is_geodetic: bool) -> Self {
        if is_geodetic {
            return Self::Globe;
        }
        let ordinates = paths.iter().copied().flatten().flat_map(|coord| coord.xy());
        Self::Plane { reach: ordinates.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max) }
    }

    /// The distance on the sphere within which a vertex is taken to lie on another, or on an edge.
    pub(super) fn tolerance(self, paths: &[&Path]) -> f64 {
        match self {
            Self::Plane { .. } => PLANE_TOLERANCE,
            Self::Globe => {
                GLOBE_RESOLUTIONS
                    * resolution(paths.iter().copied().flatten().map(|coord| coord.xy()))
            }
        }
    }

    /// A point's place on the sphere, in the frame of the sweep.
    pub(super) fn position(self, point: Coord) -> Vector {
        axis::tilted(match self {
            // The plane touches the sphere at the x axis, which is far from the sweep's own.
            Self::Plane { reach } => Vector::new(1.0, point.x / reach, point.y / reach).unit(),
            Self::Globe => precise_vector(point.xy()),
        })
    }

    /// The point where two edges cross. Its Z and M are taken from along the first.
    pub(super) fn crossing(self, one: [Coord; 2], other: [Coord; 2]) -> Coord {
        let (mut crossing, share) = match self {
            Self::Plane { .. } => crossing_in_plane(one, other),
            Self::Globe => crossing_on_globe(one, other),
        };
        // On an edge that keeps to one x or one y, that ordinate needs no rounding.
        for [from, to] in [one, other] {
            let is_plane = matches!(self, Self::Plane { .. });
            if from.x == to.x {
                crossing[0] = from.x;
            }
            if from.y == to.y && (is_plane || from.y == 0.0) {
                crossing[1] = from.y;
            }
        }
        let [x, y] = crossing;
        Coord { x, y, ..one[0].toward(one[1], share) }
    }
}

/// Gives the point, and how far along the first edge it is, from 0 to 1.
fn crossing_in_plane([a, b]: [Coord; 2], [c, d]: [Coord; 2]) -> ([f64; 2], f64) {
    let exact = |Coord { x, y, .. }| robust::Coord { x, y };
    let distance = |end| orient2d(exact(c), exact(d), exact(end)).abs();
    let before = distance(a);
    let whole = before + distance(b);
    let share = if whole > 0.0 { before / whole } else { 0.0 };
    let along = |from: f64, to: f64| {
        // Dividing last keeps a crossing of whole numbers whole, but the product may be out of range.
        let step = (to - from) * before / whole;
        from + if step.is_normal() { step } else { (to - from) * share }
    };
    ([along(a.x, b.x), along(a.y, b.y)], share)
}

fn crossing_on_globe(one: [Coord; 2], other: [Coord; 2]) -> ([f64; 2], f64) {
    let [ends @ [from, to], other_ends] =
        [one, other].map(|edge| edge.map(|end| precise_vector(end.xy())));
    let place = sphere::crossing(ends, other_ends);
    let [mut x, y] = sphere::to_degrees(place);
    // Data that has longitudes past 180 gets more of the same.
    if let Some(end) = one.iter().find(|end| end.x.abs() > 181.0) {
        x = end.x + sphere::longitude_step(end.x, x);
    }
    ([x, y], sphere::distance(from, place) / sphere::distance(from, to))
}
