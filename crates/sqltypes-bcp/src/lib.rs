#![doc = include_str!("../README.md")]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod bacpac;
mod chunk;
mod field;
mod file_start;
mod format_file;
mod grammar;
mod model;
mod model_columns;
mod model_constraints;
mod objects;
mod parts;
mod rows;
mod table;
mod xml;

pub use bacpac::Bacpac;
#[doc(hidden)]
pub use chunk::Chunk;
pub use rows::Rows;
pub use sqltypes_core::{
    Action, Check, Column, ColumnDefault, ComputedColumn, Decimal, Definition, Enforcement, Error,
    ErrorKind, Identity, Index, IndexColumn, IndexKind, Key, KeyKind, Money, ObjectKind,
    OtherObject, Reference, Result, Type, Value,
};
pub use table::Table;
#[cfg(feature = "uuid")]
pub use uuid;
pub use {rust_decimal, time};
