//! Stored text as UTF-8, in a buffer that serves one value after another.

use alloc::borrow::Cow;
use alloc::string::String;

use encoding_rs::{DecoderResult, UTF_16LE};

use super::CodePage;
use crate::{Result, bail};

/// Holds the last text that had to be decoded.
#[derive(Default)]
pub struct TextRoom(String);

impl TextRoom {
    /// Decodes little-endian UTF-16.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` if it has half a character.
    pub fn utf16(&mut self, bytes: &[u8]) -> Result<&str> {
        let mut decoder = UTF_16LE.new_decoder_without_bom_handling();
        self.0.clear();
        // The decoder touches all spare room, so what one long text needed must not be kept.
        self.0.shrink_to(4096);
        self.0
            .reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
        match decoder.decode_to_string_without_replacement(bytes, &mut self.0, true) {
            (DecoderResult::InputEmpty, _) => Ok(&self.0),
            _ => bail!(Unrepresentable, "the text has half a character, which UTF-8 cannot hold"),
        }
    }

    /// Decodes text in a code page. `None` means that it has bytes which that does not assign.
    #[inline]
    pub fn narrow<'a>(&'a mut self, bytes: &'a [u8], code_page: CodePage) -> Option<&'a str> {
        match code_page.decode(bytes)? {
            Cow::Borrowed(text) => Some(text),
            Cow::Owned(text) => {
                self.0 = text;
                Some(&self.0)
            }
        }
    }
}
