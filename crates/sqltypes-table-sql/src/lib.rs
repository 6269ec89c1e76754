#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API.
#![doc(hidden)]

mod postgres;
mod sql_server;

pub use postgres::{Postgres, PostgresSettings};
pub use sql_server::{Script, ScriptSettings};
