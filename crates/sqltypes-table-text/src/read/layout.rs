//! How a text holds its table: where each row ends, and what its cells are.

use sqltypes::Error;
use sqltypes_core::error;
use sqltypes_core::message::hint;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::option_name::OptionName;

use super::delimited::Dialect;
use super::drawn::{Drawing, is_border};
use super::footer::{Footers, is_footer, is_like_footer};
use super::json::Objects;
use super::report::Widths;
use super::row::{Cell, Found, Row};
use super::window::PIECE;

/// About how many cells a piece may have. A row of JSON may stand for far more cells than it has bytes.
const MAX_PIECE_CELLS: usize = 1 << 20;

pub(super) enum Layout {
    Lines(Grid),
    Json(Objects),
}

/// A table in which each line is a row, unless a quoted field goes on.
pub(super) struct Grid {
    pub(super) dialect: Dialect,
    pub(super) columns: Columns,
    /// `column1` and so on where the file has none.
    pub(super) names: Vec<String>,
    /// The line of dashes under the header, if there is one.
    pub(super) rule: Option<String>,
    /// Whether a row of nothing but separators is a row.
    pub(super) keeps_empty_rows: bool,
}

/// What parts the columns of a line.
pub(super) enum Columns {
    Delimited,
    FixedWidth(Widths),
    Drawn(Drawing),
}

impl Layout {
    pub(super) fn width(&self) -> usize {
        match self {
            Self::Lines(grid) => grid.names.len(),
            Self::Json(objects) => objects.width(),
        }
    }

    pub(super) fn fields(&self) -> Vec<Field> {
        match self {
            Self::Lines(grid) => grid.names.iter().map(Field::text).collect(),
            Self::Json(objects) => objects.fields(),
        }
    }

    /// The options that have an effect on it.
    pub(super) fn used_options(&self) -> &'static [OptionName] {
        match self {
            Self::Lines(Grid { columns: Columns::Delimited, .. }) => &[
                OptionName::Encoding,
                OptionName::SkipLines,
                OptionName::InferTypes,
                OptionName::Header,
                OptionName::Names,
                OptionName::Null,
                OptionName::Delimiter,
                OptionName::RowTerminator,
                OptionName::Quotes,
            ],
            Self::Lines(_) => &[
                OptionName::Encoding,
                OptionName::SkipLines,
                OptionName::InferTypes,
                OptionName::Header,
                OptionName::Names,
                OptionName::Null,
            ],
            Self::Json(_) => &[OptionName::Encoding, OptionName::SkipLines, OptionName::InferTypes],
        }
    }

    /// What ends a line, for counting those.
    pub(super) fn line_end(&self) -> &'static str {
        match self {
            Self::Lines(grid) if grid.dialect.terminator == "\r" => "\r",
            _ => "\n",
        }
    }

    /// Reads the first row of a text of whole rows, and gives its length.
    #[inline]
    pub(super) fn read_row<'a>(&self, text: &'a str, row: &mut Row<'a>) -> Option<(usize, Found)> {
        row.cells.clear();
        match self {
            Self::Lines(grid) => grid.read_row(text, &mut row.cells),
            Self::Json(objects) => objects.read_row(text, row),
        }
    }

    /// The length of the whole rows at the start of `text`, or of enough of them for a piece. `at_end`
    /// says that the input ends with `text`. The items of a JSON array are also counted.
    pub(super) fn whole_rows(&self, text: &str, at_end: bool) -> (usize, u64) {
        match self {
            Self::Lines(_) if at_end => (text.len(), 0),
            Self::Lines(grid) => (grid.whole_rows(text), 0),
            Self::Json(objects) => {
                let max_rows = (MAX_PIECE_CELLS / objects.width().max(1)).max(1);
                objects.items.whole_items(text, at_end, max_rows)
            }
        }
    }
}

