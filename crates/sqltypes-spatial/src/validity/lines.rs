//! The rules for lines: each has length, and no two pieces run along each other.

use std::f64::consts::FRAC_PI_2;

use sqltypes_core::Result;

use super::fault::{Point, invalid};
use super::resolution::{precise_vector, resolution};
use super::round_overlap::{self, Span};
use super::straight_overlap;
use crate::arc::{Piece, pieces};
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

pub(super) fn check<'a>(curves: impl Iterator<Item = Curve<'a>>) -> Result<()> {
    let mut all = Pieces::default();
    for curve in curves {
        let before = all.count();
        all.add(curve);
        if all.count() == before {
            return Err(invalid("a line has no length", curve.coord(0).xy()));
        }
        if !curve.is_geodetic() {
            check_last_vertex(curve)?;
            check_no_whole_circle(curve)?;
        }
    }
    round_overlap::check(&all.round)?;
    straight_overlap::check(all.straight)
}

impl Pieces {
    fn count(&self) -> usize {
        self.straight.len() + self.round.len()
    }

    fn add(&mut self, curve: Curve<'_>) {
        let resolution = resolution(curve.xys());
        pieces(curve, |piece| match piece {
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
        });
    }

    fn add_great(&mut self, from: Point, to: Point, tolerance: f64) {
        let (start, end) = (precise_vector(from), precise_vector(to));
        if !is_within(tolerance, start, end) {
            self.round.push(Span::of_edge(start, end, tolerance, from));
        }
    }
}

/// The server takes a geometry's doubled last vertex for a curve with no length, but only if it is
/// greater, by y and then x, than the different vertex before it.
pub(super) fn check_last_vertex(curve: Curve<'_>) -> Result<()> {
    let mut backwards = curve.xys().rev().map(|[x, y]| [y, x]);
    let Some(last @ [y, x]) = backwards.next() else { return Ok(()) };
    if curve.shape_type() == ShapeType::LineString
        && backwards.next() == Some(last)
        && backwards.find(|before| *before != last).is_some_and(|before| before < last)
    {
        return Err(invalid("the last vertex is doubled, which the server does not allow", [x, y]));
    }
    Ok(())
}

fn check_no_whole_circle(curve: Curve<'_>) -> Result<()> {
    for part in curve.parts().filter(|part| part.shape_type() == ShapeType::CircularString) {
        for first in (0..part.point_count() - 2).step_by(2) {
            let [start, middle, end] = [0, 1, 2].map(|index| part.coord(first + index).xy());
            if start == end && start != middle {
                return Err(invalid("an arc ends where it starts", start));
            }
        }
    }
    Ok(())
}
