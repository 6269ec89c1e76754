//! What a flat map adds to a geography: cuts along 180 degrees, and edges from pole to pole.

use super::parts::Path;
use crate::Coord;
use crate::antimeridian::paths::{is_off_the_map, on_the_map};

/// Whether the rings mean on a flat map what they mean on the globe.
pub(super) fn lies_flat(rings: &[&Path]) -> bool {
    rings.iter().all(|ring| !is_off_the_map(ring.iter().map(|point| point.xy())))
}

/// Whether an edge runs along the map's left border, and whether along its right one.
pub(super) fn borders_along(from: Coord, to: Coord) -> [bool; 2] {
    [-180.0, 180.0].map(|border| on_the_map(from).x == border && on_the_map(to).x == border)
}

/// On the globe, an edge from pole to pole could go any way. On a map it follows its meridian, and a vertex
/// on the equator says so.
pub(super) fn with_equator_between_poles(points: impl Iterator<Item = Coord>) -> Path {
    let mut path = Path::with_capacity(points.size_hint().0);
    for to in points {
        let is_other_pole = |from: &&Coord| from.x == to.x && from.y == -to.y && to.y.abs() == 90.0;
        if let Some(from) = path.last().filter(is_other_pole) {
            path.push(from.toward(to, 0.5));
        }
        path.push(to);
    }
    path
}
