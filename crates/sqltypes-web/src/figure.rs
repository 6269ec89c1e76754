//! For the page: a shape's straight parts, with each ring in its stored direction.

use js_sys::Array;
use sqltypes::spatial::{Bounds, Coord, Curve, Geodetic, Kind, Planar, Shape, Spatial};
use sqltypes::{Error, Result, SqlType};
use wasm_bindgen::prelude::*;

use crate::to_js::{Thrown, object};

/// An arc's edges stray from it by this part of the picture at most.
const FINENESS: f64 = 1e-3;
const METRES_IN_A_DEGREE: f64 = 111_000.0;

#[derive(Default)]
struct Parts {
    points: Array,
    lines: Array,
    polygons: Array,
}

/// Gives the `Figure` of page/shape.ts.
///
/// # Errors
///
/// Those of `from_bytes` and of `linearize`.
#[wasm_bindgen]
pub fn figure(sql_type: &str, bytes: &[u8]) -> Result<JsValue, Thrown> {
    if sql_type.parse::<SqlType>()? == SqlType::Geometry {
        let value = Spatial::<Planar, &[u8]>::from_bytes(bytes)?;
        return Ok(describe(&value, longer_side(value.bounds()), false)?);
    }
    let value = Spatial::<Geodetic, &[u8]>::from_bytes(bytes)?;
    // A shape may be most of the globe although it lacks the flag that the server would give it.
    let is_inside_out = if value.is_larger_than_hemisphere() {
        value.is_inside_out()
    } else {
        value.recheck().is_ok_and(|it| it.is_inside_out())
    };
    // The box of a shape that is inside out is the whole globe, however small its rings are.
    let degrees = if is_inside_out { span(value.coords()) } else { longer_side(value.bounds()) };
    Ok(describe(&value, degrees * METRES_IN_A_DEGREE, is_inside_out)?)
}

fn longer_side(bounds: Option<Bounds>) -> f64 {
    let Some(bounds) = bounds else { return 0.0 };
    let full_turn = if bounds.wraps() { 360.0 } else { 0.0 };
    (bounds.max_x - bounds.min_x + full_turn).max(bounds.max_y - bounds.min_y)
}

/// About how many degrees the furthest position is from the first.
fn span(mut coords: impl Iterator<Item = Coord>) -> f64 {
    let Some(first) = coords.next() else { return 0.0 };
    let distance = |coord: Coord| {
        let longitudes = (coord.x() - first.x() + 180.0).rem_euclid(360.0) - 180.0;
        (longitudes * coord.y().to_radians().cos()).hypot(coord.y() - first.y())
    };
    coords.map(distance).fold(0.0, f64::max)
}

/// `size` is in the unit that `linearize` takes.
fn describe<K: Kind>(value: &Spatial<K, &[u8]>, size: f64, is_inside_out: bool) -> Result<JsValue> {
    let tolerance = (size * FINENESS).clamp(f64::MIN_POSITIVE, f64::MAX);
    let mut parts = Parts::default();
    parts.add(value.linearize(tolerance)?.shape());
    Ok(object([
        ("shapeType", value.shape_type().to_string().into()),
        ("srid", value.srid().into()),
        ("pointCount", value.point_count().into()),
        ("isMarkedValid", value.is_marked_valid().into()),
        ("isInsideOut", is_inside_out.into()),
        ("isInsideOutUnmarked", (is_inside_out && !value.is_larger_than_hemisphere()).into()),
        ("gainsByReorienting", value.gains_by_reorienting().into()),
        ("arcTolerance", if value.has_curves() { tolerance.into() } else { JsValue::NULL }),
        ("flaw", value.validate().err().as_ref().map_or(JsValue::NULL, flaw)),
        ("points", parts.points.into()),
        ("lines", parts.lines.into()),
        ("polygons", parts.polygons.into()),
    ]))
}

/// Why a shape is not valid, and where.
fn flaw(error: &Error) -> JsValue {
    let place = error.position().map(|(x, y)| Array::of2(&x.into(), &y.into()));
    object([("reason", error.message().into()), ("place", place.map_or(JsValue::NULL, Into::into))])
}

impl Parts {
    fn add(&mut self, shape: Shape<'_>) {
        let position = |coord: Coord| Array::of2(&coord.x().into(), &coord.y().into());
        let positions = |curve: Curve<'_>| curve.coords().map(position).collect::<Array>();
        self.points.extend(shape.coord().map(position));
        self.lines.extend(shape.curve().filter(|it| it.point_count() > 0).map(positions));
        if shape.rings().len() > 0 {
            self.polygons.push(&shape.rings().map(positions).collect::<Array>());
        }
        shape.members().for_each(|member| self.add(member));
    }
}
