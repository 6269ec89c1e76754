#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API,
// apart from what that crate exports again.
#![doc(hidden)]

pub mod batch;
pub mod database;
pub mod deprecated_codes;
pub mod files;
pub mod guard;
pub mod limits;
pub mod needs;
pub mod notice;
pub mod option_name;
pub mod record_batches;
pub mod reporter;
pub mod schema;
pub mod sink;
pub mod source;
pub mod table_name;
pub mod times;
pub mod unique_names;
pub mod workers;
