//! Telling a binary file from text.

use encoding_rs::UTF_8;
use sqltypes_core::text::{CodePage, TextEncoding};

/// How much of a file's start is looked at.
const START: usize = 4096;

/// Whether the start of a file has more control characters than any text. bcp's NULs stand alone
/// in their fields, and terminators that people choose are among the separators here.
pub(super) fn is_binary(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(START)];
    let mut odd: Vec<char> = start.chars().filter(|character| is_odd(*character)).collect();
    let is_common = odd.len() * 50 > start.len();
    odd.sort_unstable();
    odd.dedup();
    let is_inner_nul = |three: &&[u8]| {
        three[1] == 0 && three[0].is_ascii_alphanumeric() && three[2].is_ascii_alphanumeric()
    };
    let inner_nuls = start.as_bytes().windows(3).filter(is_inner_nul).count();
    // The mark of a value in chunks begins like a byte order mark.
    let starts_with_chunks = start.starts_with('\u{FFFF}');
    let has_many_controls = is_common && odd.len() > 2;
    let has_many_nuls = start.contains("\0\0\0") || inner_nuls > 8;
    starts_with_chunks || has_many_controls || has_many_nuls
}

/// Whether all of a text that gives no rows is more likely a few native values than a header.
pub(super) fn is_no_header(text: &str, encoding: TextEncoding) -> bool {
    let is_plainly_encoded =
        encoding.mark_length > 0 || matches!(encoding.page, CodePage::Web(page) if page == UTF_8);
    let is_unprintable = |character: char| {
        character.is_control() && !"\t\r\n\x1A".contains(character) || is_odd(character)
    };
    text.contains(is_unprintable) || !is_plainly_encoded && !text.ends_with(['\r', '\n'])
}

fn is_odd(character: char) -> bool {
    let is_usual_control = matches!(character, '\0' | '\t'..='\r' | '\x1A'..='\x1F' | '\u{80}'..);
    let is_private_use = ('\u{E000}'..'\u{F900}').contains(&character);
    character.is_control() && !is_usual_control || is_private_use || character == '\u{FFFF}'
}
