//! Whether a shape is valid by SQL Server's rules.
//!
//! Points always are. Lines must have length and may cross, but not run along each other. Rings
//! may touch other rings at points, and each polygon's interior must be in one piece. The members
//! of a collection are judged one by one. A geography ring may touch itself too.

mod junctions;
mod overlap;
mod status;
mod surface;
mod sweep;

use sqltypes_core::{Error, Result, error};

use self::surface::{Plane, Sphere};
use crate::arc::{Piece, checking_step, flatten, pieces};
use crate::vector::signed_area;
use crate::{Curve, Shape, ShapeType, sphere};

type Point = [f64; 2];
/// The rings of one polygon.
type Rings = Vec<Vec<Point>>;

#[cold]
fn invalid(reason: &str, [x, y]: Point) -> Error {
    error!(InvalidShape, "{reason} at ({x:?} {y:?})")
}

pub(crate) fn check(root: Shape<'_>) -> Result<()> {
    check_shape(root, checking_step(root))
}

fn check_shape(shape: Shape<'_>, step: f64) -> Result<()> {
    let geodetic = shape.is_geodetic();
    let leaves = || shape.members().chain([shape]);
    match shape.shape_type() {
        ShapeType::Point | ShapeType::MultiPoint | ShapeType::FullGlobe => Ok(()),
        ShapeType::GeometryCollection => {
            shape.members().try_for_each(|member| check_shape(member, step))
        }
        ShapeType::Polygon | ShapeType::MultiPolygon => {
            let rings =
                |polygon: Shape<'_>| polygon.rings().map(|ring| ring.xys().collect()).collect();
            check_polygons(leaves().map(rings).collect(), geodetic)
        }
        ShapeType::CurvePolygon => check_curve_polygon(shape, step),
        _ => check_lines(leaves().filter_map(Shape::curve), geodetic),
    }
}

/// One spelling for each place. The server does not tell 180.00000000000003 from 180, so degrees
/// are taken to twelve decimals, a tenth of a micrometre.
fn normalized(point: Point, geodetic: bool) -> Point {
    let snapped = |degrees: f64| (degrees * 1e12).round() / 1e12;
    match geodetic {
        true => sphere::canonical(sphere::canonical(point).map(snapped)),
        false => point.map(|value| value + 0.0),
    }
}

fn check_lines<'a>(curves: impl Iterator<Item = Curve<'a>>, geodetic: bool) -> Result<()> {
    let (mut edges, mut arcs) = (Vec::new(), Vec::new());
    for curve in curves {
        let before = edges.len() + arcs.len();
        pieces(curve, |piece| match piece {
            Piece::Edge(from, to) => {
                let edge = [from, to].map(|end| normalized(end.xy(), geodetic));
                edges.extend((edge[0] != edge[1]).then_some(edge));
            }
            Piece::Arc(arc) => arcs.push(arc),
        });
        if edges.len() + arcs.len() == before {
            return Err(invalid("a line has no length", curve.coord(0).xy()));
        }
        check_control_points(curve, geodetic)?;
    }
    overlap::check_arcs(&arcs)?;
    if geodetic { overlap::check_great_circles(edges) } else { overlap::check_straight(edges) }
}

/// An arc needs three different points.
fn check_control_points(curve: Curve<'_>, geodetic: bool) -> Result<()> {
    for part in curve.parts().filter(|part| part.shape_type() == ShapeType::CircularString) {
        for first in (0..part.point_count() - 2).step_by(2) {
            let [a, b, c] =
                [0, 1, 2].map(|index| normalized(part.coord(first + index).xy(), geodetic));
            if a == b || b == c || a == c {
                return Err(invalid("an arc repeats a point", a));
            }
        }
    }
    Ok(())
}

/// Judges the polygon with its arcs as short edges, once just inside it and once just outside.
fn check_curve_polygon(polygon: Shape<'_>, step: f64) -> Result<()> {
    let geodetic = polygon.is_geodetic();
    check_lines(polygon.rings(), geodetic)?;
    let inside_is_left: Vec<bool> = (polygon.rings().enumerate())
        .map(|(index, ring)| {
            geodetic
                || (signed_area(flatten(ring, step, |_| false).into_iter()) > 0.0) == (index == 0)
        })
        .collect();
    [false, true].into_iter().try_for_each(|grow| {
        let rings = polygon.rings().zip(&inside_is_left);
        let rings = rings
            .map(|(ring, &left)| flatten(ring, step, |arc| (arc.turns_left() == left) == grow));
        check_polygons(vec![rings.collect()], geodetic)
    })
}

/// Checks polygons, each given as closed rings of straight edges, and that none overlaps another.
pub(crate) fn check_polygons(mut polygons: Vec<Rings>, geodetic: bool) -> Result<()> {
    for ring in polygons.iter_mut().flatten() {
        ring.iter_mut().for_each(|point| *point = normalized(*point, geodetic));
        ring.dedup();
        if ring.len() < 4 {
            return Err(invalid("a ring has fewer than three different points", ring[0]));
        }
    }
    let rings = || polygons.iter().flatten();
    if geodetic {
        overlap::check_great_circles(
            rings().flat_map(|ring| ring.array_windows()).copied().collect(),
        )?;
        junctions::add_to_meridians_and_equator(&mut polygons);
        polygons.iter_mut().for_each(junctions::split_at_self_touches);
        sweep::check::<Sphere>(&polygons)
    } else {
        rings().flatten().try_for_each(|point| surface::check_magnitude(*point))?;
        sweep::check::<Plane>(&polygons)
    }
}
