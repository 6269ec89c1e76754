//! The order in which a sweep meets the places on the sphere.
//!
//! In the plane, a sweep is a line that moves from left to right. On the sphere it is half a great circle,
//! like a meridian, that turns once about an axis and so ends where it started. The axis is askew. So
//! real data has no vertex on it and no edge along the sweep, and the earth's own poles and antimeridian
//! are places like any other.
//!
//! All vectors here are in the frame that [`tilted`] gives. In it z is the axis, "up" is towards greater z,
//! and the sweep starts at the negative x axis.

use std::cmp::Ordering;

use robust::{Coord, orient2d};

use super::{TOLERANCE, is_within};
use crate::sort;
use crate::vector::{Vector, sign};

/// Turns a place into the sweep's frame. The three angles mean nothing; they only have to be odd ones.
pub(crate) fn tilted(Vector { x, y, z }: Vector) -> Vector {
    let (x, y) = rotated(x, y, 0.3);
    let (y, z) = rotated(y, z, 0.7);
    let (x, y) = rotated(x, y, 1.1);
    Vector::new(x, y, z)
}

#[inline(always)]
fn rotated(a: f64, b: f64, angle: f64) -> (f64, f64) {
    (a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos())
}

/// The positions in the order of the sweep, each with its index. Those that are within `resolution` of
/// each other are made equal.
pub(crate) fn in_sweep_order(positions: &[Vector], resolution: f64) -> Vec<(Vector, u32)> {
    // A rough key sorts quickly, and leaves only positions that are abreast for the exact order.
    let mut keys: Vec<_> = positions.iter().map(rough_angle).zip(0_u32..).collect();
    sort::by_key(&mut keys, |key| key.0);
    let mut sorted: Vec<_> =
        keys.into_iter().map(|(_, index)| (positions[index as usize], index)).collect();
    let width = TOLERANCE.max(2.0 * resolution);
    let is_abreast =
        |(a, _): &(Vector, u32), (b, _): &(Vector, u32)| (a.x * b.y - a.y * b.x).abs() <= width;
    for abreast in sorted.chunk_by_mut(is_abreast).filter(|run| run.len() > 1) {
        merge_close(abreast, resolution);
        sort::by(abreast, |a, b| by_angle(a.0, b.0));
    }
    sorted
}

/// Gives a cheap number that grows with the angle about the axis, except for rounding.
fn rough_angle(&Vector { x, y, .. }: &Vector) -> i64 {
    // This runs from -2 to 2 as the angle goes once round.
    let turned = (1.0 - x / (x.abs() + y.abs())).copysign(y);
    (turned * 1e18) as i64
}

/// `Less` if the sweep meets `a` before `b`. Of two that it meets at once, the lower comes first.
pub(crate) fn by_angle(a: Vector, b: Vector) -> Ordering {
    let is_in_second_half = |place: Vector| place.y >= 0.0;
    is_in_second_half(a)
        .cmp(&is_in_second_half(b))
        .then_with(|| turn(b, a))
        .then_with(|| sign(a.z - b.z))
        .then_with(|| sign(a.x - b.x))
        .then_with(|| sign(a.y - b.y))
}

/// `Greater` if the short way about the axis from `a` to `b` is the way of the sweep.
fn turn(a: Vector, b: Vector) -> Ordering {
    let [a, b, axis] = [a, b, Vector::ZERO].map(|Vector { x, y, .. }| Coord { x, y });
    sign(orient2d(b, axis, a))
}

/// The sweep meets `early` before `late`. If the edge between them goes the other way round, and so
/// passes the sweep's start, this gives a number that grows with its height there.
pub(crate) fn height_at_start(early: Vector, late: Vector) -> Option<f64> {
    (turn(early, late) == Ordering::Less).then(|| {
        // The start lies in the plane where y is 0.
        let crossing = early + (late - early) * (early.y / (early.y - late.y));
        crossing.z / -crossing.x
    })
}

/// Gives one position to the points that are at the same place.
fn merge_close(abreast: &mut [(Vector, u32)], resolution: f64) {
    /// Bounds the search where vertices lie only nanometres apart.
    const LOOK_BACK: usize = 16;
    sort::by(abreast, |a, b| a.0.z.total_cmp(&b.0.z));
    for index in 1..abreast.len() {
        let before = &abreast[index.saturating_sub(LOOK_BACK)..index];
        let position = abreast[index].0;
        if let Some(same) = before.iter().rfind(|other| is_within(resolution, other.0, position)) {
            abreast[index].0 = same.0;
        }
    }
}
