//! A script's rows as a batch. Unlike a stored value, a script's has a spelling, and may be in doubt.

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::message::{hint, hint_with};
use sqltypes_core::temporal::{DateOrder, starts_with_loose_date};
use sqltypes_core::{Column, Type, Value};
use sqltypes_script::{Cell, Chunk, Found, WarningKind, on_one_line};
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::scalars::{arrow_type, push_cell};
use sqltypes_table_batch::batch::{Batch, Fault, Places};
use sqltypes_table_batch::needs::{Reading, Typing};
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::schema::TableFacts;

use super::RowChunk;
use super::casts::push_cast;
use super::script::notice_of;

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

/// What becomes of an expression whose value only a server knows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknowns {
    Text,
    /// An expression is kept, for the server that runs our output.
    Expressions,
    /// An expression's column keeps its type: the clock and `NEWID()` give a value, and any other is
    /// NULL.
    StandIns,
}

impl Unknowns {
    pub(super) fn under(reading: Reading) -> Self {
        match reading.typing {
            _ if reading.takes_expressions => Self::Expressions,
            Typing::Cells => Self::Text,
            Typing::Arrow | Typing::Declared => Self::StandIns,
        }
    }
}

/// Something to be said once of a column.
#[derive(Clone, Copy, PartialEq)]
struct Doubt {
    column: usize,
    kind: WarningKind,
    /// Whether the cell has a date that the order of day and month may settle.
    has_loose_date: bool,
}

impl RowChunk for ScriptChunk {
    fn decode(self, table: &TableFacts) -> Result<Batch> {
        let columns = &table.definition.columns;
        let givings: Vec<Giving> = columns.iter().map(|column| self.giving(column)).collect();
        let unknowns = Unknowns::under(self.reading);
        let mut batch = self.empty_batch(columns, &givings);
        let mut doubts = Vec::new();
        self.chunk.visit(|found| match found {
            Found::Row(row) => {
                let number = batch.rows;
                for (column, (cell, giving)) in row.cells().zip(&givings).enumerate() {
                    if let Some(kind) = cell.doubt {
                        note_doubt(&mut doubts, column, kind, cell);
                    }
                    let values = &mut batch.columns[column];
                    match (cell.value(), unknowns) {
                        (Err(error), _) => {
                            batch.bad_cells.push((number, column, error.clone()));
                            batch.columns[column].push(&Value::Null);
                        }
                        (Ok(_), Unknowns::StandIns) if cell.expression_text().is_some() => {
                            values.push(&Value::Null)
                        }
                        (Ok(value), Unknowns::Expressions)
                            if push_for_server(
                                values,
                                cell,
                                value,
                                &columns[column],
                                row.date_order,
                            )
                            .is_some() => {}
                        (Ok(value), _) => push(values, cell, value, *giving),
                    }
                }
                if unknowns == Unknowns::Expressions {
                    batch.date_orders.push(row.date_order);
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
        for doubt in doubts {
            tell(&mut batch, table, doubt, unknowns);
        }
        Ok(batch)
    }
}

#[cold]
fn note_doubt(doubts: &mut Vec<Doubt>, column: usize, kind: WarningKind, cell: &Cell<'_>) {
    let has_loose_date = match cell.value() {
        Ok(Value::Text(text)) => {
            text.split('\'').any(|part| starts_with_loose_date(part.as_bytes()))
        }
        _ => false,
    };
    match doubts.iter_mut().find(|doubt| doubt.column == column && doubt.kind == kind) {
        Some(noted) => noted.has_loose_date |= has_loose_date,
        None => doubts.push(Doubt { column, kind, has_loose_date }),
    }
}

fn tell(batch: &mut Batch, table: &TableFacts, doubt: Doubt, unknowns: Unknowns) {
    let mut notice = match (doubt.kind, unknowns) {
        (WarningKind::Expression, Unknowns::StandIns) => {
            Notice::doubtful("it has expressions whose values only a server knows; they are NULL")
        }
        (WarningKind::Expression, Unknowns::Expressions) => Notice::doubtful(
            "it has expressions whose values only a server knows; the server that runs the output works them out anew",
        ),
        (kind, _) => notice_of(&kind.into()),
    };
    if doubt.has_loose_date {
        notice = notice.with_hint(hint("{} says the order of day and month", "date_order"));
    }
    match (doubt.kind, unknowns) {
        // In a column that is converted, such a cell is a bad one, or is read after all.
        (WarningKind::Expression, Unknowns::Text) | (WarningKind::Misfit, _) => {
            batch.remark(doubt.column, notice)
        }
        _ => batch
            .notices
            .push(table.about_column(table.definition.columns[doubt.column].name(), notice)),
    }
}

/// Adds a cell that would mean something else to a server if it were written as a plain literal. `None`
/// means that it is no such cell.
fn push_for_server(
    values: &mut Values,
    cell: &Cell<'_>,
    value: Value<'_>,
    column: &Column,
    date_order: Option<DateOrder>,
) -> Option<()> {
    let Values::Cells(cells) = values else { return None };
    if let Some(text) = cell.expression_text() {
        cells.push(Kind::Expression, &on_one_line(text)?);
        return Some(());
    }
    match (column.column_type(), value) {
        (Type::Variant, _) => push_cast(cells, value, cell.type_name().as_deref()),
        // Under such an order, a datetime would take this date's month for its day.
        (Type::Unknown, Value::Date(_))
            if date_order.is_some_and(DateOrder::has_day_before_month) =>
        {
            push_cast(cells, value, Some("date"));
        }
        // In quotes, an integer column would refuse these.
        (Type::Unknown, Value::Decimal(_) | Value::Money(_)) => push_standard(cells, value),
        _ => return None,
    }
    Some(())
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
        let Chunk { text, starts, rows, padding, .. } = &self.chunk;
        let empty = |(column, giving): (&Column, &Giving)| match giving {
            Giving::Typed => Values::for_type(column.column_type(), *rows),
            _ => Values::Cells(Cells::within(text, *rows)),
        };
        Batch {
            columns: columns.iter().zip(givings).map(empty).collect(),
            places: Places::in_parts(text.clone(), "\n", starts.clone()),
            originals: self.reading.keeps_originals.then(Cells::default),
            size: text.len() + padding,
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
