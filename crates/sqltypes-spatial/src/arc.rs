//! Circular arcs. On the sphere an arc is a circle in space, so one formula serves both types.

use std::f64::consts::{PI, TAU};

use crate::vector::Vector;
use crate::{Coord, Curve, Shape, ShapeType, sphere};

/// Three points that bend less than this many radians are a straight line.
const STRAIGHT: f64 = 1e-12;

/// A piece of a curve.
pub(crate) enum Piece {
    Edge(Coord, Coord),
    Arc(Arc),
}

impl Piece {
    /// Adds the points after its start; see [`Arc::trace`].
    fn trace(&self, step: f64, bulge: bool, points: &mut Vec<[f64; 2]>) {
        match self {
            Self::Edge(_, to) => points.push(to.xy()),
            Self::Arc(arc) => arc.trace(step, bulge, |point| points.push(point.xy())),
        }
    }
}

/// The arc from `points[0]` through `points[1]` to `points[2]`, anticlockwise about `normal`.
pub(crate) struct Arc {
    pub(crate) points: [Coord; 3],
    pub(crate) geodetic: bool,
    pub(crate) start: Vector,
    pub(crate) normal: Vector,
    /// The unit vector from the centre to the start.
    pub(crate) outward: Vector,
    pub(crate) radius: f64,
    /// The angle from the start to each of `points`.
    pub(crate) angles: [f64; 3],
}

impl Arc {
    /// `None` if the points are in a line. An arc that ends where it starts is a whole circle with
    /// the middle point opposite, as in ISO WKT.
    fn through(points: [Coord; 3], geodetic: bool) -> Option<Self> {
        let lift = |point: Coord| {
            if geodetic {
                sphere::to_vector(point.xy())
            } else {
                Vector::new(point.x, point.y, 0.0)
            }
        };
        let [start, middle, end] = points.map(lift);
        let to_middle = middle - start;
        let to_end = end - start;
        let same = |a, b| if geodetic { sphere::is_same_place(a, b) } else { a == b };
        if same(start, middle) || same(middle, end) {
            return None;
        }
        let is_whole = same(start, end);
        let (normal, to_centre) = if is_whole {
            let axis = if geodetic { (start + middle).unit() } else { Vector::new(0.0, 0.0, 1.0) };
            (axis, to_middle * 0.5)
        } else {
            let bend = to_middle.unit().cross(to_end.unit());
            let sine = bend.length();
            let normal = bend.unit();
            if sine <= STRAIGHT {
                return None;
            }
            let sum = normal.cross(to_middle.unit()) * to_end.length()
                + to_end.unit().cross(normal) * to_middle.length();
            (normal, sum * (0.5 / sine))
        };
        let radius = to_centre.length();
        let outward = to_centre.unit() * -1.0;
        let forward = normal.cross(outward);
        let angle = |chord: Vector| 2.0 * chord.dot(outward).abs().atan2(chord.dot(forward));
        let angles = [0.0, angle(to_middle), if is_whole { TAU } else { angle(to_end) }];
        // Points that are too far apart for an f64 leave a NaN here.
        (radius.is_finite() && angles[1] > 0.0 && angles[1] < angles[2]).then_some(Self {
            points,
            geodetic,
            start,
            normal,
            outward,
            radius,
            angles,
        })
    }

    /// Whether it is a geography's arc that follows a great circle, as an edge does.
    pub(crate) fn is_on_great_circle(&self) -> bool {
        let [start, middle, end] = self.points.map(|point| sphere::to_vector(point.xy()));
        let volume = start.dot((middle - start).cross(end - start)).abs();
        let widest = [(start, middle), (middle, end), (start, end)]
            .map(|(from, to)| sphere::edge_normal(from, to).length());
        self.geodetic
            && !self.is_whole_circle()
            && volume <= sphere::TOLERANCE * widest.into_iter().fold(0.0, f64::max)
    }

    /// Whether it ends where it starts.
    pub(crate) fn is_whole_circle(&self) -> bool {
        self.sweep() == TAU
    }

    pub(crate) fn sweep(&self) -> f64 {
        self.angles[2]
    }

    pub(crate) fn turns_left(&self) -> bool {
        if self.geodetic { self.normal.dot(self.start) > 0.0 } else { self.normal.z > 0.0 }
    }

    /// How many edges of at most `step` radians each half of the arc takes.
    pub(crate) fn edge_counts(&self, step: f64) -> [f64; 2] {
        [0, 1].map(|half| ((self.angles[half + 1] - self.angles[half]) / step).ceil().max(1.0))
    }

    /// The point at this angle from the start, `extra` radii outside the arc.
    pub(crate) fn position(&self, angle: f64, extra: f64) -> Vector {
        // The point is measured from the arc's start, since the centre of a flat arc is too far
        // away to be precise.
        let inward = 2.0 * (angle / 2.0).sin().powi(2) - extra * angle.cos();
        let forward = self.normal.cross(self.outward) * (angle.sin() * (1.0 + extra));
        self.start + (forward - self.outward * inward) * self.radius
    }

