#![doc = include_str!("../README.md")]
// From the bottom up: a `pager` gives checked `page`s, `allocation` and `walk` find those of a table, and
// each holds `record`s of `value`s. The `catalog` is read in the same way, and describes every `table`.
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod allocation;
mod boot;
mod catalog;
mod chunk;
mod chunks;
mod collation;
mod data_file;
mod database;
mod large;
mod layout;
mod pager;
mod record;
mod rows;
mod table;
mod value;
mod walk;
mod warning;

// The hidden modules serve sqltypes-bak and sqltypes-table, which pin this crate's version.
#[doc(hidden)]
pub mod page;
#[doc(hidden)]
pub use {
    catalog::open_database,
    chunk::Chunk,
    chunks::Chunks,
    pager::{PageSource, ReadSeek, read_at},
    record::compressed::cells_of_compressed_record,
    value::compressed::compressed_value_as_text,
};

pub use data_file::DataFile;
pub use database::Database;
pub use rows::Rows;
pub use sqltypes_core::{
    Action, Check, Column, ColumnDefault, ComputedColumn, Decimal, Definition, Enforcement, Error,
    ErrorKind, Identity, Index, IndexColumn, IndexKind, Key, KeyKind, Money, ObjectKind,
    OtherObject, Reference, Result, Type, Value,
};
pub use table::Table;
#[cfg(feature = "uuid")]
pub use uuid;
pub use warning::{Warning, WarningKind};
pub use {rust_decimal, time};
