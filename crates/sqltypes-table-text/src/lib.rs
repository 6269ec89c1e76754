#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API,
// apart from what that crate exports again.
#![doc(hidden)]

#[cfg(feature = "excel")]
mod excel;
mod lines;
mod read;
mod write;

#[cfg(feature = "excel")]
pub use excel::Workbook;
pub use lines::Lines;
pub use read::{Request, TextFile, TextSettings};
pub use write::delimited::{Delimited, DelimitedRows, DelimitedSettings};
pub use write::geojson::GeoJson;
pub use write::json_lines::JsonLines;
