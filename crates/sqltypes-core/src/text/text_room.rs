//! Stored text as UTF-8, in a buffer that serves one value after another.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::CodePage;
use crate::{Result, error};

/// Holds the last text that had to be decoded.
#[derive(Default)]
pub struct TextRoom {
    ascii: Vec<u8>,
    other: String,
}

impl TextRoom {
    /// Decodes little-endian UTF-16.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` if it has half a character.
    #[inline]
    pub fn utf16(&mut self, bytes: &[u8]) -> Result<&str> {
        let mut all_bits = 0;
        self.ascii.clear();
        self.ascii.extend(bytes.chunks_exact(2).map(|unit| {
            all_bits |= u16::from_le_bytes([unit[0], unit[1]]);
            unit[0]
        }));
        let is_ascii = all_bits < 0x80 && bytes.len() % 2 == 0;
        if let Some(Ok(text)) = is_ascii.then(|| core::str::from_utf8(&self.ascii)) {
            return Ok(text);
        }
        let decoded =
            encoding_rs::UTF_16LE.decode_without_bom_handling_and_without_replacement(bytes);
        let half_character =
            || error!(Unrepresentable, "the text has half a character, which UTF-8 cannot hold");
        self.other = decoded.ok_or_else(half_character)?.into_owned();
        Ok(&self.other)
    }

    /// Decodes text in a code page. `None` means that it has bytes which that does not assign.
    #[inline]
    pub fn narrow<'a>(&'a mut self, bytes: &'a [u8], code_page: CodePage) -> Option<&'a str> {
        match code_page.decode(bytes)? {
            Cow::Borrowed(text) => Some(text),
            Cow::Owned(text) => {
                self.other = text;
                Some(&self.other)
            }
        }
    }
}
