//! Windows code pages.

use alloc::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use yore::code_pages as dos;

type DosDecoder = fn(&[u8]) -> Option<Cow<'_, str>>;

/// A way to read bytes as text.
#[derive(Clone, Copy)]
pub enum CodePage {
    /// An encoding that browsers know, and so encoding_rs too.
    Web(&'static Encoding),
    /// An ISO page, which has controls from 80 to 9F where this Windows page has letters.
    Iso(&'static Encoding),
    /// A code page of DOS, with a byte for each character. This holds only the function that decodes,
    /// since a trait object would bring every page's encoder into the WebAssembly module.
    Dos(DosDecoder),
    /// ASCII, which has seven bits.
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
            437 => Self::Dos(|bytes| decode_dos(&dos::CP437, bytes)),
            737 => Self::Dos(|bytes| decode_dos(&dos::CP737, bytes)),
            850 => Self::Dos(|bytes| decode_dos(&dos::CP850, bytes)),
            852 => Self::Dos(|bytes| decode_dos(&dos::CP852, bytes)),
            855 => Self::Dos(|bytes| decode_dos(&dos::CP855, bytes)),
            857 => Self::Dos(|bytes| decode_dos(&dos::CP857, bytes)),
            860 => Self::Dos(|bytes| decode_dos(&dos::CP860, bytes)),
            861 => Self::Dos(|bytes| decode_dos(&dos::CP861, bytes)),
            862 => Self::Dos(|bytes| decode_dos(&dos::CP862, bytes)),
            863 => Self::Dos(|bytes| decode_dos(&dos::CP863, bytes)),
            864 => Self::Dos(|bytes| decode_dos(&dos::CP864, bytes)),
            865 => Self::Dos(|bytes| decode_dos(&dos::CP865, bytes)),
            869 => Self::Dos(|bytes| decode_dos(&dos::CP869, bytes)),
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
            Self::Dos(decode) => text.chars().map(|it| dos_byte(decode, it)).collect(),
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
            Self::Dos(decode) => decode(bytes),
            Self::Ascii => {
                core::str::from_utf8(bytes).ok().filter(|it| it.is_ascii()).map(Cow::from)
            }
        }
    }
}

fn decode_dos<'a>(page: &impl yore::CodePage, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    page.decode(bytes).ok()
}

/// Searches for the byte that stands for a character. Only rejected rows are written back this way.
fn dos_byte(decode: DosDecoder, character: char) -> u8 {
    let is_it = |byte: &u8| decode(&[*byte]).is_some_and(|text| text.starts_with(character));
    // Nearly all of ASCII stands for itself, so that is tried first.
    let own_number = u8::try_from(character).ok();
    own_number.into_iter().chain(0..=u8::MAX).find(is_it).unwrap_or(b'?')
}
