//! Values as character data, spelled so that a parser gives back exactly the same characters.

use sqltypes_core::Result;

use crate::Text;
use crate::syntax::{forbidden, is_xml_char};
use crate::text::{Stored, Utf16};

#[derive(Clone, Copy)]
pub(super) struct Escape {
    pub(super) in_attribute: bool,
    pub(super) lenient: bool,
}

impl Escape {
    #[inline(always)]
    pub(super) fn text(self, out: &mut String, text: Text<'_>) -> Result<()> {
        match text.0 {
            Stored::Utf8(text) => self.utf8(out, text),
            Stored::Utf16(text) => self.utf16(out, text),
        }
    }

    pub(super) fn utf8(self, out: &mut String, text: &str) -> Result<()> {
        text.chars().try_for_each(|character| self.character(out, character))
    }

    fn utf16(self, out: &mut String, text: Utf16<'_>) -> Result<()> {
        char::decode_utf16(text.units()).try_for_each(|decoded| match decoded {
            Ok(character) => self.character(out, character),
            Err(lone) => self.forbidden(out, lone.unpaired_surrogate().into()),
        })
    }

    #[inline]
    fn character(self, out: &mut String, character: char) -> Result<()> {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#xD;"),
            '"' if self.in_attribute => out.push_str("&quot;"),
            '\n' if self.in_attribute => out.push_str("&#xA;"),
            '\t' if self.in_attribute => out.push_str("&#x9;"),
            _ if is_xml_char(character) => out.push(character),
            _ => return self.forbidden(out, character.into()),
        }
        Ok(())
    }

    #[cold]
    fn forbidden(self, out: &mut String, code: u32) -> Result<()> {
        if !self.lenient {
            return Err(
                forbidden(code).with_hint("lenient text (--lenient) writes it as a reference")
            );
        }
        out.push_str(&format!("&#x{code:X};"));
        Ok(())
    }
}
