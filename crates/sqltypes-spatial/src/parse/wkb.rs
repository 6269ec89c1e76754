//! The grammar of WKB, in the server's, ISO and PostGIS dialects at once.
//!
//! The rules are those of OGC 06-103r4, 8.2, with the curves of ISO 13249-3.
//!
//! ```text
//! geometry = header body
//! header   = byte-order type [SRID]            ; the type says whether Z, M and the SRID follow
//! body     = point / curve / counted(counted(point)) / counted(header curve) / counted(geometry)
//! curve    = counted(point) / counted(header counted(point))   ; the second if it is compound
//! point    = x y [z] [m]
//! counted(item) = count *item
//! ```

use nom::Parser;
use nom::combinator::{cond, eof};
use nom::multi::fold_many_m_n;
use nom::sequence::terminated;
use sqltypes_core::kit::parse::{Fault, Parsed, byte, checked, expect, field, placed, refuse};
use sqltypes_core::{Result, bail, error};

use crate::build::Builder;
use crate::view::Coord;
use crate::wire::{NULL_ORDINATE, ShapeType, wkb_code};

type Bytes<'a, T = ()> = Parsed<&'a [u8], T>;

/// What a record's first bytes say.
#[derive(Clone, Copy)]
struct Header {
    big_endian: bool,
    shape_type: ShapeType,
    /// Whether it is a MULTICURVE or a MULTISURFACE.
    is_multi_curve: bool,
    z: bool,
    m: bool,
}

pub(crate) fn parse(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let end = expect("the end of the WKB, found trailing bytes", eof);
    let parsed = terminated(|input| geometry(input, builder), end).parse(bytes);
    parsed.map(drop).map_err(|fault| Fault::in_bytes(fault, bytes))
}

pub(crate) fn is_wkb(bytes: &[u8]) -> bool {
    parse(bytes, &mut Builder::new(false)).is_ok()
}

/// Whether WKB has a MULTICURVE or a MULTISURFACE, each of which is read as a collection.
pub fn wkb_has_multi_curve(bytes: &[u8]) -> bool {
    let mut builder = Builder::new(false);
    parse(bytes, &mut builder).is_ok() && builder.has_multi_curve
}

fn geometry<'a>(input: &'a [u8], builder: &mut Builder) -> Bytes<'a> {
    record(input, builder, |input, builder, header| {
        builder.shape(header.shape_type, |builder| body(input, builder, header))
    })
}

/// A header and what `body` reads after it. An error in either is at the start of the record.
fn record<'a>(
    input: &'a [u8],
    builder: &mut Builder,
    body: impl Fn(&'a [u8], &mut Builder, Header) -> Bytes<'a>,
) -> Bytes<'a> {
    placed(|input| {
        let (input, (header, srid)) = header(input)?;
        if let Some(srid) = srid.filter(|srid| *builder.srid.get_or_insert(*srid) != *srid) {
            return Err(refuse(error!(
                Malformed,
                "expected one SRID for all members, found {srid} as a second"
            )));
        }
        builder.has_multi_curve |= header.is_multi_curve;
        body(input, builder, header)
    })(input)
}

fn header(input: &[u8]) -> Bytes<'_, (Header, Option<i32>)> {
    let (input, big_endian) = checked(byte("WKB's byte order"), |order| match order {
        0 | 1 => Ok(order == 0),
        _ => bail!(Malformed, "expected WKB's byte order, 0 or 1, found {order}"),
    })(input)?;
    let (input, code) = number(big_endian, "a WKB type").parse(input)?;
    let iso = code & !(wkb_code::EWKB_Z | wkb_code::EWKB_M | wkb_code::EWKB_SRID);
    let header = Header {
        big_endian,
        shape_type: shape_type(iso).map_err(refuse)?,
        is_multi_curve: matches!(iso % 1000, wkb_code::MULTI_CURVE | wkb_code::MULTI_SURFACE),
        z: code & wkb_code::EWKB_Z != 0 || matches!(iso / 1000, 1 | 3),
        m: code & wkb_code::EWKB_M != 0 || matches!(iso / 1000, 2 | 3),
    };
    let srid = number(big_endian, "the SRID").map(|srid| srid as i32);
    cond(code & wkb_code::EWKB_SRID != 0, srid).map(|srid| (header, srid)).parse(input)
}

