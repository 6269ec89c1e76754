//! Whole rows that have been measured and not yet decoded, so that another thread can do that.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use sqltypes_core::Result;
use sqltypes_core::text::TextRoom;

use crate::grammar::{self, Framed};
use crate::{Table, Type, Value};

/// Some whole rows of a table.
pub struct Chunk {
    pub(crate) table: Arc<Table>,
    /// The rows' bytes.
    pub bytes: Vec<u8>,
    /// The rows' numbers, from 1.
    pub rows: Range<u64>,
    /// How many bytes all of the table's rows take, if that is known.
    pub table_size: Option<u64>,
}

impl Chunk {
    /// Passes each value with its row in the chunk and its column. Text that does not decode is passed
    /// as an error, since the row is whole all the same.
    ///
    /// # Errors
    ///
    /// `Malformed` or `OutOfRange` for a field that is no value of its type.
    #[inline]
    pub fn visit(&self, mut visit: impl FnMut(usize, usize, Result<&Value<'_>>)) -> Result<()> {
        let mut unread = &self.bytes[..];
        let mut room_for_text = TextRoom::default();
        for (row, number) in self.rows.clone().enumerate() {
            let visit_cell = |column, value: Result<&Value<'_>>| visit(row, column, value);
            unread = self.table.visit_row(unread, number, &mut room_for_text, visit_cell)?;
        }
        Ok(())
    }

    /// The base type of each sql_variant that is not NULL, as T-SQL, by its row and its column.
    pub fn variant_types(&self) -> HashMap<(usize, usize), String> {
        let mut types = HashMap::new();
        let mut unread = &self.bytes[..];
        for (row, _) in self.rows.clone().enumerate() {
            for field in &self.table.fields {
                // Any fault is reported by `visit`.
                let Ok((rest, framed)) = grammar::framed(unread, field) else { return types };
                unread = rest;
                let is_variant = |column: &usize| {
                    self.table.definition.columns[*column].column_type() == Type::Variant
                };
                if let (Some(column), Framed::Whole(bytes)) =
                    (field.column.filter(is_variant), framed)
                {
                    types.extend(grammar::variant_type(bytes).map(|name| ((row, column), name)));
                }
            }
        }
        types
    }
}
