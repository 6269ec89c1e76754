#![doc = include_str!("../README.md")]
// With some of the heavy forms left out, a few things that only they use are left over.
#![cfg_attr(
    not(all(
        feature = "bacpac",
        feature = "compression",
        feature = "excel",
        feature = "geopackage",
        feature = "parquet"
    )),
    allow(dead_code)
)]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod ahead;
mod batch;
mod catalog;
mod catalog_json;
mod convert;
mod event;
mod file_names;
mod form;
mod forms;
mod input;
mod limits;
mod lines;
mod needs;
mod notice;
mod open;
mod option_name;
mod options;
mod other_objects;
mod output;
mod parallel;
mod pipeline;
mod plan;
mod reader;
mod rejects;
mod reporter;
mod row_readers;
mod run;
mod schema;
mod sink;
mod source;
#[cfg(feature = "geopackage")]
mod sqlite;
mod table_name;
mod temporary;
mod times;
mod unique_names;

pub use catalog::{ColumnInfo, TableInfo, counted_tables, tables};
pub use convert::{convert, convert_all};
pub use event::{Event, Summary};
pub use form::Form;
pub use input::Input;
pub use lines::Lines;
pub use notice::{Notice, NoticeKind};
pub use options::request::Column;
pub use options::{OnError, OnInvalid, Options};
pub use output::{Output, OutputFile};
pub use reader::Reader;
pub use source::guard::is_panic_expected;
pub use sqltypes::{Decoder, Encoder, Error, ErrorKind, Format, Hint, Result, SqlType};
pub use sqltypes_core::{Action, Key, KeyKind, Reference};
pub use temporary::remove_temporary_files;
pub use {arrow_array, arrow_schema};
