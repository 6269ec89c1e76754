//! GeoJSON by RFC 7946.

use sqltypes_core::Result;
use sqltypes_core::text::push_shortest;

use super::{list, ordinates};
use crate::winding::wound_rings;
use crate::{Coord, Shape, ShapeType, WriteOptions};

const BRACKETS: [&str; 3] = ["[", ",", "]"];

pub(super) fn write(shape: Shape<'_>, out: &mut String, options: WriteOptions) -> Result<()> {
    shape.require_linear("GeoJSON")?;
    object(out, shape, ordinates(shape, options).0);
    Ok(())
}

fn object(out: &mut String, shape: Shape<'_>, z: bool) {
    out.push_str("{\"type\":\"");
    out.push_str(shape.shape_type().name());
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
        list(out, BRACKETS, wound_rings(shape), |out, (ring, reverse)| {
            if reverse {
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
