//! Windows code pages.

use alloc::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use yore::code_pages as dos;

/// A way to read bytes as text.
#[derive(Clone, Copy)]
pub enum CodePage {
    /// One that browsers know.
    Web(&'static Encoding),
    /// An ISO page, which has controls from 80 to 9F where this Windows page has letters.
    Iso(&'static Encoding),
    /// One of DOS, a byte to a character.
    Dos(&'static (dyn yore::CodePage + Sync)),
    /// Seven bits.
    Ascii,
}

impl CodePage {
    /// The number of UTF-16, little-endian.
    pub const UTF_16: u32 = 1200;
    /// The number of ISO 8859-1.
    pub const LATIN_1: u32 = 28591;

    /// The page with this Windows number, if we can read it.
    pub fn from_number(number: u32) -> Option<Self> {
        let web = || codepage::to_encoding_no_replacement(number.try_into().ok()?);
        Some(match number {
            437 => Self::Dos(&dos::CP437),
            737 => Self::Dos(&dos::CP737),
            850 => Self::Dos(&dos::CP850),
            852 => Self::Dos(&dos::CP852),
            855 => Self::Dos(&dos::CP855),
            857 => Self::Dos(&dos::CP857),
            860 => Self::Dos(&dos::CP860),
            861 => Self::Dos(&dos::CP861),
            862 => Self::Dos(&dos::CP862),
            863 => Self::Dos(&dos::CP863),
            864 => Self::Dos(&dos::CP864),
            865 => Self::Dos(&dos::CP865),
            869 => Self::Dos(&dos::CP869),
            20127 => Self::Ascii,
            Self::LATIN_1 | 28599 | 28601 => Self::Iso(web()?),
            _ => Self::Web(web()?),
        })
    }

    /// The page with this number, or with a name such as `utf-16le`, `cp850` or `windows-1252`.
    pub fn from_label(label: &str) -> Option<Self> {
        let digits = label.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == '-');
        let prefix = &label[..label.len() - digits.len()];
        let is_numbered = ["", "cp", "cp-", "ibm", "oem", "windows-"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(prefix));
        let numbered = digits.parse().ok().filter(|_| is_numbered).and_then(Self::from_number);
        numbered.or_else(|| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web))
    }

    /// The bytes of text that was read in this page.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Web(it) if it == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Self::Web(it) if it == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Self::Web(encoding) => encoding.encode(text).0,
            Self::Iso(encoding) => {
                let byte = |it: char| {
                    u8::try_from(it)
                        .unwrap_or_else(|_| encoding.encode(it.encode_utf8(&mut [0; 4])).0[0])
                };
                text.chars().map(byte).collect()
            }
            Self::Dos(page) => page.encode_lossy(text, b'?'),
            Self::Ascii => text.as_bytes().into(),
        }
    }

    /// How many bytes a text had that was read in this page.
    pub fn encoded_length(self, text: &str) -> usize {
        match self {
            Self::Web(it) if it == encoding_rs::UTF_8 => text.len(),
            Self::Web(it) if it == UTF_16LE || it == UTF_16BE => {
                // A character of four bytes in UTF-8 is a pair in UTF-16.
                2 * (text.chars().count() + text.bytes().filter(|byte| *byte >= 0xF0).count())
            }
            Self::Web(it) if !it.is_single_byte() => self.encode(text).len(),
            _ => text.chars().count(),
        }
    }

    /// The text, unless the page does not assign some of the bytes.
    pub fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        match self {
            Self::Web(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes)
            }
            Self::Iso(encoding) => {
                let letters = encoding.decode_without_bom_handling(bytes).0;
                let character = |(&byte, letter): (&u8, char)| match byte {
                    ..0xA0 => Some(char::from(byte)),
                    _ => (letter != char::REPLACEMENT_CHARACTER).then_some(letter),
                };
                bytes.iter().zip(letters.chars()).map(character).collect()
            }
            Self::Dos(page) => page.decode(bytes).ok(),
            Self::Ascii => {
                core::str::from_utf8(bytes).ok().filter(|it| it.is_ascii()).map(Cow::from)
            }
        }
    }
}
