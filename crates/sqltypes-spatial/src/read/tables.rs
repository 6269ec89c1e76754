//! Constant-time access to the tables of a value whose lengths have been checked.

use std::ops::Range;

use crate::wire::{
    Attribute, FIGURE_SIZE, Flags, HEADER_SIZE, NONE, POINT_SIZE, SHAPE_SIZE, ShapeRow, ShapeType,
    arrays,
};

/// What checking found out, so that walking need not look again.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) version: u8,
    pub(crate) flags: Flags,
    /// Whether it is a geography, which stores latitude first.
    pub(crate) geodetic: bool,
    pub(crate) points: u32,
    pub(crate) figures: u32,
    pub(crate) shapes: u32,
    pub(crate) segments: u32,
    /// Where the rows of the figure and shape tables start.
    pub(crate) figures_at: usize,
    pub(crate) shapes_at: usize,
    pub(crate) index: Option<Box<Index>>,
    /// Whether it is known to be a polygon or a multipolygon with no empty part.
    pub(crate) are_plain_polygons: bool,
}

/// Lookup tables that the format does not store. Only nested collections and compound curves need
/// them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// Every shape but the root, grouped by parent; empty if nothing nests.
    pub(crate) members: Vec<u32>,
    /// For each shape and one past the last, where its group starts in `members`.
    pub(crate) first_member: Vec<u32>,
    /// For each figure and one past the last, its first segment; empty if there are none.
    pub(crate) first_segment: Vec<u32>,
}

impl Layout {
    /// Gives the figure and shape tables that the P and L flags stand for.
    #[inline]
    pub(crate) fn shortcut(version: u8, flags: Flags, geodetic: bool) -> Self {
        let points = if flags.has(Flags::ONE_SEGMENT) { 2 } else { 1 };
        Self {
            version,
            flags,
            geodetic,
            points,
            figures: 1,
            shapes: 1,
            segments: 0,
            figures_at: 0,
            shapes_at: 0,
            index: None,
            are_plain_polygons: false,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) layout: &'a Layout,
}

impl<'a> Tables<'a> {
    #[inline]
    pub(crate) fn has(self, flags: Flags) -> bool {
        self.layout.flags.has(flags)
    }

    #[inline]
    pub(crate) fn srid(self) -> i32 {
        i32::from_le_bytes(self.array_at(0))
    }

    #[inline]
    fn array_at<const N: usize>(self, offset: usize) -> [u8; N] {
        *self.bytes[offset..].first_chunk().expect("lengths were checked")
    }

    #[inline]
    pub(crate) fn point_offset(self, point: u32) -> usize {
        let count_size = if self.has(Flags::SHORTCUTS) { 0 } else { 4 };
        HEADER_SIZE + count_size + point as usize * POINT_SIZE
    }

    #[inline]
    pub(crate) fn figure_offset(self, figure: u32) -> usize {
        self.layout.figures_at + figure as usize * FIGURE_SIZE
    }

    #[inline]
    pub(crate) fn shape_offset(self, shape: u32) -> usize {
        self.layout.shapes_at + shape as usize * SHAPE_SIZE
    }

    pub(crate) fn segment_offset(self, segment: u32) -> usize {
        self.shape_offset(self.layout.shapes) + 4 + segment as usize
    }

    /// Points as stored.
    #[inline]
    pub(crate) fn points(self, points: Range<u32>) -> &'a [[u8; POINT_SIZE]] {
        arrays(&self.bytes[self.point_offset(points.start)..self.point_offset(points.end)]).0
    }

    #[inline]
    pub(crate) fn xy(self, point: u32) -> [f64; 2] {
        xy(&self.points(point..point + 1)[0], self.layout.geodetic)
    }

    /// A point's Z or M as stored, if the value has that array.
    #[inline]
    pub(crate) fn ordinate(self, array: Flags, point: u32) -> Option<f64> {
        self.has(array).then(|| {
            let before = if array == Flags::M && self.has(Flags::Z) {
                8 * self.layout.points as usize
            } else {
                0
            };
            let offset = self.point_offset(self.layout.points) + before + point as usize * 8;
            f64::from_le_bytes(self.array_at(offset))
        })
    }

