//! geo-traits on the stored bytes, with no copy.
//!
//! The traits make their unchecked accessors `unsafe fn`. The ones here check all the same.
#![allow(
    unsafe_code,
    reason = "geo-traits requires `unsafe fn` methods; no unsafe operation is used"
)]

use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
    UnimplementedLine, UnimplementedRect, UnimplementedTriangle,
};
use sqltypes_core::{Result, bail};

use crate::read::tables::Tables;
use crate::wire::Flags;
use crate::{Coord, Curve, Kind, Shape, ShapeType, Spatial, interior};

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// A view that implements geo-traits over the stored bytes. A NULL Z or M is NaN.
    ///
    /// geo-traits has no curves, and would take a geography that is [inside out](Self::is_inside_out)
    /// for its complement, so those are errors. A polygon's exterior is its shell, even if a hole is
    /// stored first.
    ///
    /// ```
    /// use geo_traits::{GeometryTrait, GeometryType, LineStringTrait};
    ///
    /// let line: sqltypes_spatial::Geometry = "LINESTRING (0 0, 1 1, 2 0)".parse()?;
    /// let view = line.as_geo()?;
    /// assert!(matches!(view.as_type(), GeometryType::LineString(line) if line.num_coords() == 3));
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for curves, and for a geography that is inside out.
    pub fn as_geo(&self) -> Result<Linear<'_>> {
        self.shape().require_plain("geo-traits").map(Linear::new)
    }
}

impl Shape<'_> {
    /// Fails unless a model of flat, straight shapes can hold this one.
    pub(super) fn require_plain(self, target: &str) -> Result<Self> {
        self.require_linear(target)?;
        if interior::is_inside_out(self) {
            bail!(
                Unrepresentable,
                "{target} cannot say that a polygon covers most of the globe; \
                 if it is wound the wrong way, call `reorient` first"
            );
        }
        Ok(self)
    }
}

/// A shape without curves, as a [`GeometryTrait`]. See [`Spatial::as_geo`].
#[derive(Clone, Copy, Debug)]
pub struct Linear<'a>(Typed<'a>);

#[derive(Clone, Copy, Debug)]
enum Typed<'a> {
    Point(Point<'a>),
    LineString(LineString<'a>),
    Polygon(Polygon<'a>),
    MultiPoint(MultiPoint<'a>),
    MultiLineString(MultiLineString<'a>),
    MultiPolygon(MultiPolygon<'a>),
    GeometryCollection(Collection<'a>),
}

impl<'a> Linear<'a> {
    fn new(shape: Shape<'a>) -> Self {
        Self(match shape.shape_type() {
            ShapeType::Point => Typed::Point(Point(shape)),
            ShapeType::LineString => Typed::LineString(LineString::new(shape)),
            ShapeType::Polygon => Typed::Polygon(Polygon::new(shape)),
            ShapeType::MultiPoint => Typed::MultiPoint(MultiPoint(shape)),
            ShapeType::MultiLineString => Typed::MultiLineString(MultiLineString(shape)),
            ShapeType::MultiPolygon => Typed::MultiPolygon(MultiPolygon(shape)),
            _ => Typed::GeometryCollection(Collection(shape)),
        })
    }

    fn shape(&self) -> Shape<'a> {
        match self.0 {
            Typed::Point(Point(shape))
            | Typed::LineString(LineString(shape, _))
            | Typed::Polygon(Polygon(shape, ..))
            | Typed::MultiPoint(MultiPoint(shape))
            | Typed::MultiLineString(MultiLineString(shape))
            | Typed::MultiPolygon(MultiPolygon(shape))
            | Typed::GeometryCollection(Collection(shape)) => shape,
        }
    }
}

// The types below are reached through `Linear`'s associated types, and have no names of their own
// outside.
#[derive(Clone, Copy, Debug)]
pub struct Position(Coord, Dimensions);
#[derive(Clone, Copy, Debug)]
pub struct Point<'a>(Shape<'a>);
/// A line string, or a ring of the polygon.
#[derive(Clone, Copy, Debug)]
pub struct LineString<'a>(Shape<'a>, Option<Curve<'a>>);
/// A polygon, its number of rings, and the index of its shell.
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a>(Shape<'a>, usize, usize);
#[derive(Clone, Copy, Debug)]
pub struct MultiPoint<'a>(Shape<'a>);
#[derive(Clone, Copy, Debug)]
pub struct MultiLineString<'a>(Shape<'a>);
#[derive(Clone, Copy, Debug)]
pub struct MultiPolygon<'a>(Shape<'a>);
#[derive(Clone, Copy, Debug)]
pub struct Collection<'a>(Shape<'a>);

fn dimensions(tables: Tables<'_>) -> Dimensions {
    dimensions_with(tables.has(Flags::Z), tables.has(Flags::M))
}

fn dimensions_with(has_z: bool, has_m: bool) -> Dimensions {
    match (has_z, has_m) {
        (false, false) => Dimensions::Xy,
        (true, false) => Dimensions::Xyz,
        (false, true) => Dimensions::Xym,
        (true, true) => Dimensions::Xyzm,
    }
}

macro_rules! geometry_trait {
    ($name:ident, |$this:ident| $shape:expr, $typed:expr) => {
        impl<'a> GeometryTrait for $name<'a> {
            type T = f64;
            type PointType<'b> = Point<'a> where Self: 'b;
            type LineStringType<'b> = LineString<'a> where Self: 'b;
            type PolygonType<'b> = Polygon<'a> where Self: 'b;
            type MultiPointType<'b> = MultiPoint<'a> where Self: 'b;
            type MultiLineStringType<'b> = MultiLineString<'a> where Self: 'b;
            type MultiPolygonType<'b> = MultiPolygon<'a> where Self: 'b;
            type GeometryCollectionType<'b> = Collection<'a> where Self: 'b;
            type RectType<'b> = UnimplementedRect<f64> where Self: 'b;
            type TriangleType<'b> = UnimplementedTriangle<f64> where Self: 'b;
            type LineType<'b> = UnimplementedLine<f64> where Self: 'b;

            fn dim(&self) -> Dimensions {
                let $this = self;
                dimensions($shape.tables)
            }

            fn as_type(&self) -> AnyType<'_, 'a> {
                let $this = self;
                $typed
            }
        }
    };
    ($($name:ident as $variant:ident),+) => {
        $(geometry_trait!($name, |this| this.0, GeometryType::$variant(this));)+
    };
}

type AnyType<'b, 'a> = GeometryType<
    'b,
    Point<'a>,
    LineString<'a>,
    Polygon<'a>,
    MultiPoint<'a>,
    MultiLineString<'a>,
    MultiPolygon<'a>,
    Collection<'a>,
    UnimplementedRect<f64>,
    UnimplementedTriangle<f64>,
    UnimplementedLine<f64>,
>;

geometry_trait!(Point as Point, LineString as LineString, Polygon as Polygon);
geometry_trait!(MultiPoint as MultiPoint, MultiLineString as MultiLineString);
geometry_trait!(MultiPolygon as MultiPolygon, Collection as GeometryCollection);
geometry_trait!(
    Linear,
    |this| this.shape(),
    match &this.0 {
        Typed::Point(inner) => GeometryType::Point(inner),
        Typed::LineString(inner) => GeometryType::LineString(inner),
        Typed::Polygon(inner) => GeometryType::Polygon(inner),
        Typed::MultiPoint(inner) => GeometryType::MultiPoint(inner),
        Typed::MultiLineString(inner) => GeometryType::MultiLineString(inner),
        Typed::MultiPolygon(inner) => GeometryType::MultiPolygon(inner),
        Typed::GeometryCollection(inner) => GeometryType::GeometryCollection(inner),
    }
);

/// A coordinate has the ordinates that are not NULL at this position.
impl CoordTrait for Coord {
    type T = f64;

    fn dim(&self) -> Dimensions {
        dimensions_with(self.z().is_some(), self.m().is_some())
    }

    fn x(&self) -> f64 {
        self.x
    }

    fn y(&self) -> f64 {
        self.y
    }

    fn nth_or_panic(&self, n: usize) -> f64 {
        Position(*self, self.dim()).nth_or_panic(n)
    }
}

impl CoordTrait for Position {
    type T = f64;

    fn dim(&self) -> Dimensions {
        self.1
    }

    fn x(&self) -> f64 {
        self.0.x
    }

    fn y(&self) -> f64 {
        self.0.y
    }

    fn nth_or_panic(&self, n: usize) -> f64 {
        let Coord { x, y, z, m } = self.0;
        [x, y, if self.1 == Dimensions::Xym { m } else { z }, m][..self.1.size()][n]
    }
}

impl PointTrait for Point<'_> {
    type CoordType<'b>
        = Position
    where
        Self: 'b;

    fn coord(&self) -> Option<Position> {
        self.0.coord().map(|coord| Position(coord, self.dim()))
    }
}

