//! Telling a table's titles, header and data apart.

use sqltypes::SqlType;
use sqltypes::cell::{Raw, Spelling, is_null_word, tidy};
use sqltypes_core::internal::strip_hex_prefix;

use super::cell::{Cell, Cells};
use crate::options::Options;
use crate::request::same_name;

/// How many rows of titles there may be.
const MAX_TITLES: usize = 30;

/// A row of the sample, and where it starts and ends.
pub(super) struct Line<'a> {
    pub(super) cells: Cells<'a>,
    pub(super) span: std::ops::Range<usize>,
}

impl Line<'_> {
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank()).count()
    }

    fn has_name(&self, name: &str) -> bool {
        self.cells.iter().any(|cell| same_name(cell.text(), name))
    }

    fn is_data(&self, options: &Options) -> bool {
        let has_declared_value = options.columns.iter().any(|request| {
            let cell = request
                .name
                .parse::<usize>()
                .ok()
                .and_then(|number| self.cells.get(number.checked_sub(1)?));
            cell.zip(request.sql_type).is_some_and(|(cell, sql_type)| {
                !options.encode && is_value_of(sql_type, cell.text())
            })
        });
        has_declared_value || self.cells.iter().any(is_data)
    }
}

/// Whether the text spells a good value of this type.
fn is_value_of(sql_type: SqlType, text: &str) -> bool {
    Raw::Field(text).has_content()
        && Spelling::of_column(sql_type, &[tidy(text)]).spells(sql_type, tidy(text))
}

/// Whether it is surely a binary value, or a spatial one in text.
pub(super) fn is_value(cell: &Cell<'_>) -> bool {
    let text = tidy(cell.text());
    let start = &text[..text.floor_char_boundary(4096)];
    let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_wkt = text.ends_with(')')
        && start.split_once('(').is_some_and(|(tag, _)| {
            ["POINT", "STRING", "POLYGON", "CURVE", "COLLECTION"]
                .iter()
                .any(|word| tag.contains(word))
                && !tag.contains([',', '\t', '|'])
        });
    strip_hex_prefix(start).map_or(start.len() >= 32 && is_hex(start), is_hex)
        || start
            .trim_start_matches('\\')
            .strip_prefix('x')
            .is_some_and(|digits| start.starts_with('\\') && is_hex(digits))
        || text.contains("\\x")
            && (text.starts_with("b'") && text.ends_with('\'') || text.starts_with("bytearray(b"))
        || text == "System.Byte[]"
        || is_wkt
}

/// Whether no header would have it.
fn is_data(cell: &Cell<'_>) -> bool {
    let text = tidy(cell.text());
    let is_number = text.contains(|it: char| it.is_ascii_digit())
        && text.bytes().all(|byte| b"0123456789+-.,:/ T".contains(&byte));
    is_value(cell)
        || is_number
        || is_null_word(text)
        || text.starts_with(['\0', '/', '<', '{'])
        || text.starts_with("0x")
        || text.ends_with('=')
}

/// The index of the table's first row, and whether that row is a header.
pub(super) fn find(lines: &[Line<'_>], width: usize, options: &Options) -> (usize, bool) {
    let lines =
        &lines[..lines.len().min(if options.skip_lines.is_some() { 1 } else { MAX_TITLES })];
    let is_title = |line: &Line<'_>| width > 1 && line.filled() < 2 && !line.is_data(options);
    let first_full = lines.iter().position(|line| !is_title(line)).unwrap_or(0);
    if options.header == Some(false) {
        return (first_full, false);
    }
    let names: Vec<_> = options
        .columns
        .iter()
        .map(|it| &it.name)
        .filter(|name| name.parse::<usize>().is_err())
        .collect();
    let named = lines.iter().position(|line| {
        !names.is_empty()
            && names.iter().all(|name| line.has_name(name))
            && line.cells.len() >= width.min(2)
            && (line.filled() > 1
                || !lines.iter().any(|other| other.filled() > 1 && !other.is_data(options)))
    });
    // Above the first value, the fullest row of plain words. With one column, the last such row.
    let above_values = lines.iter().take_while(|line| !line.cells.iter().any(is_value)).enumerate();
    let worded =
        above_values.filter(|(_, line)| line.filled() * 2 >= width && !line.is_data(options));
    let has_values = lines.iter().any(|line| line.is_data(options));
    let likeliest = match width {
        1 if has_values => worded
            .take_while(|(index, _)| !lines[..*index].iter().any(|line| line.is_data(options)))
            .last(),
        _ => worded.min_by_key(|(_, line)| std::cmp::Reverse(line.filled())),
    };
    // A row of words below a full row of data is data itself.
    let is_full_data = |line: &Line<'_>| {
        line.cells.len() == width && line.filled() * 2 > width && line.is_data(options)
    };
    let likeliest =
        likeliest.map(|(index, _)| index).filter(|&index| !lines[..index].iter().any(is_full_data));
    match named.or(likeliest) {
        Some(index) => (index, true),
        None => (first_full, options.header == Some(true)),
    }
}
