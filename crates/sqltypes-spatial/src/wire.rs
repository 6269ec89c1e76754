//! The codes and sizes of the server's format.

use std::fmt;

use bytemuck::Pod;
use sqltypes_core::{Result, bail};

pub(crate) const NULL_SRID: i32 = -1;
const MAX_SRID: i32 = 999_999;
/// The NaN that stands for a missing Z or M. Unlike `f64::NAN`, it has the sign bit set.
pub(crate) const NULL_ORDINATE: f64 = f64::from_bits(0xFFF8_0000_0000_0000);
pub(crate) const MAX_LATITUDE: f64 = 90.0;
pub(crate) const MAX_LONGITUDE: f64 = 15069.0;
/// How deep shapes may nest, the leaf included. It bounds every recursion in this crate.
const MAX_DEPTH: usize = 256;

pub(crate) const HEADER_SIZE: usize = 6;
pub(crate) const POINT_SIZE: usize = 16;
pub(crate) const FIGURE_SIZE: usize = 5;
pub(crate) const SHAPE_SIZE: usize = 9;
/// In the shape table, this stands for no parent or for no figure.
pub(crate) const NONE: u32 = u32::MAX;

/// The header's flags, which MS-SSCLRT calls the serialization properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(pub(crate) u8);

impl Flags {
    pub(crate) const Z: Self = Self(0x01);
    pub(crate) const M: Self = Self(0x02);
    pub(crate) const VALID: Self = Self(0x04);
    pub(crate) const ONE_POINT: Self = Self(0x08);
    pub(crate) const ONE_SEGMENT: Self = Self(0x10);
    pub(crate) const HEMISPHERE: Self = Self(0x20);
    /// The flags P and L, each of which stands in for the counts and the tables.
    pub(crate) const SHORTCUTS: Self = Self(0x18);

    /// Whether any of `flags` is set.
    #[inline]
    pub(crate) fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    #[must_use]
    #[inline]
    pub(crate) fn with(self, flags: Self, set: bool) -> Self {
        Self(if set { self.0 | flags.0 } else { self.0 & !flags.0 })
    }

    /// Whether the format has all of these flags, and allows them together.
    #[inline]
    pub(crate) fn are_allowed(self) -> bool {
        self.0 < 0x40 && !(self.has(Self::ONE_POINT) && self.has(Self::ONE_SEGMENT))
    }

    /// Whether the value is one point with no Z or M.
    #[inline]
    pub(crate) fn is_plain_point(self) -> bool {
        self.with(Self::VALID, false) == Self::ONE_POINT
    }
}

/// A figure's attribute. The same byte means different things in the two versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attribute(pub(crate) u8);

impl Attribute {
    pub(crate) const V1_LATER_RING: Self = Self(0);
    pub(crate) const STRAIGHT: Self = Self(1);
    pub(crate) const V1_FIRST_RING: Self = Self(2);
    pub(crate) const V2_CIRCULAR: Self = Self(2);
    pub(crate) const V2_COMPOUND: Self = Self(3);
}

/// The type of one step along a compound figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment(pub(crate) u8);

impl Segment {
    pub(crate) fn new(is_arc: bool, opens_part: bool) -> Self {
        Self(u8::from(is_arc) | u8::from(opens_part) << 1)
    }

    pub(crate) fn is_arc(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn opens_part(self) -> bool {
        matches!(self.0, 2 | 3)
    }

    /// How many points this segment moves along its figure.
    pub(crate) fn step(self) -> u32 {
        1 + u32::from(self.is_arc())
    }
}

/// A row of the shape table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ShapeRow {
    pub(crate) parent: u32,
    pub(crate) figure: u32,
    pub(crate) code: u8,
}

/// The codes of WKB that are not those of the shape types.
pub(crate) mod wkb_code {
    pub(crate) const MULTI_CURVE: u32 = 11;
    pub(crate) const MULTI_SURFACE: u32 = 12;
    pub(crate) const FULL_GLOBE: u32 = 126;
    pub(crate) const EWKB_Z: u32 = 0x8000_0000;
    pub(crate) const EWKB_M: u32 = 0x4000_0000;
    pub(crate) const EWKB_SRID: u32 = 0x2000_0000;
}

/// The type of a shape. It prints as its WKT keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShapeType {
    /// A single point.
    Point = 1,
    /// Straight edges.
    LineString,
    /// Straight rings.
    Polygon,
    /// Points as members.
    MultiPoint,
    /// Line strings as members.
    MultiLineString,
    /// Polygons as members.
    MultiPolygon,
    /// Members of any type.
    GeometryCollection,
    /// Circular arcs, each through three points.
    CircularString,
    /// Line strings and circular strings, end to end.
    CompoundCurve,
    /// Rings of any of the three kinds of curve.
    CurvePolygon,
    /// The whole earth; geography only.
    FullGlobe,
}

