//! Geography as points on the unit sphere, joined by great-circle arcs.

use std::f64::consts::{PI, TAU};

use crate::vector::Vector;

/// The mean radius in metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;
/// What a computed place, such as a point on an arc, may be off by, in radians. That is 6 micrometres
/// on the earth, and thousands of times what rounding does.
pub(crate) const TOLERANCE: f64 = 1e-12;
const WHOLE_AREA: f64 = 4.0 * PI;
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

/// The area of a closed ring's smaller side, negative if that side is on the right.
pub(crate) fn signed_area(ring: impl Iterator<Item = [f64; 2]>) -> f64 {
    let ring: Vec<_> = ring.map(to_vector).collect();
    // A fan of triangles. From its own vertex, a small ring's are small and keep their digits; but
    // no vertex may be opposite the apex.
    let is_small = ring.iter().all(|vertex| vertex.dot(ring[0]) > 0.0);
    let apex = if is_small { ring[0] } else { ASKEW[0].unit() };
    let triangle = |edge: &[Vector]| {
        let volume = apex.dot((edge[0] - apex).cross(edge[1] - apex));
        2.0 * volume.atan2(1.0 + apex.dot(edge[0] + edge[1]) + edge[0].dot(edge[1]))
    };
    let left: f64 = ring.windows(2).map(triangle).sum();
    left - WHOLE_AREA * (left / WHOLE_AREA).round()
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
