#![doc = include_str!("../README.md")]
// A script is read twice. `scan` finds its tables, and notes the `segment`s of text that have their
// rows. `evaluate` makes `value`s of one table's segments. Both parse with `grammar`. In between,
// `probe` evaluates the few rows on whose values something else depends.
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod chunk;
mod columns;
mod evaluate;
mod grammar;
mod names;
mod one_line;
mod pending;
mod probe;
mod reading;
mod rows;
mod scan;
mod script;
mod segment;
mod table;
mod value;
mod variables;
mod warning;

pub use rows::Rows;
pub use script::Script;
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
// The hidden modules serve sqltypes-table and its parts, which pin this crate's version.
#[doc(hidden)]
pub mod expressions;
#[doc(hidden)]
pub use {
    chunk::{Chunk, Chunks},
    evaluate::{Found, Row, cell::Cell},
    grammar::tokens::parts_of_name,
    one_line::on_one_line,
    reading::Reading,
    scan::sniff::is_script,
};
