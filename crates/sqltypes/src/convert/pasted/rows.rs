//! Finding the values in pasted rows: those of a grid, of CSV, or of sqlcmd's output.

use sqltypes_core::text::{is_null_word, strip_hex_prefix, tidy};

use super::{is_wrapped, tsql};
use crate::SqlType::{self, Geometry, HierarchyId, Xml};
use crate::{Encoder, Spelling};

/// A value that starts like this may have any separator or line break in it.
const WHOLE_STARTS: [&str; 4] = ["<", "b'", "b\"", "bytearray("];
/// Any short word or number may happen to spell bytes, and no shape or document is this short.
const SHORTEST_UNMARKED: usize = 12;
/// These words of WKT follow a space, as its first parenthesis does.
const LATER_WORDS_OF_WKT: [&str; 4] = ["Z", "M", "ZM", "EMPTY"];

/// The cells that hold values, or `None` if the text is not rows but a single value.
pub(super) fn values_in(text: &str) -> Option<Vec<&str>> {
    let text = text.trim_matches(|it: char| it.is_whitespace() || it == '\u{FEFF}');
    let is_whole =
        WHOLE_STARTS.iter().any(|start| tidy(text).starts_with(start)) && !is_list_of_dumps(text);
    if !text.contains(['\n', '\t', ',', ';', '|', ' '])
        || is_whole
        || tsql::value_in(tidy(text)).is_some()
    {
        return None;
    }
    let is_ruled = text.lines().any(is_rule);
    let mut lines: Vec<&str> = text.lines().filter(|line| !is_decoration(line)).collect();
    // A value that is laid out over several lines leaves a bracket open in the first of them.
    if !lines.iter().all(|line| closes_its_brackets(line)) {
        return None;
    }
    if let [only] = lines[..] {
        let mut cells = cells_of(only, is_ruled)?;
        cells.retain(|cell| is_value(cell));
        return (!cells.is_empty()).then_some(cells);
    }
    if lines.first().is_some_and(|first| is_header(first, is_ruled))
        && (is_ruled || !is_wrapped(text))
    {
        lines.remove(0);
    }
    let is_wrapped = lines.len() > 1 && is_wrapped(&lines.join("\n"));
    if is_wrapped && !lines.iter().all(|line| reads_as(line, &[Geometry, Xml])) {
        return None;
    }
    let rows: Vec<Vec<&str>> = lines.iter().map(|line| values_of_row(line, is_ruled)).collect();
    let has_values = rows.iter().any(|values| !values.is_empty());
    // Short hierarchyids in bare hex or base64 have no mark, and so count only if nothing else explains them.
    let are_nodes = || {
        !reads_as(text, &[Geometry, Xml]) && lines.iter().all(|line| reads_as(line, &[HierarchyId]))
    };
    if lines.is_empty() || !(has_values || is_ruled || are_nodes()) {
        return None;
    }
    // A row in which no value is known is kept whole, so that its fault can be shown.
    let or_whole =
        |(values, line): (Vec<_>, _)| if values.is_empty() { vec![line] } else { values };
    Some(rows.into_iter().zip(lines).flat_map(or_whole).collect())
}

/// Whether each of several lines is bytes as Python or Node print them.
fn is_list_of_dumps(text: &str) -> bool {
    let is_dump = |line: &str| {
        line.starts_with("<Buffer ")
            || WHOLE_STARTS[1..].iter().any(|start| line.starts_with(start))
    };
    text.contains('\n') && text.lines().all(is_dump)
}

/// Whether a line is the dashes that sqlcmd draws under the columns' names.
fn is_rule(line: &str) -> bool {
    line.contains("--") && line.chars().all(|it| "-+|,; \t".contains(it))
}

fn is_decoration(line: &str) -> bool {
    let line = line.trim();
    let is_count = line.starts_with('(') && line.ends_with("affected)");
    line.is_empty() || is_rule(line) || is_count || line.starts_with("Completion time:")
}

fn is_header(line: &str, is_ruled: bool) -> bool {
    let name = line.trim_start_matches([' ', '|', '"', '[', '(']);
    let has_only_names =
        name.chars().all(|it| it.is_alphanumeric() || " _()[]\t,;|\".#-".contains(it));
    let is_hex = line.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' ');
    let is_like_names = name.starts_with(char::is_alphabetic) && has_only_names && !is_hex;
    (is_ruled || is_like_names) && values_of_row(line, is_ruled).is_empty()
}

