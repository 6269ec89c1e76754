//! The one builder that every input feeds. It refuses what the server refuses.

use std::ops::Range;

use sqltypes_core::kit::parse::{Fault, refuse};
use sqltypes_core::{Error, Result, bail, error};

use crate::options::BuildOptions;
use crate::view::{Coord, Curve, Shape};
use crate::wire::{
    Attribute, NONE, NULL_ORDINATE, Segment, ShapeRow, ShapeType, check_point, check_srid,
};

/// This reaches a metre past the pole, which is a little more than the last digit of a 32-bit float.
const JUST_PAST_A_POLE: Range<f64> = 90.0..90.000_01;

/// The error of whatever feeds the builder: a parser's, or a plain one.
pub(crate) trait Failure {
    fn of(refusal: Error) -> Self;
}

impl Failure for Error {
    fn of(refusal: Error) -> Self {
        refusal
    }
}

impl Failure for nom::Err<Fault> {
    fn of(refusal: Error) -> Self {
        refuse(refusal)
    }
}

/// Takes shapes in depth-first order. Its errors have no offset, which the caller knows.
#[derive(Default)]
pub(crate) struct Builder {
    geodetic: bool,
    /// Whether a latitude that is just past a pole is taken for the pole.
    pub(crate) clamps_latitudes: bool,
    /// The SRID that the input states.
    pub(crate) srid: Option<i32>,
    /// Whether WKB has had a MULTICURVE or a MULTISURFACE, each of which becomes a collection.
    pub(crate) has_multi_curve: bool,
    pub(crate) points: Vec<Coord>,
    /// Each figure's version 2 attribute and first point.
    pub(crate) figures: Vec<(Attribute, u32)>,
    pub(crate) shapes: Vec<ShapeRow>,
    pub(crate) segments: Vec<Segment>,
    open: Vec<(u32, ShapeType)>,
    /// The first point of the figure being added.
    figure_start: usize,
}

impl Builder {
    pub(crate) fn new(geodetic: bool) -> Self {
        Self { geodetic, ..Self::default() }
    }

    /// Adds a shape whose members or figures `fill` adds.
    pub(crate) fn shape<T, E: Failure>(
        &mut self,
        shape_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let parent = self.open.last().copied();
        shape_type
            .check_place(parent.map(|it| it.1), self.open.len() + 1, self.geodetic)
            .map_err(E::of)?;
        let index = self.shapes.len();
        let first_figure = self.figures.len();
        let parent = parent.map_or(NONE, |it| it.0);
        self.shapes.push(ShapeRow { parent, figure: NONE, code: shape_type as u8 });
        self.open.push((index as u32, shape_type));
        let filled = fill(self)?;
        self.open.pop();
        if self.figures.len() > first_figure {
            self.shapes[index].figure = first_figure as u32;
        }
        Ok(filled)
    }

    /// Adds a point's position, a curve or a ring. `fill` adds its points, or its parts if it is
    /// compound. A curve that gets none leaves its shape empty.
    pub(crate) fn figure<T, E: Failure>(
        &mut self,
        curve_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let start = self.points.len();
        let filled = self.unchecked_figure(curve_type, fill)?;
        let points = &self.points[start..];
        let is_ring = self.open.last().is_some_and(|(_, owner)| owner.has_rings());
        if is_ring {
            check_ring(points).map_err(E::of)?;
        }
        if matches!(curve_type, ShapeType::LineString | ShapeType::CircularString)
            && !points.is_empty()
        {
            check_run(points, curve_type).map_err(E::of)?;
        }
        Ok(filled)
    }

    /// Adds a figure that comes from a checked value. Such a figure may have fewer points than text
    /// allows.
    pub(crate) fn unchecked_figure<T, E: Failure>(
        &mut self,
        curve_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let start = self.points.len();
        self.figure_start = start;
        let filled = fill(self)?;
        let code = match curve_type {
            ShapeType::CircularString => Attribute::V2_CIRCULAR,
            ShapeType::CompoundCurve => Attribute::V2_COMPOUND,
            _ => Attribute::STRAIGHT,
        };
        if self.points.len() > start {
            self.figures.push((code, start as u32));
        }
        Ok(filled)
    }

    /// Adds a part of a compound figure, whose points `fill` adds.
    pub(crate) fn part<T, E: Failure>(
        &mut self,
        part_type: ShapeType,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        if !matches!(part_type, ShapeType::LineString | ShapeType::CircularString) {
            return Err(E::of(error!(
                Malformed,
                "a {part_type} cannot be a part of a COMPOUNDCURVE"
            )));
        }
        let joint = if self.points.len() > self.figure_start { self.points.pop() } else { None };
        let start = self.points.len();
        let filled = fill(self)?;
        let points = &self.points[start..];
        check_run(points, part_type).and_then(|()| check_joint(joint, points[0])).map_err(E::of)?;
        let segment = |index| Segment::new(part_type == ShapeType::CircularString, index == 0);
        self.segments.extend((0..(points.len() as u32 - 1) / segment(0).step()).map(segment));
        Ok(filled)
    }

    #[inline]
    pub(crate) fn point(&mut self, mut coord: Coord) -> Result<()> {
        if self.clamps_latitudes && self.geodetic && JUST_PAST_A_POLE.contains(&coord.y.abs()) {
            coord.y = 90_f64.copysign(coord.y);
        }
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
            (Some(asked), Some(stated)) if asked != stated && stated != 0 => {
                bail!(InvalidArgument, "the input states SRID {stated}, but {asked} was asked for")
            }
            (asked, stated) => asked.or(stated).unwrap_or(default_srid(self.geodetic)),
        };
        check_srid(srid, self.geodetic).map(|()| srid)
    }

    pub(crate) fn is_geodetic(&self) -> bool {
        self.geodetic
    }
}

fn check_joint(end: Option<Coord>, start: Coord) -> Result<()> {
    match end.filter(|end| *end != start) {
        Some(Coord { x, y, .. }) => bail!(
            Malformed,
            "the parts of a COMPOUNDCURVE must meet exactly, Z and M included, but one ends at \
             ({x:?} {y:?}) and the next does not start there"
        ),
        None => Ok(()),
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
    } else if count < 3 || count % 2 == 0 {
        bail!(
            Malformed,
            "a CIRCULARSTRING needs an odd number of points, 3 or more, found {count}"
        );
    } else if points.iter().any(|point| point.z() != points[0].z()) {
        bail!(Malformed, "the points of an arc must have the same Z");
    }
    Ok(())
}

/// The SRID of a value for which neither the input nor the options give one.
pub(crate) fn default_srid(geodetic: bool) -> i32 {
    if geodetic { 4326 } else { 0 }
}
