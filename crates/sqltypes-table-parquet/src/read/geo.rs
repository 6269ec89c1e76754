//! A file's columns. What GeoParquet or Parquet's own types say of shapes becomes GeoArrow's annotation.

use std::sync::Arc;

use parquet::arrow::arrow_reader::ArrowReaderMetadata;
use parquet::basic::LogicalType;
use parquet::schema::types::TypePtr;
use serde_json::{Value, json};
use sqltypes_table_batch::batch::field::{Field, geoarrow_annotation};

use super::parts::Part;
use crate::stored_column::StoredColumn;

pub(super) fn fields(metadata: &ArrowReaderMetadata, part: &Part) -> Vec<Field> {
    let pairs = metadata.metadata().file_metadata().key_value_metadata();
    let value_of = |key: &str| pairs?.iter().find(|it| it.key == key)?.value.as_deref();
    let geo =
        Arc::new(value_of("geo").and_then(|text| text.parse::<Value>().ok()).unwrap_or_default());
    let field = |(arrow, stored): (&arrow_schema::FieldRef, &TypePtr)| {
        let mut field = Field {
            form_details: Some(Arc::new(StoredColumn {
                parquet_type: stored.clone(),
                geo: geo.clone(),
            })),
            foreign_type: Some(arrow.data_type().to_string()),
            ..Field::from((**arrow).clone())
        };
        let native = match stored.get_basic_info().logical_type_ref() {
            Some(LogicalType::Geometry(it)) => Some((it.crs.as_deref(), "planar")),
            Some(LogicalType::Geography(it)) => Some((it.crs.as_deref(), "spherical")),
            _ => None,
        };
        let (encoding, crs, edges) = match (&geo["columns"][arrow.name()], native) {
            (Value::Object(entry), _) => {
                let text = |key: &str| entry.get(key).and_then(Value::as_str);
                (
                    text("encoding").unwrap_or("WKB"),
                    entry.get("crs").cloned(),
                    text("edges").unwrap_or("planar"),
                )
            }
            (_, Some((crs, edges))) if arrow.extension_type_name().is_none() => {
                let crs =
                    crs.map(|crs| crs.strip_prefix("projjson:").and_then(value_of).unwrap_or(crs));
                (
                    "WKB",
                    crs.map(|crs| {
                        crs.parse()
                            .ok()
                            .filter(Value::is_object)
                            .unwrap_or_else(|| json!(crs.replace("srid:", "EPSG:")))
                    }),
                    edges,
                )
            }
            _ => return field,
        };
        // Both formats mean longitude and latitude when they name no CRS.
        let mut annotation = json!({"crs": crs.unwrap_or(json!("OGC:CRS84"))});
        if edges != "planar" {
            annotation["edges"] = json!(edges);
        }
        field
            .arrow
            .metadata_mut()
            .extend(geoarrow_annotation(&encoding.to_ascii_lowercase(), &annotation));
        field
    };
    let own = metadata
        .schema()
        .fields()
        .iter()
        .zip(metadata.parquet_schema().root_schema().get_fields())
        .map(field);
    own.chain(part.keys.iter().map(|(name, _)| Field::text(name))).collect()
}

/// Drops the extent and the shape types that the first part states, since they need not hold for
/// the other parts.
pub(super) fn forget_extent(field: &mut Field) {
    let Some(mut stored) = StoredColumn::of(field).filter(|it| it.geo_entry().is_some()).cloned()
    else {
        return;
    };
    let columns = &mut Arc::make_mut(&mut stored.geo)["columns"];
    if let Some(entry) = columns[stored.parquet_type.name()].as_object_mut() {
        entry.retain(|key, _| key != "bbox" && key != "orientation");
        entry.insert("geometry_types".into(), json!([]));
    }
    field.form_details = Some(Arc::new(stored));
}
