#![doc = include_str!("../README.md")]
// With some of the heavy forms left out, a few things that only they use are left over.
#![cfg_attr(
    not(all(
        feature = "backup",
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

mod catalog;
mod convert;
mod event;
mod form;
mod forms;
mod open;
mod options;
mod reader;
mod row_readers;
mod run;

pub use catalog::{ColumnInfo, TableInfo, counted_tables, tables};
pub use convert::{convert, convert_all};
pub use event::Event;
pub use form::Form;
pub use options::Options;
pub use reader::Reader;
pub use sqltypes::{Decoder, Encoder, Error, ErrorKind, Format, Hint, Result, SqlType};
pub use sqltypes_core::{Action, Key, KeyKind, Reference};
#[doc(inline)]
pub use sqltypes_table_batch::{
    files::input::Input,
    files::output::{Output, OutputFile},
    files::temporary::remove_temporary_files,
    guard::is_panic_expected,
    notice::{Notice, NoticeKind},
};
#[doc(inline)]
pub use sqltypes_table_plan::{
    request::Column,
    settings::{OnError, OnInvalid},
    summary::Summary,
};
#[doc(inline)]
pub use sqltypes_table_text::Lines;
pub use {arrow_array, arrow_schema};
