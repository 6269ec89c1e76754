//! The wkt crate's types, which keep Z and M. A NULL one is NaN.

use sqltypes_core::{Error, Result};
use wkt::Wkt;
use wkt::types::{self, Dimension};

use crate::winding::shell_first;
use crate::{BuildOptions, Coord, Curve, Kind, Shape, ShapeType, Spatial};

#[derive(Clone, Copy)]
struct Converter(Dimension);

impl Converter {
    fn coord(self, Coord { x, y, z, m }: Coord) -> types::Coord {
        let z = matches!(self.0, Dimension::XYZ | Dimension::XYZM).then_some(z);
        let m = matches!(self.0, Dimension::XYM | Dimension::XYZM).then_some(m);
        types::Coord { x, y, z, m }
    }

    fn point(self, shape: Shape<'_>) -> types::Point {
        types::Point::new(shape.coord().map(|coord| self.coord(coord)), self.0)
    }

    fn line(self, curve: Option<Curve<'_>>) -> types::LineString {
        let coords = curve.into_iter().flat_map(Curve::coords);
        types::LineString::new(coords.map(|coord| self.coord(coord)).collect(), self.0)
    }

    fn polygon(self, shape: Shape<'_>) -> types::Polygon {
        types::Polygon::new(shell_first(shape).map(|ring| self.line(Some(ring))).collect(), self.0)
    }

    fn geometry(self, shape: Shape<'_>) -> Wkt {
        let all = shape.members();
        let dim = self.0;
        match shape.shape_type() {
            ShapeType::Point => self.point(shape).into(),
            ShapeType::LineString => self.line(shape.curve()).into(),
            ShapeType::Polygon => self.polygon(shape).into(),
            ShapeType::MultiPoint => {
                types::MultiPoint::new(all.map(|it| self.point(it)).collect(), dim).into()
            }
            ShapeType::MultiLineString => {
                types::MultiLineString::new(all.map(|it| self.line(it.curve())).collect(), dim)
                    .into()
            }
            ShapeType::MultiPolygon => {
                types::MultiPolygon::new(all.map(|it| self.polygon(it)).collect(), dim).into()
            }
            _ => types::GeometryCollection::new(all.map(|it| self.geometry(it)).collect(), dim)
                .into(),
        }
    }
}

impl<K: Kind, B: AsRef<[u8]>> TryFrom<&Spatial<K, B>> for Wkt {
    type Error = Error;

    fn try_from(value: &Spatial<K, B>) -> Result<Self> {
        let dimension = match (value.has_z(), value.has_m()) {
            (false, false) => Dimension::XY,
            (true, false) => Dimension::XYZ,
            (false, true) => Dimension::XYM,
            (true, true) => Dimension::XYZM,
        };
        Ok(Converter(dimension).geometry(value.shape().require_plain("the wkt crate")?))
    }
}

impl<K: Kind> TryFrom<&Wkt> for Spatial<K> {
    type Error = Error;

    fn try_from(geometry: &Wkt) -> Result<Self> {
        Self::from_geo(geometry, BuildOptions::new())
    }
}
