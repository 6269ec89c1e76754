#![doc = include_str!("../README.md")]
// A `volume` is one file, expanded if it is `compressed`. Its `tape` lists backups, of which `choice` takes
// some. `placing` finds their `extents`, from which sqltypes-mdf reads the database.
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod backup;
mod choice;
mod compressed;
mod extents;
mod log;
mod placing;
mod tape;
mod volume;
mod xpress;

pub use backup::Backup;
#[cfg(feature = "uuid")]
pub use sqltypes_mdf::uuid;
pub use sqltypes_mdf::{
    Action, Check, Column, ColumnDefault, ComputedColumn, Database, Decimal, Definition,
    Enforcement, Error, ErrorKind, Identity, Index, IndexColumn, IndexKind, Key, KeyKind, Money,
    ObjectKind, OtherObject, Reference, Result, Rows, Table, Type, Value, Warning, WarningKind,
    rust_decimal, time,
};
// This serves the project's benchmark.
#[doc(hidden)]
pub use volume::expand;
