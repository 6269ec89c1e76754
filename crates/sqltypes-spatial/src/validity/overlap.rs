//! Finding edges that run along each other.
//!
//! Lines may cross any number of times, which a sweep cannot skip. So edges are sorted by the line
//! or circle that they lie on, and then along it.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use robust::{Coord3D, orient3d};
use sqltypes_core::Result;

use super::surface::{Plane, Surface, by_x_then_y, check_magnitude, sign};
use super::{Point, invalid};
use crate::arc::Arc;
use crate::sphere::{edge_normal, to_vector};
use crate::vector::Vector;

const OVERLAP: &str = "two edges overlap";
/// Great circles this close, in radians, are the same one: under a micrometre on the earth.
const EDGE_TOLERANCE: f64 = 1e-13;
/// The same for arcs, relative to their size. A centre is found less accurately than a normal.
const ARC_TOLERANCE: f64 = 1e-9;
/// Directions that real data has no reason to favour.
const ASKEW: [Vector; 3] = [
    Vector::new(0.548_271_3, 0.327_918_7, 0.769_331_9),
    Vector::new(-0.671_903_1, 0.733_281_7, 0.104_117_3),
    Vector::new(0.413_779_1, 0.591_733_3, -0.691_829_9),
];

/// Exact.
pub(super) fn check_straight(mut edges: Vec<[Point; 2]>) -> Result<()> {
    if edges.len() < 2 {
        return Ok(());
    }
    edges.iter().flatten().try_for_each(|point| check_magnitude(*point))?;
    edges.iter_mut().for_each(|edge| edge.sort_unstable_by(by_x_then_y));
    edges.sort_unstable_by(|a, b| by_line(a, b).then_with(|| by_x_then_y(&a[0], &b[0])));
    match edges.array_windows().find(|[a, b]| b[0] < a[1] && by_line(a, b).is_eq()) {
        Some([_, second]) => Err(invalid(OVERLAP, second[0])),
        None => Ok(()),
    }
}

/// By direction, and parallel edges from right to left.
fn by_line(a: &[Point; 2], b: &[Point; 2]) -> Ordering {
    let ahead = (a[1][0] - a[0][0]) * (b[1][1] - b[0][1]);
    let behind = (a[1][1] - a[0][1]) * (b[1][0] - b[0][0]);
    if (ahead - behind).abs() > 1e-15 * (ahead.abs() + behind.abs()) {
        return sign(behind - ahead);
    }
    // With the edges one unit apart in z, this volume is the cross product of their directions.
    let lift = |[x, y]: Point, z| Coord3D { x, y, z };
    let exact = orient3d(lift(a[0], 0.0), lift(a[1], 0.0), lift(b[0], 1.0), lift(b[1], 1.0));
    sign(exact).then_with(|| Plane::side(b[0], b[1], a[0]))
}

/// A stretch of a circle, anticlockwise about `normal`.
struct Span {
    /// Equal for the same circle, and hardly ever for others.
    keys: [f64; 2],
    normal: Vector,
    /// From the centre to the start.
    outward: Vector,
    sweep: f64,
    start: Point,
}

fn normal_keys(normal: Vector) -> [f64; 2] {
    let facing = normal * normal.dot(ASKEW[0]).signum();
    [facing.dot(ASKEW[1]), facing.dot(ASKEW[2])]
}

pub(super) fn check_great_circles(edges: Vec<[Point; 2]>) -> Result<()> {
    let mut spans = Vec::with_capacity(edges.len());
    for [from, to] in edges {
        let (cross, outward) = (edge_normal(from, to), to_vector(from));
        let (sine, cosine) = (cross.length(), outward.dot(to_vector(to)));
        if sine < 1e-15 {
            // An edge this short has no direction, and covers nothing.
            if cosine > 0.0 {
                continue;
            }
            return Err(invalid("an edge joins opposite points of the globe", from));
        }
        let normal = cross.unit();
        spans.push(Span {
            keys: normal_keys(normal),
            normal,
            outward,
            sweep: sine.atan2(cosine),
            start: from,
        });
    }
    check_spans(&mut spans, EDGE_TOLERANCE)
}

pub(super) fn check_arcs(arcs: &[Arc]) -> Result<()> {
    let span = |arc: &Arc| {
        let (centre, mut keys) = (arc.centre(), normal_keys(arc.normal));
        let size = centre.length() + arc.radius;
        keys[0] += (centre.dot(ASKEW[1]) + arc.radius) / size;
        keys[1] += centre.dot(ASKEW[2]) / size + size.ln();
        Span {
            keys,
            normal: arc.normal,
            outward: arc.outward,
            sweep: arc.sweep(),
            start: arc.points[0].xy(),
        }
    };
    check_spans(&mut arcs.iter().map(span).collect::<Vec<_>>(), ARC_TOLERANCE)
}

fn check_spans(spans: &mut [Span], tolerance: f64) -> Result<()> {
    for close in clusters(spans, 0, tolerance) {
        for circle in clusters(close, 1, tolerance) {
            check_circle(circle, tolerance)?;
        }
    }
    Ok(())
}

/// The runs of two or more spans whose keys are close.
fn clusters(spans: &mut [Span], key: usize, tolerance: f64) -> impl Iterator<Item = &mut [Span]> {
    spans.sort_unstable_by(|a, b| a.keys[key].total_cmp(&b.keys[key]));
    spans
        .chunk_by_mut(move |a, b| b.keys[key] - a.keys[key] <= tolerance)
        .filter(|run| run.len() > 1)
}

fn check_circle(spans: &[Span], tolerance: f64) -> Result<()> {
    let Span { normal, outward, .. } = spans[0];
    let forward = normal.cross(outward);
    let interval = |span: &Span| {
        let angle = span.outward.dot(forward).atan2(span.outward.dot(outward));
        let from = if span.normal.dot(normal) > 0.0 { angle } else { angle - span.sweep };
        (from.rem_euclid(TAU), span.sweep, span.start)
    };
    // Spans within the tolerance could sort either way among their neighbours.
    let mut intervals: Vec<_> =
        spans.iter().filter(|span| span.sweep > tolerance).map(interval).collect();
    intervals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    intervals.extend(intervals.first().map(|&(from, sweep, start)| (from + TAU, sweep, start)));
    match intervals.array_windows().find(|[a, b]| a.0 + a.1 - b.0 > tolerance) {
        Some([_, second]) => Err(invalid(OVERLAP, second.2)),
        None => Ok(()),
    }
}
