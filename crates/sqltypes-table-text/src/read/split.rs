//! Splitting a piece of text into a batch of rows.

use std::ops::Range;

use sqltypes::Error;
use sqltypes_core::error;
use sqltypes_core::message::hint_with;
use sqltypes_core::text::is_cut_by_excel;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::{Batch, Fault};
use sqltypes_table_batch::notice::{Notice, NoticeKind};

use super::TextSettings;
use super::fast_path::PlainRows;
use super::layout::{Columns, Layout};
use super::row::{Found, Row};
use super::window::Piece;

pub(super) fn split(
    layout: &Layout,
    piece: &Piece,
    settings: &TextSettings,
    keeps_originals: bool,
) -> Batch {
    let text = piece.text.as_str();
    let likely_rows = text.len() / (8 * layout.width()).max(64);
    let mut splitter = Splitter {
        layout,
        text,
        batch: Batch { originals: keeps_originals.then(Cells::default), ..piece.batch() },
        columns: (0..layout.width()).map(|_| Cells::within(&piece.text, likely_rows)).collect(),
    };
    if let Layout::Json(objects) = layout {
        splitter.batch.places.items = objects.noun().map(|noun| (noun, piece.first_item));
    }
    let mut plain_rows = PlainRows::of(layout).filter(|_| !keeps_originals);
    let mut row = Row::default();
    let mut start = 0;
    loop {
        if let Some(plain_rows) = &mut plain_rows {
            start = plain_rows.take(
                text,
                start,
                &mut splitter.columns,
                &mut splitter.batch.places.marks,
            );
            splitter.batch.rows = splitter.batch.places.marks.len();
        }
        let Some((length, found)) = layout.read_row(&text[start..], &mut row) else { break };
        splitter.add(found, &mut row, start..start + length);
        start += length;
    }
    splitter.finish(settings)
}

struct Splitter<'a> {
    layout: &'a Layout,
    text: &'a str,
    batch: Batch,
    columns: Vec<Cells>,
}

impl Splitter<'_> {
    /// Adds what was found in this span of the text.
    #[inline]
    fn add(&mut self, found: Found, row: &mut Row<'_>, span: Range<usize>) {
        let passed_over = &mut self.batch.passed_over;
        match found {
            Found::Row => self.add_row(row, self.own_span(span)),
            Found::Fault(error) => self.add_fault(error, self.own_span(span)),
            Found::EmptyLine => passed_over.empty_lines += 1,
            Found::EmptyRow => passed_over.empty_rows += 1,
            Found::NullRow => passed_over.null_rows += 1,
            Found::Rule => passed_over.rules += 1,
            Found::Footer => passed_over.footers += 1,
            Found::Punctuation => {}
        }
    }

    #[inline]
    fn add_row(&mut self, row: &mut Row<'_>, span: Range<usize>) {
        for (column, cell) in self.columns.iter_mut().zip(&row.cells) {
            let (kind, text) = cell.kind_and_text();
            column.push(kind, text);
        }
        if !row.extras.is_empty() {
            let extras = row.extras.drain(..).map(|(key, value)| (key, value.into()));
            self.batch.extras.push((self.batch.rows, extras.collect()));
        }
        let line_end = self.missing_line_end();
        if let Some(originals) = &mut self.batch.originals {
            originals.push_with(Kind::Text, |out| out.extend([&self.text[span.clone()], line_end]));
        }
        self.batch.places.marks.push(span.start as u32);
        self.batch.rows += 1;
    }

    #[cold]
    fn add_fault(&mut self, mut error: Error, span: Range<usize>) {
        let last_row = self.batch.places.marks.last().map(|&mark| mark as usize);
        let last_fault = self.batch.faults.last().map(|fault| fault.mark);
        let with_previous = &self.text[last_row.max(last_fault).unwrap_or(0)..span.end];
        if matches!(self.layout, Layout::Lines(_)) && with_previous.lines().any(ends_in_excel_cut) {
            error = error!(
                Malformed,
                "Excel has cut a long cell, and spilled its rest onto the next line; export again without Excel"
            );
        }
        let original = [&self.text[span.clone()], self.missing_line_end()].concat();
        self.batch.faults.push(Fault {
            before: self.batch.rows,
            mark: span.start,
            error,
            original,
        });
    }

    /// A row's span without what only parts it from the last one.
    #[inline]
    fn own_span(&self, span: Range<usize>) -> Range<usize> {
        match self.layout {
            Layout::Json(objects) => {
                span.start + objects.items.gap_length(&self.text[span.clone()])..span.end
            }
            Layout::Lines(_) => span,
        }
    }

    /// What a row's own text lacks in order to be a line in a file of rejects.
    fn missing_line_end(&self) -> &'static str {
        match self.layout {
            Layout::Json(objects) if !objects.items.are_lines() => "\n",
            _ => "",
        }
    }

    fn finish(mut self, settings: &TextSettings) -> Batch {
        if let Layout::Lines(grid) = self.layout {
            let has_guessed_no_quotes = matches!(grid.columns, Columns::Delimited)
                && !grid.dialect.has_quotes
                && settings.quotes.is_none();
            if has_guessed_no_quotes && memchr::memchr(b'"', self.text.as_bytes()).is_some() {
                self.note_kept_quotes();
            }
            if !settings.nulls.is_empty() {
                self.columns.iter_mut().for_each(|cells| cells.make_null(&settings.nulls));
            }
        }
        Batch { columns: self.columns.into_iter().map(Values::Cells).collect(), ..self.batch }
    }

    fn note_kept_quotes(&mut self) {
        for (column, cells) in self.columns.iter().enumerate() {
            if (0..cells.len()).any(|row| cells.text(row).starts_with('"')) {
                let notice = Notice::new(
                    NoticeKind::Guess,
                    "quotes are taken for a part of its text, as bcp writes it",
                );
                self.batch.remark(
                    column,
                    notice.with_hint(hint_with("{} overrides that", "quotes", "true")),
                );
            }
        }
    }
}

/// Whether the line ends in a cell that is as long as Excel leaves one.
fn ends_in_excel_cut(line: &str) -> bool {
    let last_cell = line.rsplit([',', ';', '\t']).find(|cell| !cell.is_empty());
    last_cell.is_some_and(|cell| is_cut_by_excel(cell.trim_matches('"').len()))
}
