#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API.
#![doc(hidden)]

mod read;
mod stored_column;
mod write;

pub use read::ParquetParts;
pub use write::Parquet;
