//! Unicode text, borrowed as it is stored.

use std::borrow::Cow;
use std::fmt::{self, Write};

use sqltypes_core::{Result, error};

/// Text that is UTF-16 in a document or a `&str` from the caller. Equality is by content.
///
/// Stored text may have a lone surrogate. That is kept, and prints as U+FFFD.
#[derive(Clone, Copy)]
pub struct Text<'a>(pub(crate) Stored<'a>);

#[derive(Clone, Copy)]
pub(crate) enum Stored<'a> {
    Utf8(&'a str),
    Utf16(Utf16<'a>),
}

/// Little-endian code units.
#[derive(Clone, Copy)]
pub(crate) struct Utf16<'a> {
    /// The text and whatever follows it, so that a short text can be loaded as one whole block.
    pub(crate) padded: &'a [u8],
    /// The length of the text itself, in bytes.
    pub(crate) length: usize,
}

impl<'a> Utf16<'a> {
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.padded[..self.length]
    }

    #[inline]
    pub(crate) fn after(self, bytes: usize) -> Self {
        Self { padded: &self.padded[bytes..], length: self.length - bytes }
    }

    #[inline]
    pub(crate) fn units(self) -> impl Iterator<Item = u16> + 'a {
        self.bytes().chunks_exact(2).map(|unit| u16::from_le_bytes([unit[0], unit[1]]))
    }
}

impl<'a> Text<'a> {
    #[inline]
    pub(crate) fn utf16(padded: &'a [u8], length: usize) -> Self {
        Self(Stored::Utf16(Utf16 { padded, length }))
    }

    /// Whether it has no characters.
    pub fn is_empty(self) -> bool {
        self.code_units().next().is_none()
    }

    /// The text, unless it has a lone surrogate.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for a lone surrogate, which UTF-8 cannot hold.
    pub fn to_str(self) -> Result<Cow<'a, str>> {
        match self.0 {
            Stored::Utf8(text) => Ok(text.into()),
            Stored::Utf16(text) => char::decode_utf16(text.units())
                .collect::<Result<String, _>>()
                .map(Cow::Owned)
                .map_err(|lone| {
                    error!(
                        Unrepresentable,
                        "the text has the lone surrogate U+{:04X}",
                        lone.unpaired_surrogate()
                    )
                }),
        }
    }

    /// The UTF-16 code units, exactly.
    pub fn code_units(self) -> impl Iterator<Item = u16> + 'a {
        let (utf8, utf16) = match self.0 {
            Stored::Utf8(text) => (text, None),
            Stored::Utf16(text) => ("", Some(text)),
        };
        utf8.encode_utf16().chain(utf16.into_iter().flat_map(Utf16::units))
    }

    /// Whether it comes from a document, and not from the caller.
    pub(crate) fn is_stored(self) -> bool {
        matches!(self.0, Stored::Utf16(_))
    }

    pub(crate) fn is_white_space(self) -> bool {
        self.code_units().all(|unit| matches!(unit, 0x20 | 0x09 | 0x0A | 0x0D))
    }

    pub(crate) fn push_utf16(self, out: &mut Vec<u8>) {
        match self.0 {
            Stored::Utf8(text) if text.is_ascii() => {
                out.extend(text.bytes().flat_map(|byte| [byte, 0]))
            }
            Stored::Utf8(text) => {
                out.reserve(2 * text.len());
                text.encode_utf16().for_each(|unit| out.extend(unit.to_le_bytes()));
            }
            Stored::Utf16(text) => out.extend_from_slice(text.bytes()),
        }
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(Stored::Utf8(text))
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.code_units().eq(other.code_units())
    }
}

impl Eq for Text<'_> {}

impl PartialEq<&str> for Text<'_> {
    fn eq(&self, other: &&str) -> bool {
        *self == Text::from(*other)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        char::decode_utf16(self.code_units()).try_for_each(|character| {
            f.write_char(character.unwrap_or(char::REPLACEMENT_CHARACTER))
        })
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        char::decode_utf16(self.code_units()).try_for_each(|character| match character {
            Ok(character) => write!(f, "{}", character.escape_debug()),
            Err(lone) => write!(f, "\\u{{{:x}}}", lone.unpaired_surrogate()),
        })?;
        f.write_char('"')
    }
}
