//! Delimited text. The csv crate has one-byte terminators only, and bcp's may be longer.

use std::borrow::Cow;

use memchr::{memchr, memmem, memrchr};

use super::cell::{Cell, Cells};
use super::layout::Found;

#[derive(Clone, Debug)]
pub(super) struct Dialect {
    /// Empty if there is one column.
    pub(super) delimiter: String,
    /// If it ends in a lone `\n`, `\r\n` does too.
    pub(super) terminator: String,
    pub(super) quotes: bool,
    /// Whether fields are padded with spaces, as sqlcmd's are.
    pub(super) padded: bool,
}

/// What follows a quote at the start of a field.
enum Quoted<'a> {
    /// The text, and where the field ends.
    Field(Cow<'a, str>, usize),
    /// Something like `"Big" Joe`, from a tool that does not quote.
    Literal,
    Unclosed,
}

impl Dialect {
    pub(super) fn new(delimiter: &str, terminator: &str, quotes: bool) -> Self {
        Self { delimiter: delimiter.into(), terminator: terminator.into(), quotes, padded: false }
    }

    pub(super) fn ends_rows_with_return(&self) -> bool {
        self.terminator == "\r"
    }

    /// Where the text of the row at `from` ends, and where the next row starts.
    #[inline]
    pub(super) fn row_end(&self, text: &str, from: usize, at_end: bool) -> Option<(usize, usize)> {
        let found =
            match self.terminator.strip_suffix('\n').filter(|before| !before.ends_with('\r')) {
                Some(before) => {
                    memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).find_map(|index| {
                        let line =
                            text[from..from + index].trim_end_matches('\r').strip_suffix(before)?;
                        Some((from + line.len(), from + index + 1))
                    })
                }
                None => find(&text[from..], &self.terminator)
                    .map(|index| (from + index, from + index + self.terminator.len())),
            };
        // DOS tools end a file with Ctrl-Z.
        let last = || from + text[from..].trim_end_matches(['\r', '\n', '\x1A']).len();
        found.or_else(|| (at_end && !text.is_empty()).then(|| (last(), text.len())))
    }

    /// Splits the first row of `text`, and gives its length.
    #[inline]
    pub(super) fn split<'a>(
        &self,
        text: &'a str,
        at_end: bool,
        cells: &mut Cells<'a>,
    ) -> Option<(usize, Found)> {
        let (mut end, mut next) = self.row_end(text, 0, at_end)?;
        let mut start = 0;
        loop {
            let is_quoted = self.quotes && start < end && text.as_bytes()[start] == b'"';
            let field_end = match if is_quoted {
                self.quoted(text, start, end, at_end)?
            } else {
                Quoted::Literal
            } {
                Quoted::Unclosed => {
                    let fault = "a quote is not closed; if quotes are ordinary characters here, turn off the option quotes";
                    return Some((next, Found::Fault(fault.into())));
                }
                Quoted::Field(content, field_end) => {
                    if field_end > end {
                        (end, next) = self.row_end(text, field_end, at_end)?;
                    }
                    cells.push(Cell::Quoted(content));
                    field_end
                }
                Quoted::Literal => {
                    let field_end =
                        find(&text[start..end], &self.delimiter).map_or(end, |index| start + index);
                    let field = &text[start..field_end];
                    cells.push(Cell::Bare(if self.padded {
                        super::report::unpad(field)
                    } else {
                        field
                    }));
                    field_end
                }
            };
            start = field_end + self.delimiter.len();
            if field_end >= end || start > end {
                return Some((next, Found::Row));
            }
        }
    }

    /// `line_end` is where the row would end if this field had no quotes.
    fn quoted<'a>(
        &self,
        text: &'a str,
        open: usize,
        line_end: usize,
        at_end: bool,
    ) -> Option<Quoted<'a>> {
        let (mut from, mut has_pairs) = (open + 1, false);
        let close = loop {
            let Some(quote) = memchr(b'"', &text.as_bytes()[from..]).map(|index| from + index)
            else {
                return at_end.then_some(Quoted::Unclosed);
            };
            if text.as_bytes().get(quote + 1) != Some(&b'"') {
                break quote;
            }
            (from, has_pairs) = (quote + 2, true);
        };
        let row_end =
            if close < line_end { line_end } else { self.row_end(text, close + 1, at_end)?.0 };
        let mut rest = &text[close + 1..row_end];
        if !self.delimiter.starts_with(' ') {
            rest = rest.trim_start_matches(' ');
        }
        if !(rest.is_empty() || !self.delimiter.is_empty() && rest.starts_with(&self.delimiter)) {
            return Some(if close < line_end { Quoted::Literal } else { Quoted::Unclosed });
        }
        let content = &text[open + 1..close];
        Some(Quoted::Field(
            if has_pairs { content.replace("\"\"", "\"").into() } else { content.into() },
            row_end - rest.len(),
        ))
    }

    /// The length of the whole rows in `text`, if that can be told without splitting them.
    pub(super) fn whole_rows_without_quotes(&self, text: &str) -> Option<usize> {
        let is_plain = self.terminator == "\n" && !(self.quotes && text.contains('"'));
        is_plain.then(|| memrchr(b'\n', text.as_bytes()).map_or(0, |end| end + 1))
    }
}

#[inline]
fn find(text: &str, wanted: &str) -> Option<usize> {
    match wanted.as_bytes() {
        [] => None,
        [byte] => memchr(*byte, text.as_bytes()),
        longer => memmem::find(text.as_bytes(), longer),
    }
}
