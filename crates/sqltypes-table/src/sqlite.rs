//! What the reader and the writer of GeoPackages share.

/// The authority under which a GeoPackage lists an SRID that is not one of EPSG's codes.
pub(crate) const SQL_SERVER_AUTHORITY: &str = "SQL Server";
