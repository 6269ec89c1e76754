//! Preparing the places where rings on the sphere touch.

use std::collections::HashMap;

use super::{Point, Rings};

/// The server lets a geography ring come back to a vertex, if the loop is in effect a hole. As
/// rings of their own, such loops fall under the usual rules.
pub(super) fn split_at_self_touches(rings: &mut Rings) {
    for ring in std::mem::take(rings) {
        let mut path: Vec<Point> = Vec::with_capacity(ring.len());
        let mut visited = HashMap::with_capacity(ring.len());
        for point in ring {
            let index = *visited.entry(point.map(f64::to_bits)).or_insert(path.len());
            let is_loop = path.get(index) == Some(&point);
            path.push(point);
            if is_loop {
                rings.push(path.split_off(index));
                path.push(point);
            } else if index + 1 != path.len() {
                // Its earlier visit went with another loop.
                visited.insert(point.map(f64::to_bits), path.len() - 1);
            }
        }
    }
}

/// A vertex on another edge's meridian, or on the equator, lies on that edge. As vectors, rounding
/// would put it on one side or the other, so it is made a vertex of that edge too.
///
/// No two edges may overlap, which bounds the number of vertices added.
pub(super) fn add_to_meridians_and_equator(polygons: &mut [Rings]) {
    let vertices = || polygons.iter().flatten().flatten().copied();
    let by_meridian = sorted(vertices().collect());
    let on_equator = sorted(vertices().filter(|point| point[1] == 0.0).collect());
    for ring in polygons.iter_mut().flatten() {
        let mut joined = vec![ring[0]];
        for &[from, to] in ring.array_windows() {
            let along_equator = from[1] == 0.0 && to[1] == 0.0 && (from[0] - to[0]).abs() < 180.0;
            if from[0] == to[0] {
                add_between(&mut joined, &by_meridian, from, to);
            } else if along_equator {
                add_between(&mut joined, &on_equator, from, to);
            }
            joined.push(to);
        }
        *ring = joined;
    }
}

fn sorted(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_unstable_by(super::surface::by_x_then_y);
    points.dedup();
    points
}

fn add_between(ring: &mut Vec<Point>, sorted: &[Point], from: Point, to: Point) {
    let (low, high) = if from < to { (from, to) } else { (to, from) };
    let after_low = &sorted[sorted.partition_point(|point| *point <= low)..];
    let start = ring.len();
    ring.extend(after_low.iter().take_while(|point| **point < high));
    if from > to {
        ring[start..].reverse();
    }
}
