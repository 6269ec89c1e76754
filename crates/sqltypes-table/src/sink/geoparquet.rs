//! What GeoParquet's `geo` key says about each column of WKB.

use serde_json::{Value, json};
use sqltypes::SqlType;
use sqltypes::cell::GeoColumn;
use sqltypes_core::internal::excerpt;

use crate::plan::Plan;

/// By their codes from 1.
const TYPES: [&str; 7] = [
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
];

/// `gathered` is by the plan's steps.
pub(super) fn entries(
    plan: &Plan,
    gathered: &[GeoColumn],
    warnings: &mut Vec<String>,
) -> Vec<(String, Value)> {
    let steps = plan.steps.iter().zip(gathered).filter(|(step, _)| step.geo().is_some());
    let named = steps.map(|(step, geo)| {
        let name = &plan.layout.columns[step.column].name;
        let warn = |what: &str| {
            warnings.push(format!("{}, column {}: {what}", plan.layout.name, excerpt(name)))
        };
        (name.clone(), entry(geo, step.cells().sql_type() == SqlType::Geography, warn))
    });
    named.collect()
}

fn entry(geo: &GeoColumn, is_geography: bool, mut warn: impl FnMut(&str)) -> Value {
    let srid = geo.srid.or(is_geography.then_some(4326)).filter(|srid| *srid != 0);
    let crs = srid.and_then(projjson);
    if let (Some(srid), None) = (srid, &crs) {
        warn(&format!(
            "EPSG has no system {srid}, so the file says that its CRS is unknown; the format ewkb keeps the SRID"
        ));
    }
    if geo.has_measures {
        warn(
            "GeoParquet 1.1 has no M, so some readers will refuse or drop it; the option xy_only leaves out Z and M",
        );
    }
    let kinds = TYPES.iter().zip(1..).flat_map(|(name, code)| {
        [(2 * code, name.to_string()), (2 * code + 1, format!("{name} Z"))]
    });
    let types: Vec<_> = kinds
        .filter(|(bit, _)| geo.types >> bit & 1 == 1 && !geo.has_measures)
        .map(|(_, name)| name)
        .collect();
    let mut entry = json!({"encoding": "WKB", "crs": crs, "edges": if is_geography { "spherical" } else { "planar" }});
    if !geo.has_other_winding
        && types.iter().any(|name| name.contains("Polygon") || name.contains("Collection"))
    {
        entry["orientation"] = json!("counterclockwise");
    }
    if let Some(bbox) = geo.bbox.filter(|it| it.iter().all(|it| it.is_finite())) {
        entry["bbox"] = json!(bbox);
    }
    entry["geometry_types"] = json!(types);
    entry
}

fn projjson(srid: i32) -> Option<Value> {
    let mut crs = epsg_utils::epsg_to_projjson(srid).ok()?.parse().ok()?;
    complete(&mut crs);
    Some(crs)
}

/// The definitions leave out the axes of a base system, without which PROJ refuses them.
fn complete(crs: &mut Value) {
    if let Some(base) = crs.get_mut("base_crs").filter(|base| base["coordinate_system"].is_null()) {
        let axis = |name, abbreviation, direction| json!({"name": name, "abbreviation": abbreviation, "direction": direction, "unit": "degree"});
        let usual = || json!({"subtype": "ellipsoidal", "axis": [axis("Geodetic latitude", "Lat", "north"), axis("Geodetic longitude", "Lon", "east")]});
        let own = base["id"]["code"].as_i64().and_then(|code| projjson(code as i32));
        base["coordinate_system"] =
            own.map_or_else(usual, |mut own| own["coordinate_system"].take());
    }
    crs.get_mut("components")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
        .for_each(complete);
}
