//! A layer's columns, its key and its coordinate reference system.

use arrow_schema::{DataType, TimeUnit};
use rusqlite::{Connection, OptionalExtension};
use serde_json::json;
use sqltypes::Result;
use sqltypes_core::{Key, bail};
use sqltypes_table_batch::batch::field::{Field, Role, geoarrow_annotation};

use super::{LayerSettings, damaged};
use crate::SQL_SERVER_AUTHORITY;

pub(super) struct LayerDescription {
    pub(super) fields: Vec<Field>,
    pub(super) keys: Vec<Key>,
    /// The file's own number for the system of its shapes.
    pub(super) system: i32,
}

struct ShapesColumn {
    name: String,
    system: i32,
    /// Such as `EPSG:27700`, unless the file leaves it undefined.
    crs: Option<String>,
}

pub(super) fn describe(
    database: &Connection,
    table: &str,
    settings: LayerSettings,
) -> Result<LayerDescription> {
    let shapes = shapes_column(database, table).map_err(damaged)?;
    let mut fields = Vec::new();
    let mut primary_key = Key::default();
    for (name, type_name, is_required, is_key) in columns(database, table).map_err(damaged)? {
        let data_type = arrow_type(&type_name, settings);
        let mut field =
            Field::from(arrow_schema::Field::new(&name, data_type, !is_required && !is_key));
        if let Some(shapes) =
            shapes.as_ref().filter(|shapes| shapes.name.eq_ignore_ascii_case(&name))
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
    Ok(LayerDescription { fields, keys, system: shapes.map_or(0, |it| it.system) })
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

fn shapes_column(database: &Connection, table: &str) -> rusqlite::Result<Option<ShapesColumn>> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let sql = "SELECT column_name, srs_id, organization, organization_coordsys_id \
               FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) \
               WHERE table_name = ?1 COLLATE NOCASE";
    let column = |row: &rusqlite::Row<'_>| {
        let system = row.get(1)?;
        Ok(ShapesColumn {
            name: row.get(0)?,
            system,
            crs: crs_name(system, row.get(2)?, row.get(3)?),
        })
    };
    database.query_row(sql, [table], column).optional()
}

fn crs_name(system: i32, authority: Option<String>, code: Option<i64>) -> Option<String> {
    // The standard keeps these two numbers for coordinates in no known system.
    if matches!(system, -1 | 0) {
        return None;
    }
    let authority = authority.unwrap_or_else(|| "NONE".into());
    let code = code.unwrap_or(system.into());
    let is_srid = authority.eq_ignore_ascii_case("EPSG") || authority == SQL_SERVER_AUTHORITY;
    Some(format!("{}:{code}", if is_srid { "EPSG" } else { &authority }))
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