/// A NULL counts only in a row that has no other value, since nothing tells which type it is of.
fn values_of_row(line: &str, is_ruled: bool) -> Vec<&str> {
    let cells = cells_of(line, is_ruled).unwrap_or_else(|| vec![line]);
    let values: Vec<&str> = cells.iter().copied().filter(|cell| is_value(cell)).collect();
    if values.is_empty() {
        cells.into_iter().filter(|cell| is_null_word(tidy(cell))).take(1).collect()
    } else {
        values
    }
}

/// Splits a line at the first kind of separator that it has. A single space may be a fault in a value, so
/// spaces separate only where columns are padded.
fn cells_of(line: &str, is_ruled: bool) -> Option<Vec<&str>> {
    if WHOLE_STARTS.iter().any(|start| line.starts_with(start)) && !line.contains('\t') {
        return None;
    }
    let is_padded = is_ruled || line.trim().contains("  ");
    let separators = [b'\t', b',', b';', b'|'].into_iter().chain(is_padded.then_some(b' '));
    separators
        .map(|separator| split_outside_brackets(line, separator))
        .find(|cells| cells.len() > 1)
}

fn split_outside_brackets(line: &str, separator: u8) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut is_quoted = false;
    for (offset, byte) in line.bytes().enumerate() {
        is_quoted ^= byte == b'"';
        depth += change_of_depth(byte);
        let is_outside = depth <= 0 && !is_quoted;
        if byte == separator && is_outside && !is_within_wkt(&line[start..offset], &line[offset..])
        {
            cells.push(&line[start..offset]);
            start = offset + 1;
        }
    }
    cells.push(&line[start..]);
    cells.retain(|cell| !cell.trim().is_empty());
    cells
}

/// Whether the separator at the start of `rest` belongs to WKT, whose cell so far is `cell`.
fn is_within_wkt(cell: &str, rest: &str) -> bool {
    let (separator, next) = rest.split_at(1);
    let cell = cell.trim_start();
    match separator {
        ";" => {
            cell.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID="))
                && !cell.contains(';')
        }
        " " if cell.trim_end().ends_with(char::is_alphabetic) => {
            let next = next.trim_start();
            let word = next.split([' ', '(']).next().unwrap_or_default();
            next.starts_with('(')
                || LATER_WORDS_OF_WKT.iter().any(|later| later.eq_ignore_ascii_case(word))
        }
        _ => false,
    }
}

fn change_of_depth(byte: u8) -> i64 {
    match byte {
        b'(' | b'[' | b'{' => 1,
        b')' | b']' | b'}' => -1,
        _ => 0,
    }
}

fn closes_its_brackets(line: &str) -> bool {
    line.starts_with("b'") || line.bytes().map(change_of_depth).sum::<i64>() == 0
}

fn is_value(cell: &str) -> bool {
    let cell = tidy(cell);
    let is_hex =
        strip_hex_prefix(cell).is_some_and(|digits| digits.chars().all(char::is_alphanumeric));
    // A name such as "Point Reyes" starts as WKT does.
    let is_whole_text = match SqlType::of_text(cell) {
        Some(Geometry) => {
            cell.ends_with([')', '}', '>']) || cell.ends_with("EMPTY") || cell == "FULLGLOBE"
        }
        other => other.is_some(),
    };
    let is_unmarked = || cell.len() >= SHORTEST_UNMARKED && reads_as(cell, &[Geometry, Xml]);
    is_hex || is_whole_text || tsql::value_in(cell).is_some() || is_unmarked()
}

/// Whether the text spells a good value's bytes, or is hex WKB.
fn reads_as(text: &str, types: &[SqlType]) -> bool {
    let text = tidy(text);
    let is_spelled =
        |sql_type: &SqlType| Spelling::of_value(*sql_type, text).spells(*sql_type, text);
    let is_wkb = || text.starts_with('0') && Encoder::new(Geometry).encode(text).is_ok();
    types.iter().any(is_spelled) || types.contains(&Geometry) && is_wkb()
}
