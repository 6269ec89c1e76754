//! GeoJSON by RFC 7946.

use sqltypes_core::Result;
use sqltypes_core::internal::push_shortest;

use super::{list, ordinates};
use crate::sphere::longitude_step;
use crate::vector::signed_area;
use crate::wire::flag;
use crate::{Coord, Curve, Shape, ShapeType, WriteOptions};

const BRACKETS: [&str; 3] = ["[", ",", "]"];

pub(super) fn write(shape: Shape<'_>, out: &mut String, options: WriteOptions) -> Result<()> {
    shape.require_linear("GeoJSON")?;
    object(out, shape, ordinates(shape, options).0);
    Ok(())
}

fn object(out: &mut String, shape: Shape<'_>, z: bool) {
    out.push_str("{\"type\":\"");
    out.push_str(crate::parse::geojson::TYPE_NAMES[shape.shape_type() as usize - 1]);
    if shape.shape_type() == ShapeType::GeometryCollection {
        out.push_str("\",\"geometries\":");
        list(out, BRACKETS, shape.members(), |out, member| object(out, member, z));
    } else {
        out.push_str("\",\"coordinates\":");
        coordinates(out, shape, z);
    }
    out.push('}');
}

fn coordinates(out: &mut String, shape: Shape<'_>, z: bool) {
    let position = |out: &mut String, coord: Coord| {
        let values = [coord.x, coord.y].into_iter().chain(coord.z().filter(|_| z));
        list(out, BRACKETS, values, push_shortest);
    };
    if let Some(coord) = shape.coord() {
        position(out, coord);
    } else if let Some(line) = shape.curve() {
        list(out, BRACKETS, line.coords(), position);
    } else if shape.shape_type() == ShapeType::Polygon {
        list(out, BRACKETS, shape.rings().enumerate(), |out, (index, ring)| {
            if must_reverse(ring, index == 0) {
                list(out, BRACKETS, ring.coords().rev(), position);
            } else {
                list(out, BRACKETS, ring.coords(), position);
            }
        });
    } else {
        // A position cannot be empty.
        let is_position = shape.shape_type() == ShapeType::MultiPoint;
        let members = shape.members().filter(|member| !(is_position && member.is_empty()));
        list(out, BRACKETS, members, |out, member| coordinates(out, member, z));
    }
}

/// RFC 7946 wants the interior on the left: shells anticlockwise and holes clockwise.
fn must_reverse(ring: Curve<'_>, is_shell: bool) -> bool {
    let area = if ring.tables.layout.geodetic {
        let (mut last, mut east) = (ring.coord(0).x, 0.0);
        let area = signed_area(ring.xys().map(|[x, y]| {
            east += longitude_step(std::mem::replace(&mut last, x), x);
            [east, y]
        }));
        // With H, or around a pole, the stored direction is all that tells the inside.
        if ring.tables.has(flag::HEMISPHERE) || east.abs() > 180.0 { 0.0 } else { area }
    } else {
        signed_area(ring.xys())
    };
    if is_shell { area < 0.0 } else { area > 0.0 }
}
