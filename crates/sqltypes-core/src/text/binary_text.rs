//! Bytes as hex and as base64.

use alloc::string::String;
use alloc::vec::Vec;

use base64::engine::general_purpose::{
    STANDARD, STANDARD_PAD_INDIFFERENT, URL_SAFE_PAD_INDIFFERENT,
};
use base64::{DecodeError, Engine};

use crate::error::{before, found};
use crate::text::append::Append;
use crate::text::shown_hex::{hex_error, strip_hex_prefix};
use crate::{Result, error};

/// Replaces `out` with the bytes of hex text, which may start with `0x`.
pub fn decode_hex(text: &str, out: &mut Vec<u8>) -> Result<()> {
    let digits = strip_hex_prefix(text).unwrap_or(text);
    out.resize(digits.len() / 2, 0);
    // A second `0x` is refused here, since const-hex would skip it.
    if strip_hex_prefix(digits).is_none() && const_hex::decode_to_slice(digits, out).is_ok() {
        return Ok(());
    }
    Err(hex_error(text, digits))
}

/// Appends upper-case hex with no prefix.
pub fn push_hex(out: &mut impl Append, bytes: &[u8]) {
    let mut buffer = [0; 256];
    for chunk in bytes.chunks(buffer.len() / 2) {
        let digits = const_hex::encode_to_str_upper(chunk, &mut buffer[..chunk.len() * 2]);
        out.append(digits.expect("the buffer has two digits for each byte"));
    }
}

/// Upper-case hex with no prefix.
pub fn to_hex(bytes: &[u8]) -> String {
    const_hex::encode_upper(bytes)
}

/// Replaces `out` with the bytes of standard or URL-safe base64, padded or not.
pub fn decode_base64(text: &str, out: &mut Vec<u8>) -> Result<()> {
    let url_safe = text.bytes().any(|byte| matches!(byte, b'-' | b'_'));
    let engine = if url_safe { &URL_SAFE_PAD_INDIFFERENT } else { &STANDARD_PAD_INDIFFERENT };
    out.clear();
    engine.decode_vec(text, out).map_err(|error| match error {
        DecodeError::InvalidByte(offset, _) => {
            let offset = before(text, offset).len();
            error!(Syntax at offset, "expected base64, found {}", found(&text[offset..]))
        }
        _ => error!(Truncated at text.len(), "the base64 ends in part of a byte"),
    })
}

/// Padded standard base64.
pub fn to_base64(bytes: &[u8]) -> String {
    STANDARD.encode(bytes)
}

/// Writes base64 at the start of `out`, which must have room for it, and gives its length.
#[inline]
pub fn write_base64(bytes: &[u8], out: &mut [u8]) -> usize {
    STANDARD.encode_slice(bytes, out).expect("the caller makes room")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn hex_takes_one_prefix_and_either_case() {
        let mut bytes = Vec::new();
        decode_hex("0X5aC0", &mut bytes).unwrap();
        assert_eq!(bytes, [0x5A, 0xC0]);
        assert_eq!(decode_hex("0x0x58", &mut bytes).unwrap_err().offset(), Some(3));
        assert_eq!(decode_hex("5AC", &mut bytes).unwrap_err().kind(), ErrorKind::Truncated);
    }

    #[test]
    fn base64_takes_both_alphabets() {
        let mut bytes = Vec::new();
        for text in ["+/8=", "-_8"] {
            decode_base64(text, &mut bytes).unwrap();
            assert_eq!(bytes, [0xFB, 0xFF]);
        }
        assert_eq!(decode_base64("AAé=", &mut bytes).unwrap_err().offset(), Some(2));
    }
}