impl<'a> LineString<'a> {
    fn new(shape: Shape<'a>) -> Self {
        Self(shape, shape.curve())
    }
}

impl LineStringTrait for LineString<'_> {
    type CoordType<'b>
        = Position
    where
        Self: 'b;

    fn num_coords(&self) -> usize {
        self.1.map_or(0, Curve::point_count)
    }

    unsafe fn coord_unchecked(&self, i: usize) -> Position {
        Position(self.1.expect("the index is in range").coord(i), self.dim())
    }
}

impl<'a> Polygon<'a> {
    fn new(shape: Shape<'a>) -> Self {
        Self(shape, shape.rings().len(), interior::shell(shape))
    }

    fn ring(&self, ring: usize) -> LineString<'a> {
        let figure = self.0.tables.shape(self.0.index).figure + ring as u32;
        LineString(self.0, Some(Curve::of_figure(self.0.tables, figure)))
    }
}

impl<'a> PolygonTrait for Polygon<'a> {
    type RingType<'b>
        = LineString<'a>
    where
        Self: 'b;

    fn exterior(&self) -> Option<LineString<'a>> {
        (self.1 > 0).then(|| self.ring(self.2))
    }

    fn num_interiors(&self) -> usize {
        self.1.saturating_sub(1)
    }

    unsafe fn interior_unchecked(&self, i: usize) -> LineString<'a> {
        self.ring(i + usize::from(i >= self.2))
    }
}

macro_rules! members_trait {
    ($trait:ident for $name:ident: $count:ident, $get:ident, $item:ident = $member:ident by $make:path) => {
        impl<'a> $trait for $name<'a> {
            type $item<'b>
                = $member<'a>
            where
                Self: 'b;

            fn $count(&self) -> usize {
                self.0.members().len()
            }

            unsafe fn $get(&self, i: usize) -> $member<'a> {
                $make(self.0.member(i).expect("the index is in range"))
            }
        }
    };
}

members_trait!(MultiPointTrait for MultiPoint:
    num_points, point_unchecked, InnerPointType = Point by Point);
members_trait!(MultiLineStringTrait for MultiLineString:
    num_line_strings, line_string_unchecked, InnerLineStringType = LineString by LineString::new);
members_trait!(MultiPolygonTrait for MultiPolygon:
    num_polygons, polygon_unchecked, InnerPolygonType = Polygon by Polygon::new);
members_trait!(GeometryCollectionTrait for Collection:
    num_geometries, geometry_unchecked, GeometryType = Linear by Linear::new);
