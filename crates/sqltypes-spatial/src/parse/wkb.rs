//! WKB in the server's, ISO and PostGIS dialects at once.

use sqltypes_core::internal::Cursor;
use sqltypes_core::{Result, bail, error};

use crate::build::Builder;
use crate::wire::{NULL_ORDINATE, wkb_code};
use crate::{Coord, ShapeType};

/// What a record's first bytes say.
#[derive(Clone, Copy)]
struct Header {
    big_endian: bool,
    shape_type: ShapeType,
    z: bool,
    m: bool,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    srid: Option<i32>,
}

pub(super) fn parse(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let mut parser = Parser { cursor: Cursor::new(bytes), srid: None };
    parser.shape(builder)?;
    if !parser.cursor.rest().is_empty() {
        bail!(Malformed at parser.cursor.offset(), "expected the end of the WKB, found trailing bytes");
    }
    builder.srid = parser.srid;
    Ok(())
}

pub(crate) fn is_wkb(bytes: &[u8]) -> bool {
    parse(bytes, &mut Builder::new(false)).is_ok()
}

impl Parser<'_> {
    fn u32(&mut self, big_endian: bool, what: &str) -> Result<u32> {
        self.cursor.u32(what).map(|value| if big_endian { value.swap_bytes() } else { value })
    }

    /// Reads a record's header and calls `body`, whose errors get the record's offset.
    fn record(&mut self, body: impl FnOnce(&mut Self, Header) -> Result<()>) -> Result<()> {
        let start = self.cursor.offset();
        self.header().and_then(|header| body(self, header)).map_err(|error| error.or_at(start))
    }

    fn header(&mut self) -> Result<Header> {
        let big_endian = match self.cursor.u8("WKB's byte order")? {
            order @ (0 | 1) => order == 0,
            other => bail!(Malformed, "expected WKB's byte order, 0 or 1, found {other}"),
        };
        let code = self.u32(big_endian, "a WKB type")?;
        let iso = code & !(wkb_code::EWKB_Z | wkb_code::EWKB_M | wkb_code::EWKB_SRID);
        let shape_type = match iso % 1000 {
            _ if iso >= 4000 => None,
            wkb_code::MULTI_CURVE | wkb_code::MULTI_SURFACE => Some(ShapeType::GeometryCollection),
            wkb_code::FULL_GLOBE => Some(ShapeType::FullGlobe),
            base @ 1..=10 => ShapeType::from_code(base as u8),
            _ => None,
        };
        let shape_type = shape_type.ok_or_else(|| {
            error!(Malformed, "expected a WKB type that SQL Server has, found {iso}")
        })?;
        if code & wkb_code::EWKB_SRID != 0 {
            let srid = self.u32(big_endian, "the SRID")?.cast_signed();
            if *self.srid.get_or_insert(srid) != srid {
                bail!(Malformed, "expected one SRID for all members, found {srid} as a second");
            }
        }
        let z = code & wkb_code::EWKB_Z != 0 || matches!(iso / 1000, 1 | 3);
        let m = code & wkb_code::EWKB_M != 0 || matches!(iso / 1000, 2 | 3);
        Ok(Header { big_endian, shape_type, z, m })
    }

    /// Reads a count and that many items. Each takes bytes, so a false count ends in an error.
    fn repeat(
        &mut self,
        header: Header,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        (0..self.u32(header.big_endian, "a count")?).try_for_each(|_| {
            let start = self.cursor.offset();
            item(self).map_err(|error| error.or_at(start))
        })
    }

    fn shape(&mut self, builder: &mut Builder) -> Result<()> {
        self.record(|parser, header| {
            builder.shape(header.shape_type, |builder| parser.body(builder, header))
        })
    }

    fn body(&mut self, builder: &mut Builder, header: Header) -> Result<()> {
        match header.shape_type {
            ShapeType::FullGlobe => Ok(()),
            ShapeType::Point => match self.coord(header)? {
                empty if empty.x.is_nan() && empty.y.is_nan() => Ok(()),
                coord => builder.figure(ShapeType::Point, |builder| builder.point(coord)),
            },
            ShapeType::Polygon => {
                let ring = Header { shape_type: ShapeType::LineString, ..header };
                self.repeat(header, |parser| parser.figure(builder, ring))
            }
            ShapeType::CurvePolygon => self.repeat(header, |parser| {
                parser.record(|parser, ring| parser.figure(builder, ring))
            }),
            curve if curve.is_curve() => self.figure(builder, header),
            _ => self.repeat(header, |parser| parser.shape(builder)),
        }
    }

    fn figure(&mut self, builder: &mut Builder, header: Header) -> Result<()> {
        builder.figure(header.shape_type, |builder| match header.shape_type {
            ShapeType::CompoundCurve => self.repeat(header, |parser| {
                parser.record(|parser, part| {
                    builder.part(part.shape_type, |builder| parser.points(builder, part))
                })
            }),
            curve if curve.is_curve() => self.points(builder, header),
            other => bail!(Malformed, "expected a curve, found a {other}"),
        })
    }

    fn points(&mut self, builder: &mut Builder, header: Header) -> Result<()> {
        self.repeat(header, |parser| builder.point(parser.coord(header)?))
    }

    fn coord(&mut self, header: Header) -> Result<Coord> {
        let decode = if header.big_endian { f64::from_be_bytes } else { f64::from_le_bytes };
        let mut next = |present| {
            if present { self.cursor.array("a coordinate").map(decode) } else { Ok(NULL_ORDINATE) }
        };
        Ok(Coord { x: next(true)?, y: next(true)?, z: next(header.z)?, m: next(header.m)? })
    }
}