    /// The points after the start, control points among them, `step` radians apart at most.
    ///
    /// With `bulge`, new points lie a little outside, so that the edges pass around the arc.
    pub(crate) fn trace(&self, step: f64, bulge: bool, mut emit: impl FnMut(Coord)) {
        let mut longitude = self.points[0].x;
        for (half, count) in self.edge_counts(step).into_iter().enumerate() {
            let from = self.points[half];
            let to = self.points[half + 1];
            let count = if bulge { count.max(2.0) } else { count };
            let step = (self.angles[half + 1] - self.angles[half]) / count;
            let extra = if bulge { 0.375 * step * step } else { 0.0 };
            for index in 1..count as usize {
                let angle = self.angles[half] + step * index as f64;
                let position = self.position(angle, extra);
                let [mut x, mut y] = [position.x, position.y];
                if self.geodetic {
                    [x, y] = sphere::to_degrees(position);
                    longitude += sphere::longitude_step(longitude, x);
                    // The result keeps longitudes past 180 if the control points have them.
                    if from.x.abs() > 180.0 || to.x.abs() > 180.0 {
                        x = longitude;
                    }
                }
                emit(Coord { x, y, ..from.toward(to, index as f64 / count) });
            }
            emit(to);
            longitude = to.x;
        }
    }
}

/// Calls `visit` with a curve's edges and arcs as they are drawn. Three points in a line are two
/// edges.
pub(crate) fn pieces(curve: Curve<'_>, mut visit: impl FnMut(Piece)) {
    segments(curve, |from, middle, to| {
        let Some(middle) = middle else { return visit(Piece::Edge(from, to)) };
        match Arc::through([from, middle, to], curve.is_geodetic()) {
            Some(arc) => visit(Piece::Arc(arc)),
            None => {
                visit(Piece::Edge(from, middle));
                visit(Piece::Edge(middle, to));
            }
        }
    });
}

/// Calls `visit` with a curve's edges and arcs as the server judges them. To it, three points that
/// fix no circle are one edge from the first to the last, wherever the middle one lies.
pub(crate) fn judged_pieces(curve: Curve<'_>, mut visit: impl FnMut(Piece)) {
    segments(curve, |from, middle, to| {
        let arc = middle.and_then(|middle| Arc::through([from, middle, to], curve.is_geodetic()));
        match arc {
            Some(arc) if !arc.is_whole_circle() => visit(Piece::Arc(arc)),
            _ => visit(Piece::Edge(from, to)),
        }
    });
}

/// Calls `visit` with each segment's start, its middle point if it is circular, and its end.
fn segments(curve: Curve<'_>, mut visit: impl FnMut(Coord, Option<Coord>, Coord)) {
    for part in curve.parts() {
        let is_circular = part.shape_type() == ShapeType::CircularString;
        let mut coords = part.coords();
        let Some(mut from) = coords.next() else { continue };
        loop {
            let middle = if is_circular { coords.next() } else { None };
            let Some(to) = coords.next() else { break };
            visit(from, middle, to);
            from = to;
        }
    }
}

/// Calls `visit` with every arc of a value.
pub(crate) fn all_arcs(root: Shape<'_>, mut visit: impl FnMut(Arc)) {
    let figures = root.all().flat_map(Shape::figures);
    for curve in figures.filter(|curve| curve.shape_type() != ShapeType::LineString) {
        pieces(curve, |piece| {
            if let Piece::Arc(arc) = piece {
                visit(arc);
            }
        });
    }
}

pub(crate) fn total_sweep(root: Shape<'_>) -> f64 {
    let mut total = 0.0;
    all_arcs(root, |arc| total += arc.sweep());
    total
}

/// The step at which arcs are judged: one degree, or more if that would make over a million points.
pub(crate) fn checking_step(root: Shape<'_>) -> f64 {
    (total_sweep(root) / 1e6).clamp(PI / 180.0, PI / 4.0)
}

/// A curve as straight edges, with its arcs cut every `step` radians.
pub(crate) fn flatten(curve: Curve<'_>, step: f64) -> Vec<[f64; 2]> {
    if curve.shape_type() == ShapeType::LineString {
        return curve.xys().collect();
    }
    let mut points = vec![curve.coord(0).xy()];
    pieces(curve, |piece| piece.trace(step, false, &mut points));
    points
}

/// A curve as straight edges, by the way that the server judges it. The edges pass outside the arcs
/// that `bulge` picks.
pub(crate) fn flatten_as_judged(
    curve: Curve<'_>,
    step: f64,
    bulge: impl Fn(&Arc) -> bool,
) -> Vec<[f64; 2]> {
    if curve.shape_type() == ShapeType::LineString {
        return curve.xys().collect();
    }
    let mut points = vec![curve.coord(0).xy()];
    judged_pieces(curve, |piece| {
        let bulges = matches!(&piece, Piece::Arc(arc) if bulge(arc));
        piece.trace(step, bulges, &mut points);
    });
    points
}
