//! What only the start of a native file can say: its byte order mark, and its terminators' bytes.

use encoding_rs::{UTF_8, UTF_16LE, WINDOWS_1252};
use sqltypes_core::text::CodePage;

use crate::field::{Field, Storage};
use crate::table::Table;

impl Table {
    /// Fits the table to a file that starts so, and gives the length of its byte order mark.
    pub(crate) fn fit_to_file(&mut self, start: &[u8]) -> usize {
        // After a prefix, or in a native value, the same bytes are data.
        let first_text =
            self.fields.first().filter(|field| field.prefix == 0).map(|field| field.storage);
        let mark_length = match (first_text, start) {
            (Some(Storage::Utf16), [0xFF, 0xFE, ..]) => 2,
            (Some(Storage::CodePage), [0xEF, 0xBB, 0xBF, ..]) => {
                self.code_page = Some(CodePage::Web(UTF_8));
                3
            }
            _ => 0,
        };
        for field in self.fields.iter_mut().filter(|field| !field.terminator.is_ascii()) {
            field.terminator = terminator_in_file(field, self.code_page, start);
        }
        mark_length
    }
}

/// A format file has a terminator as text, and the field has it in UTF-8 so far.
fn terminator_in_file(field: &Field, given_page: Option<CodePage>, start: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(&field.terminator);
    let is_there_in_utf8 = memchr::memmem::find(start, &field.terminator).is_some();
    let page = match (field.storage, given_page) {
        // With its zeros written out, each character stands for a byte.
        (Storage::Utf16, _) if text.contains('\0') => CodePage::Web(WINDOWS_1252),
        (Storage::Utf16, _) => CodePage::Web(UTF_16LE),
        (_, Some(page)) => page,
        _ if is_there_in_utf8 => CodePage::Web(UTF_8),
        _ => field.code_page.unwrap_or(CodePage::Web(WINDOWS_1252)),
    };
    page.encode(&text).into()
}
