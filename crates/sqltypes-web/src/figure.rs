//! For the page: a shape's straight parts, with each ring in its stored direction.

use js_sys::Array;
use sqltypes::spatial::{Coord, Curve, Geodetic, Kind, Planar, Shape, Spatial};
use sqltypes::{Result, SqlType};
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

/// Gives `{ shapeType, srid, pointCount, isValid, points, lines, polygons }`.
#[wasm_bindgen]
pub fn figure(sql_type: &str, bytes: &[u8]) -> Result<JsValue, Thrown> {
    Ok(match sql_type.parse()? {
        SqlType::Geography => describe::<Geodetic>(bytes, METRES_IN_A_DEGREE)?,
        _ => describe::<Planar>(bytes, 1.0)?,
    })
}

fn describe<K: Kind>(bytes: &[u8], unit: f64) -> Result<JsValue> {
    let value = Spatial::<K, &[u8]>::from_bytes(bytes)?;
    let size =
        value.bounds().map_or(0.0, |it| (it.max_x - it.min_x).abs().max(it.max_y - it.min_y));
    let mut parts = Parts::default();
    parts
        .add(value.linearize((size * unit * FINENESS).clamp(f64::MIN_POSITIVE, f64::MAX))?.shape());
    Ok(object([
        ("shapeType", value.shape_type().to_string().into()),
        ("srid", value.srid().into()),
        ("pointCount", value.point_count().into()),
        ("isValid", value.is_marked_valid().into()),
        ("points", parts.points.into()),
        ("lines", parts.lines.into()),
        ("polygons", parts.polygons.into()),
    ]))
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
