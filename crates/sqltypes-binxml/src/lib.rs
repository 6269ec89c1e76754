#![doc = include_str!("../README.md")]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

// `read` and `write` go between bytes and events. `read_text` and `write_text` do the same for
// text. All share `model`.
mod inspect;
mod model;
mod read;
mod read_text;
mod write;
mod write_text;

pub use inspect::inspect;
pub use model::code_page::CodePageText;
pub use model::event::{Declaration, DocType, Event};
pub use model::name::Name;
pub use model::options::{ReadOptions, TextOptions, Version, WriteOptions};
pub use model::text::Text;
pub use model::value::Value;
pub use read::Reader;
pub use read_text::{decode_text, from_text};
pub use sqltypes_core::{Decimal, Error, ErrorKind, Field, Hint, Money, Result};
#[cfg(feature = "uuid")]
pub use uuid;
pub use write::Writer;
pub use write_text::{label_as_utf8, to_text};
pub use {rust_decimal, time};
