//! Geography as points on the unit sphere, joined by great-circle arcs.
//!
//! A place is a vector of length 1 from the centre. An edge lies in the plane through the centre and its
//! two ends, and the vector at right angles to that plane is its *normal*. The normal points to the edge's
//! left, so its dot product with a place is positive on the left and negative on the right. Near the
//! edge, that product is also the distance in radians.

pub(crate) mod axis;
pub(crate) mod resolution;

use std::cmp::Ordering;
use std::f64::consts::{PI, TAU};

use robust::{Coord3D, orient3d};

use crate::vector::{Vector, sign};

/// The mean radius in metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;
/// What a computed place, such as a point on an arc, may be off by, in radians. That is 6 micrometres
/// on the earth, and thousands of times what rounding does.
pub(crate) const TOLERANCE: f64 = 1e-12;
pub(crate) const WHOLE_AREA: f64 = 4.0 * PI;
/// Lets a ring along a great circle be exactly a hemisphere in spite of rounding.
const AREA_SLACK: f64 = 1e-10;
/// Directions that real data has no reason to favour.
pub(crate) const ASKEW: [Vector; 2] = [
    Vector::new(-0.671_903_1, 0.733_281_7, 0.104_117_3),
    Vector::new(0.413_779_1, 0.591_733_3, -0.691_829_9),
];

/// How many degrees east `to` is, the short way round.
pub(crate) fn longitude_step(from: f64, to: f64) -> f64 {
    match to - from {
        step if step.abs() <= 180.0 => step,
        step => step - 360.0 * (step / 360.0).round(),
    }
}

pub(crate) fn to_vector([longitude, latitude]: [f64; 2]) -> Vector {
    let (sin_lon, cos_lon) = longitude_step(0.0, longitude).to_radians().sin_cos();
    let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
    Vector::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
}

pub(crate) fn to_degrees(vector: Vector) -> [f64; 2] {
    let latitude = vector.z.atan2(vector.x.hypot(vector.y)).to_degrees();
    [vector.y.atan2(vector.x).to_degrees(), latitude.clamp(-90.0, 90.0)]
}

pub(crate) fn is_same_place(a: Vector, b: Vector) -> bool {
    is_within(TOLERANCE, a, b)
}

/// Whether two places are at most `tolerance` radians apart, for a tolerance that is small.
pub(crate) fn is_within(tolerance: f64, a: Vector, b: Vector) -> bool {
    (b - a).dot(b - a) <= tolerance * tolerance
}

/// The cross product, in a form that stays accurate for places that are close or nearly opposite.
pub(crate) fn edge_normal(from: Vector, to: Vector) -> Vector {
    from.cross(to - from * from.dot(to).signum())
}

/// The angle between two places.
pub(crate) fn distance(from: Vector, to: Vector) -> f64 {
    edge_normal(from, to).length().atan2(from.dot(to))
}

/// `Greater` if `c` is left of the way from `a` to `b`, and `Equal` only if it is exactly on it.
pub(crate) fn exact_side(a: Vector, b: Vector, c: Vector) -> Ordering {
    let [a, b, c, centre] = [a, b, c, Vector::ZERO].map(|Vector { x, y, z }| Coord3D { x, y, z });
    // Measured from `a`, near points give small terms, and the fast path can decide.
    sign(-orient3d(b, c, centre, a))
}

/// The side of an edge's great circle that a place is on, unless it is within `resolution` of it.
#[inline]
pub(crate) fn clear_side(unit_normal: Vector, place: Vector, resolution: f64) -> Option<Ordering> {
    let distance = unit_normal.dot(place);
    (distance.abs() > resolution).then(|| sign(distance))
}

/// Whether a place on an edge's great circle comes after its first end and before its last.
pub(crate) fn is_between(normal: Vector, [first, last]: [Vector; 2], place: Vector) -> bool {
    let runs_the_same_way = |from, to| edge_normal(from, to).dot(normal) > 0.0;
    runs_the_same_way(first, place) && runs_the_same_way(place, last)
}

/// Where two edges that cross do so.
pub(crate) fn crossing([a, b]: [Vector; 2], [c, d]: [Vector; 2]) -> Vector {
    // The ends of the first edge lie on either side of the second. Each weighs as much as the other is
    // far from it, so that their sum lies on it.
    let normal = edge_normal(c, d);
    (a * normal.dot(b).abs() + b * normal.dot(a).abs()).unit()
}

/// The area of a closed ring's smaller side, negative if that side is on the right.
pub(crate) fn signed_area(ring: impl Iterator<Item = [f64; 2]>) -> f64 {
    signed_area_of_vectors(&ring.map(to_vector).collect::<Vec<_>>())
}

/// Sums the triangles between each edge and one apex, whose parts outside the ring cancel.
pub(crate) fn signed_area_of_vectors(ring: &[Vector]) -> f64 {
    // From its own vertex, a small ring's triangles are small and keep their digits. A large ring might
    // have a vertex opposite that one, where a triangle is not defined.
    let is_small = ring.iter().all(|vertex| vertex.dot(ring[0]) > 0.0);
    let apex = if is_small { ring[0] } else { ASKEW[0].unit() };
    let left: f64 = ring.windows(2).map(|edge| triangle_area(apex, edge[0], edge[1])).sum();
    left - WHOLE_AREA * (left / WHOLE_AREA).round()
}

/// The area is negative if the corners run clockwise. The formula is Van Oosterom and Strackee's.
fn triangle_area(a: Vector, b: Vector, c: Vector) -> f64 {
    let volume = a.dot((b - a).cross(c - a));
    2.0 * volume.atan2(1.0 + a.dot(b + c) + b.dot(c))
}

/// Whether a closed ring goes once around the earth's axis.
pub(crate) fn circles_a_pole(ring: impl Iterator<Item = [f64; 2]> + Clone) -> bool {
    let steps = ring.clone().zip(ring.skip(1)).map(|(from, to)| longitude_step(from[0], to[0]));
    steps.sum::<f64>().abs() > 180.0
}

/// Whether the area on the left of all of a polygon's rings is over half the sphere.
pub(crate) fn is_over_half(signed_areas: impl Iterator<Item = f64>) -> bool {
    signed_areas.sum::<f64>().rem_euclid(WHOLE_AREA) > TAU + AREA_SLACK
}
