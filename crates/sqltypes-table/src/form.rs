//! The names of the forms that a table is written in.

use std::str::FromStr;

use sqltypes::{Error, Result};
use sqltypes_core::bail;
use sqltypes_core::message::excerpt;

/// A form to write a table in. It parses from the name given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `csv`
    Csv,
    /// `tsv`
    Tsv,
    /// `jsonl`: an object a line.
    JsonLines,
    /// `geojson`: a FeatureCollection.
    GeoJson,
    /// `parquet`, with spatial columns as GeoParquet. It needs the feature `parquet`.
    Parquet,
    /// `sql`: INSERT statements for SQL Server.
    Sql,
    /// `postgres`: one script for psql, which creates and fills every table of the input.
    Postgres,
    /// `gpkg`: one GeoPackage, with a layer for every table of the input. It needs the feature
    /// `geopackage`.
    GeoPackage,
}

impl Form {
    pub(crate) fn names_its_table(self) -> bool {
        self == Self::Sql || self.is_database()
    }

    /// Whether one output holds all of an input's tables.
    pub(crate) fn is_database(self) -> bool {
        matches!(self, Self::Postgres | Self::GeoPackage)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::JsonLines => "jsonl",
            Self::GeoJson => "geojson",
            Self::Parquet => "parquet",
            Self::GeoPackage => "gpkg",
            Self::Sql | Self::Postgres => "sql",
        }
    }
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "jsonl" | "ndjson" => Self::JsonLines,
            "geojson" => Self::GeoJson,
            "parquet" | "geoparquet" => Self::Parquet,
            "sql" => Self::Sql,
            "postgres" | "postgresql" | "postgis" => Self::Postgres,
            "gpkg" | "geopackage" => Self::GeoPackage,
            _ => bail!(
                InvalidArgument,
                "expected csv, tsv, jsonl, geojson, parquet, sql, postgres or gpkg, found {}",
                excerpt(name)
            ),
        })
    }
}
