//! A value from geozero's events.

use geozero::error::{GeozeroError, Result as Step};
use geozero::{CoordDimensions, GeomProcessor, GeozeroGeometry};
use sqltypes_core::{Error, Result, bail, error};

use crate::parse::tree::Node;
use crate::wire::{NULL_ORDINATE, check_depth};
use crate::{BuildOptions, Coord, Kind, ShapeType, Spatial};

impl<K: Kind> Spatial<K> {
    /// From anything that geozero reads, with its curves, Z, M and SRID.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for multi-curves, multi-surfaces, TINs and polyhedral surfaces, which the
    /// server lacks, `Malformed` if the source fails, and those of [`from_geo`](Self::from_geo).
    pub fn from_geozero(source: &impl GeozeroGeometry, options: BuildOptions) -> Result<Self> {
        let mut gathered = Gathered { srid: source.srid(), ..Gathered::default() };
        if let Err(cause) = source.process_geom(&mut gathered) {
            return Err(gathered.refusal.unwrap_or_else(|| {
                error!(Malformed, "geozero cannot read it: {:.200}", cause.to_string())
            }));
        }
        let ([], [root]) = (&gathered.open[..], &gathered.whole[..]) else {
            bail!(Malformed, "expected one shape, found {}", gathered.whole.len())
        };
        Self::build(options, |builder| {
            builder.srid = gathered.srid.filter(|srid| *srid > 0);
            root.build(builder)
        })
    }
}

#[derive(Default)]
struct Gathered {
    srid: Option<i32>,
    open: Vec<Node>,
    whole: Vec<Node>,
    /// Our own error is kept here, since it would lose its kind inside geozero's.
    refusal: Option<Error>,
}

impl Gathered {
    fn refuse(&mut self, error: Error) -> Step<()> {
        self.refusal = Some(error);
        Err(GeozeroError::GeometryFormat)
    }

    fn begin(&mut self, shape_type: ShapeType) -> Step<()> {
        // Rings and their parts do not count towards the depth, since they are not shapes.
        check_depth(self.open.len().saturating_sub(2)).or_else(|error| self.refuse(error))?;
        self.open.push(Node::new(shape_type));
        Ok(())
    }

    fn end(&mut self) -> Step<()> {
        let closed = self.open.pop().ok_or(GeozeroError::GeometryFormat)?;
        self.open.last_mut().map_or(&mut self.whole, |parent| &mut parent.children).push(closed);
        Ok(())
    }

    fn add(&mut self, coord: Coord) -> Step<()> {
        let is_empty = coord.x.is_nan() && coord.y.is_nan();
        let node = self.open.last_mut().ok_or(GeozeroError::GeometryFormat)?;
        match node.shape_type {
            ShapeType::MultiPoint => self
                .begin(ShapeType::Point)
                .and_then(|()| self.add(coord))
                .and_then(|()| self.end())?,
            ShapeType::Point if is_empty => {}
            ShapeType::Point | ShapeType::LineString | ShapeType::CircularString => {
                node.coords.push(coord)
            }
            other => self.refuse(error!(Malformed, "a {other} has no positions of its own"))?,
        }
        Ok(())
    }
}

/// Defines the pair of events with which geozero begins and ends each type of shape.
macro_rules! shapes {
    ($($shape_type:ident: $begin:ident($($before:ty),*) $end:ident($($after:ty),*);)+) => {$(
        fn $begin(&mut self $(, _: $before)*) -> Step<()> {
            self.begin(ShapeType::$shape_type)
        }

        fn $end(&mut self $(, _: $after)*) -> Step<()> {
            self.end()
        }
    )+};
}

macro_rules! lacking {
    ($($begin:ident: $name:literal;)+) => {$(
        fn $begin(&mut self, _: usize, _: usize) -> Step<()> {
            self.refuse(error!(Unrepresentable, "SQL Server has no {}", $name))
        }
    )+};
}

impl GeomProcessor for Gathered {
    fn dimensions(&self) -> CoordDimensions {
        CoordDimensions::xyzm()
    }

    fn srid(&mut self, srid: Option<i32>) -> Step<()> {
        self.srid = self.srid.or(srid);
        Ok(())
    }

    fn xy(&mut self, x: f64, y: f64, _: usize) -> Step<()> {
        self.add(Coord::flat([x, y]))
    }

    fn coordinate(
        &mut self,
        x: f64,
        y: f64,
        z: Option<f64>,
        m: Option<f64>,
        _: Option<f64>,
        _: Option<u64>,
        _: usize,
    ) -> Step<()> {
        self.add(Coord { x, y, z: z.unwrap_or(NULL_ORDINATE), m: m.unwrap_or(NULL_ORDINATE) })
    }

    fn empty_point(&mut self, _: usize) -> Step<()> {
        self.begin(ShapeType::Point).and_then(|()| self.end())
    }

    shapes! {
        Point: point_begin(usize) point_end(usize);
        MultiPoint: multipoint_begin(usize, usize) multipoint_end(usize);
        LineString: linestring_begin(bool, usize, usize) linestring_end(bool, usize);
        MultiLineString: multilinestring_begin(usize, usize) multilinestring_end(usize);
        Polygon: polygon_begin(bool, usize, usize) polygon_end(bool, usize);
        Polygon: triangle_begin(bool, usize, usize) triangle_end(bool, usize);
        MultiPolygon: multipolygon_begin(usize, usize) multipolygon_end(usize);
        GeometryCollection: geometrycollection_begin(usize, usize) geometrycollection_end(usize);
        CircularString: circularstring_begin(usize, usize) circularstring_end(usize);
        CompoundCurve: compoundcurve_begin(usize, usize) compoundcurve_end(usize);
        CurvePolygon: curvepolygon_begin(usize, usize) curvepolygon_end(usize);
    }

    lacking! {
        multicurve_begin: "MULTICURVE";
        multisurface_begin: "MULTISURFACE";
        polyhedralsurface_begin: "POLYHEDRALSURFACE";
        tin_begin: "TIN";
    }
}
