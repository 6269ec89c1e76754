//! The head of a table whose fields have separators.

use sqltypes_core::message::{hint, hint_with};
use sqltypes_table_batch::batch::count_lines;
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::notice::{Notice, NoticeKind};

use super::dialect::Attempt;
use super::header::{self, FirstLine};
use super::line::Line;
use super::sample::{Head, Sample};
use crate::read::layout::Columns;
use crate::read::report::is_dashes;
use crate::read::row::Cell;

pub(super) fn head(sample: &Sample<'_>, attempt: Attempt<'_>) -> Head {
    let Attempt { dialect, lines, width, rival, .. } = attempt;
    let separator_doubt = rival.map(|rival| doubt_between(&dialect.delimiter, &rival));
    let first = header::find(&lines, width, sample.settings);
    let (titles, table) = lines.split_at(first.index);
    let header = table.first().filter(|line| first.is_header && !line.is_broken);
    let table_start = match (header, titles.last()) {
        (Some(header), _) => header.span.start,
        (None, Some(title)) => title.span.end,
        (None, None) => sample.start,
    };
    let lines_in = |text: &str| count_lines(text, sample.line_end);
    let title_lines: u64 =
        titles.iter().map(|title| lines_in(&sample.text[title.span.clone()])).sum();
    let empty_lines = lines_in(&sample.text[sample.start..table_start]) - title_lines;
    let unnamed = vec![Cell::ABSENT; width];
    let names = header.map_or(&unnamed[..], |header| &header.cells[..used_width(table, width)]);
    let mut head = Head {
        grid: sample.grid(dialect, Columns::Delimited, names),
        header: header.map(|header| header.span.clone()),
        body: header.map_or(table_start, |header| header.span.end),
        titles: titles.len() as u64,
        passed_over: PassedOver { empty_lines, ..PassedOver::default() },
        doubts: separator_doubt.into_iter().collect(),
    };
    if let (Some(header), [_, rule, rows @ ..]) = (header, table)
        && is_rule_under(header, rule)
    {
        head.grid.rule = Some(sample.text[rule.span.clone()].trim_end().into());
        head.grid.dialect.is_padded = rows.first().is_none_or(|row| fills_columns(row, rule));
        head.header = Some(header.span.start..rule.span.end);
        head.body = rule.span.end;
        head.passed_over.rules += 1;
    } else if first.is_doubtful && !table.is_empty() {
        head.doubts.push(doubt_about(first));
    }
    head
}

/// The width without the last columns that have neither a name nor a value, which Excel leaves.
fn used_width(table: &[Line<'_>], width: usize) -> usize {
    let header = &table[0];
    let is_used = |column: &usize| {
        let mut full_rows = table.iter().filter(|line| line.cells.len() >= width);
        !header.cells[*column].is_blank()
            || full_rows.any(|line| line.cells.get(*column).is_some_and(|cell| !cell.is_blank()))
    };
    (0..header.cells.len()).rfind(is_used).map_or(1, |last| last + 1)
}

/// sqlcmd draws as many dashes as each column is wide, or with `-W` as its name is long.
fn is_rule_under(header: &Line<'_>, rule: &Line<'_>) -> bool {
    let fits = |(name, dashes): (&Cell<'_>, &Cell<'_>)| {
        let is_padded_or_as_long = length(name) == length(dashes) || name.is_blank();
        !dashes.is_quoted() && is_dashes(dashes.text()) && is_padded_or_as_long
    };
    let [first_names @ .., last_name] = &header.cells[..] else { return false };
    let [first_dashes @ .., last_dashes] = &rule.cells[..] else { return false };
    // The padding at the end of a line is often trimmed.
    let last_fits =
        is_dashes(last_dashes.text().trim_end()) && length(last_dashes) >= length(last_name);
    // A row may well have a single dash in each cell.
    let has_long_run = rule.cells.iter().any(|cell| length(cell) > 1);
    let is_as_wide = !first_names.is_empty() && first_names.len() == first_dashes.len();
    let is_right_below = rule.span.start == header.span.end;
    let all_fit = is_as_wide && last_fits && first_names.iter().zip(first_dashes).all(fits);
    is_right_below && has_long_run && all_fit
}

/// Whether the row is padded to the widths of the rule.
fn fills_columns(row: &Line<'_>, rule: &Line<'_>) -> bool {
    let but_last = rule.cells.len() - 1;
    row.cells
        .iter()
        .zip(&rule.cells[..but_last])
        .all(|(cell, dashes)| length(cell) >= length(dashes))
}

fn length(cell: &Cell<'_>) -> usize {
    cell.text().encode_utf16().count()
}

fn doubt_about(first: FirstLine) -> Notice {
    let (text, other_way) = if first.is_header {
        ("the first row is taken for a header", "false")
    } else {
        ("the first row is taken for data, and not for a header", "true")
    };
    Notice::new(NoticeKind::Guess, text).with_hint(hint_with(
        "{} overrides that",
        "header",
        other_way,
    ))
}

fn doubt_between(taken: &str, other: &str) -> Notice {
    let in_words = |separator| match separator {
        "," => "commas",
        ";" => "semicolons",
        "\t" => "tabs",
        _ => "bars",
    };
    let text = format!(
        "the rows are split at their {}, though their {} would fit too",
        in_words(taken),
        in_words(other)
    );
    Notice::new(NoticeKind::Guess, text).with_hint(hint("{} overrides that", "delimiter"))
}
