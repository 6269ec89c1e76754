//! Which part of the globe a geography covers, and so how a flat format must show it.

use crate::arc::{checking_step, flatten_as_judged};
use crate::sphere::{TOLERANCE, is_over_half, signed_area, to_vector};
use crate::validity::check_polygons;
use crate::vector::Vector;
use crate::wire::Flags;
use crate::{Shape, ShapeType};

/// Vertices whose sum is shorter than this have no middle.
const NO_MIDDLE: f64 = 1e-8;

/// Whether a valid value gets the H flag.
pub(crate) fn needs_hemisphere_flag(root: Shape<'_>) -> bool {
    is_widely_spread(root) || has_polygon_over_half(root)
}

/// Whether it is `FULLGLOBE`, or one of its polygons covers more than half the globe.
pub(crate) fn has_polygon_over_half(root: Shape<'_>) -> bool {
    let step = checking_step(root);
    let area = |ring| signed_area(flatten_as_judged(ring, step, |_| false).into_iter());
    root.shape_type() == ShapeType::FullGlobe
        || root.all().any(|shape| is_over_half(shape.rings().map(area)))
}

/// Whether some vertex is 90 degrees or more from the sum of them all.
pub(crate) fn is_widely_spread(root: Shape<'_>) -> bool {
    let points = || root.all().flat_map(Shape::figures).flat_map(|figure| figure.xys());
    // Most values are far too small for the sines to be worth working out.
    let Some([x0, y0]) = points().next() else { return false };
    if points().all(|[x, y]| (x - x0).abs() + (y - y0).abs() < 44.0) {
        return false;
    }
    let mut vertices = Vec::new();
    for figure in root.all().flat_map(Shape::figures) {
        let mut points = figure.xys();
        let is_closed = points.len() > 1 && points.next() == points.next_back();
        vertices.extend(figure.xys().skip(is_closed.into()).map(to_vector));
    }
    let sum = vertices.iter().fold(Vector::ZERO, |sum, vertex| sum + *vertex);
    let middle = sum.unit();
    sum.length() < NO_MIDDLE || vertices.iter().any(|vertex| vertex.dot(middle) <= TOLERANCE)
}

/// Which of a polygon's rings is its shell. A valid geography may list a hole first.
pub(crate) fn shell(polygon: Shape<'_>) -> usize {
    let (tables, rings) = (polygon.tables, polygon.rings());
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
