//! A script's rows as a batch. Unlike a stored value, a script's has a spelling, and may be in doubt.

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::message::hint_with;
use sqltypes_core::{Column, Value};
use sqltypes_script::{Cell, Chunk, Found, WarningKind};
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::scalars::{arrow_type, push_cell};
use sqltypes_table_batch::batch::{Batch, Fault, Places};
use sqltypes_table_batch::needs::{Reading, Typing};
use sqltypes_table_batch::schema::TableFacts;

use super::script::notice_of;
use super::{RowChunk, put};

pub(super) struct ScriptChunk {
    pub(super) chunk: Chunk,
    pub(super) reading: Reading,
    pub(super) stops_at_errors: bool,
}

/// How the cells of one column are given.
#[derive(Clone, Copy, PartialEq)]
enum Giving {
    AsWritten,
    /// In each value's one standard spelling, which a database parses.
    Standard,
    /// As the values of an Arrow array that is not text.
    Typed,
}

impl RowChunk for ScriptChunk {
    fn decode(self, table: &TableFacts) -> Result<Batch> {
        let columns = &table.definition.columns;
        let givings: Vec<Giving> = columns.iter().map(|column| self.giving(column)).collect();
        let mut batch = self.empty_batch(columns, &givings);
        let mut doubts = Vec::new();
        self.chunk.visit(|found| match found {
            Found::Row(row) => {
                let number = batch.rows;
                for (column, (cell, giving)) in row.cells().zip(&givings).enumerate() {
                    match cell.value() {
                        Ok(value) => push(&mut batch.columns[column], cell, value, *giving),
                        Err(error) => put(&mut batch, number, column, Err(error.clone())),
                    }
                    if let Some(doubt) = cell.doubt.filter(|it| !doubts.contains(&(column, *it))) {
                        doubts.push((column, doubt));
                    }
                }
                if let Some(originals) = &mut batch.originals {
                    originals.push(Kind::Text, &row.statement());
                }
                batch.places.marks.push(row.offset as u32);
                batch.rows += 1;
            }
            Found::Unreadable { offset, mut error, statement } => {
                if self.stops_at_errors {
                    error = error.with_hint(hint_with("{} leaves it out", "on_error", "skip"));
                }
                let before = batch.rows;
                batch.faults.push(Fault { before, mark: offset, error, original: statement });
            }
        })?;
        for (column, doubt) in doubts {
            let notice = notice_of(&doubt.into());
            match doubt {
                // In a column that is converted, such a cell is a bad one, or is read after all.
                WarningKind::Expression | WarningKind::Misfit => batch.remark(column, notice),
                _ => batch.notices.push(table.about_column(columns[column].name(), notice)),
            }
        }
        Ok(batch)
    }
}

impl ScriptChunk {
    fn giving(&self, column: &Column) -> Giving {
        match self.reading.typing {
            Typing::Declared => Giving::Standard,
            Typing::Arrow if arrow_type(column.column_type()) != DataType::Utf8 => Giving::Typed,
            _ => Giving::AsWritten,
        }
    }

    fn empty_batch(&self, columns: &[Column], givings: &[Giving]) -> Batch {
        let Chunk { text, starts, rows, .. } = &self.chunk;
        let empty = |(column, giving): (&Column, &Giving)| match giving {
            Giving::Typed => Values::for_type(column.column_type(), *rows),
            _ => Values::Cells(Cells::within(text, *rows)),
        };
        Batch {
            columns: columns.iter().zip(givings).map(empty).collect(),
            places: Places::in_parts(text.clone(), "\n", starts.clone()),
            originals: self.reading.keeps_originals.then(Cells::default),
            size: text.len(),
            ..Batch::default()
        }
    }
}

#[inline]
fn push(values: &mut Values, cell: &Cell<'_>, value: Value<'_>, giving: Giving) {
    let lacks_its_type = match cell.doubt {
        Some(WarningKind::Expression) => true,
        Some(WarningKind::Misfit) => giving != Giving::AsWritten,
        _ => false,
    };
    match (values, giving) {
        (values, _) if lacks_its_type => values.push_opaque(&value),
        (Values::Cells(cells), Giving::AsWritten) => push_as_written(cells, cell, value),
        (Values::Cells(cells), Giving::Standard) => push_standard(cells, value),
        (values, _) => values.push(&value),
    }
}

#[inline]
fn push_as_written(cells: &mut Cells, cell: &Cell<'_>, value: Value<'_>) {
    match (value, cell.spelling()) {
        (Value::Text(text), _) => cells.push(Kind::Text, text),
        (Value::Integer(_) | Value::Real(_) | Value::Float(_), Some(spelling)) => {
            cells.push(Kind::Json, spelling)
        }
        (_, Some(spelling)) => cells.push(Kind::Text, spelling),
        (_, None) => push_cell(cells, &value),
    }
}

/// Where a column has no type, a database must be told of the values that are more than text.
fn push_standard(cells: &mut Cells, value: Value<'_>) {
    match value {
        Value::Decimal(_) | Value::Money(_) | Value::Date(_) | Value::DateTime(..) => {
            cells.push_with(Kind::Json, |out| value.write_text(out));
        }
        _ => push_cell(cells, &value),
    }
}
