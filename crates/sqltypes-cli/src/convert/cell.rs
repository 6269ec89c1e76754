//! A cell on its way from any input to any output.

use std::borrow::Cow;

use sqltypes::Output;
use sqltypes::cell::Raw;

pub(super) type Cells<'a> = Vec<Cell<'a>>;

#[derive(Clone, Debug)]
pub(super) enum Cell<'a> {
    Null,
    /// A key that this JSON object does not have.
    Absent,
    /// A field of delimited text that was not in quotes.
    Bare(&'a str),
    /// One that was.
    Quoted(Cow<'a, str>),
    /// Text from a format that has a null of its own, or from a conversion.
    Text(Cow<'a, str>),
    /// Any other JSON value, as it is spelled.
    Json(Cow<'a, str>),
    Integer(i32),
    Binary(&'a [u8]),
}

impl<'a> Cell<'a> {
    /// Its text, which is empty if it has none.
    #[inline]
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Bare(text) => text,
            Self::Quoted(text) | Self::Text(text) | Self::Json(text) => text,
            _ => "",
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text().trim().is_empty()
    }

    /// As a converter takes it. Tools that quote everything write NULL as `""`; our own output
    /// has that for empty text alone, so it is kept apart when encoding.
    #[inline]
    pub(super) fn raw(&self, encoding: bool) -> Option<Raw<'_>> {
        match self {
            Self::Null | Self::Absent | Self::Integer(_) => None,
            Self::Quoted(text) if encoding && text.is_empty() => Some(Raw::String(text)),
            Self::Bare(_) | Self::Quoted(_) => Some(Raw::Field(self.text())),
            Self::Text(text) | Self::Json(text) => Some(Raw::String(text)),
            Self::Binary(bytes) => Some(Raw::Bytes(bytes)),
        }
    }
}

impl<'a> From<Output<'a>> for Cell<'a> {
    #[inline]
    fn from(output: Output<'a>) -> Self {
        match output {
            Output::Null => Self::Null,
            Output::Text(text) => Self::Text(text.into()),
            Output::Binary(bytes) => Self::Binary(bytes),
            Output::Integer(number) => Self::Integer(number),
        }
    }
}
