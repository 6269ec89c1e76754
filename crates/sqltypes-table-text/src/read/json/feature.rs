//! A GeoJSON Feature as a row: its properties, then its other members, then its geometry.

use sqltypes_table_batch::batch::json::{Member, Object, members, read_object};

pub(super) const GEOMETRY: &str = "geometry";

pub(super) fn is_feature(item: &str) -> bool {
    let Ok(all) = members(item) else { return false };
    all.iter().any(|(key, value)| key == "type" && *value == "\"Feature\"")
        && all.iter().any(|(key, _)| key == GEOMETRY)
}

/// Whether the object is a GeoJSON geometry, and has nothing else.
pub(super) fn is_geometry(item: &str) -> bool {
    const TYPES: [&str; 7] = [
        "Point",
        "LineString",
        "Polygon",
        "MultiPoint",
        "MultiLineString",
        "MultiPolygon",
        "GeometryCollection",
    ];
    let Ok(all) = members(item) else { return false };
    let has = |wanted: &str| all.iter().any(|(key, _)| key == wanted);
    let belongs = |(key, value): &Member<'_>| match &**key {
        "type" => TYPES.contains(&value.trim_matches('"')),
        other => matches!(other, "coordinates" | "geometries" | "bbox" | "crs"),
    };
    has("type") && (has("coordinates") || has("geometries")) && all.iter().all(belongs)
}

/// The keys and values of its row. With `has_id_apart`, its id comes beside those and not among them.
pub(super) fn feature_members(
    item: &str,
    has_id_apart: bool,
) -> Result<(Vec<Member<'_>>, Option<&str>), String> {
    let Object { members: mut own, inner_members } = read_object(item, Some("properties"))?;
    let mut take = |name: &str| {
        let index = own.iter().position(|(key, _)| key == name)?;
        Some(own.remove(index).1)
    };
    if take("type") != Some("\"Feature\"") {
        return Err("expected a GeoJSON Feature".into());
    }
    // A bbox only repeats what the geometry says.
    take("bbox");
    let geometry = take(GEOMETRY).unwrap_or("null");
    let id = if has_id_apart { take("id") } else { None };
    let mut row = inner_members.unwrap_or_default();
    for (key, _) in row.iter_mut().filter(|(key, _)| key == GEOMETRY) {
        *key = "properties.geometry".into();
    }
    for (key, value) in own {
        match row.iter().find(|(property, _)| *property == key) {
            Some((_, same)) if *same == value => {}
            Some(_) => row.push((format!("feature.{key}").into(), value)),
            None => row.push((key, value)),
        }
    }
    row.push((GEOMETRY.into(), geometry));
    Ok((row, id))
}
