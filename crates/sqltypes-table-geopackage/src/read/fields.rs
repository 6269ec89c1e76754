//! A layer's columns and its key.

use arrow_schema::{DataType, TimeUnit};
use rusqlite::Connection;
use serde_json::json;
use sqltypes::Result;
use sqltypes_core::{Key, bail};
use sqltypes_table_batch::batch::field::{Field, Role, geoarrow_annotation};

use super::{LayerSettings, damaged};
use crate::read::contents::ListedLayer;

pub(super) struct LayerDescription {
    pub(super) fields: Vec<Field>,
    pub(super) keys: Vec<Key>,
}

pub(super) fn describe(
    database: &Connection,
    layer: &ListedLayer,
    settings: LayerSettings,
) -> Result<LayerDescription> {
    let mut fields = Vec::new();
    let mut primary_key = Key::default();
    for (name, type_name, is_required, is_key) in columns(database, &layer.name).map_err(damaged)? {
        let data_type = arrow_type(&type_name, settings);
        let mut field =
            Field::from(arrow_schema::Field::new(&name, data_type, !is_required && !is_key));
        if let Some(shapes) =
            layer.shapes.as_ref().filter(|shapes| shapes.name.eq_ignore_ascii_case(&name))
        {
            field.role = Role::LayerShape;
            field.arrow.set_data_type(DataType::Binary);
            field
                .arrow
                .metadata_mut()
                .extend(geoarrow_annotation("wkb", &json!({"crs": shapes.crs})));
        }
        field.foreign_type = Some(type_name);
        fields.push(field);
        if is_key {
            primary_key.columns.push(name);
        }
    }
    if fields.is_empty() {
        bail!(Malformed, "the GeoPackage lists this layer, but has no table for it");
    }
    let keys = if primary_key.columns.is_empty() { Vec::new() } else { vec![primary_key] };
    Ok(LayerDescription { fields, keys })
}

/// Each column's name and type, whether it is NOT NULL, and whether it is in the primary key.
fn columns(
    database: &Connection,
    table: &str,
) -> rusqlite::Result<Vec<(String, String, bool, bool)>> {
    let sql =
        r#"SELECT name, type, "notnull", pk > 0 FROM pragma_table_xinfo(?1) WHERE hidden != 1"#;
    database.prepare(sql)?.query_map([table], |row| row.try_into())?.collect()
}

fn arrow_type(type_name: &str, settings: LayerSettings) -> DataType {
    let without_length = type_name.split('(').next().unwrap_or_default();
    match without_length.trim().to_ascii_uppercase().as_str() {
        "BOOLEAN" => DataType::Boolean,
        "TINYINT" | "SMALLINT" => DataType::Int16,
        "MEDIUMINT" => DataType::Int32,
        "INT" | "INTEGER" | "BIGINT" => DataType::Int64,
        // SQLite stores a FLOAT as a double, and not every writer rounds it first.
        "FLOAT" | "DOUBLE" | "REAL" => DataType::Float64,
        "BLOB" => DataType::Binary,
        "DATE" => DataType::Date32,
        "DATETIME" if !settings.times_as_text => {
            DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into()))
        }
        _ => DataType::Utf8,
    }
}
