//! Laying out the server's bytes, field by field as `read/grammar.rs` takes them.

use sqltypes_core::{Result, bail};

use crate::build::Builder;
use crate::view::{Coord, Shape};
use crate::wire::{Attribute, Flags, ShapeType};

/// Writes the value as version 2, with neither V nor H.
pub(crate) fn value(built: &Builder, srid: i32) -> Result<Vec<u8>> {
    if built.points.len().max(built.shapes.len()) > i32::MAX as usize {
        bail!(Limit, "the format counts at most {} points or shapes", i32::MAX);
    }
    let flags = properties(built);
    let mut out = Vec::with_capacity(32 + 16 * built.points.len());
    out.extend(srid.to_le_bytes());
    out.extend([2, flags.0]);
    points(&mut out, &built.points, flags, built.is_geodetic());
    if !flags.has(Flags::SHORTCUTS) {
        tables(&mut out, built);
    }
    Ok(out)
}

fn properties(Builder { points, shapes, .. }: &Builder) -> Flags {
    let root = (ShapeType::from_code(shapes[0].code), points.len());
    Flags::default()
        .with(Flags::Z, points.iter().any(|point| point.z().is_some()))
        .with(Flags::M, points.iter().any(|point| point.m().is_some()))
        .with(Flags::ONE_POINT, root == (Some(ShapeType::Point), 1))
        .with(Flags::ONE_SEGMENT, root == (Some(ShapeType::LineString), 2))
}

fn points(out: &mut Vec<u8>, points: &[Coord], flags: Flags, geodetic: bool) {
    if !flags.has(Flags::SHORTCUTS) {
        out.extend((points.len() as u32).to_le_bytes());
    }
    for point in points {
        let stored = if geodetic { [point.y, point.x] } else { point.xy() };
        out.extend(stored.map(f64::to_le_bytes).as_flattened());
    }
    if flags.has(Flags::Z) {
        out.extend(points.iter().flat_map(|point| point.z.to_le_bytes()));
    }
    if flags.has(Flags::M) {
        out.extend(points.iter().flat_map(|point| point.m.to_le_bytes()));
    }
}

fn tables(out: &mut Vec<u8>, built: &Builder) {
    table(out, &built.figures, |out, (attribute, first_point)| {
        out.push(attribute.0);
        out.extend(first_point.to_le_bytes());
    });
    table(out, &built.shapes, |out, shape| {
        out.extend([shape.parent, shape.figure].map(u32::to_le_bytes).as_flattened());
        out.push(shape.code);
    });
    if !built.segments.is_empty() {
        table(out, &built.segments, |out, segment| out.push(segment.0));
    }
}

fn table<T>(out: &mut Vec<u8>, rows: &[T], write_row: impl Fn(&mut Vec<u8>, &T)) {
    out.extend((rows.len() as u32).to_le_bytes());
    rows.iter().for_each(|row| write_row(out, row));
}

/// The offset and attribute of each ring. Version 1 tells a first ring from later ones.
pub(crate) fn version_1_attributes(root: Shape<'_>) -> Vec<(usize, Attribute)> {
    let polygons = root.all().filter(|shape| shape.shape_type().has_rings());
    let rings = polygons.flat_map(|polygon| root.tables.figures_of(polygon.index).enumerate());
    let code = |ring| if ring == 0 { Attribute::V1_FIRST_RING } else { Attribute::V1_LATER_RING };
    rings.map(|(ring, figure)| (root.tables.figure_offset(figure), code(ring))).collect()
}
