//! Delimited text. The csv crate has one-byte terminators only, and bcp's may be longer.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter, memmem, memrchr};
use sqltypes::Error;
use sqltypes_core::error;
use sqltypes_core::message::hint_with;

use super::report::unpad;
use super::row::{Cell, Found, MAX_COLUMNS};

#[derive(Clone, Debug)]
pub(super) struct Dialect {
    /// The text between fields. It is empty if there is only one column.
    pub(super) delimiter: String,
    /// The text that ends a row. If its last character is a lone `\n`, that also matches `\r\n`.
    pub(super) terminator: String,
    pub(super) has_quotes: bool,
    /// Whether fields are padded with spaces, as sqlcmd's are.
    pub(super) is_padded: bool,
}

/// Where a row ends.
#[derive(Clone, Copy)]
pub(super) struct RowEnd {
    /// The end of its text.
    pub(super) text: usize,
    /// The start of the next row, after the terminator.
    pub(super) next: usize,
}

/// How a field is written.
enum Quoting<'a> {
    /// In quotes, with this text. The field ends at this offset.
    Quoted(Cow<'a, str>, usize),
    /// Without quotes, or like `"Big" Joe`, from a tool that does not quote.
    Bare,
    Unclosed,
}

impl Dialect {
    pub(super) fn new(delimiter: &str, terminator: &str, has_quotes: bool) -> Self {
        Self {
            delimiter: delimiter.into(),
            terminator: terminator.into(),
            has_quotes,
            is_padded: false,
        }
    }

    /// Whole lines, for the forms that split those in their own way.
    pub(super) fn lines(line_end: &str) -> Self {
        Self::new("", line_end, false)
    }

    /// The first end of a row from `from` on. `at_end` says that the input ends with `text`.
    #[inline]
    pub(super) fn row_end(&self, text: &str, from: usize, at_end: bool) -> Option<RowEnd> {
        let rest = &text[from..];
        let (length, with_terminator) = match self.find_terminator(rest) {
            Some(found) => found,
            // DOS tools end a file with Ctrl-Z.
            None if at_end && !text.is_empty() => {
                (rest.trim_end_matches(['\r', '\n', '\x1A']).len(), rest.len())
            }
            None => return None,
        };
        Some(RowEnd { text: from + length, next: from + with_terminator })
    }

    /// Where the first terminator starts and ends.
    #[inline]
    fn find_terminator(&self, text: &str) -> Option<(usize, usize)> {
        let before_line_feed =
            self.terminator.strip_suffix('\n').filter(|before| !before.ends_with('\r'));
        let Some(before_line_feed) = before_line_feed else {
            let start = find(text, &self.terminator)?;
            return Some((start, start + self.terminator.len()));
        };
        memchr_iter(b'\n', text.as_bytes()).find_map(|line_feed| {
            let row = text[..line_feed].trim_end_matches('\r').strip_suffix(before_line_feed)?;
            Some((row.len(), line_feed + 1))
        })
    }

    /// Splits the first row of `text`, and gives its length. `None` means that it may go on past `text`.
    #[inline]
    pub(super) fn split<'a>(
        &self,
        text: &'a str,
        at_end: bool,
        cells: &mut Vec<Cell<'a>>,
    ) -> Option<(usize, Found)> {
        let mut row_end = self.row_end(text, 0, at_end)?;
        let mut start = 0;
        while cells.len() <= MAX_COLUMNS {
            let field_end = match self.quoting(text, start, row_end.text, at_end)? {
                Quoting::Unclosed => return Some((row_end.next, Found::Fault(unclosed_quote()))),
                Quoting::Quoted(content, field_end) => {
                    if field_end > row_end.text {
                        row_end = self.row_end(text, field_end, at_end)?;
                    }
                    cells.push(Cell::Quoted(content));
                    field_end
                }
                Quoting::Bare => {
                    let rest = &text[start..row_end.text];
                    let field = &rest[..find(rest, &self.delimiter).unwrap_or(rest.len())];
                    cells.push(Cell::Bare(if self.is_padded { unpad(field) } else { field }));
                    start + field.len()
                }
            };
            start = field_end + self.delimiter.len();
            if field_end >= row_end.text || start > row_end.text {
                return Some((row_end.next, Found::Row));
            }
        }
        Some((
            row_end.next,
            Found::Fault(error!(Limit, "the row passes the limit of {MAX_COLUMNS} fields")),
        ))
    }

    /// How the field at `start` is written. `line_end` is where the row would end if it had no quotes.
    #[inline]
    fn quoting<'a>(
        &self,
        text: &'a str,
        start: usize,
        line_end: usize,
        at_end: bool,
    ) -> Option<Quoting<'a>> {
        if !self.has_quotes || start >= line_end || text.as_bytes()[start] != b'"' {
            return Some(Quoting::Bare);
        }
        let Some((close, has_pairs)) = closing_quote(text, start) else {
            return at_end.then_some(Quoting::Unclosed);
        };
        let is_on_one_line = close < line_end;
        let row_end =
            if is_on_one_line { line_end } else { self.row_end(text, close + 1, at_end)?.text };
        let mut rest = &text[close + 1..row_end];
        if !self.delimiter.starts_with(' ') {
            rest = rest.trim_start_matches(' ');
        }
        let ends_field =
            rest.is_empty() || !self.delimiter.is_empty() && rest.starts_with(&self.delimiter);
        if !ends_field {
            return Some(if is_on_one_line { Quoting::Bare } else { Quoting::Unclosed });
        }
        let content = &text[start + 1..close];
        let content = if has_pairs { content.replace("\"\"", "\"").into() } else { content.into() };
        Some(Quoting::Quoted(content, row_end - rest.len()))
    }

    /// The length of the whole rows in `text`, if that can be told without splitting them.
    pub(super) fn whole_rows_without_quotes(&self, text: &str) -> Option<usize> {
        let is_plain = self.terminator == "\n"
            && !(self.has_quotes && memchr(b'"', text.as_bytes()).is_some());
        is_plain.then(|| memrchr(b'\n', text.as_bytes()).map_or(0, |end| end + 1))
    }
}

/// The quote that closes the one at `open`, and whether a doubled quote lies between.
#[inline]
fn closing_quote(text: &str, open: usize) -> Option<(usize, bool)> {
    let bytes = text.as_bytes();
    let mut from = open + 1;
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some((quote, from > open + 1));
        }
        from = quote + 2;
    }
}

#[cold]
fn unclosed_quote() -> Error {
    error!(Malformed, "a quote is not closed, so the file may be cut short").with_hint(hint_with(
        "if quotes are ordinary characters here, give {}",
        "quotes",
        "false",
    ))
}

#[inline]
fn find(text: &str, wanted: &str) -> Option<usize> {
    match wanted.as_bytes() {
        [] => None,
        [byte] => memchr(*byte, text.as_bytes()),
        longer => memmem::find(text.as_bytes(), longer),
    }
}
