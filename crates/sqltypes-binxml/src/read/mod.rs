//! Bytes to events.

mod buffer;
mod fast_path;
pub(crate) mod grammar;
mod reader;
mod steps;
pub(crate) mod values;

pub(crate) use self::fast_path::Visitor;
pub use self::reader::Reader;
pub(crate) use self::steps::{Step, Steps};
