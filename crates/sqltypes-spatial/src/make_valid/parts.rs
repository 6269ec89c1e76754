//! The parts of a mended value, and the shape that holds them.

use std::convert::identity;

use sqltypes_core::Result;

use crate::build::Builder;
use crate::{Coord, Shape, ShapeType, reorient};

/// A line, or a closed ring.
pub(super) type Path = Vec<Coord>;

pub(super) enum Part<'a> {
    /// A member of a collection that needed no mending.
    Given(Shape<'a>),
    FullGlobe,
    Polygon(Vec<Path>),
    Line(Path),
    Point(Coord),
}

impl Part<'_> {
    fn shape_type(&self) -> ShapeType {
        match self {
            Self::Given(shape) => shape.shape_type(),
            Self::FullGlobe => ShapeType::FullGlobe,
            Self::Polygon(_) => ShapeType::Polygon,
            Self::Line(_) => ShapeType::LineString,
            Self::Point(_) => ShapeType::Point,
        }
    }

    pub(super) fn is_areal(&self) -> bool {
        let shape_type = self.shape_type();
        shape_type.has_rings()
            || matches!(shape_type, ShapeType::MultiPolygon | ShapeType::FullGlobe)
    }

    fn add_to(&self, builder: &mut Builder) -> Result<()> {
        let paths: Vec<&[Coord]> = match self {
            Self::Given(shape) => {
                return builder.copy(*shape, identity, &mut |builder, figure| {
                    reorient::add(builder, figure, false)
                });
            }
            Self::FullGlobe => Vec::new(),
            Self::Polygon(rings) => rings.iter().map(Vec::as_slice).collect(),
            Self::Line(line) => vec![line],
            Self::Point(point) => vec![std::slice::from_ref(point)],
        };
        builder.shape(self.shape_type(), |builder| {
            paths.into_iter().try_for_each(|path| {
                builder.unchecked_figure(ShapeType::LineString, |builder| {
                    builder.points(path.iter().copied())
                })
            })
        })
    }
}

/// Puts the parts into the simplest shape that can hold them. Those that come from a collection may
/// overlap each other, so only a collection can hold several of them.
pub(super) fn build(parts: &[Part<'_>], root: Shape<'_>) -> Result<Builder> {
    let all_are = |shape_type| parts.iter().all(|part| part.shape_type() == shape_type);
    let holder = match parts {
        [] => Some(ShapeType::Polygon),
        [_] => None,
        _ if root.shape_type() == ShapeType::GeometryCollection => {
            Some(ShapeType::GeometryCollection)
        }
        _ if all_are(ShapeType::Polygon) => Some(ShapeType::MultiPolygon),
        _ if all_are(ShapeType::LineString) => Some(ShapeType::MultiLineString),
        _ if all_are(ShapeType::Point) => Some(ShapeType::MultiPoint),
        _ => Some(ShapeType::GeometryCollection),
    };
    let mut builder = Builder::new(root.is_geodetic());
    let add_parts = |builder: &mut Builder| parts.iter().try_for_each(|part| part.add_to(builder));
    match holder {
        Some(shape_type) => builder.shape(shape_type, add_parts)?,
        None => add_parts(&mut builder)?,
    }
    Ok(builder)
}
