#![doc = include_str!("../README.md")]
// With some of the heavy forms left out, a few things that only they use are left over.
#![cfg_attr(
    not(all(feature = "bacpac", feature = "compression", feature = "excel", feature = "parquet")),
    allow(dead_code)
)]

mod ahead;
mod batch;
mod catalog;
mod convert;
mod event;
mod form;
mod input;
mod options;
mod output;
mod parallel;
mod pipeline;
mod plan;
mod reader;
mod rejects;
mod request;
mod sink;
mod source;

pub use catalog::{ColumnInfo, TableInfo, tables};
pub use convert::{convert, convert_all};
pub use event::{Event, Summary};
pub use form::Form;
pub use input::Input;
pub use options::{OnError, Options};
pub use output::Output;
pub use reader::Reader;
pub use request::Column;
pub use sqltypes::{Decoder, Encoder, Error, ErrorKind, Format, Result, SqlType};
pub use {arrow_array, arrow_schema};

/// For the command alone. Not part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::output::{OutputFile, is_dash, remove_unfinished_files};
    pub use crate::source::is_panic_expected;
    pub use crate::source::text::decoding::TextInput;
}
