//! Values as they stand in a table's cells: in any spelling, and with NULL in any of its forms.

mod converter;
pub(super) mod cuts;
mod likeness;
mod spelling;

use sqltypes_core::text::{is_null_word, tidy};

pub use self::converter::CellConverter;
pub use self::spelling::Spelling;

/// A cell that is not null in its own format.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// A field of delimited text, in which an empty field is NULL.
    Field(&'a str),
    /// A string from a format that has a null of its own, such as JSON.
    String(&'a str),
    /// A value of a binary column.
    Bytes(&'a [u8]),
}

impl Cell<'_> {
    /// Whether it is neither empty nor a word for NULL, and so can tell something about its column.
    pub fn has_content(self) -> bool {
        match self {
            Self::Field(text) | Self::String(text) => {
                !matches!(tidy(text), "" | "\0") && !is_null_word(tidy(text))
            }
            Self::Bytes(bytes) => !bytes.is_empty(),
        }
    }
}
