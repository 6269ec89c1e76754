//! Borrowed views of a checked value. Every output walks these.

use std::ops::Range;
use std::{fmt, iter};

use sqltypes_core::message::hint;
use sqltypes_core::{Result, error};

use crate::read::tables::{Tables, xy};
use crate::wire::{Attribute, Flags, NONE, NULL_ORDINATE, POINT_SIZE, Segment, ShapeType};

/// A position. For geography, x is longitude and y is latitude.
///
/// ```
/// let place: sqltypes_spatial::Geography = "POINT M (-122.25 47.5 7)".parse()?;
/// let at = place.coord().expect("it is a point");
/// assert_eq!((at.x(), at.y(), at.z(), at.m()), (-122.25, 47.5, None, Some(7.0)));
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Coord {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// An ordinate is NaN if it is missing, as in the stored bytes.
    pub(crate) z: f64,
    pub(crate) m: f64,
}

impl Coord {
    pub(crate) fn flat([x, y]: [f64; 2]) -> Self {
        Self { x, y, z: NULL_ORDINATE, m: NULL_ORDINATE }
    }

    pub(crate) fn xy(self) -> [f64; 2] {
        [self.x, self.y]
    }

    /// The position at this share of the way to `other`, with each ordinate interpolated.
    pub(crate) fn toward(self, other: Self, share: f64) -> Self {
        let mix =
            |from: f64, to: f64| if from == to { from } else { from * (1.0 - share) + to * share };
        let Self { x, y, z, m } = other;
        Self { x: mix(self.x, x), y: mix(self.y, y), z: mix(self.z, z), m: mix(self.m, m) }
    }

    /// X, or longitude.
    pub fn x(self) -> f64 {
        self.x
    }

    /// Y, or latitude.
    pub fn y(self) -> f64 {
        self.y
    }

    /// Z, unless it is NULL.
    pub fn z(self) -> Option<f64> {
        (!self.z.is_nan()).then_some(self.z)
    }

    /// M, unless it is NULL.
    pub fn m(self) -> Option<f64> {
        (!self.m.is_nan()).then_some(self.m)
    }
}

impl PartialEq for Coord {
    fn eq(&self, other: &Self) -> bool {
        (self.xy(), self.z(), self.m()) == (other.xy(), other.z(), other.m())
    }
}

/// A whole value's shape, or a member of a multi-shape or collection.
///
/// ```
/// let lines: sqltypes_spatial::Geometry = "MULTILINESTRING ((0 0, 1 1), (0 1, 1 2, 2 2))".parse()?;
/// let sizes: Vec<_> = lines.members().map(|line| line.point_count()).collect();
/// assert_eq!(sizes, [2, 3]);
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    pub(crate) tables: Tables<'a>,
    pub(crate) index: u32,
}

impl<'a> Shape<'a> {
    /// The type.
    #[inline]
    pub fn shape_type(self) -> ShapeType {
        self.tables.shape_type(self.index)
    }

    /// Whether it covers nothing. A collection of empty members is empty; `FULLGLOBE` is not.
    pub fn is_empty(self) -> bool {
        self.tables.shape(self.index).figure == NONE && self.shape_type() != ShapeType::FullGlobe
    }

    /// How many points it stores, those of its members included.
    pub fn point_count(self) -> usize {
        let own: usize = self.figures().map(|figure| figure.point_count()).sum();
        own + self.members().map(Self::point_count).sum::<usize>()
    }

    /// The members of a multi-shape or collection, empty ones too. Other shapes have none.
    pub fn members(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.member_slots().map(move |slot| self.member_in(slot))
    }

    /// The rings of a polygon or curve polygon, in stored order. Other shapes have none.
    #[inline]
    pub fn rings(self) -> impl DoubleEndedIterator<Item = Curve<'a>> + ExactSizeIterator + Clone {
        self.figures_if(self.shape_type().has_rings())
    }

    /// The curve of a line string, circular string or compound curve that is not empty.
    #[inline(always)]
    pub fn curve(self) -> Option<Curve<'a>> {
        self.figures_if(self.shape_type().is_curve()).next()
    }

    /// The position of a point that is not empty.
    pub fn coord(self) -> Option<Coord> {
        self.figures_if(self.shape_type() == ShapeType::Point).next().map(|figure| figure.coord(0))
    }

    /// The member at `position`, in constant time.
    pub(crate) fn member(self, position: usize) -> Option<Self> {
        self.member_slots().nth(position).map(|slot| self.member_in(slot))
    }

    fn member_slots(self) -> Range<u32> {
        let shape = self.index as usize;
        match &self.tables.layout.index {
            Some(index) if !index.members.is_empty() => {
                index.first_member[shape]..index.first_member[shape + 1]
            }
            // Nothing nests, so every other shape is the root's member.
            _ if shape == 0 => 0..self.tables.layout.shapes - 1,
            _ => 0..0,
        }
    }

    fn member_in(self, slot: u32) -> Self {
        let listed =
            self.tables.layout.index.as_ref().and_then(|index| index.members.get(slot as usize));
        Self { index: listed.copied().unwrap_or(slot + 1), ..self }
    }

    /// The shape's own figures: its point, its curve or its rings.
    pub(crate) fn figures(
        self,
    ) -> impl DoubleEndedIterator<Item = Curve<'a>> + ExactSizeIterator + Clone {
        self.figures_if(!self.shape_type().has_members())
    }

    #[inline]
    fn figures_if(
        self,
        wanted: bool,
    ) -> impl DoubleEndedIterator<Item = Curve<'a>> + ExactSizeIterator + Clone {
        let figures = if wanted { self.tables.figures_of(self.index) } else { 0..0 };
        figures.map(move |figure| Curve::of_figure(self.tables, figure))
    }

    pub(crate) fn is_geodetic(self) -> bool {
        self.tables.layout.geodetic
    }

    /// The shape and all that it holds, in stored order.
    pub(crate) fn all(self) -> impl Iterator<Item = Self> + Clone {
        let end = if self.index == 0 { self.tables.layout.shapes } else { self.end_of_members() };
        (self.index..end).map(move |index| Self { index, ..self })
    }

    /// The shapes are stored depth first, so all that a shape holds comes straight after it.
    fn end_of_members(self) -> u32 {
        self.members().next_back().map_or(self.index + 1, Self::end_of_members)
    }

    /// Whether the value has a curve type or `FULLGLOBE`.
    pub(crate) fn needs_version_2(self) -> bool {
        self.all().any(|shape| shape.shape_type().needs_version_2())
    }

    /// Fails if the value has a curve type or `FULLGLOBE`, which `target` cannot hold.
    pub(crate) fn require_linear(self, target: &str) -> Result<()> {
        match self.all().map(Self::shape_type).find(|found| found.needs_version_2()) {
            None => Ok(()),
            Some(ShapeType::FullGlobe) => Err(no_full_globe(target)),
            Some(curved) => {
                Err(error!(Unrepresentable, "{target} cannot hold a {curved}, as WKT and WKB can")
                    .with_hint(hint("replace its arcs with {}", "linearize")))
            }
        }
    }
}

