//! The head of a report or a drawn table, which is known by the rule under its header.

use sqltypes_table_batch::batch::passed_over::PassedOver;

use super::sample::{Head, Sample};
use crate::read::delimited::Dialect;
use crate::read::drawn::{Drawing, is_border};
use crate::read::footer::{Footers, is_footer};
use crate::read::layout::{Columns, Grid};
use crate::read::report::Widths;
use crate::read::row::Found;

/// How far down the rule may be.
const MAX_LINES: usize = 30;

/// A header, the line under it, and the text after that.
struct Candidate<'a> {
    header: &'a str,
    rule: &'a str,
    below: &'a str,
}

pub(super) fn head(sample: &Sample<'_>) -> Option<Head> {
    find(sample, drawn_grid).or_else(|| find(sample, report_grid))
}

/// Tries each pair of lines as a header and its rule.
fn find(
    sample: &Sample<'_>,
    grid_of: fn(&Sample<'_>, &Candidate<'_>) -> Option<Grid>,
) -> Option<Head> {
    let settings = sample.settings;
    let allows_titles = settings.skip_lines.is_none();
    let lines: Vec<&str> =
        sample.text[sample.start..].split_inclusive(sample.line_end).take(MAX_LINES).collect();
    let mut start = sample.start;
    let mut titles = 0;
    let mut passed_over = PassedOver::default();
    for pair in lines.windows(2) {
        let body = start + pair[0].len() + pair[1].len();
        let candidate = Candidate { header: pair[0], rule: pair[1], below: &sample.text[body..] };
        let grid = grid_of(sample, &candidate).filter(|_| !is_in_quotes(sample, body));
        // If the user says that the first line is the header, dashes alone do not make a report of
        // what could be a table of one column.
        let is_flag_beaten = |grid: &Grid| {
            let is_doubtful =
                titles > 0 || grid.names.len() == 1 && !candidate.header.contains("  ");
            settings.header == Some(true)
                && is_doubtful
                && !has_value_or_footer(sample, candidate.below)
        };
        if let Some(grid) = grid.filter(|grid| !is_flag_beaten(grid)) {
            passed_over.rules += 1;
            let grid = Grid { rule: Some(candidate.rule.trim_end().into()), ..grid };
            return Some(Head {
                grid,
                header: Some(start..body),
                body,
                titles,
                passed_over,
                doubts: Vec::new(),
            });
        }
        match pair[0].trim() {
            "" => passed_over.empty_lines += 1,
            line if is_border(line) => passed_over.rules += 1,
            _ if allows_titles => titles += 1,
            _ => return None,
        }
        start += pair[0].len();
    }
    None
}

fn has_value_or_footer(sample: &Sample<'_>, rows: &str) -> bool {
    let is_footer = |line: &str, follows_empty_line| follows_empty_line && is_footer(line);
    rows.contains("0x") || Footers::of(rows, sample.line_end, is_footer).count > 0
}

/// Whether a quoted field of CSV is open at this offset.
fn is_in_quotes(sample: &Sample<'_>, offset: usize) -> bool {
    let quotes = sample.text[sample.start..offset].matches('"').count();
    sample.settings.quotes != Some(false) && quotes % 2 == 1
}

fn drawn_grid(sample: &Sample<'_>, candidate: &Candidate<'_>) -> Option<Grid> {
    let drawing = Drawing::of_rule(candidate.rule).filter(|_| candidate.header.contains('|'))?;
    let mut names = Vec::new();
    let is_header = matches!(drawing.split(candidate.header.trim_end(), &mut names), Found::Row);
    is_header.then(|| sample.grid(Dialect::lines(sample.line_end), Columns::Drawn(drawing), &names))
}

fn report_grid(sample: &Sample<'_>, candidate: &Candidate<'_>) -> Option<Grid> {
    let header = candidate.header.trim_end_matches(['\r', '\n']);
    let widths = Widths::of_rule(candidate.rule).filter(|_| !header.trim().is_empty())?;
    if widths.column_count() == 1 && !is_one_column(candidate) {
        return None;
    }
    let mut names = Vec::new();
    if widths.is_unpadded(header) {
        let dialect = Dialect::new(" ", sample.line_end, false);
        dialect.split(header.trim_end(), true, &mut names)?;
        return Some(sample.grid(dialect, Columns::Delimited, &names));
    }
    let is_header = matches!(widths.split(header, &mut names), Found::Row);
    is_header
        .then(|| sample.grid(Dialect::lines(sample.line_end), Columns::FixedWidth(widths), &names))
}

/// A single run of dashes may also be a value, or underline the title of a table with separators.
fn is_one_column(candidate: &Candidate<'_>) -> bool {
    let dashes = candidate.rule.trim_end().len();
    let first_row = candidate.below.trim_start().lines().next().unwrap_or_default();
    dashes > 1
        && dashes >= candidate.header.trim_end().chars().count()
        && !first_row.contains([',', ';', '\t', '|'])
}
