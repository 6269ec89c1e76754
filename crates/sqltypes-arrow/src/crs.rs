//! What a GeoArrow field says of its coordinates: the SRID of its CRS, and the kind of its edges.

use arrow_schema::Field;
use serde_json::Value;
use sqltypes::Result;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::text::srid_of_crs_name;
use sqltypes_core::{bail, error};

fn annotation(field: &Field) -> Value {
    field.extension_type_metadata().and_then(|text| text.parse().ok()).unwrap_or_default()
}

/// GeoArrow's edges are planar unless it says otherwise.
pub(crate) fn has_flat_edges(field: &Field) -> bool {
    annotation(field)["edges"].as_str().is_none_or(|edges| edges == "planar")
}

/// The SRID for the field's values: that of its CRS, which must agree with the one `asked` for.
pub(crate) fn srid_for(field: &Field, asked: Option<i32>) -> Result<Option<i32>> {
    let crs = &annotation(field)["crs"];
    match (srid_of(crs), asked) {
        _ if crs.is_null() => Ok(asked),
        (Some(0), _) | (None, Some(_)) => Ok(asked),
        (Some(stated), Some(asked)) if stated != asked => {
            bail!(
                InvalidArgument,
                "the column's CRS is SRID {stated}, but {asked} was asked for; nothing is reprojected"
            )
        }
        (stated, _) => stated.map(Some).ok_or_else(|| {
            let name = excerpt(crs["name"].as_str().or(crs.as_str()).unwrap_or("unnamed"));
            error!(Unrepresentable, "the column's CRS {name} has no EPSG code")
                .with_hint(hint("say its SRID with {}", "srid"))
        }),
    }
}

/// Finds the SRID of a CRS that is given as a name, as PROJJSON, or as WKT that ends in its
/// identifier.
fn srid_of(crs: &Value) -> Option<i32> {
    let Some(text) = crs.as_str() else {
        let mut ids = crs["ids"].as_array().into_iter().flatten().chain([&crs["id"]]);
        return ids.find_map(|id| {
            let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), String::from);
            srid_of_crs_name(&format!("{}:{code}", id["authority"].as_str()?))
        });
    };
    if text.trim_start().starts_with('{') {
        return srid_of(&text.parse().ok()?);
    }
    match text.trim_end().strip_suffix("]]").and_then(|wkt| wkt.rsplit_once('[')) {
        Some((before, id)) if before.ends_with("ID") || before.ends_with("AUTHORITY") => {
            srid_of_crs_name(&id.replace('"', "").replace(',', ":"))
        }
        _ => srid_of_crs_name(text).or_else(|| text.parse().ok()),
    }
}
