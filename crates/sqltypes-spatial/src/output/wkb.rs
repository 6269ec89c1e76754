//! WKB in three dialects.

use sqltypes_core::Result;

use super::ordinates;
use crate::read::tables::Tables;
use crate::view::no_full_globe;
use crate::wire::{POINT_SIZE, arrays, wkb_code};
use crate::{Curve, Dialect, Shape, ShapeType, WriteOptions};

const LITTLE_ENDIAN: u8 = 1;

#[inline]
pub(crate) fn write(shape: Shape<'_>, out: &mut Vec<u8>, options: WriteOptions) -> Result<()> {
    let tables = shape.tables;
    let plain_point = tables.layout.flags.is_plain_point();
    if plain_point && options.dialect != Dialect::Extended {
        let point = &tables.points(0..1)[0];
        let mut record = [0; 5 + POINT_SIZE];
        record[..2].copy_from_slice(&[LITTLE_ENDIAN, ShapeType::Point as u8]);
        record[5..].copy_from_slice(&if shape.is_geodetic() { swapped(point) } else { *point });
        out.extend_from_slice(&record);
        return Ok(());
    }
    write_any(shape, out, options)
}

#[inline(never)]
fn write_any(shape: Shape<'_>, out: &mut Vec<u8>, options: WriteOptions) -> Result<()> {
    let dialect = options.dialect;
    if shape.shape_type() == ShapeType::FullGlobe && dialect != Dialect::SqlServer {
        return Err(no_full_globe("WKB"));
    }
    let (z, m) = ordinates(shape, options);
    // As PostGIS does, EWKB leaves out an SRID of 0.
    let srid = Some(shape.tables.srid()).filter(|&srid| srid != 0 && dialect == Dialect::Extended);
    out.reserve(shape.tables.bytes.len());
    let mut writer = Writer { out, dialect, z, m, srid };
    if shape.tables.layout.are_plain_polygons && !(z || m) {
        writer.plain_polygons(shape.tables)
    } else {
        writer.shape(shape)
    }
    Ok(())
}

struct Writer<'a> {
    out: &'a mut Vec<u8>,
    dialect: Dialect,
    z: bool,
    m: bool,
    /// The SRID is written into the first header only.
    srid: Option<i32>,
}

impl Writer<'_> {
    #[inline]
    fn header(&mut self, shape_type: ShapeType) {
        let z = u32::from(self.z);
        let m = u32::from(self.m);
        let srid = self.srid.take();
        let code = match (shape_type, self.dialect) {
            (ShapeType::FullGlobe, _) => wkb_code::FULL_GLOBE,
            (_, Dialect::Extended) => {
                let srid = u32::from(srid.is_some()) * wkb_code::EWKB_SRID;
                shape_type as u32 + z * wkb_code::EWKB_Z + m * wkb_code::EWKB_M + srid
            }
            _ => shape_type as u32 + z * 1000 + m * 2000,
        };
        let [a, b, c, d] = code.to_le_bytes();
        self.out.extend_from_slice(&[LITTLE_ENDIAN, a, b, c, d]);
        if let Some(srid) = srid {
            self.out.extend(srid.to_le_bytes());
        }
    }

    #[inline]
    fn count(&mut self, count: usize) {
        self.out.extend((count as u32).to_le_bytes());
    }

    fn shape(&mut self, shape: Shape<'_>) {
        let shape_type = shape.shape_type();
        if let Some(curve) = shape.curve() {
            return self.curve(curve);
        }
        if shape_type == ShapeType::Point {
            return self.point(shape);
        }
        self.header(shape_type);
        if shape_type.has_members() {
            // The server's WKB has no empty point, and leaves one out of a MultiPoint.
            let drops_empty =
                self.dialect == Dialect::SqlServer && shape_type == ShapeType::MultiPoint;
            let members = shape.members().filter(|member| !(drops_empty && member.is_empty()));
            self.count(members.clone().count());
            members.for_each(|member| self.shape(member));
        } else if shape_type != ShapeType::FullGlobe {
            let rings = shape.rings();
            self.count(rings.len());
            for ring in rings {
                if shape_type == ShapeType::Polygon { self.line(ring) } else { self.curve(ring) }
            }
        }
    }

    /// Writes polygons with no empty part. This fast path reads both tables straight through.
    fn plain_polygons(&mut self, tables: Tables<'_>) {
        let layout = tables.layout;
        let points = tables.points(0..tables.layout.points);
        if layout.shapes > 1 {
            self.header(ShapeType::MultiPolygon);
            self.count(layout.shapes as usize - 1);
        }
        let mut ring_ends = tables.figure_rows().skip(1).map(|(_, start)| start);
        let polygon_ends = tables.shape_rows().skip(2).map(|row| row.figure);
        let mut figure = 0;
        let mut point = 0;
        for end in polygon_ends.chain([layout.figures]) {
            self.header(ShapeType::Polygon);
            self.count((end - figure) as usize);
            for _ in std::mem::replace(&mut figure, end)..end {
                let end = ring_ends.next().unwrap_or(layout.points) as usize;
                let ring = &points[std::mem::replace(&mut point, end)..end];
                self.count(ring.len());
                copy_points(self.out, ring, layout.geodetic);
            }
        }
    }

    fn point(&mut self, point: Shape<'_>) {
        if let Some(figure) = point.figures().next() {
            self.header(ShapeType::Point);
            self.points(figure);
        } else if self.dialect == Dialect::SqlServer {
            self.header(ShapeType::MultiPoint);
            self.count(0);
        } else {
            const GEOS_NAN: u64 = 0x7FF8_0000_0000_0000;
            self.header(ShapeType::Point);
            for _ in 0..2 + u8::from(self.z) + u8::from(self.m) {
                self.out.extend(GEOS_NAN.to_le_bytes());
            }
        }
    }

    fn curve(&mut self, curve: Curve<'_>) {
        self.header(curve.shape_type());
        if curve.shape_type() == ShapeType::CompoundCurve {
            self.count(curve.parts().count());
            curve.parts().for_each(|part| self.curve(part));
        } else {
            self.line(curve);
        }
    }

    #[inline]
    fn line(&mut self, curve: Curve<'_>) {
        self.count(curve.point_count());
        self.points(curve);
    }

    fn points(&mut self, curve: Curve<'_>) {
        if self.z || self.m {
            for coord in curve.coords() {
                let values = [
                    Some(coord.x),
                    Some(coord.y),
                    self.z.then_some(coord.z),
                    self.m.then_some(coord.m),
                ];
                self.out.extend(values.into_iter().flatten().flat_map(f64::to_le_bytes));
            }
            return;
        }
        copy_points(self.out, curve.stored_points(), curve.is_geodetic());
    }
}

#[inline]
fn copy_points(out: &mut Vec<u8>, stored: &[[u8; POINT_SIZE]], swap: bool) {
    if !swap {
        return out.extend_from_slice(stored.as_flattened());
    }
    // Points are copied in blocks, which fit vector registers and need only one check for room.
    let (blocks, rest) = arrays::<_, 8>(stored);
    for mut block in blocks.iter().copied() {
        for point in &mut block {
            bytemuck::cast_mut::<_, [[u8; 8]; 2]>(point).swap(0, 1);
        }
        out.extend_from_slice(block.as_flattened());
    }
    for point in rest {
        out.extend_from_slice(&swapped(point));
    }
}

#[inline]
fn swapped(point: &[u8; POINT_SIZE]) -> [u8; POINT_SIZE] {
    u128::from_le_bytes(*point).rotate_left(64).to_le_bytes()
}
