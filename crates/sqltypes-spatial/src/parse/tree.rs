//! A shape that is gathered whole before it is built, for inputs that come as events.

use sqltypes_core::{Result, bail};

use crate::build::Builder;
use crate::{Coord, ShapeType};

pub(crate) struct Node {
    pub(crate) shape_type: ShapeType,
    pub(crate) coords: Vec<Coord>,
    /// The shape's members, rings or parts.
    pub(crate) children: Vec<Self>,
}

impl Node {
    pub(crate) fn new(shape_type: ShapeType) -> Self {
        Self { shape_type, coords: Vec::new(), children: Vec::new() }
    }

    pub(crate) fn build(&self, builder: &mut Builder) -> Result<()> {
        builder.shape(self.shape_type, |builder| match self.shape_type {
            ShapeType::Point if self.coords.len() > 1 => {
                bail!(Malformed, "a POINT has one position, found {}", self.coords.len())
            }
            rings if rings.has_rings() => self.children.iter().try_for_each(|ring| {
                if !ring.shape_type.is_curve()
                    || rings == ShapeType::Polygon && ring.shape_type != ShapeType::LineString
                {
                    bail!(Malformed, "a {} cannot be a ring of a {rings}", ring.shape_type);
                }
                ring.figure(builder)
            }),
            one if one.is_curve() || one == ShapeType::Point => self.figure(builder),
            _ => self.children.iter().try_for_each(|member| member.build(builder)),
        })
    }

    fn figure(&self, builder: &mut Builder) -> Result<()> {
        builder.figure(self.shape_type, |builder| {
            builder.points(self.coords.iter().copied())?;
            let add = |part: &Self| {
                builder.part(part.shape_type, |builder| builder.points(part.coords.iter().copied()))
            };
            self.children.iter().try_for_each(add)
        })
    }
}
