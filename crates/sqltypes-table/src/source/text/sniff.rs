//! Guessing from its first rows how a text holds its table.

use std::collections::HashMap;
use std::ops::Range;

use sqltypes::Result;
use sqltypes_core::error;

use super::cell::{Cell, Cells};
use super::delimited::Dialect;
use super::drawn::Drawing;
use super::header::{self, Line, is_value};
use super::json::{self, Layout};
use super::layout::{Found, Objects, Syntax, Table};
use super::report::{Spans, is_dashes, is_footer};
use super::wrapper::{self, Wrapper};
use crate::options::Options;

/// How many rows are compared.
const SAMPLE_ROWS: usize = 300;
/// SQL Server's own limit, for a table with sparse columns.
const MAX_COLUMNS: usize = 30_000;

pub(super) struct Start {
    pub(super) table: Table,
    /// The text that a file of rejects needs in order to be read again.
    pub(super) header: Range<usize>,
    /// Where the rows begin.
    pub(super) body: usize,
    /// How many lines of titles were passed over.
    pub(super) titles: usize,
}

/// `None` if `text` has no whole row yet.
pub(super) fn sniff(text: &str, at_end: bool, options: &Options) -> Option<Result<Start>> {
    let is_mac = !text.contains('\n') && text.contains('\r');
    let line_end = if is_mac { "\r" } else { "\n" };
    let mut start =
        text.split_inclusive(line_end).take(options.skip_lines.unwrap_or(0)).map(str::len).sum();
    let start = match Layout::of(&text[start..]).filter(|_| options.delimiter.is_none()) {
        Some((layout, skip)) => match wrapper::find(&text[start..], options) {
            Some(wrapper) => {
                json_table(text, start + wrapper.body, at_end, Layout::Wrapped, Some(wrapper))?
            }
            None => json_table(text, start + skip, at_end, layout, None)?,
        },
        None => {
            let mut delimiter = options.delimiter.as_deref();
            for line in text[start..].split_inclusive(line_end).take(2) {
                match separator_named(line) {
                    Some(named) => delimiter = delimiter.or(Some(named)),
                    None if line.trim_start_matches('"').starts_with("#TYPE ") => {}
                    None => break,
                }
                start += line.len();
            }
            let sample = Sample { text, start, at_end, options };
            let report = if delimiter.is_none() {
                sample.drawn(line_end).or_else(|| sample.report(line_end))
            } else {
                None
            };
            report.or_else(|| sample.delimited(delimiter, line_end))?
        }
    };
    Some(match start.table.names.len() {
        ..=MAX_COLUMNS => Ok(start),
        _ => Err(error!(Limit, "the table passes the limit of {MAX_COLUMNS} columns")),
    })
}

/// The separator in Excel's `sep=;` line.
fn separator_named(line: &str) -> Option<&str> {
    let (key, rest) = line.trim_start_matches('"').split_at_checked(4)?;
    let separator =
        &rest[..rest.chars().next().filter(|it| !matches!(it, '\r' | '\n'))?.len_utf8()];
    let is_whole =
        rest.trim_end_matches(['\r', '\n', '"']).trim_start_matches(separator).is_empty();
    (key.eq_ignore_ascii_case("sep=") && is_whole).then_some(separator)
}

fn json_table(
    text: &str,
    body: usize,
    at_end: bool,
    layout: Layout,
    wrapper: Option<Wrapper>,
) -> Option<Start> {
    let is_collection = wrapper.as_ref().is_some_and(|it| it.is_collection);
    let are_features = is_collection
        || layout.next_item(&text[body..], at_end).is_some_and(|(item, _)| json::is_feature(item));
    let (mut names, mut columns, mut offset) = (Vec::new(), HashMap::new(), body);
    while let Some((item, length)) = layout.next_item(&text[offset..], at_end) {
        for (key, _) in json::named_values(item, are_features).unwrap_or_default() {
            columns.entry(key.into()).or_insert_with_key(|key: &String| {
                names.push(key.clone());
                names.len() - 1
            });
        }
        offset += length;
    }
    if are_features && names.is_empty() {
        names.push("geometry".into());
        columns.insert("geometry".into(), 0);
    }
    let table = Table {
        syntax: Syntax::Json(layout, Objects { columns, are_features, wrapper }),
        names,
        has_header: true,
    };
    (offset > body || at_end).then_some(Start { table, header: 0..0, body, titles: 0 })
}

