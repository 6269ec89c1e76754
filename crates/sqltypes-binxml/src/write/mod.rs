//! Events to bytes.

mod admit;
mod dates;
mod distance;
mod document;
mod tokens;
mod values;
mod writer;

pub(crate) use self::document::Document;
pub use self::writer::Writer;
