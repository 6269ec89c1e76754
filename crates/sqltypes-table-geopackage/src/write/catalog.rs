//! The tables in which a GeoPackage says what it holds.

use geopackage_core::ddl;
use rusqlite::{Connection, Result, params};

use super::systems;

/// The letters `GPKG`, and version 1.3 of the standard. GDAL 3.6 does not know the triggers of 1.4.
const FILE_MARKS: &str = "PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300;";

const STANDARD: &str = "http://www.geopackage.org/spec130/";

/// A part of the standard that a file must announce if it uses it.
pub(super) struct Extension<'a> {
    pub(super) name: &'a str,
    /// Where the standard defines it.
    pub(super) anchor: &'a str,
    pub(super) scope: &'a str,
}

/// What is said of a layer's column of shapes.
pub(super) struct ShapesEntry<'a> {
    pub(super) column: &'a str,
    pub(super) type_name: &'a str,
    pub(super) system: i32,
    /// For each of Z and M: 0 if no shape has it, 1 if all do, and 2 if some do.
    pub(super) z_and_m: [u8; 2],
    /// West, east, south and north.
    pub(super) extent: Option<[f64; 4]>,
}

pub(super) fn create(database: &Connection) -> Result<()> {
    database.execute_batch(FILE_MARKS)?;
    database.execute_batch(ddl::CREATE_GPKG_EXTENSIONS)?;
    systems::create(database)?;
    let wkt2 = Extension { name: "gpkg_crs_wkt", anchor: "extension_crs_wkt", scope: "read-write" };
    add_extension(database, "gpkg_spatial_ref_sys", systems::WKT2_COLUMN, &wkt2)?;
    database.execute_batch(ddl::CREATE_GPKG_CONTENTS)?;
    database.execute_batch(ddl::CREATE_GPKG_GEOMETRY_COLUMNS)
}

pub(super) fn add_plain_table(database: &Connection, table: &str) -> Result<()> {
    let sql = "INSERT INTO gpkg_contents (table_name, data_type, identifier) \
               VALUES (?1, 'attributes', ?1)";
    database.execute(sql, [table])?;
    Ok(())
}

pub(super) fn add_layer(
    database: &Connection,
    table: &str,
    shapes: &ShapesEntry<'_>,
) -> Result<()> {
    let side = |index: usize| shapes.extent.map(|extent| extent[index]);
    database.execute(
        "INSERT INTO gpkg_contents \
         (table_name, data_type, identifier, min_x, max_x, min_y, max_y, srs_id) \
         VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6)",
        params![table, side(0), side(1), side(2), side(3), shapes.system],
    )?;
    let [z, m] = shapes.z_and_m;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
        params![table, shapes.column, shapes.type_name, shapes.system, z, m],
    )?;
    Ok(())
}

pub(super) fn add_extension(
    database: &Connection,
    table: &str,
    column: &str,
    extension: &Extension<'_>,
) -> Result<()> {
    let definition = format!("{STANDARD}#{}", extension.anchor);
    database.execute(
        "INSERT INTO gpkg_extensions VALUES (?1, ?2, ?3, ?4, ?5)",
        [table, column, extension.name, &definition, extension.scope],
    )?;
    Ok(())
}
