//! Whole rows that have been measured and not yet decoded, so that another thread can do that.

use std::ops::Range;
use std::sync::Arc;

use sqltypes_core::Result;

use crate::{Table, Value};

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
        let mut room_for_text = String::new();
        for (row, number) in self.rows.clone().enumerate() {
            let visit_cell = |column, value: Result<&Value<'_>>| visit(row, column, value);
            unread = self.table.visit_row(unread, number, &mut room_for_text, visit_cell)?;
        }
        Ok(())
    }
}
