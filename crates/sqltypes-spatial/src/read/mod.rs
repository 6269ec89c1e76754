//! Checking the server's bytes, once.

pub(crate) mod inspect;
mod structure;
pub(crate) mod tables;

use sqltypes_core::internal::Cursor;
use sqltypes_core::{Error, Result, bail};
use wide::f64x2;

use self::tables::{Layout, Tables};
use crate::parse;
use crate::wire::{
    FIGURE_SIZE, HEADER_SIZE, MAX_LATITUDE, MAX_LONGITUDE, NULL_SRID, POINT_SIZE, SHAPE_SIZE,
    attribute, check_point, flag,
};

/// The layout of a good point without Z or M, which is all that most columns hold.
#[inline]
pub(crate) fn plain_point(bytes: &[u8], geodetic: bool) -> Option<Layout> {
    let [s0, s1, s2, s3, version @ (1 | 2), flags, ref point @ ..] =
        *<&[u8; HEADER_SIZE + POINT_SIZE]>::try_from(bytes).ok()?
    else {
        return None;
    };
    let is_good = flags & !flag::VALID == flag::ONE_POINT
        && [s0, s1, s2, s3] != NULL_SRID.to_le_bytes()
        && in_range(point, limits(geodetic));
    is_good.then(|| Layout::shortcut(version, flags, geodetic))
}

/// Checks everything about a value. SQL NULL is an error of kind `Null`.
pub(crate) fn check(bytes: &[u8], geodetic: bool) -> Result<Layout> {
    check_any(bytes, geodetic).map_err(|error| name_lookalike(error, bytes))
}

fn check_any(bytes: &[u8], geodetic: bool) -> Result<Layout> {
    let mut cursor = Cursor::new(bytes);
    if cursor.u32("the SRID")?.cast_signed() == NULL_SRID {
        check_padding(cursor)?;
        bail!(Null at 0, "the value is NULL");
    }
    let (version, flags) = version_and_flags(&mut cursor)?;
    let mut layout = Layout::shortcut(version, flags, geodetic);
    if flags & flag::SHORTCUTS == 0 {
        layout.points = cursor.u32("the point count")?;
    }
    check_points(&mut cursor, &layout)?;
    if flags & flag::SHORTCUTS == 0 {
        layout.figures = cursor.u32("the figure count")?;
        layout.figures_at = cursor.offset();
        let figures = cursor.items(layout.figures, FIGURE_SIZE as u8, "the figures")?;
        layout.shapes = cursor.u32("the shape count")?;
        layout.shapes_at = cursor.offset();
        cursor.items(layout.shapes, SHAPE_SIZE as u8, "the shapes")?;
        if has_segments(version, figures) {
            layout.segments = cursor.u32("the segment count")?;
            cursor.items(layout.segments, 1, "the segments")?;
        }
        layout.index = structure::check(Tables { bytes, layout: &layout })?;
    }
    check_padding(cursor)?;
    Ok(layout)
}

fn version_and_flags(cursor: &mut Cursor<'_>) -> Result<(u8, u8)> {
    let version = cursor.u8("the version")?;
    if !matches!(version, 1 | 2) {
        bail!(Malformed at HEADER_SIZE - 2, "expected version 1 or 2, found {version}");
    }
    let flags = cursor.u8("the flags")?;
    if flags & !flag::KNOWN != 0 || flags & flag::SHORTCUTS == flag::SHORTCUTS {
        bail!(Malformed at HEADER_SIZE - 1, "expected flags from Z, M, V, H and P or L, found {flags:#04X}");
    }
    Ok((version, flags))
}

/// The segment count is left out, not written as zero, unless a figure is compound.
fn has_segments(version: u8, figures: &[u8]) -> bool {
    version == 2 && figures.chunks(FIGURE_SIZE).any(|figure| figure[0] == attribute::V2_COMPOUND)
}

fn check_points(cursor: &mut Cursor<'_>, layout: &Layout) -> Result<()> {
    let start = cursor.offset();
    let (points, _) = cursor.items(layout.points, POINT_SIZE as u8, "the points")?.as_chunks();
    if !all_in_range(points, limits(layout.geodetic)) {
        for (index, point) in points.iter().enumerate() {
            let [x, y] = tables::xy(point, layout.geodetic);
            check_point(x, y, layout.geodetic)
                .map_err(|error| error.at(start + index * POINT_SIZE))?;
        }
    }
    for (bit, what) in [(flag::Z, "the Z values"), (flag::M, "the M values")] {
        if layout.flags & bit != 0 {
            let start = cursor.offset();
            let (values, _) = cursor.items(layout.points, 8, what)?.as_chunks();
            if let Some(index) =
                values.iter().position(|raw| f64::from_le_bytes(*raw).is_infinite())
            {
                bail!(OutOfRange at start + index * 8, "expected {what} to be finite or NULL");
            }
        }
    }
    Ok(())
}

/// The largest magnitudes of a stored point's two numbers.
#[inline]
fn limits(geodetic: bool) -> [f64; 2] {
    if geodetic { [MAX_LATITUDE, MAX_LONGITUDE] } else { [f64::MAX; 2] }
}

#[inline]
fn in_range(point: &[u8; POINT_SIZE], limits: [f64; 2]) -> bool {
    let [first, second] = tables::xy(point, false);
    (first.abs() <= limits[0]) & (second.abs() <= limits[1])
}

/// A point fills one baseline vector register. Left to itself, the compiler keeps this scalar.
fn all_in_range(points: &[[u8; POINT_SIZE]], limits: [f64; 2]) -> bool {
    let limits = f64x2::from_array(limits);
    let fits = |point| f64x2::from_array(tables::xy(point, false)).abs().simd_le(limits);
    let (blocks, rest) = points.as_chunks();
    let in_blocks = blocks.iter().map(|[a, b, c, d]| (fits(a) & fits(b)) & (fits(c) & fits(d)));
    in_blocks.chain(rest.iter().map(fits)).fold(!f64x2::ZERO, |all, next| all & next).all()
}

/// Fixed-length binary columns pad with zeros.
fn check_padding(cursor: Cursor<'_>) -> Result<()> {
    match cursor.rest().iter().position(|&byte| byte != 0) {
        Some(index) => bail!(
            Malformed at cursor.offset() + index,
            "expected the end of the value, found trailing bytes"
        ),
        None => Ok(()),
    }
}

#[cold]
fn name_lookalike(error: Error, bytes: &[u8]) -> Error {
    if parse::wkb::is_wkb(bytes) {
        error.with_hint("these bytes are WKB, as STAsBinary gives it, not SQL Server's own format")
    } else if bytes.get(4..).is_some_and(parse::wkb::is_wkb) {
        error.with_hint("these bytes are MySQL's format (an SRID, then WKB), not SQL Server's")
    } else {
        error
    }
}
