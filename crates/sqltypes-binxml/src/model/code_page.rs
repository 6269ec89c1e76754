//! Text in a Windows code page.

use std::borrow::Cow;

use sqltypes_core::text::CodePage;
use sqltypes_core::{Result, error};

use crate::Text;
use crate::model::origin::Origin;

/// The bytes of `char`, `varchar` or `text`, and the code page that they are in.
///
/// ```
/// let text = sqltypes_binxml::CodePageText::new(1251, b"\xC4\xE0");
/// assert_eq!(text.to_str()?, "Да");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodePageText<'a> {
    code_page: u32,
    bytes: &'a [u8],
    pub(crate) origin: Origin,
}

impl<'a> CodePageText<'a> {
    /// Text from bytes that are already in `code_page`.
    pub fn new(code_page: u32, bytes: &'a [u8]) -> Self {
        Self { code_page, bytes, origin: Origin::CALLER }
    }

    /// Gives the text as UTF-16, if that is its code page.
    pub(crate) fn as_utf16(self) -> Option<Text<'a>> {
        (self.code_page == CodePage::UTF_16 && self.bytes.len() % 2 == 0)
            .then(|| Text::utf16(self.bytes, self.bytes.len()))
    }

    /// The Windows code page number.
    pub fn code_page(self) -> u32 {
        self.code_page
    }

    /// The bytes as stored.
    pub fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The text.
    ///
    /// # Errors
    ///
    /// `Malformed` for an unknown code page, and for bytes that the page does not assign.
    pub fn to_str(self) -> Result<Cow<'a, str>> {
        let Self { code_page, bytes, .. } = self;
        let page = CodePage::from_number(code_page)
            .ok_or_else(|| error!(Malformed, "expected a known code page, found {code_page}"))?;
        page.decode(bytes).ok_or_else(|| {
            error!(Malformed, "the text has bytes that code page {code_page} does not assign")
        })
    }
}