struct Sample<'a> {
    text: &'a str,
    start: usize,
    at_end: bool,
    options: &'a Options,
}

impl<'a> Sample<'a> {
    fn drawn(&self, line_end: &str) -> Option<Start> {
        let (mut offset, mut header, mut titles) = (self.start, "", 0);
        for line in self.text[self.start..].split_inclusive(line_end).take(30) {
            let (mut cells, body) = (Cells::new(), offset + line.len());
            if let Some(drawing) = Drawing::of_rule(line).filter(|_| header.contains('|')) {
                matches!(drawing.split(header.trim_end(), &mut cells), Found::Row).then_some(())?;
                let syntax = Syntax::Drawn(Dialect::new("", line_end, false), drawing);
                let table = Table { syntax, names: names_of(&cells), has_header: true };
                return Some(Start { table, header: offset - header.len()..body, body, titles });
            }
            titles += usize::from(header.contains(char::is_alphanumeric));
            (offset, header) = (body, line);
        }
        None
    }

    fn report(&self, line_end: &str) -> Option<Start> {
        let (mut offset, mut header, mut titles) = (self.start, "", 0);
        for line in self.text[self.start..].split_inclusive(line_end).take(30) {
            let spans = Spans::of_dashes(line).filter(|_| !header.trim().is_empty());
            // Dashes under a title, above a table with separators, are no report.
            let next = || self.text[offset + line.len()..].trim_start().lines().next();
            let is_underline = || {
                !line.trim_end().contains(' ')
                    && next().is_some_and(|it| it.contains([',', ';', '\t', '|']))
            };
            if let Some(spans) = spans.filter(|_| !is_underline()) {
                let (mut cells, names) = (Cells::new(), header.trim_end_matches(['\r', '\n']));
                let syntax = if spans.is_unpadded(names) {
                    let dialect = Dialect::new(" ", line_end, false);
                    dialect.split(names.trim_end(), true, &mut cells)?;
                    Syntax::Delimited(dialect)
                } else {
                    matches!(spans.split(names, &mut cells), Found::Row).then_some(())?;
                    Syntax::Report(Dialect::new("", line_end, false), spans)
                };
                let table = Table { syntax, names: names_of(&cells), has_header: true };
                let body = offset + line.len();
                return Some(Start { table, header: offset - header.len()..body, body, titles });
            }
            titles += usize::from(!header.trim().is_empty());
            (offset, header) = (offset + line.len(), line);
        }
        None
    }