impl ShapeType {
    /// The type's name as the OGC's standards spell it, such as `MultiPolygon`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::LineString => "LineString",
            Self::Polygon => "Polygon",
            Self::MultiPoint => "MultiPoint",
            Self::MultiLineString => "MultiLineString",
            Self::MultiPolygon => "MultiPolygon",
            Self::GeometryCollection => "GeometryCollection",
            Self::CircularString => "CircularString",
            Self::CompoundCurve => "CompoundCurve",
            Self::CurvePolygon => "CurvePolygon",
            Self::FullGlobe => "FullGlobe",
        }
    }

    /// Each type with its keyword, in the order of their codes.
    pub(crate) const ALL: [(Self, &str); 11] = [
        (Self::Point, "POINT"),
        (Self::LineString, "LINESTRING"),
        (Self::Polygon, "POLYGON"),
        (Self::MultiPoint, "MULTIPOINT"),
        (Self::MultiLineString, "MULTILINESTRING"),
        (Self::MultiPolygon, "MULTIPOLYGON"),
        (Self::GeometryCollection, "GEOMETRYCOLLECTION"),
        (Self::CircularString, "CIRCULARSTRING"),
        (Self::CompoundCurve, "COMPOUNDCURVE"),
        (Self::CurvePolygon, "CURVEPOLYGON"),
        (Self::FullGlobe, "FULLGLOBE"),
    ];

    #[inline]
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        Self::ALL.iter().map(|entry| entry.0).find(|found| *found as u8 == code)
    }

    pub(crate) fn keyword(self) -> &'static str {
        Self::ALL[self as usize - 1].1
    }

    pub(crate) fn needs_version_2(self) -> bool {
        self as u8 >= Self::CircularString as u8
    }

    pub(crate) fn has_members(self) -> bool {
        self == Self::GeometryCollection || self.member_type().is_some()
    }

    pub(crate) fn has_rings(self) -> bool {
        matches!(self, Self::Polygon | Self::CurvePolygon)
    }

    pub(crate) fn is_curve(self) -> bool {
        matches!(self, Self::LineString | Self::CircularString | Self::CompoundCurve)
    }

    /// The one type that a multi-shape's members have.
    pub(crate) fn member_type(self) -> Option<Self> {
        match self {
            Self::MultiPoint => Some(Self::Point),
            Self::MultiLineString => Some(Self::LineString),
            Self::MultiPolygon => Some(Self::Polygon),
            _ => None,
        }
    }

    /// Checks that a shape of this type may stand in `parent`, at `depth` counted from 1.
    #[inline]
    pub(crate) fn check_place(
        self,
        parent: Option<Self>,
        depth: usize,
        geodetic: bool,
    ) -> Result<()> {
        check_depth(depth)?;
        if self == Self::FullGlobe && !geodetic {
            bail!(Malformed, "expected a geometry, found FULLGLOBE, which only geography has");
        }
        match parent {
            Some(Self::GeometryCollection) if self != Self::FullGlobe => Ok(()),
            Some(parent) if parent.member_type() != Some(self) => {
                bail!(Malformed, "a {self} cannot be a member of a {parent}")
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for ShapeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.keyword())
    }
}

pub(crate) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        bail!(Limit, "shapes nest deeper than the limit of {MAX_DEPTH}");
    }
    Ok(())
}

/// Checks one point's range, and says what is wrong with it.
pub(crate) fn check_point(x: f64, y: f64, geodetic: bool) -> Result<()> {
    if !x.is_finite() || !y.is_finite() {
        bail!(OutOfRange, "expected finite coordinates, found ({x:?} {y:?})");
    }
    if geodetic && y.abs() > MAX_LATITUDE {
        let fits_if_swapped = x.abs() <= MAX_LATITUDE && y.abs() <= 360.0;
        let swap =
            if fits_if_swapped { "the axes may be swapped (x is longitude), or " } else { "" };
        bail!(
            OutOfRange,
            "expected a latitude from -90 to 90, found {y:?}; {swap}the value may be geometry"
        );
    }
    if geodetic && x.abs() > MAX_LONGITUDE {
        bail!(
            OutOfRange,
            "expected a longitude from -15069 to 15069, found {x:?}; it may be geometry"
        );
    }
    Ok(())
}

/// The server's list of geography SRIDs changes by release, so only what it never takes is refused.
pub(crate) fn check_srid(srid: i32, geodetic: bool) -> Result<()> {
    match srid {
        0 if geodetic => bail!(OutOfRange, "geography cannot have SRID 0; the usual one is 4326"),
        0..=MAX_SRID => Ok(()),
        _ => bail!(OutOfRange, "expected an SRID from 0 to {MAX_SRID}, found {srid}"),
    }
}

/// Splits bytes into whole arrays and a rest. It stands in for `as_chunks`, which needs Rust 1.88.
#[inline]
pub(crate) fn arrays<T: Pod, const N: usize>(items: &[T]) -> (&[[T; N]], &[T]) {
    let (whole, rest) = items.split_at(items.len() - items.len() % N);
    (bytemuck::cast_slice(whole), rest)
}
