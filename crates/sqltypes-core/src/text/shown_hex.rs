//! A value's bytes as the hex that SSMS shows. This needs no dependency, so that the smallest crates can
//! have it; `binary_text` is the faster way for bulk data.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::error::found;
use crate::{Error, Result, error};

/// The digits after `0x`, if the text has that prefix.
pub fn strip_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// The bytes of hex text, which may start with `0x` and have white space after it or before it.
pub fn bytes_of_hex(text: &str) -> Result<Vec<u8>> {
    let text = text.trim_end();
    let digits = strip_hex_prefix(text.trim_start()).unwrap_or(text.trim_start());
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    digits
        .as_bytes()
        .chunks(2)
        .map(byte)
        .collect::<Option<_>>()
        .ok_or_else(|| hex_error(text, digits))
}

/// Writes upper-case hex, after `0x` if the format has the flag `#`.
pub fn format_hex(bytes: &[u8], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    let digits: String =
        digits.map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])).collect();
    f.pad_integral(true, "0x", &digits)
}

#[cold]
pub(super) fn hex_error(text: &str, digits: &str) -> Error {
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
    if rest.is_empty() {
        let count = digits.len();
        error!(Truncated at count / 2, "the hex ends in half a byte: it has {count} digits")
    } else {
        error!(Syntax at text.len() - rest.len(), "expected a hex digit, found {}", found(rest))
    }
}
