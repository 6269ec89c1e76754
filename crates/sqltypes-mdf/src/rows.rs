//! A table's rows, one at a time.

use std::collections::VecDeque;
use std::fmt;

use sqltypes_core::message::excerpt;
use sqltypes_core::rows::{ColumnReader, without_borrow};
use sqltypes_core::text::TextRoom;
use sqltypes_core::{Result, Value};

use crate::chunk::Chunk;
use crate::chunks::Chunks;
use crate::table::Table;
use crate::warning::Warning;

/// The rows of a table. A clustered table's come in the order of its key, and a heap's in that of its
/// pages. It holds about one row or a quarter of a megabyte, whichever is more.
pub struct Rows {
    table: Table,
    chunks: Chunks,
    /// The rows of the present chunk that have not been given.
    waiting: VecDeque<Result<Vec<Kept>>>,
    /// The row that was given last.
    row: Vec<Kept>,
    has_failed: bool,
}

/// A value that owns its text or bytes.
enum Kept {
    Plain(Value<'static>),
    Text(String),
    Binary(Vec<u8>),
}

impl Table {
    /// Reads the table's rows.
    ///
    /// ```no_run
    /// # let database = sqltypes_mdf::DataFile::new(std::fs::File::open("Shop.mdf")?).open()?;
    /// let mut rows = database.tables()[0].rows();
    /// while let Some(row) = rows.next_row()? {
    ///     println!("{}", row[0]);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rows(&self) -> Rows {
        Rows {
            table: self.clone(),
            chunks: Chunks::new(self),
            waiting: VecDeque::new(),
            row: Vec::new(),
            has_failed: false,
        }
    }
}

impl Rows {
    /// A value for each column, or `None` at the end.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for a table that we cannot read, `Malformed` for a damaged page, `Truncated` for
    /// a page that is in no file, and `Io`; after those there are no more rows. An error about one value
    /// names its row and its column, and the next call goes on after that row.
    pub fn next_row(&mut self) -> Result<Option<Vec<Value<'_>>>> {
        if self.waiting.is_empty() && !self.has_failed {
            let Some(chunk) = self.chunks.next_chunk()? else { return Ok(None) };
            self.waiting = self.decoded(&chunk).inspect_err(|_| self.has_failed = true)?;
        }
        let Some(row) = self.waiting.pop_front() else { return Ok(None) };
        self.row = row?;
        let values = self.row.iter().map(|kept| match kept {
            Kept::Plain(value) => *value,
            Kept::Text(text) => Value::Text(text),
            Kept::Binary(bytes) => Value::Binary(bytes),
        });
        Ok(Some(values.collect()))
    }

    /// Where the rows may differ from what the server would give. The list is whole after the last row.
    pub fn warnings(&self) -> &[Warning] {
        self.chunks.warnings()
    }

    fn decoded(&self, chunk: &Chunk) -> Result<VecDeque<Result<Vec<Kept>>>> {
        let mut rows: VecDeque<Result<Vec<Kept>>> =
            chunk.rows.clone().map(|_| Ok(Vec::new())).collect();
        let mut room = TextRoom::default();
        let mut reader = chunk.columns()?;
        while let Some(column) = reader.next_column()? {
            let name = self.table.columns()[column].name();
            let mut numbered_rows = rows.iter_mut().zip(chunk.rows.clone());
            reader.visit(|cell| {
                let Some((row, number)) = numbered_rows.next() else { return };
                let Ok(cells) = row else { return };
                match cell.decoded(&mut room) {
                    Ok(Value::Text(text)) => cells.push(Kept::Text(text.into())),
                    Ok(Value::Binary(bytes)) => cells.push(Kept::Binary(bytes.into())),
                    Ok(plain) => cells.push(Kept::Plain(without_borrow(plain))),
                    Err(error) => {
                        let error =
                            error.within(format_args!("row {number}, column {}", excerpt(name)));
                        *row = Err(error.in_cell(number - 1, Some(name)));
                    }
                }
            })?;
        }
        Ok(rows)
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("table", &self.table).finish_non_exhaustive()
    }
}
