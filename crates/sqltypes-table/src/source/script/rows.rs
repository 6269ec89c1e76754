//! The second reading of a script: one table's rows.

use std::ops::Range;
use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes_core::error;

use super::literal;
use super::scanner::{Found, Scanner};
use super::table::Table;
use super::value::Value;
use crate::batch::cells::{Cells, Kind};
use crate::batch::column::Values;
use crate::batch::{Batch, Fault};
use crate::notice::Notice;
use crate::parallel::Job;
use crate::schema::TableFacts;
use crate::source::window::Piece;
use crate::source::{Original, Pieces, Source, TextEncoding};

const UNKNOWN: &str = "only a server knows the value of this expression";
const KEPT: &str =
    "it has expressions whose values only a server knows; they are kept as their text";

/// The columns that a statement names.
type Names = Option<Arc<[String]>>;

enum Item {
    /// The columns of the rows that follow.
    Names(Names),
    Row(Range<usize>),
    Unreadable(usize, &'static str),
}

pub(super) fn source(table: Table, scanner: Scanner, facts: TableFacts) -> Source {
    let mut fields = table.fields.clone();
    for field in &mut fields {
        field.unconvertible = Some((Kind::Opaque, UNKNOWN));
        if field.is_untyped_bytes() {
            field.arrow.set_data_type(DataType::Binary);
        }
    }
    let facts = TableFacts { has_header: table.has_names(), ..facts };
    let rows = Rows { table: Arc::new(table), scanner, statement: None, merges: 0 };
    Source {
        original: Original::Text(String::new()),
        settings: &["encoding", "infer_types"],
        ..Source::new(facts, fields, rows)
    }
}

struct Rows {
    table: Arc<Table>,
    scanner: Scanner,
    /// The columns of the present statement, if that is for this table.
    statement: Option<Names>,
    merges: usize,
}

impl Pieces for Rows {
    fn share(&self) -> Option<f64> {
        self.scanner.window.share()
    }

    fn encoding(&self) -> Option<TextEncoding> {
        Some(self.scanner.window.encoding())
    }

    fn next(&mut self) -> sqltypes::Result<Option<Job<Batch>>> {
        let Self { table, scanner, statement, merges } = self;
        let key = table.name.key();
        let keeps_originals = scanner.window.options.rejects.is_some();
        let (mut items, mut is_named) = (Vec::new(), false);
        while let Some((all, piece)) = scanner.next_piece()? {
            for found in all {
                is_named &= matches!(found, Found::Row(..));
                match found {
                    Found::Insert(name, columns) => {
                        *statement = (name.key() == key).then(|| columns.map(Arc::from))
                    }
                    Found::Merge(name) if name.key() == key => {
                        // With no names, the statement is reported where it ends.
                        *statement =
                            table.merges.get(*merges).cloned().flatten().map(|it| Some(it.into()));
                        *merges += 1;
                    }
                    Found::Merge(_) => *statement = None,
                    Found::Row(span, _) => {
                        let Some(names) = &statement else { continue };
                        items.extend(
                            (!std::mem::replace(&mut is_named, true))
                                .then(|| Item::Names(names.clone())),
                        );
                        items.push(Item::Row(span));
                    }
                    Found::Unreadable(name, at, why) if name.key() == key => {
                        items.push(Item::Unreadable(at, why))
                    }
                    _ => {}
                }
            }
            if !items.is_empty() {
                let table = table.clone();
                return Ok(Some(
                    Box::new(move || Ok(batch(&table, &piece, items, keeps_originals)))
                        as Job<Batch>,
                ));
            }
        }
        Ok(None)
    }
}

fn batch(table: &Table, piece: &Piece, items: Vec<Item>, keeps_originals: bool) -> Batch {
    let mut batch = Batch { originals: keeps_originals.then(Cells::default), ..piece.batch() };
    let mut columns: Vec<_> =
        table.fields.iter().map(|_| Cells::within(&piece.text, items.len())).collect();
    let (mut names, mut values): (Names, _) = (None, Vec::new());
    // The column of each value, in a row of this width.
    let mut layout: Option<(usize, Vec<usize>)> = None;
    for item in items {
        let span = match item {
            Item::Row(span) => span,
            Item::Names(new) => {
                layout.take_if(|_| new != names);
                names = new;
                continue;
            }
            Item::Unreadable(mark, why) => {
                let start = piece.text[mark..]
                    .chars()
                    .take(200)
                    .take_while(|it| !matches!(it, '\r' | '\n'));
                let original = format!("-- {}\n", start.collect::<String>());
                batch.faults.push(Fault {
                    before: batch.rows,
                    mark,
                    error: error!(Syntax, "{why}"),
                    original,
                });
                continue;
            }
        };
        let (text, original) = (&piece.text[span.clone()], || {
            statement(table, names.as_deref(), &piece.text[span.clone()])
        });
        values.clear();
        if literal::row(text, &mut values).is_err() {
            values.clear();
        }
        layout.take_if(|(width, _)| *width != values.len());
        let (_, places) = layout
            .get_or_insert_with(|| (values.len(), table.places(names.as_deref(), values.len())));
        let error = if places.len() != values.len() {
            Some(error!(Malformed, "expected {} values, found {}", places.len(), values.len()))
        } else if values.iter().any(|it| matches!(it, Value::Unknown(""))) {
            Some(error!(Syntax, "expected a value before each comma and before the row's end"))
        } else {
            has_repeats(places).then(|| error!(Malformed, "the statement names a column twice"))
        };
        if let Some(error) = error {
            batch.faults.push(Fault {
                before: batch.rows,
                mark: span.start,
                error,
                original: original(),
            });
            continue;
        }
        for (value, &column) in values.drain(..).zip(&*places) {
            if matches!(value, Value::Unknown(_)) {
                batch.remark(column, Notice::doubtful(KEPT));
            }
            let field = &table.fields[column];
            let pushed = value.push(
                &mut columns[column],
                field.declared_type().map(|it| it.spelled.as_str()),
                field.sql_type(),
            );
            batch.bad_cells.extend(pushed.err().map(|error| (batch.rows, column, error)));
        }
        columns.iter_mut().filter(|cells| cells.len() == batch.rows).for_each(Cells::push_null);
        batch.originals.iter_mut().for_each(|all| all.push(Kind::Text, &original()));
        batch.places.marks.push(span.start as u32);
        batch.rows += 1;
    }
    Batch { columns: columns.into_iter().map(Values::Cells).collect(), ..batch }
}

fn has_repeats(places: &[usize]) -> bool {
    !places.is_sorted_by(|a, b| a < b)
        && places.iter().collect::<std::collections::HashSet<_>>().len() < places.len()
}

/// A row as a statement of its own, for the file of rejects.
fn statement(table: &Table, names: Option<&[String]>, row: &str) -> String {
    let bracketed = |names: &[String], separator| {
        names
            .iter()
            .map(|it| format!("[{}]", it.replace(']', "]]")))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let columns = names.map(|names| format!(" ({})", bracketed(names, ", "))).unwrap_or_default();
    format!("INSERT {}{columns} VALUES {row};\n", bracketed(&table.name.parts, "."))
}
