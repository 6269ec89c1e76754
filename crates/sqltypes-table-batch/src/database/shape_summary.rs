//! What holds for all the shapes of a column, which decides its type in a database.

use sqltypes::ShapeFacts;
use sqltypes::spatial::ShapeType;

use crate::batch::Batch;

/// Whether all the values so far have been the same.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Common<T> {
    #[default]
    NoValue,
    Always(T),
    Varies,
}

impl<T: Copy + PartialEq> Common<T> {
    fn merge(&mut self, other: Self) {
        if *self == Self::NoValue {
            *self = other;
        } else if other != Self::NoValue && other != *self {
            *self = Self::Varies;
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct ShapeSummary {
    pub shape_type: Common<ShapeType>,
    pub srid: Common<i32>,
    pub has_z: Common<bool>,
    pub has_m: Common<bool>,
    pub has_curves: bool,
    /// Whether some shape has straight edges on a flat map.
    pub has_flat_shapes: bool,
}

impl ShapeSummary {
    /// The summary of each of the batch's columns of shapes, with that column's number.
    pub fn of_batch(batch: &Batch) -> Vec<(usize, Self)> {
        batch.shapes.iter().map(|(column, shapes)| (*column, Self::of(shapes))).collect()
    }

    pub fn of(shapes: &[Option<ShapeFacts>]) -> Self {
        let mut summary = Self::default();
        for shape in shapes.iter().flatten() {
            summary.merge(Self {
                shape_type: Common::Always(shape.shape_type),
                srid: Common::Always(shape.srid),
                has_z: Common::Always(shape.has_z),
                has_m: Common::Always(shape.has_m),
                has_curves: shape.has_curves,
                has_flat_shapes: !shape.is_on_globe,
            });
        }
        summary
    }

    pub fn merge(&mut self, other: Self) {
        self.shape_type.merge(other.shape_type);
        self.srid.merge(other.srid);
        self.has_z.merge(other.has_z);
        self.has_m.merge(other.has_m);
        self.has_curves |= other.has_curves;
        self.has_flat_shapes |= other.has_flat_shapes;
    }
}
