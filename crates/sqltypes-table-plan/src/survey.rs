//! A first reading of a whole table, for what only all of its values can tell.

use std::num::NonZeroUsize;

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::Type;
use sqltypes_table_batch::batch::cells::Kind;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::{Field, Role};
use sqltypes_table_batch::needs::Typing;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::Source;
use sqltypes_table_batch::workers::InOrder;

use crate::seen::Seen;

/// What all the values of a column have shown.
#[derive(Default)]
pub struct Surveyed {
    /// The type that its text is to get.
    pub(crate) inferred: Option<DataType>,
    /// Whether some cell is an expression, which its declared type cannot hold.
    has_expression: bool,
    has_null: bool,
}

impl Surveyed {
    /// Takes back what a column's declaration promises and its values do not keep.
    pub(crate) fn correct(&self, field: &mut Field, typing: Typing) {
        if self.has_expression {
            field.arrow.set_data_type(DataType::Utf8);
        }
        if self.has_expression && typing == Typing::Declared && field.sql_type().is_none() {
            field.declared = None;
        }
        if let Some(declared) = &mut field.declared {
            declared.is_required &= !self.has_null;
        }
    }

    fn note_gaps(&mut self, values: &Values) {
        // A column that is not of cells has only values of its type, and no database gets one.
        let Values::Cells(cells) = values else { return };
        for row in 0..cells.len() {
            self.has_null |= cells.is_null(row);
            self.has_expression |= cells.kind(row) == Kind::Opaque;
        }
    }
}

pub fn survey(
    source: Source,
    typing: Typing,
    infers_types: bool,
    threads: Option<NonZeroUsize>,
    reporter: &Reporter,
) -> Result<Vec<Surveyed>> {
    let Source { fields, mut pieces, .. } = source;
    let mut columns: Vec<_> = fields.iter().map(|_| Surveyed::default()).collect();
    let start = |field| if may_get_a_type(field, typing) { Seen::Nothing } else { Seen::Text };
    let mut types: Vec<_> = fields.iter().map(start).collect();
    let has_declarations = fields.iter().any(|field| field.declared.is_some());
    let mut workers = InOrder::new(threads)?;
    // An error only ends the survey. The second reading reports it, after writing the rows before
    // it.
    while let Ok(Some(batch)) = workers.next(|| pieces.next()) {
        reporter.check_cancelled()?;
        for (index, values) in batch.columns.iter().enumerate() {
            if types[index] != Seen::Text {
                types[index].add(&*values.cells()?, infers_types);
            }
            if fields[index].declared.is_some() && typing != Typing::Cells {
                columns[index].note_gaps(values);
            }
        }
        // No later value can turn text into another type, so the rest need not be read.
        if !has_declarations && types.iter().all(|seen| *seen == Seen::Text) {
            break;
        }
    }
    for (column, seen) in columns.iter_mut().zip(types) {
        // Only a database needs to be told that a column with no type holds bytes.
        let is_wanted = seen != Seen::Bytes || typing == Typing::Declared;
        column.inferred = seen.data_type().filter(|_| is_wanted);
    }
    Ok(columns)
}

/// A declared column keeps its type where the output has types. Where it has none, the numbers of
/// such a column can still lose their quotes.
fn may_get_a_type(field: &Field, typing: Typing) -> bool {
    match field.declared_type().map(|declared| declared.base) {
        None => field.arrow.data_type().is_string() && field.role == Role::Plain,
        Some(Type::Unknown) => typing == Typing::Declared,
        Some(_) => typing == Typing::Cells && field.arrow.data_type().is_numeric(),
    }
}