    /// A figure's attribute as version 2 means it. Version 1's follow from position alone.
    pub(crate) fn attribute(self, figure: u32) -> Attribute {
        if self.layout.version == 1 || self.has(Flags::SHORTCUTS) {
            return Attribute::STRAIGHT;
        }
        Attribute(self.bytes[self.figure_offset(figure)])
    }

    pub(crate) fn first_point(self, figure: u32) -> u32 {
        if figure == self.layout.figures {
            self.layout.points
        } else if self.has(Flags::SHORTCUTS) {
            0
        } else {
            u32::from_le_bytes(self.array_at(self.figure_offset(figure) + 1))
        }
    }

    #[inline]
    pub(crate) fn points_of(self, figure: u32) -> Range<u32> {
        self.first_point(figure)..self.first_point(figure + 1)
    }

    #[inline]
    pub(crate) fn shape(self, shape: u32) -> ShapeRow {
        if self.has(Flags::SHORTCUTS) {
            let only =
                if self.has(Flags::ONE_POINT) { ShapeType::Point } else { ShapeType::LineString };
            return ShapeRow { parent: NONE, figure: 0, code: only as u8 };
        }
        shape_row(&self.array_at(self.shape_offset(shape)))
    }

    /// The shape table, of a value that has one.
    #[inline]
    pub(crate) fn shape_rows(self) -> impl ExactSizeIterator<Item = ShapeRow> + Clone + use<'a> {
        arrays(&self.bytes[self.shape_offset(0)..self.shape_offset(self.layout.shapes)])
            .0
            .iter()
            .map(shape_row)
    }

    /// Each attribute as stored and each first point, of a value that has a figure table.
    #[inline]
    pub(crate) fn figure_rows(self) -> impl DoubleEndedIterator<Item = (Attribute, u32)> + use<'a> {
        let rows = arrays::<_, FIGURE_SIZE>(
            &self.bytes[self.figure_offset(0)..self.figure_offset(self.layout.figures)],
        )
        .0;
        rows.iter()
            .map(|&[attribute, start @ ..]| (Attribute(attribute), u32::from_le_bytes(start)))
    }

    /// The type of a shape that has been checked.
    #[inline]
    pub(crate) fn shape_type(self, shape: u32) -> ShapeType {
        ShapeType::from_code(self.shape(shape).code).expect("types were checked")
    }

    /// A leaf's figures, which end where those of the next shape that has any start.
    #[inline]
    pub(crate) fn figures_of(self, shape: u32) -> Range<u32> {
        let first = self.shape(shape).figure;
        if first == NONE {
            return 0..0;
        }
        let mut later = (shape + 1..self.layout.shapes).map(|later| self.shape(later).figure);
        first..later.find(|&figure| figure != NONE).unwrap_or(self.layout.figures)
    }

    pub(crate) fn segments(self, segments: Range<u32>) -> &'a [u8] {
        &self.bytes[self.segment_offset(segments.start)..self.segment_offset(segments.end)]
    }
}

/// A stored point's numbers, exchanged if `swap` is set.
#[inline]
pub(crate) fn xy(point: &[u8; POINT_SIZE], swap: bool) -> [f64; 2] {
    let (numbers, _) = arrays(point);
    let first = f64::from_le_bytes(numbers[0]);
    let second = f64::from_le_bytes(numbers[1]);
    if swap { [second, first] } else { [first, second] }
}

#[inline]
fn shape_row(&[p0, p1, p2, p3, figure @ .., code]: &[u8; SHAPE_SIZE]) -> ShapeRow {
    ShapeRow {
        parent: u32::from_le_bytes([p0, p1, p2, p3]),
        figure: u32::from_le_bytes(figure),
        code,
    }
}
