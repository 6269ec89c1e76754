//! Whether a shape is valid by SQL Server's rules.
//!
//! Points always are. Lines must have length and may cross, but not run along each other. Rings
//! may touch other rings at points, and come back to their own vertices, but each polygon's
//! interior must be in one piece. The members of a collection are judged one by one.

mod box_tree;
mod edges;
pub(crate) mod fault;
mod globe;
mod lines;
mod plane;
mod round_overlap;
mod status;
mod straight_overlap;
mod surface;
mod sweep;

pub(crate) use self::edges::Rings;
use self::fault::{Checked, Flaw, Point};
use self::globe::Globe;
use self::plane::{Plane, by_x_then_y};
use crate::arc::{Piece, checking_step, flatten_as_judged, judged_pieces, pieces};
use crate::sphere::resolution::resolution;
use crate::sphere::to_vector;
use crate::vector::signed_area;
use crate::{Curve, Shape, ShapeType, sort};

/// Points this close to opposite, in radians, have no one shortest way between them.
const OPPOSITE: f64 = 1e-8;

pub(crate) fn check(root: Shape<'_>) -> Checked {
    check_no_edge_between_opposites(root)?;
    check_shape(root, checking_step(root))
}

/// Fails for an edge between opposite points of the globe. The server does not even build such a
/// value.
pub(crate) fn check_no_edge_between_opposites(root: Shape<'_>) -> Checked {
    let mut checked = Ok(());
    for figure in root.all().flat_map(Shape::figures).filter(|figure| figure.is_geodetic()) {
        pieces(figure, |piece| {
            if let (Piece::Edge(from, to), Ok(())) = (piece, checked) {
                checked = check_not_opposite(from.xy(), to.xy());
            }
        });
    }
    checked
}

#[inline]
pub(crate) fn check_not_opposite(from @ [x0, y0]: Point, to @ [x1, y1]: Point) -> Checked {
    // Two cheap tests come first, so that nearly no edge needs sines and cosines.
    let may_be_opposite = (y0 + y1).abs() < 1e-6 && (x0 - x1).abs() + (y0 - y1).abs() > 179.0;
    if may_be_opposite && (to_vector(from) + to_vector(to)).length() <= OPPOSITE {
        return Err(Flaw::EdgeBetweenOpposites.at(from));
    }
    Ok(())
}

fn check_shape(shape: Shape<'_>, step: f64) -> Checked {
    let leaves = || shape.members().chain([shape]);
    match shape.shape_type() {
        ShapeType::Point | ShapeType::MultiPoint | ShapeType::FullGlobe => Ok(()),
        ShapeType::GeometryCollection => {
            shape.members().try_for_each(|member| check_shape(member, step))
        }
        ShapeType::Polygon | ShapeType::MultiPolygon => {
            if !shape.is_geodetic() {
                leaves().flat_map(Shape::rings).try_for_each(lines::check_last_vertex)?;
            }
            let rings =
                |polygon: Shape<'_>| polygon.rings().map(|ring| ring.xys().collect()).collect();
            check_polygons(&leaves().map(rings).collect::<Vec<_>>(), shape.is_geodetic())
        }
        ShapeType::CurvePolygon => check_curve_polygon(shape, step),
        _ => lines::check(leaves().filter_map(Shape::curve)),
    }
}

/// Judges the polygon with its arcs as short edges, once just inside it and once just outside.
fn check_curve_polygon(polygon: Shape<'_>, step: f64) -> Checked {
    let geodetic = polygon.is_geodetic();
    lines::check(polygon.rings())?;
    polygon.rings().try_for_each(check_no_vertex_amid_an_arc)?;
    let inside_is_left: Vec<bool> = (polygon.rings().enumerate())
        .map(|(index, ring)| {
            geodetic
                || (signed_area(flatten_as_judged(ring, step, |_| false).into_iter()) > 0.0)
                    == (index == 0)
        })
        .collect();
    [false, true].into_iter().try_for_each(|grow| {
        let rings = polygon.rings().zip(&inside_is_left);
        let rings = rings.map(|(ring, &left)| {
            flatten_as_judged(ring, step, |arc| (arc.turns_left() == left) == grow)
        });
        check_polygons(&[rings.collect()], geodetic)
    })
}

/// A ring may not touch one of its own arcs. Once the arc is cut into edges its middle point is a
/// vertex, and such a touch would pass for the ring coming back to a vertex.
fn check_no_vertex_amid_an_arc(ring: Curve<'_>) -> Checked {
    let mut middles = Vec::new();
    let mut vertices = Vec::new();
    judged_pieces(ring, |piece| match piece {
        Piece::Edge(_, to) => vertices.push(to.xy()),
        Piece::Arc(arc) => {
            middles.push(arc.points[1].xy());
            vertices.extend([arc.points[1].xy(), arc.points[2].xy()]);
        }
    });
    sort::by(&mut vertices, by_x_then_y);
    for middle in middles {
        let first = vertices.partition_point(|vertex| by_x_then_y(vertex, &middle).is_lt());
        if vertices.get(first + 1) == Some(&middle) {
            return Err(Flaw::RingTouchesItself.at(middle));
        }
    }
    Ok(())
}

/// Checks polygons, each given as closed rings of straight edges, and that none overlaps another.
pub(crate) fn check_polygons(polygons: &[Rings], geodetic: bool) -> Checked {
    let mut points = polygons.iter().flatten().flatten().copied();
    if geodetic {
        return sweep::check(Globe { resolution: resolution(points) }, polygons);
    }
    points.try_for_each(plane::check_magnitude)?;
    sweep::check(Plane, polygons)
}

/// Sorts rings on the globe into polygons, one for each piece of the area on their left.
pub(crate) fn polygon_of_each_ring(rings: &Rings) -> Checked<Vec<u32>> {
    let resolution = resolution(rings.iter().flatten().copied());
    sweep::piece_of_each_ring(Globe { resolution }, rings)
}
