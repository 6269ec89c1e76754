//! Cutting geography open along the antimeridian, so that it lies on a flat map (RFC 7946, 3.1.9).

pub(crate) mod paths;
pub(crate) mod rejoin;

use sqltypes_core::Result;

use self::paths::{Path, is_off_the_map, on_the_map};
use crate::arc::{checking_step, flatten};
use crate::build::Builder;
use crate::winding::wound_rings;
use crate::{BuildOptions, Coord, Curve, Geodetic, Geometry, Shape, ShapeType, Spatial};

impl<B: AsRef<[u8]>> Spatial<Geodetic, B> {
    /// Whether a flat map would show it in the wrong place: an edge crosses the antimeridian or a
    /// pole, or a longitude is past 180.
    ///
    /// It is false for a value that only has parts on both sides. To know whether the bounding box
    /// goes across, ask [`Bounds::wraps`](crate::Bounds::wraps).
    pub fn crosses_antimeridian(&self) -> bool {
        let root = self.shape();
        let step = checking_step(root);
        root.all().flat_map(Shape::figures).any(|figure| match figure.shape_type() {
            ShapeType::LineString => is_off_the_map(figure.xys()),
            _ => is_off_the_map(flatten(figure, step).into_iter()),
        })
    }

    /// Lays the value on a flat map, with the same SRID and longitudes within 180.
    ///
    /// Lines and polygons are cut where their great circles cross the antimeridian, which may make
    /// them multi-shapes, and rings around a pole are closed along the edge of the map.
    ///
    /// ```
    /// let route: sqltypes_spatial::Geography = "LINESTRING (170 0, -170 0)".parse()?;
    /// assert!(route.crosses_antimeridian());
    /// assert_eq!(
    ///     route.cut_antimeridian()?.to_wkt(),
    ///     "MULTILINESTRING ((170 0, 180 0), (-180 0, -170 0))"
    /// );
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for curves, and `InvalidShape` for rings that cross each other where they
    /// must be cut.
    pub fn cut_antimeridian(&self) -> Result<Geometry> {
        if self.has_curves() {
            self.shape().require_linear("a shape that is cut at the antimeridian")?;
        }
        let mut builder = Builder::new(false);
        add(&mut builder, self.shape())?;
        Geometry::unjudged(&builder, self.srid())?.judged(BuildOptions::new())
    }
}

fn add(builder: &mut Builder, shape: Shape<'_>) -> Result<()> {
    use ShapeType::*;
    let shape_type = shape.shape_type();
    let leaves = || shape.members().chain(Some(shape).filter(|_| !shape_type.has_members()));
    // Each part is the figures of one line or polygon.
    let (single, multi, parts): (_, _, Vec<Vec<Path>>) = match shape_type {
        LineString | MultiLineString => {
            let parts = leaves().flat_map(|line| line.curve().map_or(vec![vec![]], cut_line));
            (LineString, MultiLineString, parts.collect())
        }
        Polygon | MultiPolygon => {
            let parts: Vec<_> = leaves().map(cut_polygon).collect::<Result<_>>()?;
            (Polygon, MultiPolygon, parts.concat())
        }
        FullGlobe => (Polygon, MultiPolygon, vec![vec![rejoin::whole_map()]]),
        _ => {
            return builder.shape(shape_type, |builder| {
                add_figures(builder, shape.coord().map(|point| vec![on_the_map(point)]))?;
                shape.members().try_for_each(|member| add(builder, member))
            });
        }
    };
    let is_single = shape_type != multi && parts.len() == 1;
    let mut parts = parts.into_iter();
    let mut add_parts = |builder: &mut Builder| {
        parts.try_for_each(|part| builder.shape(single, |builder| add_figures(builder, part)))
    };
    if is_single { add_parts(builder) } else { builder.shape(multi, add_parts) }
}

fn add_figures(builder: &mut Builder, figures: impl IntoIterator<Item = Path>) -> Result<()> {
    figures.into_iter().try_for_each(|points| {
        builder.unchecked_figure(ShapeType::LineString, |builder| builder.points(points))
    })
}

fn cut_line(line: Curve<'_>) -> Vec<Vec<Path>> {
    let points: Vec<Coord> = line.coords().collect();
    if is_off_the_map(line.xys()) {
        paths::of_line(&points).into_iter().map(|path| vec![path]).collect()
    } else {
        vec![vec![points.into_iter().map(on_the_map).collect()]]
    }
}

fn cut_polygon(polygon: Shape<'_>) -> Result<Vec<Vec<Path>>> {
    let ring = |(ring, reverse): (Curve<'_>, bool)| {
        if reverse { ring.coords().rev().collect() } else { ring.coords().collect() }
    };
    let rings: Vec<Path> = wound_rings(polygon).map(ring).collect();
    if rings.is_empty() {
        return Ok(vec![rings]);
    }
    rejoin::polygons(&rings, polygon.tables.layout.flags)
}
