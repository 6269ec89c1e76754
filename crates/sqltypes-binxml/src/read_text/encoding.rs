//! The encodings that text XML comes in.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::CodePage;
use sqltypes_core::{Result, bail, error};

use crate::CodePageText;
use crate::model::syntax;

/// The encoding that the first bytes show, and how many bytes come before the text.
fn marked(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        // A BACPAC puts an 8-byte length first.
        [_, _, _, _, 0, 0, 0, 0, b'<', 0, ..] => Some((UTF_16LE, 8)),
        [1..0x80, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..0x80, ..] => Some((UTF_16BE, 0)),
        _ => Encoding::for_bom(bytes),
    }
}

pub(crate) fn looks_like_text(start: &[u8]) -> bool {
    let (encoding, skip) = marked(start).unwrap_or((UTF_8, 0));
    skip > 0 || encoding.decode_without_bom_handling(start).0.trim_ascii_start().starts_with('<')
}

/// Decodes the bytes of text XML: UTF-16 with or without a byte-order mark, the encoding that its
/// declaration names, or else UTF-8. A BACPAC's length before the text is skipped.
///
/// ```
/// // What a cast of xml to varbinary gives.
/// assert_eq!(sqltypes_binxml::decode_text(b"\xFF\xFE<\0a\0/\0>\0")?, "<a/>");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
///
/// # Errors
///
/// `Malformed` for an unknown encoding, and for bytes that are not in the encoding.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, skip) = match (marked(bytes), declared(bytes)) {
        (Some(marked), _) => marked,
        (None, None) => (UTF_8, 0),
        // encoding_rs would take this label for Windows-1252, as browsers do.
        (None, Some(label)) if label.eq_ignore_ascii_case("iso-8859-1") => {
            return CodePageText::new(CodePage::LATIN_1, bytes).to_str();
        }
        (None, Some(label)) => {
            let unknown =
                || error!(Malformed at 0, "expected a known encoding, found {}", excerpt(label));
            // A declaration that could be read as ASCII is not UTF-16, whatever it says.
            (
                Encoding::for_label_no_replacement(label.as_bytes())
                    .ok_or_else(unknown)?
                    .output_encoding(),
                0,
            )
        }
    };
    let bytes = &bytes[skip..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut good = String::with_capacity(3 * bytes.len() + 4);
    let offset = match decoder.decode_to_string_without_replacement(bytes, &mut good, true) {
        (DecoderResult::Malformed(bad, after), read) => read - usize::from(bad + after),
        (_, read) => read,
    };
    bail!(Malformed at skip + offset, "expected text in {}; declare its encoding if it has another", encoding.name())
}

fn declared(bytes: &[u8]) -> Option<&str> {
    syntax::declared_encoding(bytes[..bytes.len().min(1024)].utf8_chunks().next()?.valid())
}
