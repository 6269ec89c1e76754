//! Whether a geography is spread so widely that the server gives it the H flag.
//!
//! The server sums the vertices as unit vectors, and sets H if one of them is 90 degrees or more from
//! that sum. How it treats arcs is not documented. The three constants for them below were fitted to
//! the answers of Microsoft's engine, and give every one of those answers.

use crate::arc::{Arc, Piece, judged_pieces, total_sweep};
use crate::sphere::{TOLERANCE, to_vector};
use crate::vector::Vector;
use crate::{Curve, Shape, ShapeType};

/// Vertices whose sum is shorter than this have no middle.
const NO_MIDDLE: f64 = 1e-8;
/// An arc is halved until its pieces turn by no more than this many degrees.
const LONGEST_PIECE: f64 = 36.2;
/// The end of such a piece counts as this many radians further out than it is.
const ARC_MARGIN: f64 = 0.0594;
/// This share of the gap between a piece and its chord is added to that margin.
const SHARE_OF_GAP: f64 = 0.25;

struct Vertex {
    place: Vector,
    /// How many radians short of 90 degrees from the middle it already counts as too far.
    margin: f64,
}

pub(crate) fn is_widely_spread(root: Shape<'_>) -> bool {
    // The server never gives a MULTIPOINT the flag, though it does a collection of the same points.
    if root.shape_type() == ShapeType::MultiPoint || is_plainly_small(root) {
        return false;
    }
    let vertices: Vec<_> = root.all().flat_map(Shape::figures).flat_map(vertices_of).collect();
    let sum = vertices.iter().fold(Vector::ZERO, |sum, vertex| sum + vertex.place);
    let middle = sum.unit();
    let is_far = |vertex: &Vertex| vertex.place.dot(middle) <= vertex.margin.sin();
    sum.length() < NO_MIDDLE || vertices.iter().any(is_far)
}

/// Spares most values the sines. An arc may go round the globe however close its three points are.
fn is_plainly_small(root: Shape<'_>) -> bool {
    let mut points = root.all().flat_map(Shape::figures).flat_map(|figure| figure.xys());
    let Some([x0, y0]) = points.next() else { return true };
    points.all(|[x, y]| (x - x0).abs() + (y - y0).abs() < 44.0) && total_sweep(root) == 0.0
}

/// The point that closes a figure counts only once.
fn vertices_of(figure: Curve<'_>) -> Vec<Vertex> {
    let plain = |point| Vertex { place: to_vector(point), margin: TOLERANCE };
    let mut vertices = Vec::with_capacity(figure.point_count());
    let mut points = figure.xys();
    let is_closed = points.len() > 1 && points.next() == points.next_back();
    if !is_closed {
        vertices.push(plain(figure.coord(0).xy()));
    }
    judged_pieces(figure, |piece| match piece {
        Piece::Edge(_, to) => vertices.push(plain(to.xy())),
        Piece::Arc(arc) => add_arc(&mut vertices, &arc),
    });
    vertices
}

/// Adds the ends of an arc's pieces, after its start.
fn add_arc(vertices: &mut Vec<Vertex>, arc: &Arc) {
    let mut count = 2_u32;
    while arc.sweep() / f64::from(count) > LONGEST_PIECE.to_radians() {
        count *= 2;
    }
    let step = arc.sweep() / f64::from(count);
    let gap = arc.radius * (1.0 - (step / 2.0).cos());
    let margin = ARC_MARGIN + SHARE_OF_GAP * gap;
    if let Some(start) = vertices.last_mut() {
        start.margin = start.margin.max(margin);
    }
    let end_of_piece = |piece| arc.position(step * f64::from(piece), 0.0);
    vertices.extend((1..=count).map(|piece| Vertex { place: end_of_piece(piece), margin }));
}
