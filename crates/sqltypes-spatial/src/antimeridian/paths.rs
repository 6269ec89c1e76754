//! Edges on the sphere as paths on a flat map, broken where they leave it.

use crate::Coord;
use crate::sphere::{distance, longitude_step, to_vector};

pub(crate) type Path = Vec<Coord>;

/// Longitudes this close to 180, in degrees, are 180. Real data has 180.00000000000003.
const SLACK: f64 = 1e-10;

/// Whether some edge crosses the antimeridian or a pole, or some longitude is past 180.
pub(crate) fn is_off_the_map(mut points: impl Iterator<Item = [f64; 2]>) -> bool {
    let mut last: Option<[f64; 2]> = None;
    points.any(|[x, y]| {
        let [last_x, last_y] = last.replace([x, y]).unwrap_or([x, y]);
        let step = (x - last_x).abs();
        let is_long = match [last_y, y].map(|latitude| latitude.abs() == 90.0) {
            [true, true] => false,
            [false, false] => step >= 180.0,
            _ => step > 180.0,
        };
        is_long || x.abs() > 180.0 + SLACK
    })
}

/// Brings a point's longitude within 180.
pub(crate) fn on_the_map(point: Coord) -> Coord {
    let x = if point.x.abs() <= 180.0 + SLACK { point.x } else { longitude_step(0.0, point.x) };
    Coord { x: if x.abs() >= 180.0 - SLACK { 180_f64.copysign(x) } else { x }, ..point }
}

pub(crate) fn is_on_border(point: Coord) -> bool {
    point.x.abs() == 180.0 || point.y.abs() == 90.0
}

/// The point at latitude `y` and longitude `x` of an edge, with its share of Z and M.
fn between(from: Coord, to: Coord, [x, y]: [f64; 2]) -> Coord {
    let [start, end, at] = [from.xy(), to.xy(), [x, y]].map(to_vector);
    // The share is rounded, so that a point halfway along gets exactly half of Z and M.
    let share = (distance(start, at) / distance(start, end) * 1e12).round() / 1e12;
    Coord { x, y, ..from.toward(to, share) }
}

/// The one or two straight pieces that show an edge.
///
/// An edge along the antimeridian goes to the side of the map that has its left, where a ring's
/// interior is. At a pole, an edge keeps to the meridian of its other end.
pub(crate) fn pieces(from: Coord, to: Coord) -> impl Iterator<Item = [Coord; 2]> {
    let mut from = on_the_map(from);
    let mut to = on_the_map(to);
    // A pole has every longitude, so an edge to it follows the meridian of its other end.
    if from.y.abs() == 90.0 {
        from.x = to.x;
    } else if to.y.abs() == 90.0 {
        to.x = from.x;
    }
    let step = longitude_step(from.x, to.x);
    let passes_over_a_pole = step.abs() >= 180.0 - SLACK;
    if passes_over_a_pole {
        let pole = between(from, to, [from.x, 90_f64.copysign(from.y + to.y)]);
        let halves = [[from, pole], [Coord { x: to.x, ..pole }, to]];
        return halves.map(|half| Some(to_its_side(half))).into_iter().flatten();
    }
    let border = 180_f64.copysign(step);
    // An end that lies on the antimeridian is put on the side of the map where its edge is.
    if step != 0.0 && from.x.abs() == 180.0 {
        from.x = -border;
    } else if step != 0.0 && to.x.abs() == 180.0 {
        to.x = border;
    }
    if step == 0.0 || (to.x - from.x).abs() < 180.0 {
        return [Some(to_its_side([from, to])), None].into_iter().flatten();
    }
    // On a great circle, the tangent of the latitude is a sine wave in the longitude.
    let weighted =
        |point: Coord, degrees: f64| point.y.to_radians().tan() * degrees.to_radians().sin();
    let sum = weighted(from, to.x + border) + weighted(to, border - from.x);
    // Adding zero turns a latitude of -0 into 0.
    let latitude = (sum / step.to_radians().sin()).atan().to_degrees() + 0.0;
    let crossing = between(from, to, [border, latitude]);
    [Some([from, crossing]), Some([Coord { x: -border, ..crossing }, to])].into_iter().flatten()
}

fn to_its_side(piece @ [from, to]: [Coord; 2]) -> [Coord; 2] {
    let is_along = from.x.abs() == 180.0 && to.x.abs() == 180.0;
    piece
        .map(|end| if is_along { Coord { x: 180_f64.copysign(to.y - from.y), ..end } } else { end })
}

pub(crate) fn of_line(points: &[Coord]) -> Vec<Path> {
    let mut paths: Vec<Path> = Vec::new();
    let sided = |edge: &[Coord]| {
        let side = on_the_map(edge[1]).x;
        pieces(edge[0], edge[1]).map(move |piece| (piece, side))
    };
    for ([mut from, mut to], side) in points.windows(2).flat_map(sided) {
        let end = paths.last().and_then(|path| path.last().copied());
        // A line along the antimeridian stays on the side that it came from, or was given on.
        if [from.x, to.x].map(f64::abs) == [180.0; 2] {
            let side =
                end.map(Coord::x).filter(|x| x.abs() == 180.0).unwrap_or(180_f64.copysign(side));
            from.x = side;
            to.x = side;
        }
        match paths.last_mut() {
            Some(path) if end.map(Coord::xy) == Some(from.xy()) => path.push(to),
            _ if from.xy() == to.xy() && is_on_border(from) => {}
            _ => paths.push(vec![from, to]),
        }
    }
    if paths.is_empty() {
        paths.push(vec![on_the_map(points[0]); points.len()]);
    }
    paths
}
