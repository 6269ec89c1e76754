//! Whether a geography is spread so widely that the server gives it the H flag.
//!
//! The server sums the vertices as unit vectors, and sets H if one of them is 90 degrees or more from
//! that sum. How it treats arcs is not documented. The rule here was drawn from the margins that its
//! `EnvelopeAngle` shows, and misses a few shapes in a thousand that are close to the limit.

use std::f64::consts::SQRT_2;

use crate::arc::{Arc, Piece, judged_pieces, total_sweep};
use crate::sphere::{TOLERANCE, to_vector};
use crate::vector::Vector;
use crate::{Curve, Shape, ShapeType};

/// Vertices whose sum is shorter than this have no middle.
const NO_MIDDLE: f64 = 1e-8;
/// An arc is halved until no piece is further from its chord than this share of the radius.
const GAP: f64 = 0.05;
/// The chord between two places that are 90 degrees apart.
const RIGHT_ANGLE_CHORD: f64 = SQRT_2;

#[derive(Default)]
struct Outline {
    vertices: Vec<Vector>,
    /// The radius of the largest arc.
    greatest_radius: f64,
}

pub(crate) fn is_widely_spread(root: Shape<'_>) -> bool {
    // The server never gives a MULTIPOINT the flag, though it does a collection of the same points.
    if root.shape_type() == ShapeType::MultiPoint || is_plainly_small(root) {
        return false;
    }
    let mut outline = Outline::default();
    root.all().flat_map(Shape::figures).for_each(|figure| outline.add_figure(figure));
    let sum = outline.vertices.iter().fold(Vector::ZERO, |sum, vertex| sum + *vertex);
    let middle = sum.unit();
    // An arc may bulge beyond its pieces' ends, and the server allows for that at every vertex.
    let margin = GAP * outline.greatest_radius + TOLERANCE / SQRT_2;
    let is_far = |vertex: &Vector| (*vertex - middle).length() + margin >= RIGHT_ANGLE_CHORD;
    sum.length() < NO_MIDDLE || outline.vertices.iter().any(is_far)
}

/// Spares most values the sines. An arc may go round the globe however close its three points are.
fn is_plainly_small(root: Shape<'_>) -> bool {
    let mut points = root.all().flat_map(Shape::figures).flat_map(|figure| figure.xys());
    let Some([x0, y0]) = points.next() else { return true };
    points.all(|[x, y]| (x - x0).abs() + (y - y0).abs() < 44.0) && total_sweep(root) == 0.0
}

impl Outline {
    /// The point that closes a figure counts only once.
    fn add_figure(&mut self, figure: Curve<'_>) {
        let mut points = figure.xys();
        let is_closed = points.len() > 1 && points.next() == points.next_back();
        if !is_closed {
            self.vertices.push(to_vector(figure.coord(0).xy()));
        }
        judged_pieces(figure, |piece| match piece {
            Piece::Edge(_, to) => self.vertices.push(to_vector(to.xy())),
            Piece::Arc(arc) => self.add_arc(&arc),
        });
    }

    /// Adds the ends of an arc's pieces, after its start. Its given middle point does not count.
    fn add_arc(&mut self, arc: &Arc) {
        let mut count = 1_u32;
        let mut step = arc.sweep();
        while 1.0 - (step / 2.0).cos() > GAP {
            count *= 2;
            step /= 2.0;
        }
        self.vertices.extend((1..=count).map(|piece| arc.position(step * f64::from(piece), 0.0)));
        self.greatest_radius = self.greatest_radius.max(arc.radius);
    }
}
