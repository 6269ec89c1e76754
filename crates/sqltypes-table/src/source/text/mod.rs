//! Tables in text: delimited, drawn, reports and JSON.
//!
//! The start of the text settles its `layout`. The rest is cut into `pieces`, which workers split.

mod cell;
pub(crate) mod decoding;
mod delimited;
mod drawn;
mod fast_path;
mod header;
mod json;
mod layout;
mod pieces;
mod report;
mod sniff;
pub(super) mod window;
mod wrapper;

use std::sync::Arc;

use sqltypes::Result;
use sqltypes::cell::is_cut_by_excel;
use sqltypes_core::error;

use self::fast_path::PlainRows;
use self::layout::{Found, Row, Table};
use self::pieces::Pieces;
use self::sniff::Start;
use self::window::{Piece, Window};
use super::{Original, Source};
use crate::batch::cells::{Cells, Kind};
use crate::batch::column::Values;
use crate::batch::{Batch, Fault};
use crate::event::Event;
use crate::input::Input;
use crate::options::Options;
use crate::parallel::Job;

pub(super) fn source(input: &mut Input, name: String, options: &Options) -> Result<Source> {
    let mut pieces = Pieces::new(Window::new(input, name.clone(), options)?);
    let Start { table, header, body, titles } = pieces.start()?;
    if titles > 0 {
        options.tell(Event::Note(&format!("{titles} line(s) above the table are taken for a title; the option skip_lines overrides that")));
    }
    let header = pieces.window.take(body).text[header].to_owned();
    let (fields, has_header, first_line) = (table.fields(), table.has_header, pieces.window.line);
    let (table, keeps_originals) = (Arc::new(table), options.rejects.is_some());
    let source = Source::new(name, fields, Original::Text(header), move || {
        let job = |piece, table: Arc<Table>| -> Job<Batch> {
            Box::new(move || Ok(split(&table, &piece, keeps_originals)))
        };
        Ok(pieces.next(&table)?.map(|piece| job(piece, table.clone())))
    });
    Ok(Source { has_header, doubtful_line: (!has_header).then_some(first_line), ..source })
}

fn split(table: &Table, piece: &Piece, keeps_originals: bool) -> Batch {
    let (text, mut batch) = (piece.text.as_str(), piece.batch());
    let likely_rows = text.len() / (8 * table.names.len()).max(64);
    let mut columns: Vec<_> =
        table.names.iter().map(|_| Cells::within(&piece.text, likely_rows)).collect();
    let (mut row, mut end, mut last_start) = (Row::default(), 0, 0);
    batch.originals = keeps_originals.then(Cells::default);
    let mut plain_rows = PlainRows::of(table).filter(|_| !keeps_originals);
    loop {
        if let Some(plain_rows) = &mut plain_rows {
            let marks = &mut batch.places.marks;
            end = plain_rows.take(text, end, &mut columns, marks);
            last_start = marks.last().map_or(last_start, |&mark| last_start.max(mark as usize));
            batch.rows = marks.len();
        }
        let Some((length, found)) = table.read_row(&text[end..], true, &mut row) else { break };
        let own_text = table.own_text(&text[end..end + length]);
        let original = || [own_text, if table.has_bare_rows() { "\n" } else { "" }];
        end += length;
        let mark = end - own_text.len();
        match found {
            Found::Nothing => {}
            Found::Fault(why) => {
                let error = match has_excel_cut(table, &text[last_start..end]) {
                    true => error!(
                        Malformed,
                        "Excel has cut a long cell, and spilled its rest onto the next line; export again without Excel"
                    ),
                    false => error!(Malformed, "{why}"),
                };
                batch.faults.push(Fault {
                    before: batch.rows,
                    mark,
                    error,
                    original: original().concat(),
                });
            }
            Found::Row => {
                for (column, cell) in columns.iter_mut().zip(&row.cells) {
                    let (kind, text) = cell.parts();
                    column.push(kind, text);
                }
                if !row.extras.is_empty() {
                    batch.extras.push((
                        batch.rows,
                        row.extras.drain(..).map(|(key, value)| (key, value.into())).collect(),
                    ));
                }
                batch
                    .originals
                    .iter_mut()
                    .for_each(|all| all.push_with(Kind::Text, |out| out.extend(original())));
                batch.places.marks.push(mark as u32);
                batch.rows += 1;
            }
        }
        last_start = mark;
    }
    Batch { columns: columns.into_iter().map(Values::Cells).collect(), ..batch }
}

/// Whether a line of these ends in a cell as long as Excel leaves one.
fn has_excel_cut(table: &Table, rows: &str) -> bool {
    let last_length = |line: &str| {
        line.rsplit([',', ';', '\t'])
            .find(|it| !it.is_empty())
            .map_or(0, |it| it.trim_matches('"').len())
    };
    !table.is_json() && rows.lines().any(|line| is_cut_by_excel(last_length(line)))
}
