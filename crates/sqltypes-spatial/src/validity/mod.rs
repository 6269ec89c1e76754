//! Whether a shape is valid by SQL Server's rules.
//!
//! Points always are. Lines must have length and may cross, but not run along each other. Rings
//! may touch other rings at points, and come back to their own vertices, but each polygon's
//! interior must be in one piece. The members of a collection are judged one by one.

mod box_tree;
mod edges;
mod fault;
mod groups;
mod lines;
mod resolution;
mod round_overlap;
mod status;
mod straight_overlap;
mod surface;
mod sweep;

use sqltypes_core::Result;

pub(crate) use self::edges::Rings;
use self::fault::invalid;
use self::resolution::resolution;
use self::surface::{Plane, Sphere, by_x_then_y};
use crate::arc::{Piece, checking_step, flatten_as_judged, judged_pieces, pieces};
use crate::sphere::to_vector;
use crate::vector::signed_area;
use crate::{Curve, Shape, ShapeType};

/// Points this close to opposite, in radians, have no one shortest way between them.
const OPPOSITE: f64 = 1e-8;

pub(crate) fn check(root: Shape<'_>) -> Result<()> {
    check_no_edge_between_opposites(root)?;
    check_shape(root, checking_step(root))
}

/// Fails for an edge between opposite points of the globe. The server does not even build such a
/// value.
pub(crate) fn check_no_edge_between_opposites(root: Shape<'_>) -> Result<()> {
    let mut found = None;
    for figure in root.all().flat_map(Shape::figures).filter(|figure| figure.is_geodetic()) {
        pieces(figure, |piece| match piece {
            // The two cheap tests come first, so that nearly no edge needs sines and cosines.
            Piece::Edge(from, to)
                if (from.y + to.y).abs() < 1e-6
                    && (from.x - to.x).abs() + (from.y - to.y).abs() > 179.0
                    && (to_vector(from.xy()) + to_vector(to.xy())).length() <= OPPOSITE =>
            {
                found = found.or(Some(from.xy()))
            }
            _ => {}
        });
    }
    found.map_or(Ok(()), |start| {
        Err(invalid("an edge joins opposite points of the globe, starting", start).explained(
            "add a vertex between them to say which way it goes, such as one on the equator \
             between the poles; the whole globe is FULLGLOBE",
        ))
    })
}

fn check_shape(shape: Shape<'_>, step: f64) -> Result<()> {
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
fn check_curve_polygon(polygon: Shape<'_>, step: f64) -> Result<()> {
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
fn check_no_vertex_amid_an_arc(ring: Curve<'_>) -> Result<()> {
    let mut middles = Vec::new();
    let mut vertices = Vec::new();
    judged_pieces(ring, |piece| match piece {
        Piece::Edge(_, to) => vertices.push(to.xy()),
        Piece::Arc(arc) => {
            middles.push(arc.points[1].xy());
            vertices.extend([arc.points[1].xy(), arc.points[2].xy()]);
        }
    });
    vertices.sort_unstable_by(by_x_then_y);
    for middle in middles {
        let first = vertices.partition_point(|vertex| by_x_then_y(vertex, &middle).is_lt());
        if vertices.get(first + 1) == Some(&middle) {
            return Err(invalid("a ring touches or crosses itself", middle));
        }
    }
    Ok(())
}

/// Checks polygons, each given as closed rings of straight edges, and that none overlaps another.
pub(crate) fn check_polygons(polygons: &[Rings], geodetic: bool) -> Result<()> {
    let mut points = polygons.iter().flatten().flatten().copied();
    if geodetic {
        return sweep::check(Sphere { resolution: resolution(points) }, polygons);
    }
    points.try_for_each(surface::check_magnitude)?;
    sweep::check(Plane, polygons)
}
