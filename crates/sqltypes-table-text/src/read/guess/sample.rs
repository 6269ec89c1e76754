//! The start of a text, which the guesses look at, and what they make of it.

use std::ops::Range;

use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::notice::Notice;

use super::line::Line;
use crate::read::TextSettings;
use crate::read::delimited::Dialect;
use crate::read::footer::is_like_footer;
use crate::read::layout::{Columns, Grid};
use crate::read::row::{Cell, Found, MAX_COLUMNS};

/// How many rows are compared.
const SAMPLE_ROWS: usize = 300;

pub(super) struct Sample<'a> {
    pub(super) text: &'a str,
    /// Where the lines start that are not known to be skipped.
    pub(super) start: usize,
    /// Whether the input ends with `text`.
    pub(super) at_end: bool,
    pub(super) line_end: &'static str,
    /// Set if an option or the text itself names it.
    pub(super) delimiter: Option<&'a str>,
    pub(super) settings: &'a TextSettings,
}

/// A table of lines, and what stands above its rows.
pub(super) struct Head {
    pub(super) grid: Grid,
    /// The header with its rule.
    pub(super) header: Option<Range<usize>>,
    /// Where the rows begin.
    pub(super) body: usize,
    pub(super) titles: u64,
    pub(super) passed_over: PassedOver,
    /// Notes on the separator and the header, if those could well be otherwise.
    pub(super) doubts: Vec<Notice>,
}

impl<'a> Sample<'a> {
    /// Moves past Excel's `sep=;` and PowerShell's `#TYPE` line, and says how many there were.
    pub(super) fn pass_preambles(&mut self) -> u64 {
        let mut count = 0;
        for line in self.text[self.start..].split_inclusive(self.line_end).take(2) {
            match separator_named(line) {
                Some(named) => self.delimiter = self.delimiter.or(Some(named)),
                None if line.trim_start_matches('"').starts_with("#TYPE ") => {}
                None => break,
            }
            self.start += line.len();
            count += 1;
        }
        count
    }

    /// The first rows that have something in them, as this dialect splits them.
    pub(super) fn lines(&self, dialect: &Dialect) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        let mut offset = self.start;
        let mut cell_count = 0;
        while lines.len() < SAMPLE_ROWS && cell_count < 10 * MAX_COLUMNS {
            let mut cells = Vec::new();
            let Some((length, found)) =
                dialect.split(&self.text[offset..], self.at_end, &mut cells)
            else {
                break;
            };
            cell_count += cells.len();
            let line = Line {
                cells,
                span: offset..offset + length,
                is_broken: !matches!(found, Found::Row),
            };
            if line.filled() > 0 || line.is_broken || line.cells.iter().any(Cell::is_quoted) {
                lines.push(line);
            }
            offset += length;
        }
        while let [_, .., last] = &lines[..]
            && matches!(last.cells[..], [Cell::Bare(only)] if is_like_footer(only))
        {
            lines.pop();
        }
        lines
    }

    pub(super) fn grid(&self, dialect: Dialect, columns: Columns, names: &[Cell<'_>]) -> Grid {
        let name = |(cell, number): (&Cell<'_>, usize)| match cell.text().trim() {
            "" => format!("column{number}"),
            name => name.into(),
        };
        Grid {
            dialect,
            columns,
            names: names.iter().zip(1..).map(name).collect(),
            rule: None,
            keeps_empty_rows: self.settings.nulls.iter().any(String::is_empty),
        }
    }
}

/// The separator in Excel's `sep=;` line.
fn separator_named(line: &str) -> Option<&str> {
    let (key, rest) = line.trim_start_matches('"').split_at_checked(4)?;
    let character = rest.chars().next().filter(|it| !matches!(it, '\r' | '\n'))?;
    let has_no_more =
        rest.trim_end_matches(['\r', '\n', '"']).trim_start_matches(character).is_empty();
    (key.eq_ignore_ascii_case("sep=") && has_no_more).then_some(&rest[..character.len_utf8()])
}
