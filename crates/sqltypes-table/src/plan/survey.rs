//! A first reading of a whole table, for what only all of its values can tell.

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::Type;

use super::seen::Seen;
use crate::batch::cells::{Cells, Kind};
use crate::batch::field::{Field, Role};
use crate::batch::scalars::has_time;
use crate::needs::Typing;
use crate::options::Options;
use crate::parallel::InOrder;
use crate::source::Source;

/// What all the values of a column have shown.
#[derive(Default)]
pub(crate) struct Surveyed {
    /// The type that its text is to get.
    pub(super) inferred: Option<DataType>,
    /// Whether some cell is an expression, which its declared type cannot hold.
    has_expression: bool,
    has_null: bool,
}

impl Surveyed {
    /// Takes back what a column's declaration promises and its values do not keep.
    pub(super) fn correct(&self, field: &mut Field) {
        if self.has_expression && field.sql_type().is_none() {
            field.declared = None;
            field.arrow.set_data_type(DataType::Utf8);
        }
        if let Some(declared) = &mut field.declared {
            declared.is_required &= !self.has_null;
        }
    }

    fn note_gaps(&mut self, cells: &Cells) {
        for row in 0..cells.len() {
            self.has_null |= cells.is_null(row);
            self.has_expression |= cells.kind(row) == Kind::Opaque;
        }
    }
}

pub(crate) fn survey(source: Source, typing: Typing, options: &Options) -> Result<Vec<Surveyed>> {
    let Source { fields, mut pieces, .. } = source;
    let mut columns: Vec<_> = fields.iter().map(|_| Surveyed::default()).collect();
    let start =
        |field| if may_get_a_type(field, typing, options) { Seen::Nothing } else { Seen::Text };
    let mut types: Vec<_> = fields.iter().map(start).collect();
    let mut workers = InOrder::new(options.threads)?;
    // An error only ends the survey. The second reading reports it, after writing the rows before
    // it.
    while let Ok(Some(batch)) = workers.next(|| pieces.next()) {
        options.reporter.check_cancelled()?;
        for (index, values) in batch.columns.iter().enumerate() {
            let declared_type = fields[index].declared_type().map(|declared| declared.base);
            let is_declared = declared_type.is_some();
            let has_known_type = is_declared && declared_type != Some(Type::Unknown);
            if types[index] != Seen::Text {
                types[index].add(&*values.cells()?, options.infer_types || has_known_type);
            }
            if is_declared && typing == Typing::Declared {
                columns[index].note_gaps(&*values.cells()?);
            }
        }
        // No later value can turn text into another type, so the rest need not be read.
        let has_declarations = fields.iter().any(|field| field.declared.is_some());
        if !has_declarations && types.iter().all(|seen| *seen == Seen::Text) {
            break;
        }
    }
    for ((column, seen), field) in columns.iter_mut().zip(types).zip(&fields) {
        let as_declared =
            field.declared_type().and_then(|declared| seen.as_declared(declared.base));
        // Only a database needs to be told that a column with no type holds bytes.
        let is_wanted = seen != Seen::Bytes || typing == Typing::Declared;
        column.inferred = as_declared.or(seen.data_type()).filter(|_| is_wanted);
    }
    Ok(columns)
}

/// What the source declares to be text stays text, and so does a type that we do not know.
fn may_get_a_type(field: &Field, typing: Typing, options: &Options) -> bool {
    let is_plain_text = field.arrow.data_type().is_string() && field.role == Role::Plain;
    match field.declared_type().map(|declared| declared.base) {
        None => is_plain_text,
        Some(base) if typing == Typing::Declared => base == Type::Unknown,
        Some(Type::Text | Type::Variant | Type::Unknown) => false,
        Some(base) => is_plain_text && !(options.times_as_text && has_time(base)),
    }
}
