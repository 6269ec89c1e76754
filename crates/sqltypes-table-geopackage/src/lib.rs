#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API.
#![doc(hidden)]

mod logs;
mod read;
mod write;

pub use read::{LayerSettings, Layers};
pub use write::GeoPackage;

/// The authority under which a GeoPackage lists an SRID that is not one of EPSG's codes.
const SQL_SERVER_AUTHORITY: &str = "SQL Server";
