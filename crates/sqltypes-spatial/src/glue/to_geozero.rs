//! A value as geozero's events.

use geozero::error::{GeozeroError, Result};
use geozero::{CoordDimensions, GeomProcessor, GeozeroGeometry};

use crate::view::no_full_globe;
use crate::{Coord, Curve, Kind, Shape, ShapeType, Spatial};

/// Fails for `FULLGLOBE`, and for a geography that is inside out, whose rings would mean their
/// other side. A NULL Z or M is NaN.
impl<K: Kind, B: AsRef<[u8]>> GeozeroGeometry for Spatial<K, B> {
    fn process_geom<P: GeomProcessor>(&self, processor: &mut P) -> Result<()> {
        if self.is_inside_out() && self.shape_type() != ShapeType::FullGlobe {
            return Err(GeozeroError::Geometry("the value covers more than a hemisphere, which geozero cannot say; reorient it, or cut it at the antimeridian".into()));
        }
        processor.srid(GeozeroGeometry::srid(self))?;
        let wanted = processor.multi_dim().then(|| processor.dimensions());
        EventSender { processor, has_z: self.has_z(), has_m: self.has_m(), wanted }.shape(
            self.shape(),
            true,
            0,
        )
    }

    fn dims(&self) -> CoordDimensions {
        CoordDimensions { z: self.has_z(), m: self.has_m(), ..CoordDimensions::xy() }
    }

    fn srid(&self) -> Option<i32> {
        Some(Spatial::srid(self)).filter(|srid| *srid != 0)
    }
}

struct EventSender<'a, P> {
    processor: &'a mut P,
    has_z: bool,
    has_m: bool,
    /// `None` if the processor takes only x and y.
    wanted: Option<CoordDimensions>,
}

impl<P: GeomProcessor> EventSender<'_, P> {
    fn shape(&mut self, shape: Shape<'_>, is_tagged: bool, index: usize) -> Result<()> {
        let shape_type = shape.shape_type();
        let members = shape.members();
        let size = members.len() + shape.rings().len();
        match shape_type {
            ShapeType::Point => {
                let Some(coord) = shape.coord() else { return self.processor.empty_point(index) };
                self.processor.point_begin(index)?;
                self.coord(coord, 0)?;
                self.processor.point_end(index)
            }
            ShapeType::MultiPoint => {
                self.processor.multipoint_begin(size, index)?;
                for (index, member) in members.enumerate() {
                    // A multi-point's events are bare positions, and NaN is how WKB has an empty one.
                    self.coord(member.coord().unwrap_or(Coord::flat([f64::NAN; 2])), index)?;
                }
                self.processor.multipoint_end(index)
            }
            ShapeType::Polygon => {
                self.processor.polygon_begin(is_tagged, size, index)?;
                self.rings(shape)?;
                self.processor.polygon_end(is_tagged, index)
            }
            ShapeType::CurvePolygon => {
                self.processor.curvepolygon_begin(size, index)?;
                self.rings(shape)?;
                self.processor.curvepolygon_end(index)
            }
            ShapeType::MultiLineString => {
                self.processor.multilinestring_begin(size, index)?;
                self.members(shape, false)?;
                self.processor.multilinestring_end(index)
            }
            ShapeType::MultiPolygon => {
                self.processor.multipolygon_begin(size, index)?;
                self.members(shape, false)?;
                self.processor.multipolygon_end(index)
            }
            ShapeType::GeometryCollection => {
                self.processor.geometrycollection_begin(size, index)?;
                self.members(shape, true)?;
                self.processor.geometrycollection_end(index)
            }
            ShapeType::FullGlobe => {
                Err(GeozeroError::Geometry(no_full_globe("geozero").to_string()))
            }
            _ => self.curve(shape_type, shape.curve(), is_tagged, index),
        }
    }

    fn members(&mut self, shape: Shape<'_>, are_tagged: bool) -> Result<()> {
        shape
            .members()
            .enumerate()
            .try_for_each(|(index, member)| self.shape(member, are_tagged, index))
    }

    /// The shell goes first, wherever a geography stores it.
    fn rings(&mut self, shape: Shape<'_>) -> Result<()> {
        let mut rings: Vec<_> = shape.rings().collect();
        if shape.is_geodetic() && !rings.is_empty() {
            rings[..=crate::interior::shell(shape)].rotate_right(1);
        }
        self.curves(rings.into_iter())
    }

    fn curves<'c>(&mut self, curves: impl Iterator<Item = Curve<'c>>) -> Result<()> {
        curves
            .enumerate()
            .try_for_each(|(index, it)| self.curve(it.shape_type(), Some(it), false, index))
    }

    fn curve(
        &mut self,
        shape_type: ShapeType,
        curve: Option<Curve<'_>>,
        is_tagged: bool,
        index: usize,
    ) -> Result<()> {
        let size = curve.map_or(0, Curve::point_count);
        match shape_type {
            ShapeType::CompoundCurve => {
                let parts: Vec<_> = curve.into_iter().flat_map(Curve::parts).collect();
                self.processor.compoundcurve_begin(parts.len(), index)?;
                self.curves(parts.into_iter())?;
                self.processor.compoundcurve_end(index)
            }
            ShapeType::CircularString => {
                self.processor.circularstring_begin(size, index)?;
                self.coords(curve)?;
                self.processor.circularstring_end(index)
            }
            _ => {
                self.processor.linestring_begin(is_tagged, size, index)?;
                self.coords(curve)?;
                self.processor.linestring_end(is_tagged, index)
            }
        }
    }

    fn coords(&mut self, curve: Option<Curve<'_>>) -> Result<()> {
        curve
            .into_iter()
            .flat_map(Curve::coords)
            .enumerate()
            .try_for_each(|(index, coord)| self.coord(coord, index))
    }

    fn coord(&mut self, coord: Coord, index: usize) -> Result<()> {
        let Some(wanted) = self.wanted else { return self.processor.xy(coord.x, coord.y, index) };
        let z = (wanted.z && self.has_z).then_some(coord.z);
        let m = (wanted.m && self.has_m).then_some(coord.m);
        self.processor.coordinate(coord.x, coord.y, z, m, None, None, index)
    }
}
