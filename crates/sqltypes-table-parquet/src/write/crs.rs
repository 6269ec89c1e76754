//! The definitions of coordinate reference systems, by their EPSG codes.

use serde_json::{Value, json};
use sqltypes_table_batch::deprecated_codes::is_deprecated;

/// Why there is no definition for an SRID, in words.
pub(super) fn why_missing(srid: i32) -> String {
    if is_deprecated(srid) {
        format!("EPSG has deprecated the system {srid}, and we have only its current ones")
    } else {
        format!("EPSG has no system {srid} that we know")
    }
}

pub(super) fn projjson(srid: i32) -> Option<Value> {
    let mut crs = epsg_utils::epsg_to_projjson(srid).ok()?.parse().ok()?;
    complete(&mut crs);
    Some(crs)
}

/// Adds the axes of a base system. The definitions leave them out, and PROJ refuses a system
/// without them.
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
