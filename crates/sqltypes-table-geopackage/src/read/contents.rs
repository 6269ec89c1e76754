//! What a GeoPackage lists, and what else its database has.

use std::collections::HashMap;

use rusqlite::{Connection, Result};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_table_batch::notice::{Notice, NoticeKind};

use crate::SQL_SERVER_AUTHORITY;

/// The tables that SQLite, the standard and GDAL keep for themselves have names that start so.
const OWN_PREFIXES: [&str; 5] = ["sqlite_", "gpkg_", "gpkgext_", "rtree_", "ogr_empty_table"];

pub(super) struct ListedLayer {
    pub(super) name: String,
    /// Whether gpkg_contents has the table. Any other is read only by its name.
    pub(super) is_in_contents: bool,
    pub(super) is_view: bool,
    pub(super) shapes: Option<ShapesColumn>,
}

pub(super) struct ShapesColumn {
    pub(super) name: String,
    /// The file's own number for the system of the shapes.
    pub(super) system: i32,
    /// Such as `EPSG:27700`, unless the file leaves it undefined.
    pub(super) crs: Option<String>,
}

/// Lists the tables that have rows, and tells of all that is left out.
pub(super) fn list(database: &Connection, tell: impl Fn(Notice)) -> Result<Vec<ListedLayer>> {
    let sql = "SELECT name, type FROM sqlite_schema WHERE type IN ('table', 'view')";
    let in_database = pairs(database, sql)?;
    // SQLite ignores the case of ASCII letters in a name.
    let mut unlisted: HashMap<String, &str> =
        in_database.iter().map(|(name, kind)| (name.to_ascii_lowercase(), kind.as_str())).collect();
    let mut shapes = shapes_columns(database)?;
    let mut layers = Vec::new();
    let mut add = |name: &str, kind: Option<&str>, is_in_contents| {
        let shapes = shapes.remove(&name.to_ascii_lowercase());
        layers.push(ListedLayer {
            name: name.into(),
            is_in_contents,
            is_view: kind != Some("table"),
            shapes,
        });
    };
    let sql = "SELECT table_name, data_type FROM gpkg_contents ORDER BY rowid";
    for (name, data_type) in pairs(database, sql)? {
        let kind = unlisted.remove(&name.to_ascii_lowercase());
        // GDAL called plain tables aspatial before the standard had them.
        if matches!(data_type.as_str(), "features" | "attributes" | "aspatial") {
            add(&name, kind, true);
        } else {
            let text = format!("{name:?} is left out, since it holds {data_type:?} and not rows");
            tell(Notice::new(NoticeKind::LeftOut, text));
        }
    }
    let mut left_out = Vec::new();
    for (name, kind) in &in_database {
        let lower = name.to_ascii_lowercase();
        if unlisted.contains_key(&lower) && !OWN_PREFIXES.iter().any(|own| lower.starts_with(own)) {
            add(name, Some(kind), false);
            left_out.push(excerpt(name));
        }
    }
    if !left_out.is_empty() {
        let text = "tables that gpkg_contents does not list are left out";
        let note = Notice::new(NoticeKind::LeftOut, text).listing(left_out);
        tell(note.with_hint(hint("{} reads one by its name", "table")));
    }
    Ok(layers)
}

fn pairs(database: &Connection, sql: &str) -> Result<Vec<(String, String)>> {
    database.prepare(sql)?.query_map([], |row| row.try_into())?.collect()
}

/// Each layer's column of shapes, by the layer's name in lower case.
fn shapes_columns(database: &Connection) -> Result<HashMap<String, ShapesColumn>> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(HashMap::new());
    }
    let sql = "SELECT table_name, column_name, srs_id, organization, organization_coordsys_id \
               FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)";
    let column = |row: &rusqlite::Row<'_>| {
        let table: String = row.get(0)?;
        let system = row.get(2)?;
        let crs = crs_name(system, row.get(3)?, row.get(4)?);
        Ok((table.to_ascii_lowercase(), ShapesColumn { name: row.get(1)?, system, crs }))
    };
    database.prepare(sql)?.query_map([], column)?.collect()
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
