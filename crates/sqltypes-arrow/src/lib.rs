#![doc = include_str!("../README.md")]

mod builder;
mod cells;
mod converter;
mod crs;
mod geoarrow;

#[doc(hidden)]
pub use cells::cells;
pub use converter::{Column, Converter, RowError};
pub use sqltypes::{Decoder, Encoder, Format, SqlType, Warning};
pub use {arrow_array, arrow_schema};
