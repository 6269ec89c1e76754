//! The codes and sizes of the server's format.

use std::fmt;

use sqltypes_core::{Result, bail};

pub(crate) const NULL_SRID: i32 = -1;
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
/// In the shape table: no parent, or no figure.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) mod flag {
    pub(crate) const Z: u8 = 0x01;
    pub(crate) const M: u8 = 0x02;
    pub(crate) const VALID: u8 = 0x04;
    pub(crate) const ONE_POINT: u8 = 0x08;
    pub(crate) const ONE_SEGMENT: u8 = 0x10;
    pub(crate) const HEMISPHERE: u8 = 0x20;
    pub(crate) const SHORTCUTS: u8 = ONE_POINT | ONE_SEGMENT;
    pub(crate) const KNOWN: u8 = 0x3F;
}

/// Figure attributes. The same byte means different things in the two versions.
pub(crate) mod attribute {
    pub(crate) const V1_LATER_RING: u8 = 0;
    pub(crate) const STRAIGHT: u8 = 1;
    pub(crate) const V1_FIRST_RING: u8 = 2;
    pub(crate) const V2_CIRCULAR: u8 = 2;
    pub(crate) const V2_COMPOUND: u8 = 3;
}

/// The two bits of a segment's code.
pub(crate) mod segment {
    pub(crate) const ARC: u8 = 1;
    pub(crate) const OPENS_PART: u8 = 2;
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
    /// One point.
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
        bail!(
            OutOfRange,
            "expected a latitude from -90 to 90, found {y:?}; the axes may be swapped \
             (x is longitude), or the value may be geometry"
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
