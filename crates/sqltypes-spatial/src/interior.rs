//! Which part of the globe a geography covers, and so how a flat format must show it.

use crate::arc::{checking_step, flatten_as_judged};
use crate::sphere::{is_over_half, signed_area};
use crate::spread::is_widely_spread;
use crate::validity::check_polygons;
use crate::wire::Flags;
use crate::{Shape, ShapeType};

/// Whether a valid value gets the H flag.
pub(crate) fn needs_hemisphere_flag(root: Shape<'_>) -> bool {
    is_widely_spread(root) || has_polygon_over_half(root)
}

/// Whether the value has H, and this shape of it really does cover most of the globe.
pub(crate) fn is_inside_out(shape: Shape<'_>) -> bool {
    shape.is_geodetic() && shape.tables.has(Flags::HEMISPHERE) && has_polygon_over_half(shape)
}

/// Whether it is `FULLGLOBE`, or one of its polygons covers more than half the globe.
fn has_polygon_over_half(root: Shape<'_>) -> bool {
    let step = checking_step(root);
    let area = |ring| signed_area(flatten_as_judged(ring, step, |_| false).into_iter());
    root.shape_type() == ShapeType::FullGlobe
        || root.all().any(|shape| is_over_half(shape.rings().map(area)))
}

/// Finds which of a polygon's rings is its shell. A valid geography may list a hole first.
pub(crate) fn shell(polygon: Shape<'_>) -> usize {
    let tables = polygon.tables;
    let rings = polygon.rings();
    if rings.len() < 2 || !polygon.is_geodetic() || !tables.has(Flags::VALID) {
        return 0;
    }
    let step = std::f64::consts::PI / 180.0;
    let rings: Vec<_> = rings.map(|ring| flatten_as_judged(ring, step, |_| false)).collect();
    // Of a valid polygon's rings, at most one has the interior on its smaller side.
    match rings.iter().position(|ring| signed_area(ring.iter().copied()) > 0.0) {
        Some(shell @ 1..) if check_polygons(&[rings], true).is_ok() => shell,
        _ => 0,
    }
}
