//! Text in a Windows code page.

use std::borrow::Cow;

use encoding_rs::Encoding;
use sqltypes_core::{Result, bail, error};

pub(crate) const UTF_16: u32 = 1200;
pub(crate) const LATIN_1: u32 = 28591;

/// The bytes of `char`, `varchar` or `text`, and the code page that they are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodePageText<'a> {
    code_page: u32,
    bytes: &'a [u8],
}

impl<'a> CodePageText<'a> {
    /// Text from bytes that are already in `code_page`.
    pub fn new(code_page: u32, bytes: &'a [u8]) -> Self {
        Self { code_page, bytes }
    }

    /// The Windows code page number.
    pub fn code_page(self) -> u32 {
        self.code_page
    }

    /// The bytes as stored.
    pub fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The text. Fails for an unknown code page, and for bytes that the page does not assign.
    ///
    /// Known are 437, 850, 874, 932, 936, 949, 950, 1200, 1250 to 1258, 20127, 28591 and 65001.
    pub fn to_str(self) -> Result<Cow<'a, str>> {
        let Self { code_page, bytes } = self;
        let decoded = match code_page {
            437 => Some(yore::code_pages::CP437.decode(bytes)),
            850 => Some(yore::code_pages::CP850.decode(bytes)),
            20127 => str::from_utf8(bytes).ok().filter(|text| text.is_ascii()).map(Cow::from),
            LATIN_1 => Some(encoding_rs::mem::decode_latin1(bytes)),
            _ => encoding(code_page)?.decode_without_bom_handling_and_without_replacement(bytes),
        };
        decoded.ok_or_else(|| {
            error!(Malformed, "the text has bytes that code page {code_page} does not assign")
        })
    }
}

fn encoding(code_page: u32) -> Result<&'static Encoding> {
    Ok(match code_page {
        874 => encoding_rs::WINDOWS_874,
        932 => encoding_rs::SHIFT_JIS,
        936 => encoding_rs::GBK,
        949 => encoding_rs::EUC_KR,
        950 => encoding_rs::BIG5,
        UTF_16 => encoding_rs::UTF_16LE,
        1250 => encoding_rs::WINDOWS_1250,
        1251 => encoding_rs::WINDOWS_1251,
        1252 => encoding_rs::WINDOWS_1252,
        1253 => encoding_rs::WINDOWS_1253,
        1254 => encoding_rs::WINDOWS_1254,
        1255 => encoding_rs::WINDOWS_1255,
        1256 => encoding_rs::WINDOWS_1256,
        1257 => encoding_rs::WINDOWS_1257,
        1258 => encoding_rs::WINDOWS_1258,
        65001 => encoding_rs::UTF_8,
        _ => bail!(Malformed, "expected a code page that SQL Server uses, found {code_page}"),
    })
}
