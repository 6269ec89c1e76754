//! Geography as points on the unit sphere, joined by great-circle arcs.

use std::f64::consts::{PI, TAU};

use crate::Shape;
use crate::arc::{checking_step, flatten};
use crate::vector::Vector;

/// The mean radius in metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;
const WHOLE_AREA: f64 = 4.0 * PI;
/// Lets a ring along a great circle be exactly a hemisphere in spite of rounding.
const AREA_SLACK: f64 = 1e-10;

/// The one spelling of a place: longitude in (-180, 180], and 0 at the poles.
pub(crate) fn canonical([longitude, latitude]: [f64; 2]) -> [f64; 2] {
    let longitude = match longitude_step(0.0, longitude) {
        _ if latitude.abs() == 90.0 => 0.0,
        -180.0 => 180.0,
        longitude => longitude,
    };
    [longitude + 0.0, latitude + 0.0]
}

/// How many degrees east `to` is, the short way round.
pub(crate) fn longitude_step(from: f64, to: f64) -> f64 {
    match to - from {
        step if step.abs() <= 180.0 => step,
        step => step - 360.0 * (step / 360.0).round(),
    }
}

pub(crate) fn to_vector(point: [f64; 2]) -> Vector {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
        canonical(point).map(|angle| angle.to_radians().sin_cos());
    Vector::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
}

pub(crate) fn to_degrees(vector: Vector) -> [f64; 2] {
    let latitude = vector.z.atan2(vector.x.hypot(vector.y)).to_degrees();
    [vector.y.atan2(vector.x).to_degrees(), latitude.clamp(-90.0, 90.0)]
}

/// The cross product of two places' vectors, from differences of angles so that it stays accurate
/// however close they are.
pub(crate) fn edge_normal(mut from: [f64; 2], mut to: [f64; 2]) -> Vector {
    if from[1].abs() == 90.0 {
        from[0] = to[0];
    } else if to[1].abs() == 90.0 {
        to[0] = from[0];
    }
    let half_step = longitude_step(from[0], to[0]) / 2.0;
    let (sin_half, cos_half) = half_step.to_radians().sin_cos();
    let (sin_middle, cos_middle) = (from[0] + half_step).to_radians().sin_cos();
    let outward = -sin_half * (from[1] + to[1]).to_radians().sin();
    let eastward = cos_half * (from[1] - to[1]).to_radians().sin();
    Vector::new(
        outward * cos_middle - eastward * sin_middle,
        outward * sin_middle + eastward * cos_middle,
        from[1].to_radians().cos() * to[1].to_radians().cos() * 2.0 * sin_half * cos_half,
    )
}

/// The area of a closed ring's smaller side, negative if that side is on the right.
pub(crate) fn signed_area(ring: &[[f64; 2]]) -> f64 {
    let (mut above_equator, mut eastward) = (0.0, 0.0);
    for edge in ring.windows(2) {
        let step = longitude_step(edge[0][0], edge[1][0]).to_radians();
        let [from, to] = [edge[0], edge[1]].map(|point| (point[1].to_radians() / 2.0).tan());
        let (sin, cos) = (step / 2.0).sin_cos();
        above_equator += 2.0 * (sin * (from + to)).atan2(cos * (1.0 + from * to));
        eastward += step;
    }
    let left = (eastward / TAU).round() * TAU - above_equator;
    left - WHOLE_AREA * (left / WHOLE_AREA).round()
}

/// The area on the left of all of a valid polygon's rings, given their signed areas.
pub(crate) fn interior_area(signed_areas: impl Iterator<Item = f64>) -> f64 {
    signed_areas.sum::<f64>().rem_euclid(WHOLE_AREA)
}

pub(crate) fn is_over_half(area: f64) -> bool {
    area > WHOLE_AREA / 2.0 + AREA_SLACK
}

/// Whether the polygons of a value add up to more than half the sphere.
pub(crate) fn exceeds_hemisphere(root: Shape<'_>) -> bool {
    let step = checking_step(root);
    let area = |shape: Shape<'_>| {
        interior_area(shape.rings().map(|ring| signed_area(&flatten(ring, step, |_| false))))
    };
    is_over_half(root.all().map(area).sum())
}