fn shape_type(iso: u32) -> Result<ShapeType> {
    let known = match iso % 1000 {
        _ if iso >= 4000 => None,
        wkb_code::MULTI_CURVE | wkb_code::MULTI_SURFACE => Some(ShapeType::GeometryCollection),
        wkb_code::FULL_GLOBE => Some(ShapeType::FullGlobe),
        base @ 1..=10 => ShapeType::from_code(base as u8),
        _ => None,
    };
    known.ok_or_else(|| error!(Malformed, "expected a WKB type that SQL Server has, found {iso}"))
}

fn body<'a>(input: &'a [u8], builder: &mut Builder, header: Header) -> Bytes<'a> {
    match header.shape_type {
        ShapeType::FullGlobe => Ok((input, ())),
        ShapeType::Point => match point(input, header)? {
            (rest, empty) if empty.x.is_nan() && empty.y.is_nan() => Ok((rest, ())),
            (rest, coord) => builder.figure(ShapeType::Point, |builder| add(builder, coord, rest)),
        },
        ShapeType::Polygon => {
            let ring = Header { shape_type: ShapeType::LineString, ..header };
            counted(input, header, |input| curve(input, builder, ring))
        }
        ShapeType::CurvePolygon => counted(input, header, |input| record(input, builder, curve)),
        line if line.is_curve() => curve(input, builder, header),
        _ => counted(input, header, |input| geometry(input, builder)),
    }
}

fn curve<'a>(input: &'a [u8], builder: &mut Builder, header: Header) -> Bytes<'a> {
    let part = |input, builder: &mut Builder, part: Header| {
        builder.part(part.shape_type, |builder| points(input, builder, part))
    };
    builder.figure(header.shape_type, |builder| match header.shape_type {
        ShapeType::CompoundCurve => counted(input, header, |input| record(input, builder, part)),
        line if line.is_curve() => points(input, builder, header),
        other => Err(refuse(error!(Malformed, "expected a curve, found a {other}"))),
    })
}

fn points<'a>(input: &'a [u8], builder: &mut Builder, header: Header) -> Bytes<'a> {
    counted(input, header, |input| {
        point(input, header).and_then(|(rest, it)| add(builder, it, rest))
    })
}

fn add<'a>(builder: &mut Builder, coord: Coord, rest: &'a [u8]) -> Bytes<'a> {
    builder.point(coord).map(|()| (rest, ())).map_err(refuse)
}

fn point(input: &[u8], header: Header) -> Bytes<'_, Coord> {
    let decode = if header.big_endian { f64::from_be_bytes } else { f64::from_le_bytes };
    let ordinate = || field("a coordinate").map(decode);
    let optional = |is_there| cond(is_there, ordinate()).map(|it| it.unwrap_or(NULL_ORDINATE));
    (ordinate(), ordinate(), optional(header.z), optional(header.m))
        .map(|(x, y, z, m)| Coord { x, y, z, m })
        .parse(input)
}

/// Reads a count and that many items. A false count ends in an error, since each item takes bytes.
/// An item's error is placed at its start.
fn counted<'a>(
    input: &'a [u8],
    header: Header,
    item: impl FnMut(&'a [u8]) -> Bytes<'a>,
) -> Bytes<'a> {
    let (input, count) = number(header.big_endian, "a count").parse(input)?;
    fold_many_m_n(count as usize, count as usize, placed(item), || (), |(), ()| ()).parse(input)
}

fn number<'a>(
    big_endian: bool,
    what: &'static str,
) -> impl Parser<&'a [u8], Output = u32, Error = Fault> {
    field(what).map(if big_endian { u32::from_be_bytes } else { u32::from_le_bytes })
}
