//! The one builder that every input feeds. It makes the bytes that the server would.

use sqltypes_core::{Result, bail};

use crate::read::tables::ShapeRow;
use crate::wire::{NONE, NULL_ORDINATE, ShapeType, attribute, check_point, flag, segment};
use crate::{BuildOptions, Coord, Curve, Kind, Shape, Spatial};

const MAX_SRID: i32 = 999_999;

/// Takes shapes in depth-first order. Its errors have no offset, which the caller knows.
#[derive(Default)]
pub(crate) struct Builder {
    geodetic: bool,
    /// The SRID that the input states.
    pub(crate) srid: Option<i32>,
    points: Vec<Coord>,
    /// Each figure's version 2 attribute and first point.
    figures: Vec<(u8, u32)>,
    shapes: Vec<ShapeRow>,
    segments: Vec<u8>,
    open: Vec<(u32, ShapeType)>,
    /// The first point of the figure being added.
    figure_start: usize,
}

impl Builder {
    pub(crate) fn new(geodetic: bool) -> Self {
        Self { geodetic, ..Self::default() }
    }

    /// Adds a shape whose members or figures `fill` adds.
    pub(crate) fn shape(
        &mut self,
        shape_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let parent = self.open.last().copied();
        shape_type.check_place(parent.map(|it| it.1), self.open.len() + 1, self.geodetic)?;
        let (index, first_figure) = (self.shapes.len(), self.figures.len());
        let parent = parent.map_or(NONE, |it| it.0);
        self.shapes.push(ShapeRow { parent, figure: NONE, code: shape_type as u8 });
        self.open.push((index as u32, shape_type));
        fill(self)?;
        self.open.pop();
        if self.figures.len() > first_figure {
            self.shapes[index].figure = first_figure as u32;
        }
        Ok(())
    }

    /// Adds a point's position, a curve or a ring. `fill` adds its points, or its parts if it is
    /// compound. A curve that gets none leaves its shape empty.
    pub(crate) fn figure(
        &mut self,
        curve_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let start = self.points.len();
        self.unchecked_figure(curve_type, fill)?;
        let points = &self.points[start..];
        let is_ring = self.open.last().is_some_and(|(_, owner)| owner.has_rings());
        if is_ring {
            check_ring(points)?;
        }
        match curve_type {
            ShapeType::LineString | ShapeType::CircularString if !points.is_empty() => {
                check_run(points, curve_type)
            }
            _ => Ok(()),
        }
    }

    /// For figures that come from a checked value, which may be shorter than text allows.
    pub(crate) fn unchecked_figure(
        &mut self,
        curve_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let start = self.points.len();
        self.figure_start = start;
        fill(self)?;
        let code = match curve_type {
            ShapeType::CircularString => attribute::V2_CIRCULAR,
            ShapeType::CompoundCurve => attribute::V2_COMPOUND,
            _ => attribute::STRAIGHT,
        };
        if self.points.len() > start {
            self.figures.push((code, start as u32));
        }
        Ok(())
    }

    /// Adds a part of a compound figure, whose points `fill` adds.
    pub(crate) fn part(
        &mut self,
        part_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (code, step) = match part_type {
            ShapeType::LineString => (0, 1),
            ShapeType::CircularString => (segment::ARC, 2),
            _ => bail!(Malformed, "a {part_type} cannot be a part of a COMPOUNDCURVE"),
        };
        let joint = if self.points.len() > self.figure_start { self.points.pop() } else { None };
        let start = self.points.len();
        fill(self)?;
        let points = &self.points[start..];
        check_run(points, part_type)?;
        if let Some(end) = joint.filter(|end| *end != points[0]) {
            bail!(
                Malformed,
                "the parts of a COMPOUNDCURVE must meet exactly, Z and M included, \
                 but one ends at ({:?} {:?}) and the next does not start there",
                end.x,
                end.y
            );
        }
        self.segments.push(code | segment::OPENS_PART);
        self.segments.extend(std::iter::repeat_n(code, (points.len() - 1) / step - 1));
        Ok(())
    }

    #[inline]
    pub(crate) fn point(&mut self, coord: Coord) -> Result<()> {
        check_point(coord.x, coord.y, self.geodetic)?;
        if coord.z.is_infinite() || coord.m.is_infinite() {
            bail!(OutOfRange, "expected Z and M to be finite or NULL");
        }
        let stored = |ordinate: Option<f64>| ordinate.unwrap_or(NULL_ORDINATE);
        self.points.push(Coord { z: stored(coord.z()), m: stored(coord.m()), ..coord });
        Ok(())
    }

    pub(crate) fn points(&mut self, coords: impl IntoIterator<Item = Coord>) -> Result<()> {
        coords.into_iter().try_for_each(|coord| self.point(coord))
    }

