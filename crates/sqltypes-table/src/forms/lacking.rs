//! What stands in for each form whose feature is off.

// With every feature on, nothing is left here that is called.
#![allow(dead_code, unused_imports)]

use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_core::error;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::limits::Limits;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::TableFile;

use crate::open::recognize::FileKind;
use crate::options::Options;

pub(crate) fn lacks_feature(form: &str, feature: &str) -> Error {
    error!(InvalidArgument, "{form} needs the feature `{feature}` of sqltypes-table")
}

#[cfg(not(feature = "compression"))]
pub(crate) fn expanded(_: &mut Input, _: FileKind, _: Limits) -> Result<Input> {
    Err(lacks_feature("compressed input", "compression"))
}

#[cfg(not(feature = "parquet"))]
pub(crate) fn open_parquet(_: &Options) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("Parquet", "parquet"))
}

#[cfg(not(feature = "geopackage"))]
pub(crate) fn open_geopackage(
    _: &mut Input,
    _: &Options,
    _: &Reporter,
) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("a GeoPackage", "geopackage"))
}

#[cfg(not(feature = "excel"))]
pub(crate) fn open_workbook(_: &mut Input, _: &Options) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("an Excel workbook", "excel"))
}

#[cfg(not(feature = "bacpac"))]
pub(crate) fn open_bacpac(_: &mut Input, _: &Options, _: &Reporter) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("a BACPAC", "bacpac"))
}

#[cfg(not(feature = "bacpac"))]
pub(crate) fn open_native(_: &Path, _: &Options) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("a native bcp file", "bacpac"))
}

#[cfg(not(feature = "backup"))]
pub(crate) fn open_database(
    _: &mut Input,
    _: FileKind,
    _: &Options,
    _: &Reporter,
) -> Result<Box<dyn TableFile>> {
    Err(lacks_feature("a backup or a data file", "backup"))
}