impl Grid {
    #[inline]
    fn read_row<'a>(&self, text: &'a str, cells: &mut Vec<Cell<'a>>) -> Option<(usize, Found)> {
        let (length, found) = self.dialect.split(text, true, cells)?;
        if let Some(other) =
            self.rule.as_ref().and_then(|rule| self.other_line_of_report(&text[..length], rule))
        {
            return Some((length, other));
        }
        let found = match (&self.columns, &cells[..]) {
            (Columns::FixedWidth(widths), &[Cell::Bare(line)]) if !line.trim().is_empty() => {
                cells.clear();
                widths.split(line, cells)
            }
            (Columns::Drawn(drawing), &[Cell::Bare(line)]) if !line.trim().is_empty() => {
                cells.clear();
                drawing.split(line, cells)
            }
            _ => found,
        };
        Some((length, if matches!(found, Found::Row) { self.fit(cells) } else { found }))
    }

    /// What a line is, if it is a part of the report around the rows.
    fn other_line_of_report(&self, line: &str, rule: &str) -> Option<Found> {
        let line = line.trim_end();
        if matches!(self.columns, Columns::Drawn(_)) && is_border(line) {
            return Some(Found::Rule);
        }
        let is_another_rule = matches!(self.columns, Columns::FixedWidth(_))
            && Widths::of_rule(line).is_some_and(|widths| widths.column_count() > 1);
        if (line == rule || is_another_rule) && line.contains("--") {
            return Some(Found::Fault(error!(
                Malformed,
                "a second rule shows that the line above is another header; export one result with one header"
            )));
        }
        // In a table of one column, it may be a value.
        (self.names.len() > 1 && is_footer(line) && !self.has_separator(line))
            .then_some(Found::Footer)
    }

    /// Whether a line has what parts the columns, unless that is a space, as any phrase has.
    fn has_separator(&self, line: &str) -> bool {
        match (&self.columns, self.dialect.delimiter.as_str()) {
            (Columns::Drawn(_), _) => line.contains('|'),
            (_, "" | " ") => line.trim_end().contains("  "),
            (_, delimiter) => line.contains(delimiter),
        }
    }

    /// Checks that the cells are a row of this table, and cuts off stray separators.
    #[inline]
    fn fit(&self, cells: &mut Vec<Cell<'_>>) -> Found {
        let width = self.names.len();
        let is_padded = self.dialect.is_padded || !matches!(self.columns, Columns::Delimited);
        // In a table of one column, an empty line may be a row whose value is NULL.
        let skips_empty_lines = width > 1 || is_padded && !self.keeps_empty_rows;
        if let [Cell::Bare(line)] = cells[..]
            && skips_empty_lines
            && line.trim().is_empty()
        {
            return Found::EmptyLine;
        }
        if cells.iter().all(Cell::is_nothing) && !(self.keeps_empty_rows && cells.len() >= width) {
            return Found::EmptyRow;
        }
        // Excel leaves stray separators at the ends of rows.
        if cells.len() < width || !cells[width..].iter().all(Cell::is_blank) {
            return Found::Fault(wrong_width(width, cells.len()));
        }
        cells.truncate(width);
        Found::Row
    }

    fn whole_rows(&self, text: &str) -> usize {
        if let Some(length) = self.dialect.whole_rows_without_quotes(text) {
            return length;
        }
        let mut cells = Vec::new();
        let mut length = 0;
        while length < 2 * PIECE
            && let Some((row_length, _)) = self.dialect.split(&text[length..], false, &mut cells)
        {
            length += row_length;
            cells.clear();
        }
        length
    }

    /// The footers at the end of the input. The more a line could be a row, the surer a footer must be.
    pub(super) fn footers(&self, text: &str, line_end: &str) -> Footers {
        Footers::of(text, line_end, |line, follows_empty_line| {
            match (self.names.len(), &self.rule) {
                (2.., _) => is_like_footer(line) && !self.has_separator(line),
                (_, Some(_)) => is_footer(line) || follows_empty_line && is_like_footer(line),
                (_, None) => follows_empty_line && is_footer(line),
            }
        })
    }
}

#[cold]
fn wrong_width(expected: usize, found: usize) -> Error {
    let advice = if found < expected {
        hint(
            "the file may be cut short, or a value may hold a line break (see {})",
            "row_terminator",
        )
    } else {
        hint("a value may hold the separator without quotes (see {})", "delimiter")
    };
    error!(Malformed, "expected {expected} fields, found {found}").with_hint(advice)
}
