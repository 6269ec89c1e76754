#![doc = include_str!("../README.md")]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod bacpac;
mod chunk;
mod collation;
mod field;
mod file_start;
mod format_file;
mod grammar;
mod model;
mod model_columns;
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
    Action, Column, Decimal, Error, ErrorKind, Key, KeyKind, Money, Reference, Result, Type, Value,
};
pub use table::Table;
#[cfg(feature = "uuid")]
pub use uuid;
pub use {rust_decimal, time};