#[cold]
pub(crate) fn no_full_globe(target: &str) -> sqltypes_core::Error {
    error!(Unrepresentable, "{target} cannot hold FULLGLOBE; use mssql-wkt or mssql-wkb")
}

impl fmt::Debug for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shape({}, {} points)", self.shape_type(), self.point_count())
    }
}

/// A line, a ring, or a part of a compound one.
///
/// ```
/// use sqltypes_spatial::{Geometry, ShapeType};
///
/// let track: Geometry = "COMPOUNDCURVE ((0 0, 1 0), CIRCULARSTRING (1 0, 2 1, 3 0))".parse()?;
/// let bend = track.curve().and_then(|curve| curve.parts().last()).expect("two parts");
/// assert_eq!(bend.shape_type(), ShapeType::CircularString);
/// assert_eq!(bend.coords().map(|at| at.x()).collect::<Vec<_>>(), [1.0, 2.0, 3.0]);
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Curve<'a> {
    pub(crate) tables: Tables<'a>,
    curve_type: ShapeType,
    start: u32,
    end: u32,
    /// The figure's segments. There are none unless it is compound.
    segments: &'a [u8],
}

impl<'a> Curve<'a> {
    #[inline]
    pub(crate) fn of_figure(tables: Tables<'a>, figure: u32) -> Self {
        let (curve_type, segments) = match (tables.attribute(figure), &tables.layout.index) {
            (Attribute::V2_COMPOUND, Some(index)) => {
                let firsts = &index.first_segment[figure as usize..];
                (ShapeType::CompoundCurve, tables.segments(firsts[0]..firsts[1]))
            }
            (Attribute::V2_CIRCULAR, _) => (ShapeType::CircularString, &[][..]),
            _ => (ShapeType::LineString, &[][..]),
        };
        let Range { start, end } = tables.points_of(figure);
        Self { tables, curve_type, start, end, segments }
    }

    /// `LineString`, `CircularString` or `CompoundCurve`.
    pub fn shape_type(self) -> ShapeType {
        self.curve_type
    }

    /// How many points it stores. Where two parts meet, they share one.
    pub fn point_count(self) -> usize {
        (self.end - self.start) as usize
    }

    /// The points in order, the control points of arcs included.
    pub fn coords(
        self,
    ) -> impl DoubleEndedIterator<Item = Coord> + ExactSizeIterator + Clone + use<'a> {
        (0..self.point_count()).map(move |position| self.coord(position))
    }

    /// The line strings and circular strings of a compound curve; any other is its own one part.
    pub fn parts(self) -> impl Iterator<Item = Self> + Clone {
        let mut start = self.start;
        let mut rest = self.segments;
        // `ChunkBy` itself cannot be cloned in Rust 1.85.
        let runs = iter::from_fn(move || {
            let run = rest.chunk_by(|_, next| !Segment(*next).opens_part()).next()?;
            rest = &rest[run.len()..];
            Some(run)
        });
        let parts = runs.map(move |run| {
            let segment = Segment(run[0]);
            let first = start;
            let curve_type =
                if segment.is_arc() { ShapeType::CircularString } else { ShapeType::LineString };
            start += segment.step() * run.len() as u32;
            Self { curve_type, start: first, end: start + 1, segments: &[], ..self }
        });
        iter::once(self).filter(|whole| whole.segments.is_empty()).chain(parts)
    }

    pub(crate) fn is_geodetic(self) -> bool {
        self.tables.layout.geodetic
    }

    #[inline]
    pub(crate) fn coord(self, position: usize) -> Coord {
        let point = self.start + position as u32;
        let [x, y] = self.tables.xy(point);
        let ordinate = |array| self.tables.ordinate(array, point).unwrap_or(NULL_ORDINATE);
        Coord { x, y, z: ordinate(Flags::Z), m: ordinate(Flags::M) }
    }

    #[inline]
    pub(crate) fn stored_points(self) -> &'a [[u8; POINT_SIZE]] {
        self.tables.points(self.start..self.end)
    }

    #[inline]
    pub(crate) fn xys(
        self,
    ) -> impl DoubleEndedIterator<Item = [f64; 2]> + ExactSizeIterator + Clone + use<'a> {
        let swap = self.tables.layout.geodetic;
        self.stored_points().iter().map(move |point| xy(point, swap))
    }
}

impl fmt::Debug for Curve<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Curve({}, {} points)", self.curve_type, self.point_count())
    }
}
