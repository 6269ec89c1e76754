#![doc = include_str!("../README.md")]

mod bacpac;
mod collation;
mod column;
mod format_file;
mod grammar;
mod model;
mod parts;
mod rows;
mod table;
mod xml;

pub use bacpac::Bacpac;
pub use column::{Column, Type};
#[doc(hidden)]
pub use rows::Chunk;
pub use rows::Rows;
pub use sqltypes_core::{Decimal, Error, ErrorKind, Money, Result, Value};
pub use table::Table;
#[cfg(feature = "uuid")]
pub use uuid;
pub use {rust_decimal, time};
