//! Any geo-traits geometry as input.

use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    LineTrait, MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
    RectTrait, TriangleTrait,
};
use sqltypes_core::{Result, bail};

use crate::build::Builder;
use crate::{BuildOptions, Coord, Kind, ShapeType, Spatial};

impl<K: Kind> Spatial<K> {
    /// Builds a value from any geo-traits geometry, with its Z and M.
    ///
    /// A line becomes a line string; a triangle, and a rectangle wound anticlockwise, a polygon.
    /// A geography rectangle that is 180 degrees wide or more gets a vertex for each degree.
    ///
    /// # Errors
    ///
    /// `Malformed` for a shape that the server cannot build, such as an open ring, `OutOfRange` for
    /// a coordinate or an SRID that it refuses, `InvalidShape` for an edge between opposite points
    /// of the globe, `InvalidArgument` if the input's SRID contradicts the options, and `Limit` if
    /// shapes nest too deep.
    pub fn from_geo<T: Into<f64>>(
        geometry: &impl GeometryTrait<T = T>,
        options: BuildOptions,
    ) -> Result<Self> {
        Self::build(options, |builder| add(builder, geometry))
    }
}

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// Builds a value from any geo-traits geometry, with this value's SRID. This is the way back
    /// from geo-types, which has no SRID; `try_from` would give the type's default.
    ///
    /// ```
    /// use geo::ConvexHull;
    /// use sqltypes_spatial::Geometry;
    ///
    /// let wells: Geometry = "SRID=27700;MULTIPOINT ((0 0), (4 0), (1 1), (0 4))".parse()?;
    /// let hull = geo::MultiPoint::try_from(&wells)?.convex_hull();
    /// assert_eq!(wells.with_geo(&hull)?.srid(), 27700);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`from_geo`](Self::from_geo).
    pub fn with_geo<T: Into<f64>>(
        &self,
        geometry: &impl GeometryTrait<T = T>,
    ) -> Result<Spatial<K>> {
        Spatial::from_geo(geometry, BuildOptions::new().srid(self.srid()))
    }
}

fn add<T: Into<f64>>(builder: &mut Builder, geometry: &impl GeometryTrait<T = T>) -> Result<()> {
    match geometry.as_type() {
        GeometryType::Point(point) => add_point(builder, point),
        GeometryType::LineString(line) => add_line(builder, line),
        GeometryType::Polygon(polygon) => add_polygon(builder, polygon),
        GeometryType::MultiPoint(multi) => builder.shape(ShapeType::MultiPoint, |builder| {
            multi.points().try_for_each(|point| add_point(builder, &point))
        }),
        GeometryType::MultiLineString(multi) => builder
            .shape(ShapeType::MultiLineString, |builder| {
                multi.line_strings().try_for_each(|line| add_line(builder, &line))
            }),
        GeometryType::MultiPolygon(multi) => builder.shape(ShapeType::MultiPolygon, |builder| {
            multi.polygons().try_for_each(|polygon| add_polygon(builder, &polygon))
        }),
        GeometryType::GeometryCollection(all) => builder
            .shape(ShapeType::GeometryCollection, |builder| {
                all.geometries().try_for_each(|member| add(builder, &member))
            }),
        GeometryType::Line(line) => {
            add_single(builder, ShapeType::LineString, line.coords().map(coord))
        }
        GeometryType::Triangle(triangle) => {
            let [a, b, c] = triangle.coords().map(coord);
            add_single(builder, ShapeType::Polygon, [a, b, c, a])
        }
        GeometryType::Rect(rect) => add_box(builder, coord(rect.min()), coord(rect.max())),
    }
}

fn add_box(builder: &mut Builder, low: Coord, high: Coord) -> Result<()> {
    let low_right = Coord { x: high.x, ..low };
    let high_left = Coord { x: low.x, ..high };
    let width = high.x - low.x;
    if !builder.is_geodetic() || width < 180.0 || width.is_nan() {
        return add_single(builder, ShapeType::Polygon, [low, low_right, high, high_left, low]);
    }
    if width > 360.0 {
        bail!(OutOfRange, "expected a box at most 360 degrees wide, found {width:?}");
    }
    // A single edge would go the other way round the globe, so these sides get vertices along their
    // parallels.
    let parallel = |from: Coord, to: Coord| -> Vec<Coord> {
        let steps = if from.y.abs() == 90.0 { 1.0 } else { width.ceil() };
        let at = |step| Coord { x: from.x + (to.x - from.x) * f64::from(step) / steps, ..from };
        (0..steps as u32).map(at).chain([to]).collect()
    };
    let bottom = parallel(low, low_right);
    let top = parallel(high, high_left);
    if width < 360.0 || high.y - low.y == 180.0 {
        return add_single(builder, ShapeType::Polygon, [bottom, top, vec![low]].concat());
    }
    // A rectangle that goes all the way round has no sides. It is a band, or the cap around a pole.
    builder.shape(ShapeType::Polygon, |builder| {
        [bottom, top].into_iter().filter(|ring| ring[0].y.abs() != 90.0).try_for_each(|ring| {
            let closed = ring[..ring.len() - 1].iter().copied().chain([ring[0]]);
            builder.figure(ShapeType::LineString, |builder| builder.points(closed))
        })
    })
}

fn coord<T: Into<f64>>(coord: impl CoordTrait<T = T>) -> Coord {
    let nth = |index| coord.nth(index).map_or(f64::NAN, Into::into);
    let (z, m) = if coord.dim() == Dimensions::Xym { (f64::NAN, nth(2)) } else { (nth(2), nth(3)) };
    Coord { x: coord.x().into(), y: coord.y().into(), z, m }
}

/// Adds a shape of one figure.
fn add_single(
    builder: &mut Builder,
    shape_type: ShapeType,
    coords: impl IntoIterator<Item = Coord>,
) -> Result<()> {
    let figure_type =
        if shape_type == ShapeType::Point { shape_type } else { ShapeType::LineString };
    builder
        .shape(shape_type, |builder| builder.figure(figure_type, |builder| builder.points(coords)))
}

fn add_point<T: Into<f64>>(builder: &mut Builder, point: &impl PointTrait<T = T>) -> Result<()> {
    add_single(builder, ShapeType::Point, point.coord().map(coord))
}

fn add_line<T: Into<f64>>(builder: &mut Builder, line: &impl LineStringTrait<T = T>) -> Result<()> {
    add_single(builder, ShapeType::LineString, line.coords().map(coord))
}

fn add_polygon<T: Into<f64>>(
    builder: &mut Builder,
    polygon: &impl PolygonTrait<T = T>,
) -> Result<()> {
    // An empty polygon may have an empty shell. With holes, that shell is the error.
    let shell = polygon.exterior().filter(|shell| shell.num_coords() > 0);
    builder.shape(ShapeType::Polygon, |builder| {
        if shell.is_none() && polygon.num_interiors() > 0 {
            builder.figure(ShapeType::LineString, |_| Ok(()))?;
        }
        shell.into_iter().chain(polygon.interiors()).try_for_each(|ring| {
            builder
                .figure(ShapeType::LineString, |builder| builder.points(ring.coords().map(coord)))
        })
    })
}
