#![doc = include_str!("../README.md")]

mod builder;
mod cells;
mod converter;

#[doc(hidden)]
pub use builder::ColumnBuilder;
#[doc(hidden)]
pub use cells::cells;
pub use converter::{Column, Converter, RowError};
pub use sqltypes::{Decoder, Encoder, Format, SqlType, Warning};
