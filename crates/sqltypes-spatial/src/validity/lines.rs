//! The rules for lines: each has length, and no two pieces run along each other.

use std::f64::consts::FRAC_PI_2;

use super::fault::{Checked, Flaw, Point};
use super::plane::check_magnitude;
use super::round_overlap::{self, Span};
use super::straight_overlap;
use crate::arc::{Piece, judged_pieces, pieces};
use crate::sphere::resolution::{precise_vector, resolution};
use crate::sphere::{TOLERANCE, is_within};
use crate::{Curve, ShapeType};

/// Edges this many resolutions apart still count as overlapping. An error of one resolution in an
/// edge's ends puts its line off by three at the far end of an edge that overlaps it.
const OVERLAP_MARGIN: f64 = 4.0;

#[derive(Default)]
struct Pieces {
    straight: Vec<[Point; 2]>,
    round: Vec<Span>,
}

pub(super) fn check<'a>(curves: impl Iterator<Item = Curve<'a>>) -> Checked {
    let mut all = Pieces::default();
    for curve in curves {
        let before = all.count();
        all.add(curve);
        if all.count() == before && !may_have_no_length(curve) {
            return Err(Flaw::LineWithoutLength.at(curve.coord(0).xy()));
        }
        if !curve.is_geodetic() {
            check_last_vertex(curve)?;
            if curve.shape_type() != ShapeType::LineString {
                curve.xys().try_for_each(check_magnitude)?;
            }
        }
    }
    round_overlap::check(&all.round)?;
    straight_overlap::check(all.straight)
}

/// The server passes a geography arc of one repeated point, though no such line.
fn may_have_no_length(curve: Curve<'_>) -> bool {
    curve.is_geodetic() && curve.shape_type() == ShapeType::CircularString
}

impl Pieces {
    fn count(&self) -> usize {
        self.straight.len() + self.round.len()
    }

    fn add(&mut self, curve: Curve<'_>) {
        let resolution = resolution(curve.xys());
        let add_piece = |piece| match piece {
            Piece::Edge(from, to) if curve.is_geodetic() => {
                self.add_great(from.xy(), to.xy(), OVERLAP_MARGIN * resolution)
            }
            Piece::Edge(from, to) if from.xy() == to.xy() => {}
            Piece::Edge(from, to) => self.straight.push([from.xy(), to.xy()]),
            Piece::Arc(arc) if arc.is_on_great_circle() => {
                let mut from = arc.points[0].xy();
                arc.trace(FRAC_PI_2, false, |to| {
                    self.add_great(std::mem::replace(&mut from, to.xy()), to.xy(), TOLERANCE)
                });
            }
            Piece::Arc(arc) => self.round.push(Span::of_arc(&arc)),
        };
        // In a geography line, an arc that ends where it starts counts as a circle.
        if curve.is_geodetic() { pieces(curve, add_piece) } else { judged_pieces(curve, add_piece) }
    }

    fn add_great(&mut self, from: Point, to: Point, tolerance: f64) {
        let start = precise_vector(from);
        let end = precise_vector(to);
        if !is_within(tolerance, start, end) {
            self.round.push(Span::of_edge(start, end, tolerance, from));
        }
    }
}

/// The server takes a geometry's doubled last vertex for a curve with no length, but only if the
/// curve arrives there rising, or level and to the right.
pub(super) fn check_last_vertex(curve: Curve<'_>) -> Checked {
    if curve.shape_type() == ShapeType::LineString {
        return check_last_of(curve.xys());
    }
    // Only the last piece that has length is traced, since a curve may have very many arcs.
    let mut arrival = Vec::new();
    let mut is_doubled = false;
    let mut last_with_length = None;
    judged_pieces(curve, |piece| {
        is_doubled = matches!(piece, Piece::Edge(from, to) if from.xy() == to.xy());
        if !is_doubled {
            last_with_length = Some(piece);
        }
    });
    match last_with_length.filter(|_| is_doubled) {
        Some(Piece::Edge(from, to)) => arrival.extend([from.xy(), to.xy()]),
        Some(Piece::Arc(arc)) => {
            arc.trace(1_f64.to_radians(), false, |point| arrival.push(point.xy()))
        }
        None => {}
    }
    check_last_of(arrival.iter().chain(arrival.last()).copied())
}

fn check_last_of(points: impl DoubleEndedIterator<Item = Point>) -> Checked {
    let mut backwards = points.rev().map(|[x, y]| [y, x]);
    let Some(last @ [y, x]) = backwards.next() else { return Ok(()) };
    let is_doubled = backwards.next() == Some(last);
    if is_doubled && backwards.find(|before| *before != last).is_some_and(|before| before < last) {
        return Err(Flaw::DoubledLastVertex.at([x, y]));
    }
    Ok(())
}
