//! A row of the sample, and what its cells look like.

use std::ops::Range;

use sqltypes::{Cell as ValueCell, Spelling};
use sqltypes_core::text::{is_null_word, strip_hex_prefix, tidy};
use sqltypes_table_batch::table_name::same_name;

use crate::read::TextSettings;
use crate::read::row::Cell;

/// How much of a long cell is looked at.
const CELL_START: usize = 4096;

pub(super) struct Line<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    /// Where it starts and ends in the text.
    pub(super) span: Range<usize>,
    /// Whether it could not be split to its end.
    pub(super) is_broken: bool,
}

impl Line<'_> {
    /// How many of its cells are not blank.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank()).count()
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.cells.iter().any(|cell| same_name(cell.text(), name))
    }

    pub(super) fn has_value(&self) -> bool {
        self.cells.iter().any(is_value)
    }

    /// Whether each of its quotes is where RFC 4180 allows one.
    pub(super) fn is_well_formed(&self) -> bool {
        !self.is_broken
            && !self.cells.iter().any(|cell| !cell.is_quoted() && cell.text().contains('"'))
    }

    /// Whether it has something that no header would.
    pub(super) fn is_data(&self, settings: &TextSettings) -> bool {
        self.cells.iter().any(is_data) || self.has_requested_value(settings)
    }

    /// Whether a column that is asked for by its number has a good value of its type here.
    pub(super) fn has_requested_value(&self, settings: &TextSettings) -> bool {
        let mut requests = settings.requests.iter().filter(|_| !settings.is_encoded);
        requests.any(|request| {
            let cell = request.index().and_then(|index| self.cells.get(index));
            let (Some(cell), Some(sql_type)) = (cell, request.sql_type) else { return false };
            let text = tidy(cell.text());
            ValueCell::Field(cell.text()).has_content()
                && Spelling::of_column(sql_type, &[text]).spells(sql_type, text)
        })
    }
}

/// Whether it is surely a binary value, or a spatial one in text.
pub(super) fn is_value(cell: &Cell<'_>) -> bool {
    let text = tidy(cell.text());
    let start = &text[..text.floor_char_boundary(CELL_START)];
    let is_python_bytes =
        text.starts_with("b'") && text.ends_with('\'') || text.starts_with("bytearray(b");
    let is_escaped_bytes = is_python_bytes && text.contains("\\x");
    let is_wkt = text.ends_with(')') && starts_like_wkt(start) || is_wkt_with_no_points(text);
    is_hex_value(start) || is_escaped_bytes || is_wkt || text == "System.Byte[]"
}

/// Hex with no prefix must be long, since a short run of it may be a word.
fn is_hex_value(text: &str) -> bool {
    let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let after_backslash_x = || text.strip_prefix('\\')?.trim_start_matches('\\').strip_prefix('x');
    match strip_hex_prefix(text).or_else(after_backslash_x) {
        Some(digits) => is_hex(digits),
        None => text.len() >= 32 && is_hex(text),
    }
}

fn starts_like_wkt(text: &str) -> bool {
    text.split_once('(').is_some_and(|(tag, _)| is_wkt_tag(tag))
}

fn is_wkt_with_no_points(text: &str) -> bool {
    text == "FULLGLOBE" || text.strip_suffix(" EMPTY").is_some_and(is_wkt_tag)
}

fn is_wkt_tag(tag: &str) -> bool {
    let words = ["POINT", "STRING", "POLYGON", "CURVE", "SURFACE", "COLLECTION"];
    words.iter().any(|word| tag.contains(word)) && !tag.contains([',', '\t', '|'])
}

/// Whether the cell is something that no header would have.
pub(super) fn is_data(cell: &Cell<'_>) -> bool {
    let text = tidy(cell.text());
    let is_number_or_time = text.contains(|it: char| it.is_ascii_digit())
        && text.bytes().all(|byte| b"0123456789+-.,:/ T".contains(&byte));
    let starts_like_data = text.starts_with(['\0', '/', '<', '{']) || text.starts_with("0x");
    let ends_like_base64 = text.ends_with('=');
    is_value(cell)
        || is_number_or_time
        || is_null_word(text)
        || starts_like_data
        || ends_like_base64
}
