//! The conversions to text, to bytes and to a GUID.

use std::borrow::Cow;

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::text::decode_hex;
use sqltypes_core::{Type, Value};

use super::{Conversion, Known, Scalar, Text};

/// The most bytes of a string whose type is not `max`.
const MAX_SHORT_BYTES: usize = 8000;

pub(super) fn bytes_of_hex(digits: &str) -> Option<Vec<u8>> {
    let mut digits = Cow::from(digits);
    if memchr::memchr(b'\\', digits.as_bytes()).is_some() {
        digits = digits.replace(['\\', '\r', '\n'], "").into();
    }
    // The server reads 0xF as 0x0F.
    if digits.len() % 2 == 1 {
        digits = format!("0{digits}").into();
    }
    let mut bytes = Vec::new();
    decode_hex(&digits, &mut bytes).ok().map(|()| bytes)
}

impl Text<'_> {
    /// The text's length, in the units that its type counts.
    fn length(&self) -> usize {
        if self.is_unicode { self.text.encode_utf16().count() } else { self.text.chars().count() }
    }

    fn short_limit(&self) -> usize {
        if self.is_unicode { MAX_SHORT_BYTES / 2 } else { MAX_SHORT_BYTES }
    }

    /// A literal that is too long for a short type has the long one.
    fn is_long(&self) -> bool {
        self.is_max || self.text.len() > self.short_limit() && self.length() > self.short_limit()
    }

    /// The offset at which it has `length`, or `None` if that is inside a surrogate pair.
    fn offset_at(&self, length: usize) -> Option<usize> {
        let mut counted = 0;
        for (offset, character) in self.text.char_indices() {
            if counted >= length {
                return (counted == length).then_some(offset);
            }
            counted += if self.is_unicode { character.len_utf16() } else { 1 };
        }
        (counted <= length).then_some(self.text.len())
    }
}

/// The server cuts the sum of two short strings to the longest short one.
pub(super) fn joined<'a>(start: Text<'a>, end: &Text<'_>) -> Option<Text<'a>> {
    let is_max = start.is_long() || end.is_long();
    let mut sum = Text {
        is_unicode: start.is_unicode || end.is_unicode,
        is_max,
        is_padded: false,
        text: start.text,
    };
    sum.text.to_mut().push_str(&end.text);
    if !is_max && sum.text.len() > sum.short_limit() {
        let end = sum.offset_at(sum.short_limit())?;
        sum.text.to_mut().truncate(end);
    }
    Some(sum)
}

/// Cuts or pads it to the type's length. A column lets only spaces be cut.
#[inline]
pub(super) fn fit_text(text: &mut Text<'_>, to: &DeclaredType, how: Conversion) -> bool {
    text.is_unicode = !matches!(to.family, Family::Char | Family::VarChar);
    text.is_max = to.length.is_none();
    text.is_padded = to.is_padded();
    let Some(length) = to.length.map(|length| length as usize) else { return true };
    if text.text.len() > length {
        let Some(end) = text.offset_at(length) else { return false };
        if end < text.text.len() {
            if !how.is_cast && text.text[end..].bytes().any(|byte| byte != b' ') {
                return false;
            }
            text.text.to_mut().truncate(end);
        }
    }
    if to.is_padded() && text.length() < length.min(MAX_SHORT_BYTES) {
        let padding = " ".repeat(length.min(MAX_SHORT_BYTES) - text.length());
        text.text.to_mut().push_str(&padding);
    }
    true
}

/// Cuts or pads them to the type's length. A column lets only zeros be cut.
pub(super) fn fit_bytes(bytes: &mut Vec<u8>, to: &DeclaredType, how: Conversion) -> bool {
    let Some(length) = to.length.map(|length| length as usize) else { return true };
    if !how.is_cast && bytes.iter().skip(length).any(|byte| *byte != 0) {
        return false;
    }
    if to.is_padded() || bytes.len() > length {
        bytes.resize(length.min(MAX_SHORT_BYTES), 0);
    }
    true
}

/// Floats, money and times are not among these, since their text depends on styles and settings.
pub(super) fn to_text(
    from: &Known<'_>,
    to: &DeclaredType,
    how: Conversion,
) -> Option<Known<'static>> {
    let is_unicode = matches!(to.family, Family::NChar | Family::NVarChar);
    let text = match from {
        Known::Bytes(bytes) if is_unicode => {
            let (pairs, []) = bytes.as_chunks::<2>() else { return None };
            char::decode_utf16(pairs.iter().map(|pair| u16::from_le_bytes(*pair)))
                .collect::<Result<_, _>>()
                .ok()?
        }
        // Any other byte means what the database's code page says.
        Known::Bytes(bytes) if bytes.is_ascii() => String::from_utf8(bytes.clone()).ok()?,
        Known::Scalar(Scalar { value: Value::Bit(truth), .. }) => u8::from(*truth).to_string(),
        Known::Scalar(Scalar {
            value: value @ (Value::Integer(_) | Value::Decimal(_) | Value::Uuid(_)),
            ..
        }) => value.to_string(),
        _ => return None,
    };
    // The server never cuts a number's digits.
    let how = Conversion { is_cast: how.is_cast && matches!(from, Known::Bytes(_)), ..how };
    let mut text = Text { text: text.into(), is_unicode, is_max: false, is_padded: false };
    fit_text(&mut text, to, how).then_some(Known::Text(text))
}

/// Only a cast makes bytes of text.
pub(super) fn to_bytes(
    from: &Known<'_>,
    to: &DeclaredType,
    how: Conversion,
) -> Option<Known<'static>> {
    let mut bytes = match from {
        Known::Text(text) if how.is_cast && text.is_unicode => {
            text.text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        Known::Text(text) if how.is_cast && text.text.is_ascii() => text.text.as_bytes().to_vec(),
        _ => return None,
    };
    fit_bytes(&mut bytes, to, how).then_some(Known::Bytes(bytes))
}

pub(super) fn to_guid<'a>(from: &Known<'a>) -> Option<Scalar<'a>> {
    let (bytes, spelling) = match from {
        Known::Text(Text { text, .. }) => {
            let bare =
                text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
            (guid_of_text(bare)?, Some(text.clone()))
        }
        Known::Bytes(stored) => {
            let mut bytes: [u8; 16] = stored[..].try_into().ok()?;
            // The first three groups are stored with their lowest byte first.
            for group in [0..4, 4..6, 6..8] {
                bytes[group].reverse();
            }
            (bytes, None)
        }
        _ => return None,
    };
    Some(Scalar { value: Value::Uuid(bytes), of: Type::Uuid, spelling })
}

fn guid_of_text(text: &str) -> Option<[u8; 16]> {
    let text: &[u8; 36] = text.as_bytes().try_into().ok()?;
    let mut digits = [0; 32];
    for (group, start) in [(0..8, 0), (9..13, 8), (14..18, 12), (19..23, 16), (24..36, 20)] {
        digits[start..start + group.len()].copy_from_slice(&text[group]);
    }
    let has_dashes = [text[8], text[13], text[18], text[23]] == *b"----";
    const_hex::decode_to_array(digits).ok().filter(|_| has_dashes)
}
