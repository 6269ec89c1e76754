//! Tables in text: where each row ends, and what its cells are.

use std::collections::HashMap;

use super::cell::{Cell, Cells};
use super::delimited::Dialect;
use super::drawn::Drawing;
use super::json::{self, Layout};
use super::report::{self, Spans};
use super::window::PIECE;
use super::wrapper::Wrapper;
use crate::batch::field::Field;

pub(super) enum Syntax {
    Delimited(Dialect),
    /// Columns of fixed width.
    Report(Dialect, Spans),
    Drawn(Dialect, Drawing),
    Json(Layout, Objects),
}

/// How JSON's objects become rows.
pub(super) struct Objects {
    pub(super) columns: HashMap<String, usize>,
    pub(super) are_features: bool,
    pub(super) wrapper: Option<Wrapper>,
}

pub(super) struct Table {
    pub(super) syntax: Syntax,
    /// `column1` and so on where the file has none.
    pub(super) names: Vec<String>,
    pub(super) has_header: bool,
}

/// What was found where a row should be.
pub(super) enum Found {
    Row,
    /// An empty row, a footer, or JSON's punctuation.
    Nothing,
    Fault(String),
}

/// One row's cells, in buffers that the next row reuses.
#[derive(Default)]
pub(super) struct Row<'a> {
    pub(super) cells: Cells<'a>,
    /// JSON members whose keys the sample did not have.
    pub(super) extras: Vec<(String, &'a str)>,
}

impl Table {
    /// Reads the first row of `text`, and gives its length; `None` if it may go on past `text`.
    #[inline]
    pub(super) fn read_row<'a>(
        &self,
        text: &'a str,
        at_end: bool,
        row: &mut Row<'a>,
    ) -> Option<(usize, Found)> {
        row.cells.clear();
        let (length, found) = match &self.syntax {
            Syntax::Delimited(dialect) => {
                let (length, found) = dialect.split(text, at_end, &mut row.cells)?;
                let is_one_phrase = row.cells.len() == 1 || dialect.delimiter == " ";
                (
                    length,
                    if is_one_phrase && report::is_footer(&text[..length]) {
                        Found::Nothing
                    } else {
                        found
                    },
                )
            }
            Syntax::Report(dialect, spans) => {
                let (end, length) = dialect.row_end(text, 0, at_end)?;
                (length, spans.split(&text[..end], &mut row.cells))
            }
            Syntax::Drawn(dialect, drawing) => {
                let (end, length) = dialect.row_end(text, 0, at_end)?;
                (length, drawing.split(&text[..end], &mut row.cells))
            }
            Syntax::Json(layout, objects) => {
                let (item, length) = layout.next_item(text, at_end)?;
                return Some((length, json::read_object(item, objects, row)));
            }
        };
        Some((length, if matches!(found, Found::Row) { self.fit(&mut row.cells) } else { found }))
    }

    #[inline]
    fn fit(&self, cells: &mut Cells<'_>) -> Found {
        let width = self.names.len();
        // In a table of one column, `""` is how an empty string is kept apart from no row.
        let is_empty = cells.iter().all(Cell::is_blank)
            && !matches!((width, &cells[..]), (1, [Cell::Quoted(_)]));
        if is_empty {
            return Found::Nothing;
        }
        // Excel leaves stray separators at the ends of rows.
        if cells.len() < width || !cells[width..].iter().all(Cell::is_blank) {
            let advice = match cells.len() < width {
                true => {
                    "the file may be cut short, or a value may hold a line break (see the option row_terminator)"
                }
                false => "a value may hold the separator without quotes (see the option delimiter)",
            };
            return Found::Fault(format!(
                "expected {width} fields, found {}; {advice}",
                cells.len()
            ));
        }
        cells.truncate(width);
        Found::Row
    }

    /// The length of the whole rows at the start of `text`, or of enough of them.
    pub(super) fn whole_rows(&self, text: &str) -> usize {
        let mut cells = Cells::new();
        let mut next = |rest| match &self.syntax {
            Syntax::Delimited(dialect) | Syntax::Report(dialect, _) | Syntax::Drawn(dialect, _) => {
                cells.clear();
                dialect.split(rest, false, &mut cells).map(|(length, _)| length)
            }
            Syntax::Json(layout, _) => layout.next_item(rest, false).map(|(_, length)| length),
        };
        let shortcut = match &self.syntax {
            Syntax::Delimited(dialect) | Syntax::Report(dialect, _) | Syntax::Drawn(dialect, _) => {
                dialect.whole_rows_without_quotes(text)
            }
            Syntax::Json(Layout::Lines, _) => Some(text.rfind('\n').map_or(0, |end| end + 1)),
            Syntax::Json(..) => None,
        };
        shortcut.unwrap_or_else(|| {
            let mut length = 0;
            while let Some(more) = next(&text[length..]).filter(|_| length < 2 * PIECE) {
                length += more;
            }
            length
        })
    }

    pub(super) fn line_end(&self) -> &'static str {
        let ends_in_return = matches!(&self.syntax, Syntax::Delimited(it) | Syntax::Report(it, _) | Syntax::Drawn(it, _) if it.ends_rows_with_return());
        if ends_in_return { "\r" } else { "\n" }
    }

    pub(super) fn fields(&self) -> Vec<Field> {
        let are_features = matches!(&self.syntax, Syntax::Json(_, objects) if objects.are_features);
        let crs = self.wrapper().and_then(|it| it.crs.as_deref());
        self.names
            .iter()
            .map(|name| {
                if are_features && name == "geometry" {
                    Field::geojson(name, crs)
                } else {
                    Field::text(name)
                }
            })
            .collect()
    }

    pub(super) fn wrapper(&self) -> Option<&Wrapper> {
        match &self.syntax {
            Syntax::Json(_, objects) => objects.wrapper.as_ref(),
            _ => None,
        }
    }

    pub(super) fn is_json(&self) -> bool {
        matches!(self.syntax, Syntax::Json(..))
    }

    /// Whether the text must end in `]`.
    pub(super) fn is_json_array(&self) -> bool {
        matches!(self.syntax, Syntax::Json(Layout::Array, _))
    }

    /// Where a row's own text starts, after what only parts it from the last.
    pub(super) fn own_text<'a>(&self, row: &'a str) -> &'a str {
        match self.syntax {
            Syntax::Json(Layout::Array | Layout::Wrapped | Layout::Stream, _) => {
                row.trim_start_matches(json::is_between_items)
            }
            _ => row,
        }
    }

    /// Whether a row's own text lacks the line end that a file of rejects needs.
    pub(super) fn has_bare_rows(&self) -> bool {
        matches!(self.syntax, Syntax::Json(Layout::Array | Layout::Wrapped | Layout::Stream, _))
    }
}
