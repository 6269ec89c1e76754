#![doc = include_str!("../README.md")]

mod code_page;
mod event;
mod grammar;
mod inspect;
mod markup;
mod names;
mod options;
mod origin;
mod parse;
mod print;
mod read;
mod scope;
mod stage;
mod syntax;
mod text;
mod token;
mod value;
mod write;

pub use code_page::CodePageText;
pub use event::{Declaration, DocType, Event, Name};
#[doc(hidden)]
pub use inspect::inspect;
pub use options::{ReadOptions, TextOptions, Version, WriteOptions};
pub use parse::{decode_text, from_text};
pub use print::to_text;
#[doc(hidden)]
pub use print::{Losses, label_as_utf8};
pub use read::Reader;
pub use sqltypes_core::{Decimal, Error, ErrorKind, Money, Result};
pub use text::Text;
pub use value::Value;
pub use write::Writer;
