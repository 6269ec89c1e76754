//! geo-types, which has x and y alone: Z, M and the SRID stay behind. `with_geo` restores the SRID.
//!
//! It has no empty point either. As in the server's WKB, one becomes an empty `MultiPoint`, and is
//! left out of a `MultiPoint`.

use geo_types as geo;
use sqltypes_core::{Error, Result, error};

use crate::winding::shell_first;
use crate::{BuildOptions, Coord, Curve, Kind, Shape, ShapeType, Spatial};

impl From<Coord> for geo::Coord {
    fn from(coord: Coord) -> Self {
        coord.xy().into()
    }
}

fn line(curve: Option<Curve<'_>>) -> geo::LineString {
    curve.map_or_else(geo::LineString::empty, |curve| curve.xys().collect())
}

fn point(shape: Shape<'_>) -> Option<geo::Point> {
    shape.coord().map(|coord| geo::Point(coord.into()))
}

fn polygon(shape: Shape<'_>) -> geo::Polygon {
    let mut rings = shell_first(shape);
    geo::Polygon::new(line(rings.next()), rings.map(|ring| line(Some(ring))).collect())
}

fn geometry(shape: Shape<'_>) -> geo::Geometry {
    let members = shape.members();
    match shape.shape_type() {
        ShapeType::Point => {
            point(shape).map_or_else(|| geo::MultiPoint::empty().into(), Into::into)
        }
        ShapeType::LineString => line(shape.curve()).into(),
        ShapeType::Polygon => polygon(shape).into(),
        ShapeType::MultiPoint => geo::MultiPoint(members.filter_map(point).collect()).into(),
        ShapeType::MultiLineString => {
            geo::MultiLineString(members.map(|it| line(it.curve())).collect()).into()
        }
        ShapeType::MultiPolygon => geo::MultiPolygon(members.map(polygon).collect()).into(),
        _ => geo::Geometry::GeometryCollection(members.map(geometry).collect()),
    }
}

impl TryFrom<Shape<'_>> for geo::Geometry {
    type Error = Error;

    fn try_from(shape: Shape<'_>) -> Result<Self> {
        shape.require_plain("geo-types").map(geometry)
    }
}

fn wrong_type(expected: ShapeType, found: ShapeType) -> Error {
    error!(Unrepresentable, "expected a {expected}, found a {found}")
}

macro_rules! to_same_type {
    ($($name:ident),+) => {$(
        impl TryFrom<Shape<'_>> for geo::$name {
            type Error = Error;

            fn try_from(shape: Shape<'_>) -> Result<Self> {
                let converted = geo::Geometry::try_from(shape)?;
                let found = shape.shape_type();
                if found != ShapeType::$name {
                    return Err(wrong_type(ShapeType::$name, found));
                }
                match converted {
                    geo::Geometry::$name(inner) => Ok(inner),
                    _ => Err(error!(Unrepresentable, "geo-types has no empty {found}")),
                }
            }
        }
    )+};
}

macro_rules! to_multi {
    ($($name:ident of $member:ident),+) => {$(
        /// A single shape becomes the one member, or none if it is empty.
        impl TryFrom<Shape<'_>> for geo::$name {
            type Error = Error;

            fn try_from(shape: Shape<'_>) -> Result<Self> {
                match (shape.shape_type(), geo::Geometry::try_from(shape)?) {
                    (ShapeType::$name, geo::Geometry::$name(all)) => Ok(all),
                    (ShapeType::$member, _) if shape.is_empty() => Ok(Self(Vec::new())),
                    (ShapeType::$member, geo::Geometry::$member(only)) => Ok(Self(vec![only])),
                    (found, _) => Err(wrong_type(ShapeType::$name, found)),
                }
            }
        }
    )+};
}

macro_rules! from_whole_value {
    ($($name:ident),+) => {$(
        impl<K: Kind, B: AsRef<[u8]>> TryFrom<&Spatial<K, B>> for geo::$name {
            type Error = Error;

            fn try_from(value: &Spatial<K, B>) -> Result<Self> {
                Self::try_from(value.shape())
            }
        }

        impl<K: Kind, B: AsRef<[u8]>> TryFrom<Spatial<K, B>> for geo::$name {
            type Error = Error;

            fn try_from(value: Spatial<K, B>) -> Result<Self> {
                Self::try_from(value.shape())
            }
        }
    )+};
}

macro_rules! from_geo {
    ($($source:ty),+) => {$(
        /// The value gets the type's default SRID. To keep that of another value, use
        /// [`Spatial::with_geo`].
        impl<K: Kind> TryFrom<&$source> for Spatial<K> {
            type Error = Error;

            fn try_from(geometry: &$source) -> Result<Self> {
                Self::from_geo(geometry, BuildOptions::new())
            }
        }

        impl<K: Kind> TryFrom<$source> for Spatial<K> {
            type Error = Error;

            fn try_from(geometry: $source) -> Result<Self> {
                Self::try_from(&geometry)
            }
        }
    )+};
}

to_same_type!(Point, LineString, Polygon, GeometryCollection);
to_multi!(MultiPoint of Point, MultiLineString of LineString, MultiPolygon of Polygon);
from_whole_value!(Point, LineString, Polygon, GeometryCollection);
from_whole_value!(MultiPoint, MultiLineString, MultiPolygon, Geometry);
from_geo!(geo::Point, geo::LineString, geo::Polygon, geo::Line, geo::Rect, geo::Triangle);
from_geo!(
    geo::MultiPoint,
    geo::MultiLineString,
    geo::MultiPolygon,
    geo::GeometryCollection,
    geo::Geometry
);