    /// Adds a checked shape again, with `retype` for its types and `figure` for its figures.
    pub(crate) fn copy(
        &mut self,
        shape: Shape<'_>,
        retype: fn(ShapeType) -> ShapeType,
        figure: &mut impl FnMut(&mut Self, Curve<'_>) -> Result<()>,
    ) -> Result<()> {
        self.shape(retype(shape.shape_type()), |builder| {
            shape.figures().try_for_each(|curve| figure(builder, curve))?;
            shape.members().try_for_each(|member| builder.copy(member, retype, figure))
        })
    }

    /// The SRID that was asked for, or stated, or is the type's default.
    pub(crate) fn srid_by(&self, options: BuildOptions) -> Result<i32> {
        let srid = match (options.srid, self.srid) {
            (Some(asked), Some(stated)) if asked != stated => {
                bail!(InvalidArgument, "the input states SRID {stated}, but {asked} was asked for")
            }
            (asked, stated) => asked.or(stated).unwrap_or(if self.geodetic { 4326 } else { 0 }),
        };
        check_srid(srid, self.geodetic).map(|()| srid)
    }

    pub(crate) fn is_geodetic(&self) -> bool {
        self.geodetic
    }

    /// The value as version 2, with neither V nor H.
    pub(crate) fn into_value<K: Kind>(self, srid: i32) -> Result<Spatial<K>> {
        let Self { points, figures, shapes, segments, .. } = self;
        if points.len().max(shapes.len()) > i32::MAX as usize {
            bail!(Limit, "the format counts at most {} points or shapes", i32::MAX);
        }
        let has_z = points.iter().any(|point| point.z().is_some());
        let has_m = points.iter().any(|point| point.m().is_some());
        let shortcut = match (ShapeType::from_code(shapes[0].code), points.len()) {
            (Some(ShapeType::Point), 1) => flag::ONE_POINT,
            (Some(ShapeType::LineString), 2) => flag::ONE_SEGMENT,
            _ => 0,
        };
        let count = |count: usize| (count as u32).to_le_bytes();
        let mut bytes = Vec::with_capacity(32 + 16 * points.len());
        bytes.extend(srid.to_le_bytes());
        bytes.extend([2, shortcut + u8::from(has_z) * flag::Z + u8::from(has_m) * flag::M]);
        if shortcut == 0 {
            bytes.extend(count(points.len()));
        }
        for point in &points {
            let stored = if K::GEODETIC { [point.y, point.x] } else { point.xy() };
            bytes.extend(stored.map(f64::to_le_bytes).as_flattened());
        }
        bytes.extend(points.iter().filter(|_| has_z).flat_map(|point| point.z.to_le_bytes()));
        bytes.extend(points.iter().filter(|_| has_m).flat_map(|point| point.m.to_le_bytes()));
        if shortcut == 0 {
            bytes.extend(count(figures.len()));
            for (code, first_point) in figures {
                bytes.push(code);
                bytes.extend(first_point.to_le_bytes());
            }
            bytes.extend(count(shapes.len()));
            for shape in shapes {
                bytes.extend([shape.parent, shape.figure].map(u32::to_le_bytes).as_flattened());
                bytes.push(shape.code);
            }
        }
        if !segments.is_empty() {
            bytes.extend(count(segments.len()));
            bytes.extend(segments);
        }
        Spatial::try_from(bytes)
    }
}

/// The offset and attribute of each ring. Version 1 tells a first ring from later ones.
pub(crate) fn version_1_attributes(root: Shape<'_>) -> Vec<(usize, u8)> {
    let polygons = root.all().filter(|shape| shape.shape_type().has_rings());
    let rings = polygons.flat_map(|polygon| root.tables.figures_of(polygon.index).enumerate());
    let code = |ring| if ring == 0 { attribute::V1_FIRST_RING } else { attribute::V1_LATER_RING };
    rings.map(|(ring, figure)| (root.tables.figure_offset(figure), code(ring))).collect()
}

/// The server's list of geography SRIDs changes by release, so only what it never takes is refused.
pub(crate) fn check_srid(srid: i32, geodetic: bool) -> Result<()> {
    match srid {
        0 if geodetic => bail!(OutOfRange, "geography cannot have SRID 0; the usual one is 4326"),
        0..=MAX_SRID => Ok(()),
        _ => bail!(OutOfRange, "expected an SRID from 0 to {MAX_SRID}, found {srid}"),
    }
}

fn check_ring(points: &[Coord]) -> Result<()> {
    match points {
        [first, _, _, .., last] if first.xy() == last.xy() => Ok(()),
        [first, .., last] if first.xy() != last.xy() => bail!(
            Malformed,
            "a ring must be closed, but this one starts at ({:?} {:?}) and ends at ({:?} {:?})",
            first.x,
            first.y,
            last.x,
            last.y
        ),
        _ => bail!(Malformed, "a ring needs at least 4 points, found {}", points.len()),
    }
}

fn check_run(points: &[Coord], run_type: ShapeType) -> Result<()> {
    let count = points.len();
    if run_type == ShapeType::LineString {
        if count < 2 {
            bail!(Malformed, "a line needs at least 2 points, found {count}");
        }
    } else if count < 3 || count.is_multiple_of(2) {
        bail!(
            Malformed,
            "a CIRCULARSTRING needs an odd number of points, 3 or more, found {count}"
        );
    } else if points.iter().any(|point| point.z() != points[0].z()) {
        bail!(Malformed, "the points of an arc must have the same Z");
    }
    Ok(())
}
