//! The coordinate reference systems of a GeoPackage.

use geopackage_core::ddl;
use rusqlite::{Connection, Result, params};
use sqltypes_table_batch::deprecated_codes::is_deprecated;
use sqltypes_table_batch::notice::Notice;

use crate::SQL_SERVER_AUTHORITY;

/// The column for definitions in WKT 2, which is the only WKT that we have them in.
pub(super) const WKT2_COLUMN: &str = "definition_12_063";

const UNDEFINED: &str = "undefined";

/// The standard's number for flat coordinates in no known system, which SQL Server calls SRID 0.
const UNDEFINED_FLAT: i32 = -1;

pub(super) fn system_of(srid: i32) -> i32 {
    if srid == 0 { UNDEFINED_FLAT } else { srid }
}

/// Creates the table with the three systems that every GeoPackage must have.
pub(super) fn create(database: &Connection) -> Result<()> {
    database.execute_batch(ddl::CREATE_GPKG_SPATIAL_REF_SYS)?;
    // SQLite adds a NOT NULL column with no default only to an empty table.
    database.execute_batch(&format!(
        "ALTER TABLE gpkg_spatial_ref_sys ADD COLUMN {WKT2_COLUMN} TEXT NOT NULL"
    ))?;
    let none = |name, id| System { name, id, authority: "NONE", wkt1: UNDEFINED, wkt2: UNDEFINED };
    none("Undefined Cartesian SRS", UNDEFINED_FLAT).insert(database)?;
    none("Undefined geographic SRS", 0).insert(database)?;
    let wkt2 = epsg_utils::epsg_to_wkt2(4326).unwrap_or(UNDEFINED);
    System { name: "WGS 84", id: 4326, authority: "EPSG", wkt1: WGS_84, wkt2 }.insert(database)
}

const WGS_84: &str = concat!(
    r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],"#,
    r#"PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]"#
);

/// Adds the system of an SRID, unless the file has it. It gives a warning if we have no definition.
pub(super) fn add(database: &Connection, srid: i32) -> Result<Option<Notice>> {
    let id = system_of(srid);
    if id == UNDEFINED_FLAT {
        return Ok(None);
    }
    if let Ok(wkt2) = epsg_utils::epsg_to_wkt2(srid) {
        // A definition begins with the system's name, in quotes.
        let name = wkt2.split('"').nth(1).unwrap_or_default();
        System { name, id, authority: "EPSG", wkt1: UNDEFINED, wkt2 }.insert(database)?;
        return Ok(None);
    }
    let name = &format!("SRID {srid}");
    let wkt1 = &format!(r#"LOCAL_CS["{name}",UNIT["unknown",1]]"#);
    let (authority, warning) = if is_deprecated(srid) {
        ("EPSG", format!("EPSG has deprecated the system {srid}, so the file has only its code"))
    } else {
        let text =
            format!("EPSG has no system {srid} that we know, so a GIS cannot place the layer");
        (SQL_SERVER_AUTHORITY, text)
    };
    System { name, id, authority, wkt1, wkt2: UNDEFINED }.insert(database)?;
    Ok(Some(Notice::doubtful(warning)))
}

struct System<'a> {
    name: &'a str,
    id: i32,
    authority: &'a str,
    wkt1: &'a str,
    wkt2: &'a str,
}

impl System<'_> {
    fn insert(&self, database: &Connection) -> Result<()> {
        database.execute(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL, ?5)",
            params![self.name, self.id, self.authority, self.wkt1, self.wkt2],
        )?;
        Ok(())
    }
}
