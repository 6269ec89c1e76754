//! Values as character data, spelled so that a parser gives back exactly the same characters.

use sqltypes_core::Result;
use sqltypes_core::text::Append;

use super::kernel::{self, Kernel};
use super::text_buffer::TextBuffer;
use crate::Text;
use crate::model::syntax::{forbidden, is_xml_char};
use crate::model::text::{Stored, Utf16};

/// Text of this many bytes is long enough to repay emptying the buffer and writing straight to the
/// string.
const LONG_TEXT: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Escape {
    pub(super) in_attribute: bool,
    pub(super) lenient: bool,
    pub(super) uses_vectors: bool,
}

impl Escape {
    #[inline(always)]
    pub(super) fn text(self, out: &mut TextBuffer<'_>, text: Text<'_>) -> Result<()> {
        match text.0 {
            Stored::Utf8(text) => out.lend(|out| self.utf8(out, text)),
            Stored::Utf16(text) => {
                // Most values are a few plain characters.
                let plain = text
                    .padded
                    .first_chunk()
                    .filter(|_| self.uses_vectors)
                    .map(|block| kernel::narrow_ascii(block, out.window()));
                if plain >= Some(text.length / 2) {
                    out.advance(text.length / 2);
                    return Ok(());
                }
                out.lend(|out| self.utf16(out, text))
            }
        }
    }

    pub(super) fn utf8(self, out: &mut TextBuffer<'_>, text: &str) -> Result<()> {
        text.chars().try_for_each(|character| self.character(out, character))
    }

    #[inline(never)]
    fn utf16(self, out: &mut TextBuffer<'_>, text: Utf16<'_>) -> Result<()> {
        self.utf16_with(
            if self.uses_vectors { Kernel::best() } else { Kernel::PORTABLE },
            out,
            text,
        )
    }

    #[inline]
    fn utf16_with(
        self,
        kernel: Kernel,
        out: &mut TextBuffer<'_>,
        mut text: Utf16<'_>,
    ) -> Result<()> {
        // Writing straight to the string is tried only once, since text that stops the kernel may
        // stop it often.
        let mut is_long = text.length >= LONG_TEXT && kernel.can_append();
        loop {
            let read = if std::mem::take(&mut is_long) {
                kernel.append(text.padded, text.length, out.flush(), self.in_attribute)
            } else {
                let (read, written) =
                    kernel.convert(text.padded, text.length, out.room(), self.in_attribute);
                out.advance(written);
                read
            };
            text = text.after(read);
            let units = match char::decode_utf16(text.units()).next() {
                None => return Ok(()),
                Some(Ok(character)) => {
                    self.character(out, character).map(|()| character.len_utf16())?
                }
                Some(Err(lone)) => {
                    self.forbidden(out, lone.unpaired_surrogate().into()).map(|()| 1)?
                }
            };
            text = text.after(2 * units);
        }
    }

    #[inline]
    fn character(self, out: &mut TextBuffer<'_>, character: char) -> Result<()> {
        match character {
            '&' => out.push(b"&amp;"),
            '<' => out.push(b"&lt;"),
            '>' => out.push(b"&gt;"),
            '\r' => out.push(b"&#xD;"),
            '"' if self.in_attribute => out.push(b"&quot;"),
            '\n' if self.in_attribute => out.push(b"&#xA;"),
            '\t' if self.in_attribute => out.push(b"&#x9;"),
            _ if is_xml_char(character) => {
                let length = character.encode_utf8(out.window()).len();
                out.advance(length);
            }
            _ => return self.forbidden(out, character.into()),
        }
        Ok(())
    }

    #[cold]
    fn forbidden(self, out: &mut TextBuffer<'_>, code: u32) -> Result<()> {
        if !self.lenient {
            return Err(forbidden(code).with_hint(sqltypes_core::message::hint(
                "{} writes it as a reference",
                "lenient",
            )));
        }
        out.append(&format!("&#x{code:X};"));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::write_text::text_buffer::Storage;

    fn written(write: impl FnOnce(&mut TextBuffer<'_>) -> Result<()>) -> String {
        let mut text = String::new();
        let mut buffer = Storage::new();
        let mut staged = TextBuffer::new(&mut text, &mut buffer);
        write(&mut staged).unwrap();
        staged.flush();
        text
    }

    fn one_by_one(escape: Escape, text: Utf16<'_>) -> String {
        written(|out| {
            char::decode_utf16(text.units()).try_for_each(|decoded| match decoded {
                Ok(character) => escape.character(out, character),
                Err(lone) => escape.forbidden(out, lone.unpaired_surrogate().into()),
            })
        })
    }

    /// Every unit, in each place of a block in turn, among neighbours of each length.
    #[test]
    fn blocks_agree_with_single_characters() {
        for (unit, in_attribute) in (0..=u16::MAX).flat_map(|unit| [(unit, false), (unit, true)]) {
            let escape = Escape { in_attribute, lenient: true, uses_vectors: true };
            let filler = [0x61, 0xE9, 0x20AC][usize::from(unit) % 3];
            let mut units = [filler; 80];
            let place = usize::from(unit) % 37;
            units[place] = unit;
            // A high surrogate has its partner every other time.
            if unit & 0xFC01 == 0xD800 {
                units[place + 1] = unit | 0x0400;
            }
            let length = place + usize::from(unit) / 37 % 5;
            let bytes = units.map(u16::to_le_bytes);
            let text = Utf16 { padded: bytes.as_flattened(), length: 2 * length };
            let by = |kernel| written(|out| escape.utf16_with(kernel, out, text));
            let expected = one_by_one(escape, text);
            assert_eq!(written(|out| escape.text(out, Text(Stored::Utf16(text)))), expected);
            Kernel::available().for_each(|kernel| assert_eq!(by(kernel), expected, "{unit:04X}"));
        }
    }

    /// Several special characters in one block, at every distance, and the end in every place.
    #[test]
    fn blocks_agree_on_crowded_text() {
        let specials = ["&", "\u{1F600}", "\"", "\r", "<\u{1F600}\u{1F600}>"];
        for (gap, in_attribute) in (0..40).flat_map(|gap| [(gap, false), (gap, true)]) {
            let escape = Escape { in_attribute, lenient: true, uses_vectors: true };
            let filler: String = "a\u{E9}\u{20AC}b".chars().cycle().take(gap).collect();
            let units: Vec<_> = specials.join(&filler).repeat(20).encode_utf16().collect();
            let bytes: Vec<_> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
            for length in (0..150).chain([units.len()]) {
                let text = Utf16 { padded: &bytes, length: 2 * length };
                let by = |kernel| written(|out| escape.utf16_with(kernel, out, text));
                let expected = one_by_one(escape, text);
                Kernel::available().for_each(|kernel| assert_eq!(by(kernel), expected, "{gap}"));
            }
        }
    }
}
