//! The fields of a value, as MS-SSCLRT has them in 2.1.1 (version 1) and 2.1.2 (version 2).
//!
//! ```text
//! value  = SRID [Version Serialization-Properties points [tables]] padding   ; SRID -1 is NULL
//! points = [Number-of-Points] Points [Z-Values] [M-Values]
//! tables = Number-of-Figures Figures Number-of-Shapes Shapes [Number-of-Segments Segments]
//! ```
//!
//! The flags P and L stand for the number of points and the tables. The arrays are only measured
//! here; `Tables` reads their rows in place.

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::combinator::{cond, eof};
use nom::sequence::preceded;
use sqltypes_core::kit::parse::{Parsed, byte, checked, expect, items, le_u32, refuse_at};
use sqltypes_core::{bail, error};

use super::points::{first_infinite, first_out_of_range};
use super::tables::Layout;
use crate::wire::{Attribute, FIGURE_SIZE, Flags, NULL_SRID, POINT_SIZE, SHAPE_SIZE};

type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// Reads a whole value, except for any padding. `geodetic` says which ranges the points must be in.
#[inline]
pub(super) fn value(whole: &[u8], geodetic: bool) -> Bytes<'_, Layout> {
    let (input, (version, flags)) = preceded(srid, (version, properties)).parse(whole)?;
    let mut layout = Layout::shortcut(version, flags, geodetic);
    let has_tables = !flags.has(Flags::SHORTCUTS);

    let (input, count) = cond(has_tables, le_u32("the point count")).parse(input)?;
    layout.points = count.unwrap_or(layout.points);
    let (input, ()) = points(input, layout.points, geodetic)?;
    let (input, _) =
        cond(flags.has(Flags::Z), ordinates(layout.points, "the Z values")).parse(input)?;
    let (input, _) =
        cond(flags.has(Flags::M), ordinates(layout.points, "the M values")).parse(input)?;
    if !has_tables {
        return Ok((input, layout));
    }

    let (input, (count, figures)) = table("the figure count", FIGURE_SIZE, "the figures")(input)?;
    layout.figures = count;
    layout.figures_at = whole.len() - input.len() - figures.len();
    let (input, (count, shapes)) = table("the shape count", SHAPE_SIZE, "the shapes")(input)?;
    layout.shapes = count;
    layout.shapes_at = whole.len() - input.len() - shapes.len();
    let segments = table("the segment count", 1, "the segments");
    let (input, segments) = cond(has_segments(version, figures), segments).parse(input)?;
    layout.segments = segments.map_or(0, |(count, _)| count);
    Ok((input, layout))
}

#[inline]
fn srid(input: &[u8]) -> Bytes<'_, ()> {
    match le_u32("the SRID")(input)? {
        (rest, srid) if srid as i32 != NULL_SRID => Ok((rest, ())),
        (rest, _) => padding(rest).and(Err(refuse_at(input, error!(Null, "the value is NULL")))),
    }
}

#[inline]
fn version(input: &[u8]) -> Bytes<'_, u8> {
    checked(byte("the version"), |version| match version {
        1 | 2 => Ok(version),
        _ => bail!(Malformed, "expected version 1 or 2, found {version}"),
    })(input)
}

#[inline]
fn properties(input: &[u8]) -> Bytes<'_, Flags> {
    checked(byte("the flags"), |flags| match Flags(flags) {
        flags if flags.are_allowed() => Ok(flags),
        _ => bail!(Malformed, "expected flags from Z, M, V, H and P or L, found {flags:#04X}"),
    })(input)
}

/// 2.1.5 and 2.1.6: latitude and longitude, or x and y.
#[inline]
fn points(input: &[u8], count: u32, geodetic: bool) -> Bytes<'_, ()> {
    let (rest, points) = items(count, POINT_SIZE, "the points")(input)?;
    match first_out_of_range(points, geodetic) {
        Some((offset, error)) => Err(refuse_at(&input[offset..], error)),
        None => Ok((rest, ())),
    }
}

/// A number for each point, or NaN for NULL.
fn ordinates<'a>(count: u32, what: &'static str) -> impl Fn(&'a [u8]) -> Bytes<'a, ()> {
    move |input| {
        let (rest, values) = items(count, 8, what)(input)?;
        first_infinite(values).map_or(Ok((rest, ())), |offset| {
            Err(refuse_at(
                &input[offset..],
                error!(OutOfRange, "expected {what} to be finite or NULL"),
            ))
        })
    }
}

/// A count, and that many rows: figures (2.1.3), shapes (2.1.4) or segments (2.1.7).
#[inline]
fn table<'a>(
    counter: &'static str,
    row_size: usize,
    rows: &'static str,
) -> impl Fn(&'a [u8]) -> Bytes<'a, (u32, &'a [u8])> {
    move |input| {
        let (input, count) = le_u32(counter)(input)?;
        items(count, row_size, rows).map(|rows| (count, rows)).parse(input)
    }
}

/// Whether the value has a segment table. Its count is left out, not written as zero, unless a
/// figure is compound.
pub(crate) fn has_segments(version: u8, figures: &[u8]) -> bool {
    version == 2
        && figures.chunks(FIGURE_SIZE).any(|row| Attribute(row[0]) == Attribute::V2_COMPOUND)
}

/// The zeros that a fixed-length binary column adds.
#[inline]
pub(super) fn padding(input: &[u8]) -> Bytes<'_, &[u8]> {
    preceded(
        take_while(|byte| byte == 0),
        expect("the end of the value, found trailing bytes", eof),
    )
    .parse(input)
}
