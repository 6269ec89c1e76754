#![doc = include_str!("../README.md")]

mod builder;
mod cells;
mod converter;
mod crs;
mod geoarrow;

pub use converter::{Column, Converter, RowError};
pub use sqltypes::{Decoder, Encoder, Format, SqlType, Warning};
pub use {arrow_array, arrow_schema};
