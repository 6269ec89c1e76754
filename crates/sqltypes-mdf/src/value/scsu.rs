//! The Standard Compression Scheme for Unicode (Unicode Technical Standard 6), in which a compressed row
//! keeps its short Unicode text.

use sqltypes_core::{Result, error};

/// Where each window of 128 characters starts. The second eight can be moved.
const STATIC_WINDOWS: [u32; 8] = [0, 0x80, 0x100, 0x300, 0x2000, 0x2080, 0x2100, 0x3000];
const FIRST_WINDOWS: [u32; 8] = [0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00];
const SPECIAL_WINDOWS: [u32; 7] = [0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60];

/// Appends the text as little-endian UTF-16.
pub(super) fn to_utf16(bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
    let mut decoder =
        Decoder { rest: bytes, out, windows: FIRST_WINDOWS, active: 0, is_in_unicode_mode: false };
    while let Some(first) = decoder.byte() {
        let is_last = decoder.rest.is_empty();
        let step = if decoder.is_in_unicode_mode {
            decoder.in_unicode_mode(first)
        } else {
            decoder.in_byte_mode(first)
        };
        // The server makes the length odd with one byte that starts something and does not finish it.
        if step.is_none() && !is_last {
            return Err(error!(
                Malformed,
                "expected compressed Unicode text, found the byte {first:#04X}"
            ));
        }
    }
    Ok(())
}

struct Decoder<'a> {
    rest: &'a [u8],
    out: &'a mut Vec<u8>,
    windows: [u32; 8],
    active: usize,
    is_in_unicode_mode: bool,
}

impl Decoder<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn unit(&mut self) -> Option<u32> {
        Some(u16::from_be_bytes([self.byte()?, self.byte()?]).into())
    }

    fn push(&mut self, code: u32) -> Option<()> {
        match u16::try_from(code) {
            Ok(unit) => self.out.extend(unit.to_le_bytes()),
            Err(_) => self.out.extend(
                char::from_u32(code)?
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .flat_map(|it| it.to_le_bytes()),
            ),
        }
        Some(())
    }

    fn in_byte_mode(&mut self, tag: u8) -> Option<()> {
        match tag {
            0 | 9 | 10 | 13 | 0x20..=0x7F => self.push(tag.into()),
            0x80.. => self.push(self.windows[self.active] + u32::from(tag - 0x80)),
            // A single character is quoted from a window.
            1..=8 => match (usize::from(tag - 1), self.byte()?) {
                (window, low @ ..0x80) => self.push(STATIC_WINDOWS[window] + u32::from(low)),
                (window, high) => self.push(self.windows[window] + u32::from(high - 0x80)),
            },
            0x0B => self.define_beyond_first_plane(),
            0x0E => self.unit().and_then(|unit| self.push(unit)),
            0x0F => {
                self.is_in_unicode_mode = true;
                Some(())
            }
            0x10..=0x17 => self.select(tag - 0x10),
            0x18..=0x1F => self.define(tag - 0x18),
            0x0C => None,
        }
    }

    fn in_unicode_mode(&mut self, tag: u8) -> Option<()> {
        match tag {
            0xE0..=0xE7 => self.select(tag - 0xE0),
            0xE8..=0xEF => self.define(tag - 0xE8),
            0xF0 => self.unit().and_then(|unit| self.push(unit)),
            0xF1 => self.define_beyond_first_plane(),
            0xF2 => None,
            high => self.byte().and_then(|low| self.push(u16::from_be_bytes([high, low]).into())),
        }
    }

    fn select(&mut self, window: u8) -> Option<()> {
        self.active = window.into();
        self.is_in_unicode_mode = false;
        Some(())
    }

    fn define(&mut self, window: u8) -> Option<()> {
        self.windows[usize::from(window)] = match self.byte()? {
            low @ 1..=0x67 => u32::from(low) * 0x80,
            high @ 0x68..=0xA7 => u32::from(high) * 0x80 + 0xAC00,
            special @ 0xF9.. => SPECIAL_WINDOWS[usize::from(special - 0xF9)],
            _ => return None,
        };
        self.select(window)
    }

    fn define_beyond_first_plane(&mut self) -> Option<()> {
        let both = self.unit()?;
        let window = (both >> 13) as u8;
        self.windows[usize::from(window)] = 0x1_0000 + 0x80 * (both & 0x1FFF);
        self.select(window)
    }
}

#[cfg(test)]
mod tests {
    use sqltypes_core::ErrorKind;

    use super::*;

    fn text(bytes: &[u8]) -> Result<String> {
        let mut out = Vec::new();
        to_utf16(bytes, &mut out)?;
        let units: Vec<u16> =
            out.as_chunks().0.iter().map(|unit| u16::from_le_bytes(*unit)).collect();
        Ok(String::from_utf16(&units).unwrap())
    }

    /// The bytes are worked out by hand from the standard's tables.
    #[test]
    fn each_kind_of_tag() {
        assert_eq!(text(b"K\xF6ln").unwrap(), "Köln");
        assert_eq!(text(b"\x12\xB4\xB0 \x05\x14").unwrap(), "да —");
        assert_eq!(text(b"\x18\xFB\xC1\xC2").unwrap(), "αβ");
        assert_eq!(text(b"\x0F\x65\xE5\x67\x2C\xE0!").unwrap(), "日本!");
        assert_eq!(text(b"\x0B\x01\xEC\x80").unwrap(), "😀");
        assert_eq!(text(b"ab\x01").unwrap(), "ab");
        assert_eq!(text(b"\x0Cab").unwrap_err().kind(), ErrorKind::Malformed);
    }
}
