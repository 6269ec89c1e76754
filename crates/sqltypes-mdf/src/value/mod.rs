//! From a column's stored bytes to its value.

pub(crate) mod compressed;
mod scalars;
mod scsu;
pub(crate) mod variant;

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::message::hint;
use sqltypes_core::text::{CodePage, TextRoom};
use sqltypes_core::{Result, Type, Value, error};

pub(crate) use self::scalars::scalar;

/// What is needed to read the values of one column.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) of: Type,
    pub(crate) family: Family,
    /// How many characters or bytes a value may have, unless there is no limit.
    pub(crate) length: Option<u32>,
    /// That of its collation, if we know it.
    pub(crate) code_page: Option<CodePage>,
    /// Whether the server gives a value back without its padding, as under `ANSI_PADDING OFF`.
    pub(crate) is_trimmed: bool,
}

impl Reading {
    pub(crate) fn of(declared: &DeclaredType) -> Self {
        let DeclaredType { base: of, family, length, .. } = *declared;
        Self { of, family, length, code_page: None, is_trimmed: false }
    }

    #[inline]
    pub(crate) fn is_unicode(&self) -> bool {
        matches!(self.family, Family::NChar | Family::NVarChar)
    }

    /// The value of bytes that are not compressed.
    #[inline]
    pub(crate) fn value<'a>(&self, bytes: &'a [u8], room: &'a mut TextRoom) -> Result<Value<'a>> {
        match self.of {
            Type::Text if self.is_unicode() => room.utf16(bytes).map(Value::Text),
            Type::Text => self.narrow_text(self.trimmed(bytes, b' '), room).map(Value::Text),
            Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => {
                Ok(Value::Binary(self.trimmed(bytes, 0)))
            }
            Type::Variant => variant::value(bytes, self.code_page, room),
            of => scalar(bytes, of),
        }
    }

    #[inline]
    fn trimmed<'a>(&self, bytes: &'a [u8], padding: u8) -> &'a [u8] {
        if !self.is_trimmed {
            return bytes;
        }
        // The server keeps one byte at least.
        let last = bytes.iter().rposition(|byte| *byte != padding).unwrap_or(0);
        bytes.get(..=last).unwrap_or(bytes)
    }

    fn narrow_text<'a>(&self, bytes: &'a [u8], room: &'a mut TextRoom) -> Result<&'a str> {
        room.narrow(bytes, self.code_page.unwrap_or(CodePage::Ascii)).ok_or_else(|| {
            match self.code_page {
                Some(_) => {
                    error!(Malformed, "the text has bytes that its code page does not assign")
                }
                None => error!(
                    Malformed,
                    "the text is not ASCII, and we do not know its collation's code page"
                )
                .with_hint(hint("say that with {}", "encoding")),
            }
        })
    }
}