    /// The rows that have something in them.
    fn lines(&self, dialect: &Dialect) -> Vec<Line<'a>> {
        let (mut lines, mut offset, mut cell_count) = (Vec::new(), self.start, 0);
        while lines.len() < SAMPLE_ROWS && cell_count < 10 * MAX_COLUMNS {
            let mut cells = Cells::new();
            let Some((length, _)) = dialect.split(&self.text[offset..], self.at_end, &mut cells)
            else {
                break;
            };
            cell_count += cells.len();
            let line = Line { cells, span: offset..offset + length };
            if line.filled() > 0 && !matches!(&line.cells[..], [only] if is_footer(only.text())) {
                lines.push(line);
            }
            offset += length;
        }
        lines
    }

    fn delimited(&self, delimiter: Option<&str>, line_end: &str) -> Option<Start> {
        let options = self.options;
        // The first that scores best wins. `+|` and `&|` are in Microsoft's AdventureWorks files.
        let mut delimiters = delimiter.map_or(vec![",", "\t", ";", "+|", "|"], |given| vec![given]);
        if delimiter.is_none()
            && self.text.matches(';').count() == self.text.matches("SRID=").count()
        {
            // Each semicolon is EWKT's own.
            delimiters.retain(|it| *it != ";");
        }
        let has_long_rows = self.text.contains("&|\r\n") || self.text.contains("&|\n");
        let terminator = options.row_terminator.as_deref().unwrap_or(line_end);
        let mut candidates: Vec<_> = delimiters
            .iter()
            .map(|it| Dialect::new(it, terminator, options.quotes != Some(false)))
            .collect();
        if has_long_rows && options.row_terminator.is_none() {
            candidates.extend(delimiters.iter().map(|it| Dialect::new(it, "&|\n", false)));
        }
        let mut dialect =
            candidates.into_iter().rev().max_by_key(|dialect| score(&self.lines(dialect)))?;
        let mut lines = self.lines(&dialect);
        if options.quotes.is_none() && self.text.contains('"') {
            let plain = Dialect { quotes: false, ..dialect.clone() };
            let plain_lines = self.lines(&plain);
            let is_better = score(&plain_lines) > score(&lines);
            if is_better
                || score(&plain_lines) == score(&lines) && self.is_from_bcp(&plain, &plain_lines)
            {
                (dialect, lines) = (plain, plain_lines);
            }
        } else if options.quotes.is_none() && self.is_from_bcp(&dialect, &lines) {
            dialect.quotes = false;
        }
        if lines.is_empty() && !self.at_end {
            return None;
        }
        let width = usual_width(&lines).0;
        if width == 1 && delimiter.is_none() && lines.iter().all(|line| line.cells.len() == 1) {
            dialect.delimiter.clear();
        }
        Some(self.table(dialect, &lines, width))
    }

    /// bcp writes no header, no `0x` and no quotes.
    fn is_from_bcp(&self, dialect: &Dialect, lines: &[Line<'_>]) -> bool {
        !matches!(dialect.delimiter.as_str(), "," | ";")
            && !self.options.encode
            && !header::find(lines, usual_width(lines).0, self.options).1
            && !lines
                .iter()
                .flat_map(|line| &line.cells)
                .any(|cell| cell.text().trim_start_matches('"').starts_with("0x"))
            && !lines.iter().all(|line| {
                line.cells.iter().any(|cell| cell.text().starts_with('"')) && lines.len() > 1
            })
    }

    fn table(&self, mut dialect: Dialect, lines: &[Line<'_>], width: usize) -> Start {
        let (first, has_header) = header::find(lines, width, self.options);
        let (mut names, mut header) =
            (names_of(&vec![Cell::ABSENT; width]), self.start..self.start);
        let mut body = lines.get(first).map_or(self.start, |line| line.span.start);
        if let Some(line) = lines.get(first).filter(|_| has_header) {
            let is_used = |column: &usize| {
                lines[first..].iter().any(|line| {
                    line.cells.len() >= width
                        && line.cells.get(*column).is_some_and(|cell| !cell.is_blank())
                })
            };
            let named = line.cells.iter().rposition(|cell| !cell.is_blank());
            let last = (0..line.cells.len()).rfind(is_used).max(named).unwrap_or(0);
            (names, header) = (names_of(&line.cells[..=last]), line.span.clone());
            if let Some(dashes) = lines.get(first + 1).filter(|it| {
                it.cells.len() > 1 && it.cells.iter().all(|cell| is_dashes(cell.text().trim()))
            }) {
                (dialect.padded, header.end) = (true, dashes.span.end);
            }
            body = header.end;
        }
        Start {
            table: Table { syntax: Syntax::Delimited(dialect), names, has_header },
            header,
            body,
            titles: first,
        }
    }
}

fn names_of(cells: &[Cell<'_>]) -> Vec<String> {
    let name = |(cell, number): (&Cell<'_>, usize)| match cell.text().trim() {
        "" => format!("column{number}"),
        name => name.into(),
    };
    cells.iter().zip(1..).map(name).collect()
}

/// The commonest number of cells, and how many rows have it. Rows with a value count for more.
fn usual_width(lines: &[Line<'_>]) -> (usize, usize) {
    let mut counts = HashMap::new();
    for line in lines {
        let (with_value, all) = counts.entry(line.cells.len()).or_insert((0, 0));
        *with_value += usize::from(line.cells.iter().any(is_value));
        *all += 1;
    }
    let usual =
        counts.into_iter().max_by_key(|&(width, (with_value, all))| (with_value + all, width));
    usual.map_or((0, 0), |(width, (_, all))| (width, all))
}

/// The right dialect gives whole values, and rows of one width.
fn score(lines: &[Line<'_>]) -> (usize, usize, usize) {
    let (width, rows) = usual_width(lines);
    let with_value = lines.iter().filter(|line| line.cells.iter().any(is_value)).count();
    (with_value, if width > 1 { 1000 * rows / lines.len() } else { 0 }, width)
}
